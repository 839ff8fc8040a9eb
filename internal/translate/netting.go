package translate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// netted returns a part in which the cash of cumulative files is only what this date is to book.
//
// For each key that its files list, a date books their total less what earlier dates have booked.
// If a later date that lists the key is closed, that date has paid the rest, and so this one
// keeps what it has booked. An item from before the member's first file is never booked.
func (m *partMaker) netted(ctx context.Context, folder string, base store.Part) (store.Part, error) {
	list, err := m.tx.Cash.List(ctx, base.ID)
	if err != nil {
		return store.Part{}, err
	}
	opening, err := m.openingDates(ctx, folder, list.Files)
	if err != nil {
		return store.Part{}, err
	}
	itemsOf := map[store.Sender][]store.CashItem{}
	// A file with no rows changes no amount here, but it can be the first of its kind, and so change those of later dates.
	tokensOf := map[store.Sender][]string{}
	for _, f := range list.Files {
		sender := store.NewSender(folder, f.Member)
		itemsOf[sender], tokensOf[sender] = nil, append(tokensOf[sender], f.Token)
	}
	for _, item := range list.Items {
		sender := store.SenderOf(item.Account)
		itemsOf[sender] = append(itemsOf[sender], item)
	}

	summary := base.Summary
	summary.Base, summary.Cumulative = base.ID, false
	var cash []store.NetCash
	amounts := map[string]decimal.Decimal{}
	for _, sender := range slices.SortedFunc(maps.Keys(itemsOf), store.Sender.Compare) {
		items := itemsOf[sender]
		span := periodOf(items, m.cycle.Date)
		items = slices.DeleteFunc(items, func(item store.CashItem) bool { return item.Date <= opening[item.Sources[0].File] })
		net, err := m.net(ctx, cashOwner{folder, sender, list.Files}, items)
		if err != nil {
			return store.Part{}, err
		}
		maps.Copy(amounts, net)
		cash = append(cash, store.NetCash{Sender: sender, Amounts: net})
		digest := store.Fingerprint(fmt.Sprint(net), fmt.Sprint(slices.Sorted(slices.Values(tokensOf[sender]))))
		summary.Cash = append(summary.Cash, store.CashSpan{Sender: sender, First: span.From, Last: span.To, Digest: digest, Items: len(net)})
	}

	key := store.Fingerprint("net", fmt.Sprint(base.ID), fmt.Sprintf("%#v", summary.Cash))
	part, err := m.tx.Parts.Part(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return part, err
	}
	trades, err := m.withAmounts(ctx, base, list, amounts)
	if err != nil {
		return store.Part{}, err
	}
	summary.Notes = slices.Concat(base.Notes, leftOutNotes(list, amounts))
	summary.Findings = slices.Concat(base.Findings, fallenAfterSettling(list, amounts, m.cycle.Date))
	part, err = m.write(ctx, key, base.Kind, trades, summary)
	if err != nil {
		return store.Part{}, err
	}
	return part, m.tx.Cash.SetNet(ctx, part.ID, cash)
}

// openingDates returns, for each file, the last date whose items are opening items.
func (m *partMaker) openingDates(ctx context.Context, folder string, files []store.CashFile) (map[string]cdml.Date, error) {
	dates := map[string]cdml.Date{}
	for _, f := range files {
		first, err := m.tx.Cash.FirstFileDate(ctx, folder, f)
		if err != nil {
			return nil, err
		}
		dates[f.Path] = producers.WeekdayBefore(min(cmp.Or(first, m.cycle.Date), m.cycle.Date))
	}
	return dates, nil
}

// periodOf returns the shortest period that has a report date and the dates of some items.
func periodOf(items []store.CashItem, date cdml.Date) store.Period {
	period := store.On(date)
	for _, item := range items {
		period = store.Period{From: min(period.From, item.Date), To: max(period.To, item.Date)}
	}
	return period
}

// net returns what this date books of each item.
func (m *partMaker) net(ctx context.Context, owner cashOwner, items []store.CashItem) (map[string]decimal.Decimal, error) {
	date := m.cycle.Date
	booked, err := m.bookedCash(ctx, owner, periodOf(items, date))
	if err != nil {
		return nil, err
	}
	earlier, paidLater := map[string]decimal.Decimal{}, map[string]bool{}
	for other, amounts := range booked {
		for key, amount := range amounts {
			if other < date {
				earlier[key] = earlier[key].Add(amount)
			} else if other > date {
				paidLater[key] = true
			}
		}
	}
	net := map[string]decimal.Decimal{}
	for _, item := range items {
		net[item.Key] = item.Amount.Sub(earlier[item.Key])
		if paidLater[item.Key] {
			net[item.Key] = booked[date][item.Key]
		}
	}
	return net, nil
}

