package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Exposures reads the booked exposures.
type Exposures struct{ db *store.Reader }

// NewExposures returns the exposures of a store.
func NewExposures(db *store.Reader) *Exposures { return &Exposures{db} }

// WithMarginCall returns the exposures of a cycle whose margin call is not zero. Those that face a CCP come first.
func (s *Exposures) WithMarginCall(ctx context.Context, cycle store.Cycle) ([]store.Exposure, error) {
	all := s.db.Books.Exposures(ctx, store.ExposureFilter{Filter: store.Filter{Period: store.On(cycle.Date)}, Intraday: cycle.Intraday})
	calls, err := store.Collect(filterRows(all, func(e store.Exposure) bool { return !e.Amount(exposures.MarginCall).IsZero() }))
	slices.SortStableFunc(calls, func(a, b store.Exposure) int { return cmp.Compare(a.Side, b.Side) })
	return calls, err
}

// MarginCallChange is an exposure's margin call on a date, and on the previous date that has reports.
type MarginCallChange struct {
	store.Exposure
	Before, After decimal.Decimal
}

// Change returns the margin call minus the previous one.
func (m MarginCallChange) Change() decimal.Decimal { return m.After.Sub(m.Before) }

// MarginCallChanges returns the client-facing margin calls that have changed. The largest change comes first,
// whatever its currency.
func (s *Exposures) MarginCallChanges(ctx context.Context, filter store.Filter) ([]MarginCallChange, error) {
	earlier, err := s.db.Reports.Dates(ctx, store.Period{To: filter.To - 1})
	if err != nil || len(earlier) == 0 {
		return nil, err
	}
	filter.From = earlier[len(earlier)-1]
	var changes []MarginCallChange
	index := map[int64]int{}
	for e, err := range s.db.Books.Exposures(ctx, store.ExposureFilter{Filter: filter}) {
		if err != nil {
			return nil, err
		}
		if _, seen := index[e.ID]; !seen {
			index[e.ID], changes = len(changes), append(changes, MarginCallChange{})
		}
		change := &changes[index[e.ID]]
		change.Exposure = e
		if e.Date == filter.To {
			change.After = e.Amount(exposures.MarginCall)
		} else {
			change.Before = e.Amount(exposures.MarginCall)
		}
	}
	// An exposure without marks on the date is left out, because its file has not arrived yet.
	changes = slices.DeleteFunc(changes, func(m MarginCallChange) bool {
		return m.Date != filter.To || m.Side != exposures.ClientFacing || m.Change().IsZero()
	})
	slices.SortStableFunc(changes, func(a, b MarginCallChange) int { return b.Change().Abs().Cmp(a.Change().Abs()) })
	return changes, nil
}

// ExposurePoint is an exposure on one date.
type ExposurePoint struct {
	store.Exposure
	Margin     decimal.Decimal  // the size of the margin call
	Collateral *decimal.Decimal // of its accounts, in its currency; nil if not known
}

// History returns an exposure on its last dates, in order. It uses the end-of-day marks or, if there are none yet,
// the intraday marks.
func (s *Exposures) History(ctx context.Context, id int64, period store.Period, dates int) (points []ExposurePoint, err error) {
	filter := store.ExposureFilter{ID: id, Filter: store.Filter{Period: period}}
	days, err := store.Collect(s.db.Books.Exposures(ctx, filter))
	if err == nil && len(days) == 0 {
		filter.Intraday = true
		days, err = store.Collect(s.db.Books.Exposures(ctx, filter))
	}
	if err != nil {
		return nil, err
	}
	for _, e := range days[max(len(days)-dates, 0):] {
		point := ExposurePoint{Exposure: e, Margin: e.Amount(exposures.MarginCall).Abs()}
		point.Collateral, err = s.collateralOf(ctx, e)
		if err != nil {
			return nil, fmt.Errorf("reading the collateral of %s: %w", e.Date, err)
		}
		points = append(points, point)
	}
	return points, nil
}

func (s *Exposures) collateralOf(ctx context.Context, e store.Exposure) (total *decimal.Decimal, err error) {
	version, err := s.db.Reports.LatestVersion(ctx, e.Cycle, cdml.IM)
	if err != nil {
		return nil, err
	}
	for entry, err := range s.db.Reports.Entries(ctx, version.ID) {
		if err != nil {
			return nil, err
		}
		margin := entry.(*cdml.Margin)
		for _, m := range margin.Measures {
			if m.Type == cdml.CollateralValue && m.Currency == e.Currency && exposures.SubjectOf(margin.Account, e.Side) == e.Subject {
				total = new(cmp.Or(total, &decimal.Zero).Add(m.Amount.Decimal()))
			}
		}
	}
	return total, nil
}
