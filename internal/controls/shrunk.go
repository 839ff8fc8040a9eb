package controls

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// shrunk finds the corrections that have lost an account, or more than a tenth of a member's trades. It looks
// at all the earlier versions of the date, so that a second short file does not hide the first.
func shrunk(ctx context.Context, e *evidence) ([]Control, error) {
	statuses := map[cdml.Source]store.FileStatus{}
	for _, f := range e.files {
		statuses[cdml.Source{File: f.Path, SHA256: f.SHA256}] = f.Status
	}
	if !slices.ContainsFunc(e.files, func(f store.File) bool { return f.Status == store.Superseded && f.WasAccepted }) {
		return nil, nil
	}
	listed, err := readListedCash(ctx, e)
	if err != nil {
		return nil, err
	}
	var raised []Control
	for _, kind := range store.Kinds {
		losses, err := lossesOf(ctx, e, kind, statuses, listed)
		if err != nil {
			return nil, err
		}
		for s, loss := range losses {
			if control, isRaised := loss.control(s, e.latest(kind), listed); isRaised {
				raised = append(raised, control)
			}
		}
	}
	return raised, nil
}

// loss is how the latest version of a sender compares with those before its corrections.
type loss struct {
	accounts      []string
	before, after int // entries
	// versions are those that had the accounts, and the largest.
	versions []store.Version
}

func lossesOf(ctx context.Context, e *evidence, kind cdml.Kind, statuses map[cdml.Source]store.FileStatus, listed listedCash) (map[store.Sender]loss, error) {
	today, err := e.today(ctx, kind)
	if err != nil {
		return nil, err
	}
	losses := map[store.Sender]loss{}
	for _, version := range e.versions {
		if version.Kind != kind || version.ID == e.latest(kind).ID {
			continue
		}
		earlier, err := e.totals.Report(ctx, version)
		if err != nil {
			return nil, err
		}
		for _, m := range earlier.Members {
			if !slices.ContainsFunc(m.Files, func(f cdml.Source) bool { return statuses[f] == store.Superseded }) {
				continue
			}
			before, err := listed.withoutMoved(ctx, e, version, m)
			if err != nil {
				return nil, err
			}
			losses[m.Sender] = losses[m.Sender].with(version, before, today.Of(m.Sender), statuses)
		}
	}
	return losses, nil
}

// with adds the comparison with one earlier version. A withdrawn file is no loss, since a person meant it.
func (l loss) with(version store.Version, before, after totals.Member, statuses map[cdml.Source]store.FileStatus) loss {
	has := map[string]bool{cdml.Suspense: true}
	for _, a := range after.Accounts {
		has[a.ID] = true
	}
	entries, lost := 0, len(l.accounts)
	for _, a := range before.Accounts {
		if a.File >= 0 && statuses[before.Files[a.File]] == store.Withdrawn {
			continue
		}
		entries += a.Entries
		if !has[a.ID] && !slices.Contains(l.accounts, a.ID) {
			l.accounts = append(l.accounts, a.ID)
		}
	}
	if entries > l.before || len(l.accounts) > lost {
		l.versions = append(l.versions, version)
	}
	l.before, l.after = max(l.before, entries), after.Entries
	return l
}

func (l loss) control(s store.Sender, latest store.Version, listed listedCash) (Control, bool) {
	slices.Sort(l.accounts)
	c := Control{Sender: s, Name: Shrunk, figures: fmt.Sprint(latest.Kind, l.accounts, l.before, l.after)}
	report, lost := "trade report", ""
	if latest.Kind == cdml.IM {
		report = "margin report"
	} else {
		c.trades = func(ctx context.Context, db *store.Reader) ([]Trade, error) {
			return lostTrades(ctx, db, s, l.versions, latest, listed)
		}
	}
	switch {
	case len(l.accounts) == 1:
		c.Account, lost = l.accounts[0], "the account "+l.accounts[0]
	case len(l.accounts) > 1:
		lost = "the accounts " + someOf(l.accounts)
	case latest.Kind == cdml.TV && 10*(l.before-l.after) > l.before:
		lost = fmt.Sprintf("%d of its %d trades", l.before-l.after, l.before)
	default:
		return Control{}, false
	}
	c.Text = fmt.Sprintf("A correction of the %s has lost %s. It may be cut short. Get the whole file, or waive this if the CCP confirms it.", report, lost)
	return c, true
}

// lostTrades returns a sender's trades that are in an earlier version, and not in the latest.
func lostTrades(ctx context.Context, db *store.Reader, s store.Sender, earlier []store.Version, latest store.Version, listed listedCash) ([]Trade, error) {
	seen := map[cdml.Key]bool{}
	var lost []Trade
	for _, version := range slices.Concat([]store.Version{latest}, earlier) {
		for entry, err := range db.Reports.EntriesOf(ctx, version.ID, s.Covers) {
			if err != nil {
				return nil, err
			}
			t := entry.(*cdml.Trade)
			if !seen[t.Key()] && version.ID != latest.ID && !listed.hasAllOf(t) {
				line := Trade{Account: t.Account.ID, ID: t.ID, At: t.Sources[0], Note: fmt.Sprintf("had this cash in version %d", version.Version)}
				if len(t.Flows) > 0 {
					line.Currency = t.Flows[0].Currency
					line.Before = new(transfers.Cash(t, line.Currency).Decimal())
				}
				lost = append(lost, line)
			}
			seen[t.Key()] = true
		}
	}
	return lost, nil
}
