// Package booking is the third stage. It books transfers, exposures and marks
// from the latest versions of the reports, and closes and adjusts dates.
//
// Nothing that is booked is overwritten. A correction cancels a transfer and books
// a new one. On a closed date it books nothing until a person approves the difference.
package booking

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// The names under which this stage stores its messages.
const (
	reportsStep   = "process"
	transfersStep = "transfers"
	exposuresStep = "exposures"
)

// Booker books the reports of a cycle.
type Booker struct {
	store     *store.Store
	transfers *transferBooker
	exposures *exposureBooker
}

// New returns a booker. Build names the release.
func New(db *store.Store, cfg *config.Config, calendars *calendar.Set, expected *inbox.Expected, build string) *Booker {
	return &Booker{
		store:     db,
		transfers: &transferBooker{calendars: calendars, expected: expected, pricingEnv: cfg.PricingEnv, settings: build + " " + cfg.Digest},
		exposures: &exposureBooker{contracts: cfg.Contracts, members: cfg.Members, settings: cfg.Digest},
	}
}

// Request says what to book.
type Request struct {
	store.Cycle
	Kind   cdml.Kind // only this type of report; "" for both
	Adjust bool      // on a closed date, book the difference
	CCP    string    // adjust only this CCP; "" for all
	Seen   Seen
	// Automatic is set if a file called for the run, and not a person. It is then
	// no error that the date has no report, because its main files may still come.
	Automatic bool
	// Sums may be nil.
	Sums *Sums
}

// Result is what booking did.
type Result struct {
	Changes  Changes
	Messages []diag.Message
	Adjusted []store.Difference // those that were known, and are now booked
	// Queued are the cycles that need a run because of what was done.
	Queued []store.Cycle
}

// Changes counts what was done to the books.
type Changes struct {
	Booked, Canceled int
	Verified, Held   int // transfers that only changed their status
	Marked           int // exposures
}

// finishStep stores the messages of a step, and adds them to the result.
func (r *Result) finishStep(ctx context.Context, tx *store.Tx, cycle store.Cycle, step string, messages []diag.Message) error {
	r.Messages = append(r.Messages, messages...)
	return tx.Queue.FinishStep(ctx, cycle, step, messages)
}

// Book books the latest versions of a cycle, in one transaction. It may return [ErrStale].
func (b *Booker) Book(ctx context.Context, request Request) (Result, error) {
	return b.update(ctx, request.Cycle, request.Seen, func(tx *store.Tx, result *Result) error {
		versions, err := tx.Reports.LatestVersions(ctx, request.Cycle)
		if err != nil {
			return err
		}
		if len(versions) == 0 && !request.Automatic {
			// This is not stored: the date may be a typing error, and then nothing would ever resolve it.
			result.Messages = append(result.Messages, diag.Errorf(diag.NoFile,
				"there is no report for %s; put the date's files in the inbox and run it", request.Cycle))
			return nil
		}
		f, err := freezeOf(ctx, tx.Reader, request)
		if err != nil {
			return err
		}
		result.Adjusted, err = approvedBy(ctx, tx.Reader, request)
		if err != nil {
			return err
		}
		for _, version := range versions {
			if request.Kind != "" && request.Kind != version.Kind {
				continue
			}
			if err := b.bookVersion(ctx, tx, version, request.Sums, f, result); err != nil {
				return fmt.Errorf("booking version %d of the %s report: %w", version.Version, version.Kind, err)
			}
		}
		return result.finishStep(ctx, tx, request.Cycle, reportsStep, missingReports(request, versions))
	})
}

// update changes the books of a cycle in one transaction, if its figures are still those that were seen.
func (b *Booker) update(ctx context.Context, cycle store.Cycle, seen Seen, work func(*store.Tx, *Result) error) (Result, error) {
	var result Result
	err := b.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		// No translation may change which files count between the reading of a version and of the missing files.
		if err := tx.Lock(ctx, store.DateLock(cycle.Date)); err != nil {
			return err
		}
		if err := tx.Archivals.RefuseArchived(ctx, cycle.Date); err != nil {
			return err
		}
		if err := seen.check(ctx, tx.Reader, cycle); err != nil {
			return err
		}
		return work(tx, &result)
	})
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

func (b *Booker) bookVersion(ctx context.Context, tx *store.Tx, version store.Version, sums *Sums, f freeze, result *Result) error {
	switch {
	case version.Kind == cdml.IM:
		return b.exposures.book(ctx, tx, version, f, result)
	case version.Intraday:
		return b.transfers.bookTradeMarks(ctx, tx, version, f, result)
	}
	return b.transfers.book(ctx, tx, version, sums, f, result)
}

func missingReports(request Request, versions []store.Version) []diag.Message {
	if len(versions) == 0 {
		return []diag.Message{diag.Warnf(diag.NoFile, "the files of %s give no report yet", request.Cycle)}
	}
	for _, kind := range store.Kinds {
		exists := slices.ContainsFunc(versions, func(v store.Version) bool { return v.Kind == kind })
		if !exists && (request.Kind == "" || request.Kind == kind) {
			return []diag.Message{diag.Warnf(diag.NoFile, "there is no %s report for %s", strings.ToUpper(string(kind)), request.Cycle)}
		}
	}
	return nil
}
