// Package store keeps all that the gateway must not lose: the archive of input
// files, the versions of the reports, the books and the messages.
//
// Reads go through a [Reader] and never wait for a writer. Writes go through a
// [Tx], which commits whole or not at all. Nothing booked is overwritten or deleted.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Options say where the store is.
type Options struct {
	Dir string // the home's data folder
	URL string // of a PostgreSQL database; "" for SQLite in Dir
	// BeforeWrite, if set, is asked before each statement that writes and each commit, and can fail it. It is for tests.
	BeforeWrite func() error
	// Now tells the time; nil means the clock.
	Now func() time.Time
}

// Store is an open database.
type Store struct {
	*Reader
	readers, writers *sql.DB
	snapshot         sql.IsolationLevel // the level at which a transaction sees one state
	options          Options
	waits            *waits // nil for SQLite
}

// dialect is what differs between database engines.
type dialect interface {
	// begin starts a transaction that holds the lock.
	begin(ctx context.Context, db *sql.DB, lock Lock) (*sql.Tx, error)
	// migrate brings the schema up to date while no other process does.
	migrate(ctx context.Context, db *sql.DB) error
	// lock takes a further lock.
	lock(ctx context.Context, tx *sql.Tx, lock Lock) error
	// resumeNumbering makes a table's next id follow those that were copied into it.
	resumeNumbering(ctx context.Context, tx *sql.Tx, table string) error
	// explain adds what to do to an error, where that is known.
	explain(err error) error
	// prepares reports whether a transaction should prepare its statements.
	prepares() bool
	// blobFolder returns the folder for the files of large blobs, or "" if the database holds them.
	blobFolder() string
	// rows returns the placeholders for the values of some rows.
	rows(count, columns int) string
	// growCache lets a transaction keep many pages in memory, until shrink is called.
	growCache(ctx context.Context, tx *sql.Tx) (shrink func(), err error)
	// listed returns a query of one column, named value, that has the texts of the JSON array in a placeholder.
	listed(placeholder string) string
}

// Lock names what a transaction needs for itself. SQLite has one lock for all.
type Lock int64

// The locks besides those of dates.
const (
	// InboxLock orders the arrivals of files.
	InboxLock Lock = -1 - iota
	// BookingLock is one for all dates, since a dated payment ties report dates together.
	BookingLock
	// OutboxLock numbers the Collateral Value Reports.
	OutboxLock
	// MessagesLock is for messages, and for other small records that belong to no other work.
	MessagesLock
	migration
)

// DateLock is the lock on the versions of a date.
func DateLock(date cdml.Date) Lock { return Lock(date) }

// Open opens the store, and creates or migrates it if need be.
func Open(ctx context.Context, options Options) (s *Store, err error) {
	if options.URL == "" {
		s, err = openSQLite(options.Dir)
	} else {
		s, err = openPostgres(options.URL, options.Dir)
	}
	if err != nil {
		return nil, err
	}
	s.options = options
	if options.Now == nil {
		s.options.Now = time.Now
	}
	if err := s.upgrade(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("opening the store: %w", s.dialect.explain(err)), s.Close())
	}
	return s, nil
}

// Close closes the database.
func (s *Store) Close() error { return errors.Join(s.readers.Close(), s.writers.Close()) }

// Update runs work in a transaction that holds the lock, and commits if it succeeds.
func (s *Store) Update(ctx context.Context, lock Lock, work func(*Tx) error) error {
	raw, err := s.dialect.begin(ctx, s.writers, lock)
	if err != nil {
		return s.dialect.explain(err)
	}
	defer raw.Rollback() //nolint:errcheck // after a commit it does nothing
	tx := newTx(raw)
	tx.node, tx.dialect, tx.now, tx.beforeWrite = s.node, s.dialect, s.options.Now().UTC(), s.options.BeforeWrite
	err = work(tx)
	if err == nil {
		err = tx.mayWrite()
	}
	if err == nil {
		err = tx.blobFiles.prepare(s.dialect.blobFolder())
	}
	if err != nil {
		tx.blobFiles.abandon(s.dialect.blobFolder())
		return s.dialect.explain(err)
	}
	if err := raw.Commit(); err != nil {
		// After any other error the commit may yet have happened, so its files stay.
		if isNotWritten(err) {
			tx.blobFiles.abandon(s.dialect.blobFolder())
		}
		return s.dialect.explain(err)
	}
	tx.blobFiles.removeUnused(s.dialect.blobFolder())
	return nil
}

// View runs work on one state of the store, whatever is committed meanwhile.
// The reader is for one goroutine, and one query at a time.
func (s *Store) View(ctx context.Context, work func(*Reader) error) error {
	raw, err := s.readers.BeginTx(ctx, &sql.TxOptions{ReadOnly: true, Isolation: s.snapshot})
	if err != nil {
		return err
	}
	defer raw.Rollback() //nolint:errcheck // it wrote nothing
	return work(newReader(raw, s.dialect, s.node))
}
