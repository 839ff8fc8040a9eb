package tabular

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers/tabular/internal/xlsx"
)

// Amount returns the cell's number, with every digit. It returns zero and false
// if the cell is blank or the column absent.
func (f Field) Amount() (cdml.Amount, bool) {
	if f.reader == nil {
		return cdml.Amount{}, false
	}
	if r := f.reader; r.row.quoting && !r.layout.Own {
		// Nearly every cell of a CCP's text file is blank, or is digits with a point that is known to be the decimal mark.
		text := r.row.raw(f.column.index)
		if text == "" {
			return cdml.Amount{}, false
		}
		if coefficient, places, isShort := parseShort(text); isShort && (places == 0 || r.decimal.choice == point) {
			return cdml.NewAmount(coefficient, places), true
		}
	}
	if r := f.reader; len(r.row.merged) > 0 && (f.column.Summed || !r.layout.Own) && slices.Contains(r.row.merged, f.column.index) {
		f.Refuse("the cell is merged with the one above, so the number could count once or twice: unmerge the cells")
	}
	if f.reader.layout.Own {
		return f.ownAmount()
	}
	return f.amount()
}

func (f Field) amount() (cdml.Amount, bool) {
	text := f.reader.row.unquoted(f.column.index)
	if text == "" {
		return cdml.Amount{}, false
	}
	plain, hasPoint := isPlain(text)
	// A workbook's numbers have no decimal mark of their own.
	if !plain || (hasPoint && f.reader.decimal.choice != point && f.kind() == xlsx.Text) {
		text = f.plainNumber(f.cellView())
		if text == "" {
			return cdml.Amount{}, false
		}
	}
	amount, err := cdml.ParseAmount(text)
	if err != nil {
		f.Refuse("the number is out of range")
	}
	return amount, err == nil
}

// RequiredAmount is [Field.Amount] for a cell that must not be blank.
func (f Field) RequiredAmount() cdml.Amount {
	amount, ok := f.Amount()
	if !ok {
		f.refuseBlank("an amount")
	}
	return amount
}

// plainNumber returns the cell's text as cdml.ParseAmount reads it, or "" if it is blank or refused.
func (f Field) plainNumber(text string) string {
	n, ok := parseNumber(text)
	if !ok {
		return f.withoutDigits(text)
	}
	if !f.checkDecimalSeparator(n) {
		return ""
	}
	r := f.reader
	r.scratch = n.appendPlain(r.scratch[:0], r.decimal.choice)
	return view(r.scratch)
}

// withoutDigits reads a dash. Accounting formats write zero as one, after a
// currency or before two spaces; people write one for "nothing here".
func (f Field) withoutDigits(text string) string {
	sign, money := cutSign(text)
	switch {
	case text == "":
	case sign != '-' || !isCurrency(money):
		f.Refuse("not a number")
	case money != "" || strings.Contains(f.reader.row.raw(f.column.index), "-  "):
		return "0"
	}
	return ""
}

// checkDecimalSeparator decides the file's decimal mark if n shows it or needs it, and
// refuses n if it doesn't fit the decision.
func (f Field) checkDecimalSeparator(n number) bool {
	r, shown := f.reader, n.evidence()
	switch {
	case r.decimal.choice == "" && shown != "":
		r.decimal.decide(shown, r.row, f.column)
	case r.decimal.choice == "" && n.ambiguous():
		f.lookAheadForSeparator(n)
		return r.decimal.choice != "" && f.checkDecimalSeparator(n)
	case r.layout.Own && r.decimal.isAssumed && n.ambiguous() && r.assumedMark(n) != r.decimal.choice:
		f.refuseAmbiguous()
		return false
	case shown != "" && shown != r.decimal.choice:
		f.Refuse("the number needs a decimal %s, but the file's mark is the %s, %s", shown, r.decimal.choice,
			r.decimal.because("as the delimiter or a setting says: decimal in translator.yaml, or sheets.decimal for our own sheets"))
		return false
	}
	return true
}

func (f Field) lookAheadForSeparator(current number) {
	r := f.reader
	f.lookAhead(Number, func(ahead *row, c *column) bool {
		if n, ok := parseNumber(strings.TrimSuffix(ahead.cell(c.index), "%")); ok && n.evidence() != "" {
			r.decimal.decide(n.evidence(), ahead, c)
		}
		return r.decimal.choice == ""
	})
	switch settings, _ := r.settings(); {
	case r.decimal.choice != "":
	case r.header.grid.delimiter == ',':
		r.decimal.choice, r.decimal.isAssumed = cmp.Or(r.assumedMark(current), point), true
	case settings.Decimal != "":
		r.decimal.choice = DecimalMark(settings.Decimal)
	default:
		f.refuseAmbiguous()
	}
}

func (f Field) refuseAmbiguous() {
	advice := "write it with no mark for thousands, and with two or four decimals" + f.reader.orSet("decimal: point|comma")
	if !f.reader.layout.Own {
		advice = "set `decimal: point|comma` in translator.yaml"
	}
	f.Refuse("no number in the file tells whether this mark is the decimal one or groups thousands: %s", advice)
}

// assumedMark returns the mark of a comma-separated file, going by one number that does not show it. For 1,234 only the setting tells.
func (r *Reader) assumedMark(n number) DecimalMark {
	if settings, _ := r.settings(); strings.Contains(n.body, ",") {
		return DecimalMark(settings.Decimal)
	}
	return point
}
