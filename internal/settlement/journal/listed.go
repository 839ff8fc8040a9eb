package journal

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/etd/statement"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// listedLine is what the cash of the listed books is summed by.
type listedLine struct{ debit, credit, currency string }

// postListed posts the cash of each new day of the listed books. Of a day that was booked again, it posts the difference.
func (w *writer) postListed(ctx context.Context) error {
	for c, err := range listed.Changes(ctx, w.db, w.since.ListedDay) {
		if err != nil {
			return err
		}
		amounts := w.listedCash(c.After)
		for line, amount := range w.listedCash(c.Before) {
			amounts[line] = amounts[line].Sub(amount)
		}
		lines := slices.SortedFunc(maps.Keys(amounts), func(a, b listedLine) int {
			return cmp.Or(cmp.Compare(a.credit, b.credit), cmp.Compare(a.debit, b.debit), cmp.Compare(a.currency, b.currency))
		})
		for _, l := range lines {
			w.post(store.JournalEntry{Date: c.After.Date, ValueDate: c.After.Date, Debit: l.debit, Credit: l.credit,
				Currency: l.currency, Amount: amounts[l], Source: "listed books"})
		}
	}
	return nil
}

// listedCash returns the rounded cash that settles on a day, which may be nil. Valuations that are not cash are left out.
func (w *writer) listedCash(day *etd.Day) map[listedLine]decimal.Decimal {
	amounts := map[listedLine]decimal.Decimal{}
	if day == nil {
		return amounts
	}
	for p := range day.Settling() {
		if !statement.IsCash(p.Bucket) {
			continue
		}
		client := cmp.Or(day.Accounts[p.Client].Parent, p.Client)
		line := listedLine{w.ledger.ListedClearing, account(w.ledger.ListedClient, client), p.Currency}
		switch {
		case p.PaidByFirm:
			line.credit = w.ledger.Income
		case p.Bucket == etd.CashMovements:
			line.debit = account(w.ledger.ListedTransit, client)
		case p.Bucket == etd.Commissions:
			line.debit = w.ledger.Commissions
		case p.Bucket == etd.Fees:
			line.debit = w.ledger.Fees
		}
		amounts[line] = amounts[line].Add(p.Amount)
	}
	for line, amount := range amounts {
		amounts[line] = currency.Round(amount, line.currency)
	}
	return amounts
}
