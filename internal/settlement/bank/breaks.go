package bank

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/breaks"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Breaks returns where the bank's entries and the settlements of a period disagree, by the day on which the cash moves.
func (r *Reconciler) Breaks(ctx context.Context, period store.Period) ([]breaks.Line, error) {
	var lines []breaks.Line
	named := map[string]bool{}
	for e, err := range r.Entries(ctx, period, true) {
		if err != nil {
			return nil, err
		}
		references := referencesOf(e.BankEntry)
		settlements, err := r.store.Payments.SettlementsWith(ctx, references)
		if err != nil {
			return nil, err
		}
		line := entryBreak(e, references, settlements)
		for _, name := range references {
			named[name] = named[name] || line.Kind == breaks.Amount
		}
		lines = append(lines, line)
	}
	lastDates, err := r.store.Bank.LastStatementDates(ctx)
	if err != nil {
		return nil, err
	}
	for s, err := range r.store.Payments.Settlements(ctx, store.SettlementFilter{Settling: period, OnlyOpen: true}) {
		if err != nil {
			return nil, err
		}
		if last := lastDates[s.OurAccount]; last >= s.SettleDate && !named[s.Reference] {
			key := breaks.Key{Date: s.SettleDate, Book: breaks.CashBook, Kind: breaks.Settlement, CCP: s.CCP, Account: s.OurAccount, Subject: s.Reference, Currency: s.Currency}
			lines = append(lines, breaks.Line{Key: key, Ours: new(s.Amount), Theirs: new(decimal.Zero),
				Note: fmt.Sprintf("the %s settlement with %s is in no statement up to %s", s.Kind, s.Party, last)})
		}
	}
	unconfirmed, err := r.unconfirmed(ctx, period, lastDates)
	return append(lines, unconfirmed...), err
}

// unconfirmed finds the entries of notifications that the statement of their day does not have. If the period has no start, it looks back a month.
func (r *Reconciler) unconfirmed(ctx context.Context, period store.Period, lastDates map[string]cdml.Date) ([]breaks.Line, error) {
	if len(lastDates) == 0 {
		return nil, nil
	}
	period.From = cmp.Or(period.From, slices.Max(slices.Collect(maps.Values(lastDates)))-31)
	notified := map[int64]breaks.Line{}
	for page, err := range r.store.Bank.Pages(ctx, store.BankPageFilter{ValueDates: widened(period)}) {
		if err != nil {
			return nil, err
		}
		s := page.Statement
		for _, e := range page.Entries {
			if !s.IsNotification {
				for _, id := range e.Repeats {
					delete(notified, id)
				}
			} else if e.NeedsMatch() && s.OurAccount != "" && period.Has(e.ValueDate) && e.BookingDate <= lastDates[s.OurAccount] {
				notified[e.ID] = breaks.Line{Key: entryKey(&e, breaks.Notification), Ours: new(e.Amount), Theirs: new(decimal.Zero), At: e.Source(),
					Note: "the bank has notified it, but it is in no statement; ask the bank"}
			}
		}
	}
	var lines []breaks.Line
	for _, id := range slices.Sorted(maps.Keys(notified)) {
		lines = append(lines, notified[id])
	}
	return lines, nil
}

func entryKey(e *store.BankEntry, kind string) breaks.Key {
	return breaks.Key{Date: e.ValueDate, Book: breaks.CashBook, Kind: kind, Account: e.Statement.OurAccount, Subject: fmt.Sprint("entry ", e.ID), Currency: e.Statement.Currency}
}

func entryBreak(e Entry, references []string, settlements map[string]*store.Settlement) breaks.Line {
	line := breaks.Line{Key: entryKey(e.BankEntry, breaks.Entry), Ours: new(decimal.Zero), Theirs: new(e.Amount), At: e.Source(), Note: "no single settlement fits it"}
	var sum decimal.Decimal
	for _, name := range references {
		switch s := settlements[name]; {
		case s == nil:
			line.Note = "it names " + name + ", which the store does not have; was the store restored?"
		case !isOfAccount(e.BankEntry, s):
			line.Note = "it names " + name + ", which is on our account " + s.OurAccount
		case s.Status == store.Settled && s.Amount.Sign() != e.Amount.Sign():
			line.Note = "it may return " + name
		case s.Status == store.Settled:
			line.Note = "it names " + name + ", which another entry has settled; it may have been paid twice"
		default:
			sum, line.CCP = sum.Add(s.Amount), s.CCP
			continue
		}
		return line
	}
	if len(references) > 0 && !sum.Equal(e.Amount) {
		line.Kind, line.Ours, line.Note = breaks.Amount, &sum, "its amount is not that of "+strings.Join(references, " and ")
	}
	return line
}
