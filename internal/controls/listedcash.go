package controls

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// listedCash is the flows that the cumulative files of a date list. Such a flow leaves
// the date's report when an earlier date books it, and then no correction has lost it.
type listedCash map[listedFlow]bool

type listedFlow struct {
	trade          cdml.Key
	kind, currency string
	settleDate     cdml.Date
}

func readListedCash(ctx context.Context, e *evidence) (listedCash, error) {
	listed := listedCash{}
	for _, b := range e.batches {
		if len(b.Part.Cash) == 0 {
			continue
		}
		list, err := e.db.Cash.List(ctx, b.Part.Base)
		if err != nil {
			return nil, err
		}
		for _, item := range list.Items {
			trade := cdml.Trade{ID: item.Trade, Account: item.Account}
			listed[listedFlow{trade.Key(), item.Type, item.Currency, item.SettleDate}] = true
		}
	}
	return listed, nil
}

// hasAllOf reports whether a trade is nothing but listed cash.
func (l listedCash) hasAllOf(t *cdml.Trade) bool {
	isUnlisted := func(f cdml.Flow) bool { return !l[listedFlow{t.Key(), f.Type, f.Currency, f.SettleDate}] }
	return len(t.Flows) > 0 && len(t.Valuations) == 0 && !slices.ContainsFunc(t.Flows, isUnlisted)
}

// withoutMoved returns a member's totals in an earlier version, less the trades that have since moved to another date.
func (l listedCash) withoutMoved(ctx context.Context, e *evidence, earlier store.Version, m totals.Member) (totals.Member, error) {
	isCumulative := func(b store.Batch) bool {
		return slices.ContainsFunc(b.Part.Cash, func(span store.CashSpan) bool { return span.Sender == m.Sender })
	}
	if earlier.Kind != cdml.TV || !slices.ContainsFunc(e.batches, isCumulative) {
		return m, nil
	}
	stays, moved := map[cdml.Key]bool{}, map[string]int{}
	for _, version := range []store.Version{e.latest(cdml.TV), earlier} {
		for entry, err := range e.db.Reports.EntriesOf(ctx, version.ID, m.Covers) {
			if err != nil {
				return totals.Member{}, err
			}
			if t := entry.(*cdml.Trade); version.ID != earlier.ID {
				stays[t.Key()] = true
			} else if !stays[t.Key()] && l.hasAllOf(t) {
				moved[t.Account.ID]++
			}
		}
	}
	accounts := m.Accounts
	m.Accounts = nil
	for _, a := range accounts {
		a.Entries -= moved[a.ID]
		if a.Entries > 0 {
			m.Accounts = append(m.Accounts, a)
		}
	}
	return m, nil
}
