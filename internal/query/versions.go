package query

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Reports reads the stored versions of the CDML reports, and the Collateral Value Reports made from them.
type Reports struct{ db *store.Reader }

// NewReports returns the reports of a store.
func NewReports(db *store.Reader) *Reports { return &Reports{db} }

// Dates returns the dates of a period that have a report and are not archived, in order.
func (r *Reports) Dates(ctx context.Context, period store.Period) ([]cdml.Date, error) {
	archival, err := r.db.Archivals.Last(ctx)
	if err != nil {
		return nil, err
	}
	return r.db.Reports.Dates(ctx, archival.Kept(period))
}

// Archival says which dates were moved to another home.
func (r *Reports) Archival(ctx context.Context) (store.Archival, error) {
	return r.db.Archivals.Last(ctx)
}

// Version returns a version by its number or, for 0, the latest of the cycle.
func (r *Reports) Version(ctx context.Context, cycle store.Cycle, kind cdml.Kind, number int) (store.Version, error) {
	if err := r.db.Archivals.RefuseArchived(ctx, cycle.Date); err != nil {
		return store.Version{}, err
	}
	if number == 0 {
		version, err := r.db.Reports.LatestVersion(ctx, cycle, kind)
		if errors.Is(err, store.ErrNotFound) {
			return version, store.NotFoundf("there is no %s report for %s", kind, cycle)
		}
		return version, err
	}
	version, err := r.db.Reports.Version(ctx, cycle.Date, kind, number)
	if errors.Is(err, store.ErrNotFound) {
		return version, store.NotFoundf("there is no version %d of the %s report for %s", number, kind, cycle.Date)
	}
	return version, err
}

// Versions returns all the versions of a date and type, in order.
func (r *Reports) Versions(ctx context.Context, date cdml.Date, kind cdml.Kind) ([]store.Version, error) {
	return store.Collect(filterRows(r.db.Reports.Versions(ctx, store.On(date)), func(v store.Version) bool { return v.Kind == kind }))
}

// Entries streams the entries of a version. It skips the first ones without reading them.
func (r *Reports) Entries(ctx context.Context, version store.Version, skip int64) cdml.Entries {
	return r.db.Reports.EntriesFrom(ctx, version.ID, skip)
}

// EntriesOfTrade streams the trades with this id. For an IM report, it streams all entries.
func (r *Reports) EntriesOfTrade(ctx context.Context, version store.Version, id string) cdml.Entries {
	return r.db.Reports.EntriesWhere(ctx, version.ID, func(t *cdml.Trade) bool { return t.ID == id })
}

// Write writes a version as CDML, with the source of each entry if traced is set.
func (r *Reports) Write(ctx context.Context, w io.Writer, version store.Version, traced bool) error {
	write := cdml.Write
	if traced {
		write = cdml.WriteTraced
	}
	return write(w, version.Header, r.db.Reports.Entries(ctx, version.ID))
}

// Comparison is two versions of a report. From is zero if To is compared with nothing.
type Comparison struct {
	From, To store.Version
	Changes  iter.Seq2[cdml.Change, error]
}

// Diff compares two versions. If to is zero it is the latest of the cycle, and
// if from is zero it is the one before that in the same cycle.
func (r *Reports) Diff(ctx context.Context, cycle store.Cycle, kind cdml.Kind, from, to int) (Comparison, error) {
	later, err := r.Version(ctx, cycle, kind, to)
	if err != nil {
		return Comparison{}, err
	}
	var earlier store.Version
	if from == 0 {
		earlier, err = r.versionBefore(ctx, later)
	} else {
		earlier, err = r.Version(ctx, cycle, kind, from)
	}
	if err != nil {
		return Comparison{}, err
	}
	return Comparison{earlier, later, cdml.Diff(r.db.Reports.Entries(ctx, earlier.ID), r.db.Reports.Entries(ctx, later.ID))}, nil
}

func (r *Reports) versionBefore(ctx context.Context, later store.Version) (store.Version, error) {
	versions, err := r.Versions(ctx, later.Date, later.Kind)
	for _, v := range slices.Backward(versions) {
		if v.Intraday == later.Intraday && v.Version < later.Version {
			return v, nil
		}
	}
	return store.Version{}, err
}

// Submissions returns the Collateral Value Reports that were made from the reports of a date.
func (r *Reports) Submissions(ctx context.Context, date cdml.Date) ([]store.Submission, error) {
	return store.Collect(r.db.Outbox.Submissions(ctx, store.On(date)))
}
