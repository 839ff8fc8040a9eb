// Package journal keeps the double-entry journal.
//
// The journal is made from the books: the transfers, the listed books, the bank's entries and their matches. It
// is brought up to date whenever it is read, and only appended to. A correction is a further entry.
package journal

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Journal is the journal of a home.
type Journal struct {
	store  *store.Store
	listed *listed.Books
	ledger config.Ledger
}

// New returns the journal of a home.
func New(db *store.Store, books *listed.Books, ledger config.Ledger) *Journal {
	return &Journal{db, books, ledger}
}

// Line is one side of an entry.
type Line struct {
	store.JournalEntry
	Cursor  int64 // from 1, without gaps
	IsDebit bool
}

// Account returns the ledger account of the line.
func (l Line) Account() string {
	if l.IsDebit {
		return l.Debit
	}
	return l.Credit
}

// Lines brings the journal up to date. It returns the lines after a cursor, and the last cursor.
func (j *Journal) Lines(ctx context.Context, after int64) (lines iter.Seq2[Line, error], last int64, err error) {
	if err := j.catchUp(ctx); err != nil {
		return nil, 0, fmt.Errorf("bringing the journal up to date: %w", err)
	}
	end, err := j.store.Journal.End(ctx)
	return func(yield func(Line, error) bool) {
		for entry, err := range j.store.Journal.Entries(ctx, after/2) {
			if err != nil {
				yield(Line{}, err)
				return
			}
			for _, line := range []Line{{entry, 2*entry.ID - 1, true}, {entry, 2 * entry.ID, false}} {
				if line.Cursor > after && !yield(line, nil) {
					return
				}
			}
		}
	}, 2 * end.LastEntry, err
}

// positions returns how far the sources have come.
func positions(ctx context.Context, db *store.Reader) (store.JournalPositions, error) {
	event, eventErr := db.Books.LastEventID(ctx)
	match, matchErr := db.Bank.LastMatchID(ctx)
	day, dayErr := listed.LastRevision(ctx, db)
	return store.JournalPositions{Event: event, Match: match, ListedDay: day}, cmp.Or(eventErr, matchErr, dayErr)
}

func (j *Journal) catchUp(ctx context.Context) error {
	end, endErr := j.store.Journal.End(ctx)
	now, nowErr := positions(ctx, j.store.Reader)
	isUnposted, unpostedErr := j.store.Bank.HasUnpostedStatements(ctx)
	if err := cmp.Or(endErr, nowErr, unpostedErr); err != nil || (end.JournalPositions == now && !isUnposted) {
		return err
	}
	return j.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		if err := listed.Lock(ctx, tx); err != nil {
			return err
		}
		end, endErr := tx.Journal.End(ctx)
		now, nowErr := positions(ctx, tx.Reader)
		clients, clientsErr := j.listedClients(ctx, tx.Reader)
		if err := cmp.Or(endErr, nowErr, clientsErr); err != nil {
			return err
		}
		w := &writer{db: tx.Reader, ledger: j.ledger, clients: clients, since: end.JournalPositions}
		for _, post := range []func(context.Context) error{w.postTransfers, w.postListed, w.postBank} {
			if err := post(ctx); err != nil {
				return err
			}
		}
		if err := tx.Bank.SetStatementsPosted(ctx); err != nil {
			return err
		}
		return tx.Journal.Append(ctx, w.entries, now)
	})
}

func (j *Journal) listedClients(ctx context.Context, db *store.Reader) (listed.Clients, error) {
	day, err := listed.DayUpTo(ctx, db, 0)
	if err != nil {
		return listed.Clients{}, err
	}
	return j.listed.Clients(day)
}

// writer collects the entries for what has happened since some positions.
type writer struct {
	db      *store.Reader
	ledger  config.Ledger
	clients listed.Clients
	since   store.JournalPositions
	entries []store.JournalEntry
}

// post adds an entry. A negative amount changes the sides, and zero adds nothing.
func (w *writer) post(e store.JournalEntry) {
	if e.Amount.IsNegative() {
		e.Debit, e.Credit, e.Amount = e.Credit, e.Debit, e.Amount.Neg()
	}
	if !e.Amount.IsZero() {
		w.entries = append(w.entries, e)
	}
}

func account(parts ...string) string { return strings.Join(parts, ":") }

// accountOf returns the ledger account that holds what is owed under a call until it is settled.
func (w *writer) accountOf(key store.CallKey) string {
	switch {
	case key.IsListed():
		return account(w.ledger.ListedTransit, key.Account)
	case key.Side == exposures.CCPFacing && key.Kind == store.IM:
		return account(w.ledger.CCPIM, key.CCP, key.Member, key.Segregation)
	case key.Side == exposures.CCPFacing:
		return account(w.ledger.CCPVM, key.CCP, key.Member, key.Segregation)
	case key.Kind == store.IM:
		return account(w.ledger.ClientIM, key.Account)
	}
	return account(w.ledger.ClientVM, key.Account)
}
