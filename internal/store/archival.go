package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Archival says that the files and the reports of the dates before FirstKept were moved to another home.
// The store still has their transfers, closings, settlements and claims, so that nothing is booked or paid again.
type Archival struct {
	FirstKept cdml.Date // zero if nothing was ever moved
	Folder    string
}

func (a *Archival) fields() []any { return []any{(*day)(&a.FirstKept), &a.Folder} }

// Covers reports whether a date was moved.
func (a Archival) Covers(date cdml.Date) bool { return date != 0 && date < a.FirstKept }

// Kept returns the part of a period that was not moved.
func (a Archival) Kept(p Period) Period { return Period{max(p.From, a.FirstKept), p.To} }

func (a Archival) String() string {
	return fmt.Sprintf("the dates before %s are archived in %s", a.FirstKept, a.Folder)
}

// Last returns the latest one, or the zero value.
func (r ArchivalReader) Last(ctx context.Context) (Archival, error) {
	return OrZero(first(stream(ctx, r.reader, (*Archival).fields, "SELECT first_kept, folder FROM archivals ORDER BY id DESC LIMIT 1")))
}

// Of returns the one that moved a date, or the zero value.
func (r ArchivalReader) Of(ctx context.Context, date cdml.Date) (Archival, error) {
	return OrZero(first(stream(ctx, r.reader, (*Archival).fields, "SELECT first_kept, folder FROM archivals WHERE first_kept > $1 ORDER BY id LIMIT 1", day(date))))
}

// explainLost adds the likely reason to the error about a content that is not in the store.
func (r ArchivalReader) explainLost(ctx context.Context, lost error) error {
	if a, err := r.Last(ctx); err == nil && a.FirstKept != 0 {
		return diag.Refusef("%s, and this needs a report or a file that is not here; try it in that home (%v)", a, lost)
	}
	return lost
}

// RefuseArchived returns a refusal if a date is archived.
func (r ArchivalReader) RefuseArchived(ctx context.Context, date cdml.Date) error {
	a, err := r.Of(ctx, date)
	if err == nil && a.Covers(date) {
		return diag.Refusef("%s, so this home no longer works on %s", a, date)
	}
	return err
}

// Removal says what an archival leaves in the store.
type Removal struct {
	Archival
	// NeededFrom is the first date whose files and reports all stay. Each sender's last ones before that stay too.
	NeededFrom cdml.Date
	// NeededFolders keep all their files.
	NeededFolders []string
}

// Remove deletes the contents of the archived dates. It needs the [BookingLock].
func (tx ArchivalTx) Remove(ctx context.Context, removal Removal) error {
	dates, err := Collect(stream(ctx, tx.reader, onlyDate, `SELECT date FROM (SELECT date FROM files WHERE cycles <> 0 UNION SELECT date FROM versions) AS known
		WHERE date <> '' AND date < $1 AND date NOT IN (SELECT MAX(date) FROM deliveries WHERE date < $1 GROUP BY ccp, member, token) ORDER BY date`, day(removal.NeededFrom)))
	if err != nil {
		return err
	}
	for _, date := range dates {
		if err := tx.removeReports(ctx, date); err != nil {
			return fmt.Errorf("removing the reports of %s: %w", date, err)
		}
	}
	if err := tx.removeFiles(ctx, dates, removal.NeededFolders); err != nil {
		return fmt.Errorf("removing the files: %w", err)
	}
	for _, statement := range []string{
		"DELETE FROM retries WHERE date < $1",
		"DELETE FROM alerts WHERE date <> '' AND date < $1",
		"DELETE FROM messages WHERE date <> '' AND date < $1 AND id NOT IN (SELECT message_id FROM alerts)",
	} {
		if err := tx.all.exec(ctx, statement, day(removal.FirstKept)); err != nil {
			return err
		}
	}
	return tx.all.exec(ctx, "INSERT INTO archivals (first_kept, folder, at) VALUES ($1, $2, $3)", day(removal.FirstKept), removal.Folder, instant(tx.all.now))
}

// removeReports leaves the rows of the versions and their parts. So reading one is an error, and never gives an empty report.
func (tx ArchivalTx) removeReports(ctx context.Context, date cdml.Date) error {
	parts, err := tx.all.Parts.ofDate(ctx, date)
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err := tx.all.deleteChunks(ctx, "$1", part.blob); err != nil {
			return err
		}
	}
	if err := tx.all.exec(ctx, "DELETE FROM cache WHERE date = $1", day(date)); err != nil {
		return err
	}
	return tx.all.exec(ctx, "DELETE FROM exposure_marks WHERE date = $1", day(date))
}

// removeFiles leaves the record of each arrival, so that a copy which comes again is still known.
func (tx ArchivalTx) removeFiles(ctx context.Context, dates []cdml.Date, neededFolders []string) error {
	isNeeded := map[string]bool{}
	for f, err := range tx.all.Inbox.files(ctx, "id", func(*conditions) {}) {
		if err != nil {
			return err
		}
		_, isOld := slices.BinarySearch(dates, f.Date)
		isNeeded[f.SHA256] = isNeeded[f.SHA256] || !isOld || f.Cycles == 0 || slices.Contains(neededFolders, f.Folder)
	}
	for sum, err := range stream(ctx, tx.reader, only[string], "SELECT sha256 FROM submissions UNION SELECT sha256 FROM payment_files") {
		if err != nil {
			return err
		}
		isNeeded[sum] = true
	}
	for sum, needed := range isNeeded {
		if needed {
			continue
		}
		if err := tx.all.deleteChunks(ctx, "SELECT blob_id FROM archive WHERE sha256 = $1", sum); err != nil {
			return err
		}
		if err := tx.all.exec(ctx, "DELETE FROM archive WHERE sha256 = $1", sum); err != nil {
			return err
		}
	}
	return nil
}

// StateBefore returns a text that changes whenever anything happens to a date before the given one.
func (r ArchivalReader) StateBefore(ctx context.Context, date cdml.Date) (string, error) {
	ids, err := first(stream(ctx, r.reader, func(n *[5]int64) []any { return []any{&n[0], &n[1], &n[2], &n[3], &n[4]} }, `SELECT
		(SELECT COALESCE(MAX(id), 0) FROM files WHERE date <> '' AND date < $1),
		(SELECT COALESCE(MAX(id), 0) FROM versions WHERE date < $1),
		(SELECT COALESCE(MAX(last_event), 0) FROM transfer_pages WHERE date < $1),
		(SELECT COALESCE(MAX(id), 0) FROM exposure_marks WHERE date < $1),
		(SELECT COALESCE(MAX(id), 0) FROM closings WHERE date < $1)`, day(date)))
	return fmt.Sprint(ids), err
}

// Shrink gives the room of what was removed back to the disk, as far as the engine does that.
func (s *Store) Shrink(ctx context.Context) error {
	if _, isSQLite := s.dialect.(sqliteDialect); !isSQLite {
		return nil // PostgreSQL uses the room again by itself.
	}
	if err := s.Update(ctx, InboxLock, func(tx *Tx) error { return tx.removeUnusedFiles(ctx) }); err != nil {
		return err
	}
	_, err := s.writers.ExecContext(ctx, "VACUUM")
	return s.dialect.explain(err)
}
