// Package swapfile reads swaps from the firm's sheet, CME's register, LCH's REP00084 and FpML, and reads their fixings.
//
// A cell that cannot be read refuses its file. A trade of a CCP's file whose terms
// are beyond the model is kept, with the reason why it cannot be priced.
package swapfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

type format int

const (
	unknown format = iota
	sheet
	cmeRegister
	lchReport
	fpmlDocument
)

// formatOf goes by the content, so that any of the formats may stand under any name.
func formatOf(file producers.File) format {
	if fpml.IsXML(file) {
		return fpmlDocument
	}
	header, _, _ := tabular.Excerpt(file, 1, 1) // Reading the file reports the same error.
	has := func(name string) bool {
		return slices.ContainsFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
	}
	switch {
	case has("Cleared Trade ID") && has("Position Account ID"):
		return cmeRegister
	case has("LchMatchedTradeRef"):
		return lchReport
	case has("Notional") && !has("S1"):
		return sheet
	}
	return unknown
}

// IsSwaps reports whether a file looks like one of swaps.
func IsSwaps(file producers.File) bool { return formatOf(file) != unknown }

// Read returns a file's swaps in their order.
func Read(file producers.File) ([]swap.Trade, error) {
	switch formatOf(file) {
	case fpmlDocument:
		message, err := fpml.Read(file)
		if err != nil {
			return nil, err
		}
		return message.LiveTrades()
	case cmeRegister:
		return readRows(file, cmeLayout(), readCME)
	case lchReport:
		file.Date = cmp.Or(file.Date, lchDate(file))
		return readRows(file, lchLayout(), readLCH)
	default:
		return readRows(file, sheetLayout, readSheet)
	}
}

// readRows reads a table with one swap in each row. The first column of its layout is the trade's id. read returns false for a trade that has ended.
func readRows(file producers.File, layout tabular.Layout, read func(*tabular.Reader) (swap.Trade, bool)) ([]swap.Trade, error) {
	type key struct{ portfolio, id string }
	var trades []swap.Trade
	lines := map[key]int{}
	err := layout.Each(file, func(r *tabular.Reader) {
		t, isLive := read(r)
		if !isLive {
			return
		}
		t.At = r.At()
		id := r.Field(layout.Columns[0].Name)
		if line, seen := lines[key{t.Portfolio, t.ID}]; seen {
			id.Refuse("line %d has this already", line)
		}
		lines[key{t.Portfolio, t.ID}] = t.At.Line
		if t.Unpriced != "" {
			t.Legs = nil
		} else if err := t.Check(); err != nil && t.IsOwn {
			id.Refuse("%v", err)
		} else if err != nil {
			t.CannotPrice("%v", err)
		}
		trades = append(trades, t)
	})
	if err != nil {
		return nil, err
	}
	return trades, nil
}

// row is a row of a CCP's report, or the columns of one leg in it.
type row struct {
	reader *tabular.Reader
	trade  *swap.Trade
	prefix string
}

func (r row) field(name string) tabular.Field { return r.reader.Field(r.prefix + name) }

// term reads a cell with parse. If that fails, the trade cannot be priced.
func term[T any](r row, name string, parse func(string) (T, bool)) T {
	field := r.field(name)
	value, ok := parse(field.Text())
	if !ok && field.Blank() {
		r.trade.CannotPrice("%s is missing", r.prefix+name)
	} else if !ok {
		r.trade.CannotPrice("%s is %s, which is not priced", r.prefix+name, field.Text())
	}
	return value
}

// number reads a cell without which the trade cannot be priced.
func (r row) number(name string) decimal.Decimal {
	amount, given := r.field(name).Amount()
	if !given {
		r.trade.CannotPrice("%s is missing", r.prefix+name)
	}
	return amount.Decimal()
}

func (r row) optionalNumber(name string) (decimal.Decimal, bool) {
	amount, given := r.field(name).Amount()
	return amount.Decimal(), given
}

func (r row) date(name string) cdml.Date {
	date, _ := r.field(name).Date()
	return date
}

// optionalColumns returns columns of one type, whose names are separated by spaces.
func optionalColumns(prefix string, kind tabular.Type, names string) (columns []tabular.Column) {
	for name := range strings.FieldsSeq(names) {
		columns = append(columns, tabular.Column{Name: prefix + name, Type: kind, Optional: true})
	}
	return columns
}

// optionalTenor parses a tenor that may be blank.
func optionalTenor(text string) (swap.Term, bool) {
	tenor, ok := swap.ParseTerm(text)
	return tenor, ok || text == ""
}