// withAmounts returns the trades of a part with the net amounts in place of the flows that its translator gave.
func (m *partMaker) withAmounts(ctx context.Context, base store.Part, list store.CashList, amounts map[string]decimal.Decimal) (cdml.Entries, error) {
	var trades []*cdml.Trade
	byKey := map[cdml.Key]*cdml.Trade{}
	tradeOf := func(account cdml.Account, id string) *cdml.Trade {
		trade := &cdml.Trade{ID: id, Account: account}
		if byKey[trade.Key()] == nil {
			byKey[trade.Key()], trades = trade, append(trades, trade)
		}
		return byKey[trade.Key()]
	}
	for _, item := range list.Items {
		amount, counts := amounts[item.Key]
		isNewZero := item.Amount.IsZero() && producers.CashItem{Date: item.Date}.IsNewOn(m.cycle.Date)
		if counts && (!amount.IsZero() || isNewZero) {
			trade := tradeOf(item.Account, item.Trade)
			trade.AddFlow(cdml.Flow{Type: item.Type, Currency: item.Currency, Amount: cdml.AmountOf(amount), SettleDate: item.SettleDate})
			trade.Sources = append(trade.Sources, item.Sources...)
		}
	}
	isCumulative := func(s cdml.Source) bool {
		return slices.ContainsFunc(list.Files, func(f store.CashFile) bool { return f.Path == s.File })
	}
	for entry, err := range m.tx.Parts.PartEntries(ctx, base) {
		if err != nil {
			return nil, err
		}
		given := entry.(*cdml.Trade)
		if others := slices.DeleteFunc(given.Sources, isCumulative); len(others) > 0 {
			trade := tradeOf(given.Account, given.ID)
			trade.Valuations, trade.Sources = slices.Clone(given.Valuations), append(trade.Sources, others...)
		}
	}
	for _, trade := range trades {
		if err := cdml.Check(trade); err != nil {
			return nil, translatorError{fmt.Errorf("%s gives invalid CDML: %w", trade.Sources[0], err)}
		}
	}
	return func(yield func(cdml.Entry, error) bool) {
		for _, trade := range trades {
			if !yield(trade, nil) {
				return
			}
		}
	}, nil
}

// fallenAfterSettling finds the keys whose total has fallen although they have settled. The
// rows that settled may merely have left the file, and then the date would take their cash back.
func fallenAfterSettling(list store.CashList, amounts map[string]decimal.Decimal, date cdml.Date) (findings []store.Finding) {
	for _, item := range list.Items {
		net := amounts[item.Key]
		if item.SettleDate != 0 && item.SettleDate <= date && net.Sign()*item.Amount.Sign() < 0 {
			findings = append(findings, store.Finding{Control: string(producers.TotalDiffers), At: item.Sources[0], Member: item.Account.Member,
				Account: item.Account.ID, Currency: item.Currency, Amount: net, Count: 1,
				Text: fmt.Sprintf("the %s of %s that settled on %s is now %s, so %s is booked to undo the rest", item.Type, item.Trade, item.SettleDate, item.Amount, net)})
		}
	}
	return findings
}

// leftOutNotes says how many rows of each file book nothing on this date, and why.
func leftOutNotes(list store.CashList, amounts map[string]decimal.Decimal) []diag.Message {
	opening, elsewhere := map[cdml.Source]int{}, map[cdml.Source]int{}
	for _, item := range list.Items {
		amount, counts := amounts[item.Key]
		for _, at := range item.Sources {
			at.Line = 0
			if !counts {
				opening[at]++
			} else if amount.IsZero() && !item.Amount.IsZero() {
				elsewhere[at]++
			}
		}
	}
	var notes []diag.Message
	for file, n := range opening {
		notes = append(notes, diag.Infof(file, "rows left out, since they are from before the member's first file of this kind: %d", n))
	}
	for file, n := range elsewhere {
		notes = append(notes, diag.Infof(file, "rows left out, since they are booked on another date: %d", n))
	}
	slices.SortFunc(notes, func(a, b diag.Message) int { return cmp.Compare(a.Error(), b.Error()) })
	return notes
}
