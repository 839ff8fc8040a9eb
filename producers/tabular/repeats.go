package tabular

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
)

// repeatFilter recognises the header and title rows that repeat where several files were joined into one.
type repeatFilter struct {
	keys   []string // of the header's names
	titles []title
	// firstHasDigit is set if the first filled cell of the header may have a digit.
	firstHasDigit bool
}

type title struct{ first, whole string }

func newRepeatFilter(h *header) repeatFilter {
	var s repeatFilter
	for _, name := range h.names {
		s.keys = append(s.keys, nameKey(name))
	}
	s.firstHasDigit = len(s.keys) == 0 || s.keys[0] == "" || strings.ContainsAny(s.keys[0], "0123456789")
	return s
}

// isHeader compares every name, even of columns that are not read, because a value may happen to be its column's name.
// First is the row's first filled cell.
func (s *repeatFilter) isHeader(r *row, first string) bool {
	if first[len(first)-1]-'0' <= 9 && !s.firstHasDigit {
		return false // Most rows start with an id or a date, so this is quicker.
	}
	for i, key := range s.keys {
		if !hasKey(r.cell(i), key) {
			return false
		}
	}
	return true
}

func (s *repeatFilter) isTitle(r *row, first string) bool {
	return slices.ContainsFunc(s.titles, func(t title) bool { return t.first == first && t.whole == r.joined() })
}

// isRule reports whether a row is a line of dashes, as SQL tools put under a header.
func isRule(r *row, first string) bool {
	return strings.HasPrefix(first, "--") && strings.Trim(r.joined(), "-+ ") == ""
}

// isData reports whether a row below the header is one to read.
func (r *Reader) isData(next *row) bool {
	_, first := next.firstFilled(0)
	switch {
	case first == "" || r.reportNotData(next, first) || isRule(next, first) || r.repeatFilter.isTitle(next, first):
		return false
	case r.repeatFilter.isHeader(next, first):
		r.fail(r.shape.checkEnd())
		r.shape = newShape(r.file, &r.header, next)
		return false
	}
	return true
}

func (r *Reader) reportNotData(next *row, first string) bool {
	marked := r.layout.isNotData(first)
	if marked && r.layout.OnNotData != nil {
		r.layout.OnNotData(next.line, next.joined())
	}
	return marked
}

// passTitles reads up to and including the header.
func (r *Reader) passTitles() error {
	for {
		next, err := r.rows.next()
		if errors.Is(err, io.EOF) {
			return producers.Faultf(r.file.At(0), "the file changed while it was read")
		}
		if err != nil {
			return err
		}
		if next.line >= r.header.line {
			r.shape = newShape(r.file, &r.header, next)
			return nil
		}
		_, first := next.firstFilled(0)
		if first == "" || r.reportNotData(next, first) {
			continue
		}
		if r.looksLikeData(next, first) {
			return producers.Faultf(r.file.At(next.line), "a row of data stands above the header, which is on line %d", r.header.line)
		}
		r.repeatFilter.titles = append(r.repeatFilter.titles, title{strings.Clone(first), next.joined()})
	}
}

// looksLikeData reports whether a row above the header fits the columns. That
// happens when a sheet was sorted together with its header, and such rows must
// not be skipped as titles.
func (r *Reader) looksLikeData(above *row, first string) bool {
	const fewestToTell = 3
	fitting, numbers := 0, 0
	for _, c := range r.header.columns {
		text := above.cell(c.index)
		_, isNumber := parseNumber(text)
		_, isDate := parseMoment(text)
		switch {
		case text == "" && (c.Optional || c.Type == Number):
			continue
		case text == "", c.Type == Number && !isNumber, c.Type == Date && !isDate:
			return false
		case c.Type == Number:
			numbers++
		}
		fitting++
	}
	return numbers > 0 && fitting >= fewestToTell && !strings.HasSuffix(first, ":")
}
