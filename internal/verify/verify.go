// Package verify checks a store: the hashes of the archive, the digests of the
// reports, and that the books match the reports that they were booked from.
package verify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Verifier checks one store.
type Verifier struct {
	store  *store.Store
	booker *booking.Booker
}

// New returns a verifier that uses the booker to recompute the books.
func New(db *store.Store, booker *booking.Booker) *Verifier { return &Verifier{db, booker} }

// Result is what was checked, and what was found.
type Result struct {
	Files, Versions, Transfers, Exposures int
	Messages                              []diag.Message
}

func (r *Result) addError(format string, args ...any) {
	r.Messages = append(r.Messages, diag.Errorf(diag.NoFile, format, args...))
}

// Verify checks a period. It sees one state of the store, and changes nothing.
func (v *Verifier) Verify(ctx context.Context, period store.Period) (Result, error) {
	var result Result
	err := v.store.View(ctx, func(db *store.Reader) error {
		if err := db.Archivals.RefuseArchived(ctx, period.To); err != nil {
			return err
		}
		if err := checkArchive(ctx, db, period, &result); err != nil {
			return fmt.Errorf("checking the archive: %w", err)
		}
		archival, err := db.Archivals.Last(ctx)
		if err != nil {
			return err
		}
		versions, err := store.Collect(db.Reports.Versions(ctx, archival.Kept(period)))
		if err != nil {
			return fmt.Errorf("listing the reports: %w", err)
		}
		for _, version := range versions {
			if err := v.checkVersion(ctx, db, version, &result); err != nil {
				return fmt.Errorf("checking %s: %w", version.Title(), err)
			}
		}
		if err := checkDocumentsAndTransfers(ctx, db, period, &result); err != nil {
			return fmt.Errorf("checking the books: %w", err)
		}
		return ctx.Err()
	})
	return result, err
}

func checkArchive(ctx context.Context, db *store.Reader, period store.Period, result *Result) error {
	contents, err := db.Inbox.Contents(ctx)
	if err != nil {
		return err
	}
	inPeriod := map[string]bool{}
	for file, err := range db.Inbox.Files(ctx, store.Filter{Period: period}) {
		if err != nil {
			return err
		}
		inPeriod[file.SHA256] = true
	}
	for _, c := range contents {
		if period != (store.Period{}) && !inPeriod[c.SHA256] {
			continue
		}
		result.Files++
		if err := db.Inbox.CheckContent(ctx, c.SHA256); err != nil {
			result.addError("the archived %s is damaged: %v", cmp.Or(c.Path, c.SHA256), err)
		}
	}
	return nil
}

// checkVersion checks a version and, if it is the booked one, compares the books with it.
func (v *Verifier) checkVersion(ctx context.Context, db *store.Reader, version store.Version, result *Result) error {
	result.Versions++
	if err := db.Reports.CheckVersion(ctx, version); err != nil {
		result.addError("%s is damaged: %v", version.Title(), err)
		return nil
	}
	booked, err := store.OrZero(db.Books.Booking(ctx, version.Cycle(), version.Kind))
	if err != nil {
		return err
	}
	if booked.Version.ID != version.ID {
		latest, err := db.Reports.LatestVersion(ctx, version.Cycle(), version.Kind)
		if err == nil && latest.ID == version.ID {
			result.Messages = append(result.Messages, diag.Warnf(diag.NoFile, "%s is the latest, and is not booked", version.Title()))
		}
		return err
	}
	withheld, err := booking.Withheld(ctx, db, booked)
	if err != nil {
		return err
	}
	if len(withheld) > 0 {
		result.Messages = append(result.Messages, diag.Infof(diag.NoFile, "%s is the latest, and is not booked for the members that are closed", version.Title()))
	}
	c, err := v.booker.Recompute(ctx, db, booked)
	result.Transfers += c.Transfers
	result.Exposures += c.Exposures
	result.Messages = append(result.Messages, c.Messages...)
	return err
}

func checkDocumentsAndTransfers(ctx context.Context, db *store.Reader, period store.Period, result *Result) error {
	damaged, err := db.DamagedDocuments(ctx, period)
	if err != nil {
		return err
	}
	for _, name := range damaged {
		result.addError("a stored record of the books %s is damaged", name)
	}
	if err := db.Books.CheckEvents(ctx); err != nil {
		result.addError("the stored transfers are damaged: %v", err)
	}
	return nil
}
