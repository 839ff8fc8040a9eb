package store

import (
	"context"
	"encoding/json"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// stream runs a query. fields returns the places of a row's columns in a T.
func stream[T any](ctx context.Context, r *Reader, fields func(*T) []any, text string, args ...any) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		rows, err := r.db.QueryContext(ctx, text, args...)
		if err != nil {
			yield(none, err)
			return
		}
		defer rows.Close()
		for rows.Next() {
			var row T
			if err := rows.Scan(fields(&row)...); !yield(row, err) || err != nil {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(none, err)
		}
	}
}

// Collect reads a stream to its end.
func Collect[T any](rows iter.Seq2[T, error]) (all []T, err error) {
	for row, err := range rows {
		if err != nil {
			return nil, err
		}
		if len(all) == cap(all) {
			all = slices.Grow(all, len(all)) // Append adds only a quarter to a long list, and so copies it more often.
		}
		all = append(all, row)
	}
	return all, nil
}

// first returns a stream's first row, or [ErrNotFound].
func first[T any](rows iter.Seq2[T, error]) (none T, err error) {
	for row, err := range rows {
		return row, err
	}
	return none, ErrNotFound
}

// only is the fields function of a query with one column.
func only[T any](value *T) []any { return []any{value} }

func onlyDate(date *cdml.Date) []any { return []any{(*day)(date)} }

// Period is a range of dates, both ends included. A zero end is open.
type Period struct{ From, To cdml.Date }

// On returns the period of one date.
func On(date cdml.Date) Period { return Period{date, date} }

// Has reports whether a date is in the period.
func (p Period) Has(date cdml.Date) bool { return date >= p.From && (p.To == 0 || date <= p.To) }

// Filter selects rows of the books. A zero field selects all.
type Filter struct {
	Period
	CCP     string
	Account string
}

// conditions builds a WHERE clause.
type conditions struct {
	terms []string
	args  []any
}

// add takes a term in which each ? stands for one of args.
func (c *conditions) add(term string, args ...any) {
	for _, arg := range args {
		c.args = append(c.args, arg)
		term = strings.Replace(term, "?", "$"+strconv.Itoa(len(c.args)), 1)
	}
	c.terms = append(c.terms, term)
}

// equal adds a term unless the value is empty.
func (c *conditions) equal(column, value string) {
	if value != "" {
		c.add(column+" = ?", value)
	}
}

// namesPerQuery bounds the list that is given to [conditions.in].
const namesPerQuery = 200

// in adds a term that a column has one of some values. There must be at least one.
func (c *conditions) in(column string, values []string) {
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = value
	}
	c.add(column+" IN (?"+strings.Repeat(", ?", len(values)-1)+")", args...)
}

func (c *conditions) within(column string, p Period) {
	if p.From != 0 {
		c.add(column+" >= ?", day(p.From))
	}
	if p.To != 0 {
		c.add(column+" <= ?", day(p.To))
	}
}

// withinOr also lets through the rows that have no date and meet the term.
func (c *conditions) withinOr(column string, p Period, undated string) {
	before := len(c.terms)
	c.within(column, p)
	if len(c.terms) > before {
		dated := strings.Join(c.terms[before:], " AND ")
		c.terms = append(c.terms[:before], "(("+dated+") OR ("+column+" = '' AND "+undated+"))")
	}
}

func (c *conditions) where() string {
	if len(c.terms) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(c.terms, " AND ")
}

func (r *Reader) lastID(ctx context.Context, table string) (int64, error) {
	return first(stream(ctx, r, only[int64], "SELECT COALESCE(MAX(id), 0) FROM "+table))
}

// namesPerList bounds the array that is given to a dialect's listed.
const namesPerList = 20_000

// jsonList returns values as one argument. That is much quicker than an argument for each.
func jsonList[T string | int64](values []T) string {
	list, _ := json.Marshal(values) // These always can be.
	return string(list)
}
