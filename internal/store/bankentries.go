package store

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// BankEntry is an amount that a bank has booked. Its JSON form is part of the store's format.
type BankEntry struct {
	ID            int64           `json:"-"`
	Statement     *BankStatement  `json:"-"`
	Line          int             `json:"l"`
	ValueDate     cdml.Date       `json:"d"`
	BookingDate   cdml.Date       `json:"o"`
	Amount        decimal.Decimal `json:"a"` // positive if our account is credited
	IsReversal    bool            `json:"v,omitzero"`
	Reference     string          `json:"r,omitzero"`
	BankReference string          `json:"b,omitzero"`
	Text          string          `json:"t,omitzero"`
	// Repeats has the entries of other statements that reported this money first. It then does not count.
	Repeats []int64 `json:"p,omitzero"`
}

// Source returns the line that the entry comes from.
func (e *BankEntry) Source() cdml.Source {
	at := e.Statement.At
	at.Line = e.Line
	return at
}

// NeedsMatch reports whether the entry moves money that something must explain.
func (e *BankEntry) NeedsMatch() bool { return len(e.Repeats) == 0 && !e.Amount.IsZero() }

// BankPage is some entries of one statement, with consecutive ids. A row for each entry was too slow to store.
type BankPage struct {
	Statement BankStatement
	Entries   []BankEntry
	first     int64
}

const entriesPerPage = 2000

// BankPageFilter selects the pages that have at least one wanted entry.
type BankPageFilter struct {
	ValueDates Period
	Entry      int64 // zero for any
	Before     int64 // only entries before this one; zero for any
	// Unmatched and Unposted each select only pages of our accounts.
	Unmatched, Unposted bool
}

// Entry returns the page's entry with an id, or nil.
func (p BankPage) Entry(id int64) *BankEntry {
	if id < p.first || id >= p.first+int64(len(p.Entries)) {
		return nil
	}
	return &p.Entries[id-p.first]
}

// Pages streams pages in the order of their entries. Each is a query of its own, so the caller may use the reader meanwhile.
func (r BankReader) Pages(ctx context.Context, filter BankPageFilter) iter.Seq2[BankPage, error] {
	return func(yield func(BankPage, error) bool) {
		for after := int64(0); ; {
			page, err := r.nextPage(ctx, filter, after)
			if errors.Is(err, ErrNotFound) || !yield(*page, err) || err != nil {
				return
			}
			after = page.first
		}
	}
}

func (r BankReader) nextPage(ctx context.Context, filter BankPageFilter, after int64) (*BankPage, error) {
	var c conditions
	c.add("first_entry > ?", after)
	c.within("last_date", Period{From: filter.ValueDates.From})
	c.within("first_date", Period{To: filter.ValueDates.To})
	if filter.Entry != 0 {
		c.add("first_entry <= ? AND last_entry >= ?", filter.Entry, filter.Entry)
	}
	if filter.Before != 0 {
		c.add("first_entry < ?", filter.Before)
	}
	if filter.Unmatched {
		c.add("unmatched > 0 AND our_account <> ''")
	}
	if filter.Unposted {
		c.add("NOT posted AND our_account <> ''")
	}
	fields := func(p *BankPage) []any {
		return append(p.Statement.fields(), &p.first, compressedJSON[[]BankEntry]{&p.Entries})
	}
	page, err := first(stream(ctx, r.reader, fields, "SELECT id, "+statementColumns+", first_entry, body FROM bank_pages CROSS JOIN bank_statements"+
		c.where()+" AND id = statement_id ORDER BY first_entry LIMIT 1", c.args...))
	for i := range page.Entries {
		page.Entries[i].ID, page.Entries[i].Statement = page.first+int64(i), &page.Statement
	}
	return &page, err
}

// PageWith returns the page that has an entry.
func (r BankReader) PageWith(ctx context.Context, entry int64) (BankPage, error) {
	if entry <= 0 {
		return BankPage{}, ErrNotFound
	}
	return first(r.Pages(ctx, BankPageFilter{Entry: entry}))
}

func (tx BankTx) addEntries(ctx context.Context, statementID int64, entries []BankEntry) error {
	last, err := first(stream(ctx, tx.reader, only[int64], "SELECT COALESCE((SELECT last_entry FROM bank_pages ORDER BY first_entry DESC LIMIT 1), 0)"))
	if err != nil {
		return err
	}
	for page := range slices.Chunk(entries, entriesPerPage) {
		dates, unmatched := On(page[0].ValueDate), 0
		for i, e := range page {
			page[i].ID = last + 1 + int64(i)
			dates = Period{min(dates.From, e.ValueDate), max(dates.To, e.ValueDate)}
			if e.NeedsMatch() {
				unmatched++
			}
		}
		err := tx.all.exec(ctx, "INSERT INTO bank_pages (first_entry, last_entry, statement_id, first_date, last_date, unmatched, body) VALUES "+placeholders(1, 7),
			last+1, last+int64(len(page)), statementID, day(dates.From), day(dates.To), unmatched, compressedJSON[[]BankEntry]{&page})
		if err != nil {
			return err
		}
		last += int64(len(page))
	}
	return nil
}
