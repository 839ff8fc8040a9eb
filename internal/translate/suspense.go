package translate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// withoutSuspense moves each payment in suspense to the account that its trade had in the member's
// previous report. The usual case is the last coupon of a swap that has matured.
func (m *partMaker) withoutSuspense(ctx context.Context, base store.Part) (store.Part, error) {
	previous, err := m.previousReports(ctx, base)
	if err != nil || len(previous) == 0 {
		return base, err
	}
	key := store.Fingerprint("suspense", fmt.Sprint(base.ID), fmt.Sprint(previous))
	part, err := m.tx.Parts.Part(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return part, err
	}
	moves, err := m.findAccounts(ctx, base, previous)
	if err != nil {
		return store.Part{}, err
	}

	summary := base.Summary
	summary.Base = cmp.Or(base.Base, base.ID)
	// The translator's warning that the payment is in suspense is no longer true.
	moved := map[cdml.Source]bool{}
	var notes diag.Limited
	for _, move := range slices.SortedFunc(maps.Values(moves), func(a, b move) int { return cmp.Compare(a.trade, b.trade) }) {
		moved[move.at] = true
		notes.Add(diag.Infof(move.at, "trade %s has left the report, so its payment goes to its last account, %s", move.trade, move.account))
	}
	summary.Notes = slices.DeleteFunc(slices.Clone(base.Notes), func(n diag.Message) bool {
		return moved[n.Source()] && strings.Contains(n.Text, cdml.Suspense)
	})
	summary.Notes = append(summary.Notes, notes.Messages()...)
	entries := func(yield func(cdml.Entry, error) bool) {
		for entry, err := range m.tx.Parts.PartEntries(ctx, base) {
			if trade, ok := entry.(*cdml.Trade); ok && trade.Account.ID == cdml.Suspense {
				trade.Account.ID = cmp.Or(moves[suspenseKeyOf(trade)].account, cdml.Suspense)
			}
			if !yield(entry, err) {
				return
			}
		}
	}
	return m.write(ctx, key, base.Kind, entries, summary)
}

// previousReports returns, for each sender that has something in suspense, the id of its previous report.
func (m *partMaker) previousReports(ctx context.Context, part store.Part) (map[store.Sender]int64, error) {
	versions := map[store.Sender]int64{}
	for _, account := range part.Accounts {
		if account.ID != cdml.Suspense || part.Kind != cdml.TV {
			continue
		}
		sender := store.NewSender(account.CCP, account.Member)
		dates, err := m.tx.Reports.ReportDatesBefore(ctx, sender, m.cycle.Date, 1)
		if err != nil {
			return nil, err
		}
		if len(dates) == 0 {
			continue
		}
		version, err := m.tx.Reports.LatestVersion(ctx, store.Cycle{Date: dates[0]}, cdml.TV)
		if err != nil {
			return nil, err
		}
		versions[sender] = version.ID
	}
	return versions, nil
}

// suspenseKey is a trade without its account. The segregation stays, so that no client's payment goes to the house.
type suspenseKey struct {
	account cdml.Account
	trade   string
}

func suspenseKeyOf(t *cdml.Trade) suspenseKey {
	key := suspenseKey{t.Account, t.ID}
	key.account.ID = ""
	return key
}

// move is a payment that leaves suspense.
type move struct {
	trade, account string
	at             cdml.Source
}

// findAccounts returns the trades in suspense that were in exactly one account before.
func (m *partMaker) findAccounts(ctx context.Context, part store.Part, previous map[store.Sender]int64) (map[suspenseKey]move, error) {
	inSuspense := map[suspenseKey]cdml.Source{}
	for entry, err := range m.tx.Parts.PartEntries(ctx, part) {
		if err != nil {
			return nil, err
		}
		if trade := entry.(*cdml.Trade); trade.Account.ID == cdml.Suspense {
			inSuspense[suspenseKeyOf(trade)] = trade.Sources[0]
		}
	}
	accounts := map[suspenseKey][]string{}
	for sender, versionID := range previous {
		wanted := func(t *cdml.Trade) bool {
			_, found := inSuspense[suspenseKeyOf(t)]
			return found && t.Account.ID != cdml.Suspense && store.SenderOf(t.Account) == sender
		}
		for entry, err := range m.tx.Reports.EntriesWhere(ctx, versionID, wanted) {
			if err != nil {
				return nil, err
			}
			trade := entry.(*cdml.Trade)
			accounts[suspenseKeyOf(trade)] = append(accounts[suspenseKeyOf(trade)], trade.Account.ID)
		}
	}
	moves := map[suspenseKey]move{}
	for key, ids := range accounts {
		if len(ids) == 1 {
			moves[key] = move{key.trade, ids[0], inSuspense[key]}
		}
	}
	return moves, nil
}
