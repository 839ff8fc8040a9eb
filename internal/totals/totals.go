// Package totals sums up a version of a report, so that the controls need not read its entries.
// Booking takes the totals while it reads the report, and the store keeps them.
package totals

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Report is the totals of one version.
type Report struct{ Members []Member }

// Member is the totals of one sender. Of a margin report it counts only the accounts that have a requirement.
type Member struct {
	store.Sender
	Entries  int
	Accounts []Account
	Files    []cdml.Source // those that the entries come from
	// Duplicates are the first of the trades whose id is in an earlier account too, and DuplicateCount counts all.
	Duplicates     []Trade
	DuplicateCount int
	// Adjusted counts the trades whose adjusted NPV is not their NPV.
	Adjusted int
}

// Account is the totals of one account.
type Account struct {
	Service, ID string
	Segregation string
	Entries     int
	File        int // the place in the member's files of the one that its first entry comes from
	Values      []Value
}

// Value is the sums of the flows NPV_ADJUSTED and NPV_REV in one currency.
type Value struct {
	Currency      string
	NPV, Reversal decimal.Decimal
}

// Trade names a trade.
type Trade struct{ Account, ID string }

// Of returns the totals of a sender, which are zero if it has no entries.
func (r Report) Of(s store.Sender) Member {
	for _, m := range r.Members {
		if m.Sender == s {
			return m
		}
	}
	return Member{Sender: s}
}

// revision changes when the totals are worked out or stored in another way, so that the stored ones are not used.
const revision = "3"

func cachedReport(v store.Version) store.Cached[Report] {
	return store.Cached[Report]{Name: fmt.Sprint("totals ", v.ID), Date: v.Date, Fingerprint: revision}
}

func cachedPayments(v store.Version) store.Cached[Payments] {
	return store.Cached[Payments]{Name: fmt.Sprint("payments ", v.ID), Date: v.Date, Fingerprint: revision}
}

// Reader returns the totals of versions, and works out those that the store lacks. It is for one goroutine.
type Reader struct {
	db      *store.Reader
	reports map[int64]Report
	counted map[int64]*Counter
}

// NewReader returns a reader that remembers what it has read.
func NewReader(db *store.Reader) *Reader {
	return &Reader{db, map[int64]Report{}, map[int64]*Counter{}}
}

// Report returns the totals of a version.
func (r *Reader) Report(ctx context.Context, v store.Version) (Report, error) {
	if report, known := r.reports[v.ID]; known {
		return report, nil
	}
	report, err := load(ctx, r, v, cachedReport(v), (*Counter).report)
	if err == nil {
		r.reports[v.ID] = report
	}
	return report, err
}

// Payments returns the dated payments of a version.
func (r *Reader) Payments(ctx context.Context, v store.Version) (Payments, error) {
	return load(ctx, r, v, cachedPayments(v), (*Counter).payments)
}

func load[T any](ctx context.Context, r *Reader, v store.Version, cached store.Cached[T], of func(*Counter) T) (T, error) {
	if counter := r.counted[v.ID]; counter != nil {
		return of(counter), nil
	}
	result, err := cached.Get(ctx, r.db)
	if !errors.Is(err, store.ErrNotFound) {
		return result, err
	}
	counter := NewCounter(v)
	for _, err := range counter.Count(r.db.Reports.Entries(ctx, v.ID)) {
		if err != nil {
			return result, fmt.Errorf("reading %s: %w", v.Title(), err)
		}
	}
	r.counted[v.ID] = counter
	return of(counter), nil
}

// HasUnsaved reports whether the reader had to work out any totals.
func (r *Reader) HasUnsaved() bool { return len(r.counted) > 0 }

// Save stores the totals that the reader had to work out.
func (r *Reader) Save(ctx context.Context, tx *store.Tx) error {
	for _, id := range slices.Sorted(maps.Keys(r.counted)) {
		if err := r.counted[id].Save(ctx, tx); err != nil {
			return err
		}
	}
	return nil
}
