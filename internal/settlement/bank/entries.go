package bank

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Entry is one of the bank's entries, with what explains it.
type Entry struct {
	*store.BankEntry
	// history has its matches, with those that were undone.
	history []store.Match
}

// Matches returns the matches in force.
func (e Entry) Matches() []store.Match {
	return slices.DeleteFunc(slices.Clone(e.history), func(m store.Match) bool { return !m.Live })
}

// Settles returns the references of the settlements that the entry is matched with.
func (e Entry) Settles() (references []string) {
	for _, m := range e.Matches() {
		if m.Reference != "" {
			references = append(references, m.Reference)
		}
	}
	return references
}

// IsUnmatched reports whether the entry moves money on one of our accounts that nothing explains.
func (e Entry) IsUnmatched() bool {
	return e.NeedsMatch() && e.Statement.OurAccount != "" && len(e.Matches()) == 0
}

// Entries streams the entries with a value date in a period, in the order of their arrival.
func (r *Reconciler) Entries(ctx context.Context, period store.Period, onlyUnmatched bool) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for e, err := range readEntries(ctx, r.store.Reader, store.BankPageFilter{ValueDates: period, Unmatched: onlyUnmatched}) {
			isWanted := err != nil || (period.Has(e.ValueDate) && (!onlyUnmatched || e.IsUnmatched()))
			if isWanted && !yield(e, err) {
				return
			}
		}
	}
}

// Entry returns an entry by its id.
func (r *Reconciler) Entry(ctx context.Context, id int64) (Entry, error) {
	return readEntry(ctx, r.store.Reader, id)
}

func readEntry(ctx context.Context, db *store.Reader, id int64) (Entry, error) {
	page, err := db.Bank.PageWith(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return Entry{}, store.NotFoundf("there is no bank entry %d; `cdmlgate bank entries` lists them", id)
	}
	if err != nil {
		return Entry{}, err
	}
	matches, err := db.Bank.MatchesOf(ctx, id, id)
	return Entry{page.Entry(id), matches[id]}, err
}

// readEntries streams all the entries of some pages.
func readEntries(ctx context.Context, db *store.Reader, filter store.BankPageFilter) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for page, err := range db.Bank.Pages(ctx, filter) {
			var matches map[int64][]store.Match
			if err == nil {
				matches, err = db.Bank.MatchesOf(ctx, page.Entries[0].ID, page.Entries[len(page.Entries)-1].ID)
			}
			if err != nil {
				yield(Entry{}, err)
				return
			}
			for i, e := range page.Entries {
				if !yield(Entry{&page.Entries[i], matches[e.ID]}, nil) {
					return
				}
			}
		}
	}
}
