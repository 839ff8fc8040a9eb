package store

import (
	"context"
	"iter"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// JournalEntry moves an amount between two ledger accounts, so it always balances.
// Its JSON form is part of the store's format.
type JournalEntry struct {
	ID        int64           `json:"-"` // from 1, without gaps
	Date      cdml.Date       `json:"date"`
	ValueDate cdml.Date       `json:"value_date"`
	Debit     string          `json:"debit"`
	Credit    string          `json:"credit"`
	Currency  string          `json:"currency"`
	Amount    decimal.Decimal `json:"amount"` // above zero
	Source    string          `json:"source"`
}

// JournalPositions are the last ids of each source that the journal has read. The JSON form is part of the store's format.
type JournalPositions struct {
	Event     int64 `json:"event"`
	Match     int64 `json:"match"`
	ListedDay int64 `json:"listed_day"`
}

// JournalEnd is where the journal stands.
type JournalEnd struct {
	LastEntry int64
	JournalPositions
	page int64
}

// End returns where the journal stands.
func (r JournalReader) End(ctx context.Context) (JournalEnd, error) {
	fields := func(e *JournalEnd) []any { return []any{&e.page, &e.LastEntry, asJSON(&e.JournalPositions)} }
	return OrZero(first(stream(ctx, r.reader, fields, "SELECT id, last_entry, positions FROM journal_pages ORDER BY id DESC LIMIT 1")))
}

// Entries streams the entries after one, in order.
func (r JournalReader) Entries(ctx context.Context, after int64) iter.Seq2[JournalEntry, error] {
	type page struct {
		last    int64
		entries []JournalEntry
	}
	fields := func(p *page) []any { return []any{&p.last, compressedJSON[[]JournalEntry]{&p.entries}} }
	return func(yield func(JournalEntry, error) bool) {
		for p, err := range stream(ctx, r.reader, fields, "SELECT last_entry, body FROM journal_pages WHERE last_entry > $1 ORDER BY id", after) {
			if err != nil {
				yield(JournalEntry{}, err)
				return
			}
			for i, entry := range p.entries {
				entry.ID = p.last - int64(len(p.entries)-1-i)
				if entry.ID > after && !yield(entry, nil) {
					return
				}
			}
		}
	}
}

// Append adds entries, and records how far the sources have been read. It needs the [BookingLock].
func (tx JournalTx) Append(ctx context.Context, entries []JournalEntry, positions JournalPositions) error {
	end, err := tx.End(ctx)
	if err != nil {
		return err
	}
	for len(entries) > 0 || end.JournalPositions != positions {
		page := entries[:min(len(entries), entriesPerPage)]
		entries = entries[len(page):]
		end = JournalEnd{end.LastEntry + int64(len(page)), positions, end.page + 1}
		err := tx.all.exec(ctx, "INSERT INTO journal_pages (id, last_entry, positions, body) VALUES ($1, $2, $3, $4)",
			end.page, end.LastEntry, asJSON(&positions), compressedJSON[[]JournalEntry]{&page})
		if err != nil {
			return err
		}
	}
	return nil
}
