package etd

import (
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/spelling"
)

// checkSpellings refuses a row of our own files whose account or trade id is another spelling of a known one.
// It would otherwise open a new account, or book a trade a second time.
func checkSpellings(previous *Day, in Input) error {
	var clients, counterparties, trades spelling.Known
	for _, a := range in.Rules.Accounts {
		clients.Add(a.ID)
	}
	for _, a := range in.Rules.Counterparties {
		counterparties.Add(a.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(previous.Accounts)) {
		clients.Add(id)
	}
	earlier, err := in.FindFinished(otherSpellings(in))
	if err != nil {
		return err
	}
	trades.Grow(len(previous.Trades) + len(previous.finished) + len(in.Instructions))
	for _, t := range slices.Concat(previous.Trades, earlier) {
		trades.Add(t.ID)
		counterparties.Add(t.Counterparty)
	}
	for _, t := range previous.finished {
		trades.Add(t.id)
		counterparties.Add(t.counterparty)
	}
	for _, row := range previous.Held {
		trades.Add(row.ID)
	}
	const listBoth = "%v. If it is another account, list both under etd.%s"
	for _, row := range in.Instructions {
		if !row.IsTyped {
			continue
		}
		if row.Verb == New {
			trades.Add(row.ID)
		}
		if err := trades.Admit(row.ID); err != nil {
			return row.errorf("Trade ID", row.ID, "%v. If it is another trade, give it the Action NEW", err)
		}
		if err := clients.Admit(row.Client); err != nil {
			return row.errorf("Client Account", row.Client, listBoth, err, "accounts")
		}
		if err := counterparties.Admit(row.Counterparty); err != nil {
			return row.errorf("Counterparty Account", row.Counterparty, listBoth, err, "counterparties")
		}
	}
	for _, row := range clientRows(in) {
		if err := clients.Admit(row.Client); err != nil {
			return row.errorf("Client Account", row.Client, listBoth, err, "accounts")
		}
	}
	return nil
}

// otherSpellings returns the ids under which an earlier day may have finished the trades that come late, or come again.
func otherSpellings(in Input) (ids []string) {
	for _, row := range in.Instructions {
		if row.IsTyped && row.Date < in.Date {
			ids = append(append(ids, row.ID), spelling.Others(row.ID)...)
		}
	}
	return ids
}

// clientRows returns the client and the place of each cash movement and security.
func clientRows(in Input) (rows []Instruction) {
	for _, m := range in.Movements {
		rows = append(rows, Instruction{Terms: Terms{Holding: m.Holding}, At: m.At})
	}
	for _, d := range in.Deposits {
		rows = append(rows, Instruction{Terms: Terms{Holding: Holding{Client: d.Client}}, At: d.At})
	}
	return rows
}
