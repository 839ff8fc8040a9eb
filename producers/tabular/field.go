package tabular

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular/internal/xlsx"
)

// Field reads one column of its reader's current row. A method that cannot read
// the cell raises a fault, which [Reader.Err] returns, and gives a zero value.
// The strings that it returns stay valid after the row.
//
// The zero value reads as an absent column. It has no reader to keep a fault, so
// [Field.Refuse] and the methods that require a value panic rather than let a
// zero pass for a figure. [producers.Translate] returns that as an error.
type Field struct {
	reader *Reader
	column *column
}

// Name returns the column's [Column.Name].
func (f Field) Name() string {
	if f.column == nil {
		return ""
	}
	return f.column.Name
}

// Present reports whether the header has the column.
func (f Field) Present() bool { return f.column != nil && f.column.index >= 0 }

// Blank reports whether the cell is blank or the column absent.
func (f Field) Blank() bool {
	return f.reader == nil || f.column.index < 0 || f.reader.row.isBlankAt(f.column.index)
}

// IsPercentage reports whether a workbook shows the cell a hundred times as large as it is stored.
func (f Field) IsPercentage() bool { return f.reader != nil && f.kind() == xlsx.Percent }

// StartsWithApostrophe reports whether the cell was written as '32. Every other method takes that mark off.
func (f Field) StartsWithApostrophe() bool {
	return f.reader != nil && strings.HasPrefix(strings.TrimSpace(f.reader.row.unquoted(f.column.index)), "'")
}

// Refuse raises a fault with the row's line, the column and the cell's value.
func (f Field) Refuse(format string, args ...any) {
	if f.reader == nil {
		panic("tabular: a zero Field cannot raise a fault; get the field from Reader.Field")
	}
	if r := f.reader; r.err == nil {
		value := strings.Clone(r.row.cell(f.column.index))
		r.err = &producers.Fault{At: r.At(), Column: f.column.Name, Value: value, Reason: fmt.Sprintf(format, args...)}
	}
}

func (f Field) refuseBlank(what string) {
	if f.Present() {
		f.Refuse("the cell is blank, but %s is required", what)
	} else {
		f.Refuse("the header lacks this column, but %s is required", what)
	}
}

func (f Field) kind() xlsx.Kind { return f.reader.row.kind(f.column.index) }

// cellView returns the cell's text, valid until the next row.
func (f Field) cellView() string {
	if f.reader == nil {
		return ""
	}
	switch f.kind() {
	case xlsx.Error:
		f.Refuse("the cell holds a spreadsheet error")
	case xlsx.Uncalculated:
		f.Refuse("the formula has no saved result: open the workbook in a spreadsheet and save it")
	default:
		return f.reader.row.cell(f.column.index)
	}
	return ""
}

// Text returns the cell without padding, or "" if it is blank or the column absent.
func (f Field) Text() string { return f.copyText(f.cellView()) }

// copyText returns a copy of text, if CDML can carry it.
func (f Field) copyText(text string) string {
	c, invalid := invalidRune(text)
	switch {
	case !invalid:
		return strings.Clone(text)
	case c == '\uFFFD':
		f.Refuse("the text is damaged, or its encoding is none of UTF-8, UTF-16 and Windows-1252: save the file from its source as UTF-8")
	default:
		f.Refuse("the text holds the control character %U", c)
	}
	return ""
}

// ID returns a required identifier. Leading zeros stay. One that a spreadsheet
// has turned into a number such as 1.23457E+11, or into a date, is refused.
func (f Field) ID() string {
	text := f.cellView()
	switch {
	case text == "":
		f.refuseBlank("an id")
	case f.mangled(text):
		f.Refuse("a spreadsheet has changed this id into a number or a date: use the original file, or keep the column as text")
	default:
		return f.copyText(text)
	}
	return ""
}

// floatID matches 1.23457E+11, 1E+11 and 455123.0. It leaves out the codes 4E0
// and 12E3, since a tool that writes an exponent writes a mark or a sign too.
var floatID = regexp.MustCompile(`^(\d+([.,]\d+[eE][+-]?|[eE]\+)\d+|\d{3,}[.,]00?)$`)

func (f Field) mangled(id string) bool {
	switch f.kind() {
	case xlsx.Date, xlsx.Scientific, xlsx.Percent:
		return true
	case xlsx.Number:
		return len(strings.TrimLeft(id, "0")) > xlsx.Precision
	default:
		_, rest := cutDigits(id)
		return rest != id && strings.ContainsAny(rest, ".,+") && floatID.MatchString(id)
	}
}

// Code is [Field.ID] for values that repeat, such as accounts: it allocates each only once.
func (f Field) Code() string {
	text := f.cellView()
	if text == "" {
		return f.ID()
	}
	if kind := f.kind(); kind == xlsx.Date || kind == xlsx.Scientific {
		return f.ID()
	}
	code, known := f.column.codes.get(text)
	if !known {
		code = f.ID()
		f.column.codes.put(text, code)
	}
	return code
}

// Currency returns a required code of three letters, in upper case.
func (f Field) Currency() string {
	text := f.cellView()
	if text == "" {
		f.refuseBlank("a currency")
		return ""
	}
	code, known := f.column.currencies.get(text)
	if known {
		return code
	}
	code = strings.Clone(strings.ToUpper(text))
	if len(text) != len("USD") || len(code) != len(text) || strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		f.Refuse("not a currency: it must be three letters, such as USD")
		return ""
	}
	f.column.currencies.put(text, code)
	return code
}
