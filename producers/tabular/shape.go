package tabular

import (
	"fmt"
	"math"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
)

// shape refuses rows whose number of cells shows that they are cut short, or
// that a delimiter inside a value has moved the cells after it.
type shape struct {
	file   producers.File
	header *header
	cells  int // of the header, with any blank ones at its end
	read   int // cells up to the last that is read

	needed int // cells up to the last of a required column

	fewest, most int  // cells in the rows so far
	widest       int  // the first line with the most cells
	gaps         bool // the last named column has been blank, so a move need not show past it
	wideRows     int  // those with more cells than the header, all of them blank
	splitRows    int  // wide rows in which a number seems to be split at a comma
	split        int  // the first line of any width on which it seems so
}

func newShape(file producers.File, h *header, headerRow *row) shape {
	s := shape{file: file, header: h, cells: len(headerRow.ends), fewest: math.MaxInt}
	for _, c := range h.columns {
		s.read = max(s.read, c.index+1)
		if !c.Optional {
			s.needed = max(s.needed, c.index+1)
		}
	}
	return s
}

const quoteAdvice = "a value that holds the delimiter, such as 1,234.56, needs quotes"

func (s *shape) check(r *row) error {
	if i, text := r.firstFilled(len(s.header.names)); i >= 0 {
		reason := fmt.Sprintf("cell %d is filled, but the header names only %d columns: %s, and every column a name", i+1, len(s.header.names), quoteAdvice)
		return &producers.Fault{At: s.file.At(r.line), Value: strings.Clone(text), Reason: reason}
	}
	if !r.quoting {
		return nil // a sheet leaves out its blank cells
	}
	if err := s.checkShort(r); err != nil {
		return err
	}
	if len(r.ends) > s.most {
		s.most, s.widest = len(r.ends), r.line
	}
	s.fewest = min(s.fewest, len(r.ends))
	if err := s.checkWide(r); err != nil {
		return err
	}
	return s.checkRagged(r)
}

func (s *shape) checkShort(r *row) error {
	cells := len(r.ends)
	endsInRead := cells <= s.read && cells < len(s.header.names)
	if r.unended && (endsInRead || (s.most > 0 && cells < s.fewest)) {
		return producers.Faultf(s.file.At(r.line), "the file is cut short: its last row has only %d cells, and no line end", cells)
	}
	if cells >= s.needed {
		return nil
	}
	for _, c := range s.header.columns {
		if c.index >= cells && !c.Optional {
			reason := fmt.Sprintf("the row is cut short before this column: it has %d cells, and the header %d", cells, len(s.header.names))
			return &producers.Fault{At: s.file.At(r.line), Column: c.Name, Value: r.joined(), Reason: reason}
		}
	}
	return nil
}

// checkWide tells a delimiter at the end of a row, which is harmless, from one
// inside a value, which pushes a blank last cell past the header.
func (s *shape) checkWide(r *row) error {
	s.gaps = s.gaps || r.isBlankAt(len(s.header.names)-1)
	if len(r.ends) > s.cells {
		s.wideRows++
		if s.splitsNumber(r) {
			s.splitRows++
		}
	}
	if s.wideRows > 0 && s.fewest < s.most && (s.gaps || s.splitRows > 0) {
		return s.moved()
	}
	return nil
}

// checkRagged is for tables whose rows leave out optional cells. There the
// number of cells cannot show that 1,234.56 has filled two columns.
func (s *shape) checkRagged(r *row) error {
	if s.needed < s.read && s.split == 0 && s.splitsNumber(r) {
		s.split = r.line
	}
	if s.split > 0 && s.fewest < s.read {
		return producers.Faultf(s.file.At(s.split), "two cells may be the halves of one number: give every row all its cells; %s", quoteAdvice)
	}
	return nil
}

// checkEnd refuses a table whose rows are all wide in the same suspect way.
func (s *shape) checkEnd() error {
	if s.wideRows > 0 && s.splitRows == s.wideRows {
		return s.moved()
	}
	return nil
}

func (s *shape) moved() error {
	return producers.Faultf(s.file.At(s.widest), "the row has more cells than the header's %d, so its values may have moved: %s", s.cells, quoteAdvice)
}

// splitsNumber reports whether an amount and the cell after it would make one grouped number.
func (s *shape) splitsNumber(r *row) bool {
	if s.header.grid.delimiter != ',' {
		return false
	}
	for _, c := range s.header.columns {
		left := r.raw(c.index)
		if c.Type != Number || left == "" || len(left) > len(" -$999") {
			continue
		}
		left = strings.TrimLeft(left, " +-($")
		right, _ := cutDigits(r.raw(c.index + 1))
		if allDigits(left) && len(left) <= groupSize && left[0] != '0' && len(right) == groupSize {
			return true
		}
	}
	return false
}
