package store

import (
	"bytes"
	"context"
	"errors"
	"hash/crc32"
	"iter"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Documents names a series of dated documents, for books of which the store knows
// nothing else. T is stored as JSON, unless it is a pointer to a type with a binary form. Either form is part of the store's format.
type Documents[T any] string

// Document is one document of a series.
type Document[T any] struct {
	ID     int64
	Date   cdml.Date
	MadeAt time.Time
	Body   T
}

// Lock returns the lock of those who write to the series.
func (s Documents[T]) Lock() Lock { return migration - 1 - Lock(crc32.ChecksumIEEE([]byte(s))>>2) }

func (s Documents[T]) live(ctx context.Context, r *Reader, period Period, afterID int64, order string) iter.Seq2[Document[T], error] {
	var c conditions
	c.add("ledger = ? AND live AND id > ?", string(s), afterID)
	c.within("date", period)
	return s.selected(ctx, r, c.where()+" ORDER BY "+order, c.args...)
}

func (Documents[T]) selected(ctx context.Context, r *Reader, clause string, args ...any) iter.Seq2[Document[T], error] {
	fields := func(p *Document[T]) []any {
		return []any{&p.ID, (*day)(&p.Date), (*instant)(&p.MadeAt), documentBody[T]{&p.Body}}
	}
	return stream(ctx, r, fields, "SELECT id, date, made_at, body FROM pages "+clause, args...)
}

// All streams a period's live documents that were added after one, in the order of their adding.
func (s Documents[T]) All(ctx context.Context, r *Reader, period Period, afterID int64) iter.Seq2[Document[T], error] {
	return s.live(ctx, r, period, afterID, "id")
}

// Last returns a period's last live document. Its id is zero if there is none.
func (s Documents[T]) Last(ctx context.Context, r *Reader, period Period) (Document[T], error) {
	document, err := first(s.live(ctx, r, period, 0, "date DESC, id DESC LIMIT 1"))
	if errors.Is(err, ErrNotFound) {
		err = nil
	}
	return document, err
}

// Get returns the document with an id.
func (s Documents[T]) Get(ctx context.Context, r *Reader, id int64) (Document[T], error) {
	return first(s.selected(ctx, r, "WHERE ledger = $1 AND id = $2", string(s), id))
}

// Next returns the first live document that was added after one. Its id is zero if there is none.
func (s Documents[T]) Next(ctx context.Context, r *Reader, afterID int64) (Document[T], error) {
	return OrZero(first(s.live(ctx, r, Period{}, afterID, "id LIMIT 1")))
}

// AsOf returns the document of a date that was the last when an id was the newest. Its id is zero if there was none.
func (s Documents[T]) AsOf(ctx context.Context, r *Reader, date cdml.Date, id int64) (Document[T], error) {
	return OrZero(first(s.selected(ctx, r, "WHERE ledger = $1 AND date = $2 AND id <= $3 ORDER BY id DESC LIMIT 1", string(s), day(date), id)))
}

// LastDate returns the latest date that has a live document, or zero.
func (s Documents[T]) LastDate(ctx context.Context, r *Reader) (cdml.Date, error) {
	return first(stream(ctx, r, onlyDate, "SELECT COALESCE(MAX(date), '') FROM pages WHERE ledger = $1 AND live", string(s)))
}

// LastID returns the id of a period's newest document, or zero. It changes whenever one is added or replaced.
func (s Documents[T]) LastID(ctx context.Context, r *Reader, period Period) (int64, error) {
	var c conditions
	c.add("ledger = ?", string(s))
	c.within("date", period)
	return first(stream(ctx, r, only[int64], "SELECT COALESCE(MAX(id), 0) FROM pages"+c.where(), c.args...))
}

// Find returns, for each key that a live document of the period has, the id of the last such document.
func (s Documents[T]) Find(ctx context.Context, r *Reader, period Period, keys []string) (map[string]int64, error) {
	type hit struct {
		key      string
		document int64
	}
	found := map[string]int64{}
	for some := range slices.Chunk(keys, namesPerList) {
		var c conditions
		c.add("k.name IN ("+r.dialect.listed("?")+")", jsonList(some))
		c.add("p.ledger = ? AND p.live", string(s))
		c.within("p.date", period)
		// A cross join makes SQLite start from the keys.
		for h, err := range stream(ctx, r, func(h *hit) []any { return []any{&h.key, &h.document} },
			"SELECT k.name, p.id FROM page_keys k CROSS JOIN pages p"+c.where()+" AND p.id = k.page_id", c.args...) {
			if err != nil {
				return nil, err
			}
			found[h.key] = max(found[h.key], h.document)
		}
	}
	return found, nil
}

// Add appends a document, which its keys will find, and returns its id.
func (s Documents[T]) Add(ctx context.Context, tx *Tx, date cdml.Date, body T, keys []string) (int64, error) {
	text, err := marshalDocument(body)
	if err != nil {
		return 0, err
	}
	return s.add(ctx, tx, date, text, keys)
}

func (s Documents[T]) add(ctx context.Context, tx *Tx, date cdml.Date, text []byte, keys []string) (int64, error) {
	id, err := tx.insert(ctx, "INSERT INTO pages (ledger, date, made_at, live, body) VALUES ($1, $2, $3, TRUE, $4)",
		string(s), day(date), instant(tx.now), compressor().EncodeAll(text, nil))
	if err != nil {
		return 0, err
	}
	keys = slices.Compact(slices.Sorted(slices.Values(keys)))
	for some := range slices.Chunk(keys, namesPerList) {
		err := tx.exec(ctx, "INSERT INTO page_keys (name, page_id) SELECT value, CAST($2 AS BIGINT) FROM ("+tx.dialect.listed("$1")+") AS names", jsonList(some), id)
		if err != nil {
			return 0, err
		}
	}
	return id, nil
}

// Replace makes a document the only live one of its date, and reports whether it differs from the last.
func (s Documents[T]) Replace(ctx context.Context, tx *Tx, date cdml.Date, body T, keys []string) (changed bool, err error) {
	text, err := marshalDocument(body)
	if err != nil {
		return false, err
	}
	last, err := Documents[*storedForm](s).Last(ctx, tx.Reader, On(date))
	if err != nil || (last.ID != 0 && bytes.Equal(*last.Body, text)) {
		return false, err
	}
	if err := tx.exec(ctx, "UPDATE pages SET live = FALSE WHERE ledger = $1 AND date = $2 AND live", string(s), day(date)); err != nil {
		return false, err
	}
	_, err = s.add(ctx, tx, date, text, keys)
	return err == nil, err
}

// DamagedDocuments returns the series and date of each of a period's documents that fails its checksum.
func (r *Reader) DamagedDocuments(ctx context.Context, period Period) (damaged []string, err error) {
	type row struct {
		series, date string
		body         []byte
	}
	var c conditions
	c.within("date", period)
	for document, err := range stream(ctx, r, func(p *row) []any { return []any{&p.series, &p.date, &p.body} }, "SELECT ledger, date, body FROM pages"+c.where(), c.args...) {
		if err != nil {
			return nil, err
		}
		if _, err := decompress(document.body); err != nil {
			damaged = append(damaged, document.series+" of "+document.date)
		}
	}
	return damaged, nil
}
