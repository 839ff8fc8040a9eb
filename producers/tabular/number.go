package tabular

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// groupSize is how many digits stand between two thousands separators.
const groupSize = 3

// number is a cell's text taken apart, before the decimal mark is known.
type number struct {
	negative bool
	body     string // digits, and what stands between them
	exponent string // with its E
	// Under which marks the body is well formed. For 1,234 it is both.
	fitsPoint, fitsComma bool
}

// evidence returns the one mark that the number fits, or "".
func (n number) evidence() DecimalMark {
	switch {
	case n.fitsPoint == n.fitsComma:
		return ""
	case n.fitsPoint:
		return point
	}
	return comma
}

// ambiguous reports whether the number's value depends on a mark that it doesn't tell.
func (n number) ambiguous() bool {
	return n.fitsPoint && n.fitsComma && strings.ContainsAny(n.body, ".,")
}

// isPlain reports the usual case: a minus, digits and a point, and nothing else.
func isPlain(text string) (plain, hasPoint bool) {
	digits, rest := cutDigits(strings.TrimPrefix(text, "-"))
	if rest == "" {
		return digits != "", false
	}
	return rest[0] == '.' && allDigits(rest[1:]), true
}

// parseShort reads a plain number of at most 18 characters, which is not empty.
func parseShort(text string) (coefficient int64, places uint8, ok bool) {
	const longest = 18
	digits := text
	if text[0] == '-' {
		digits = text[1:]
	}
	if digits == "" || len(digits) > longest {
		return 0, 0, false
	}
	i := 0
	for ; i < len(digits) && digits[i]-'0' <= 9; i++ {
		coefficient = coefficient*10 + int64(digits[i]-'0')
	}
	if i < len(digits) {
		fraction := digits[i+1:]
		if digits[i] != '.' || i == 0 || fraction == "" {
			return 0, 0, false
		}
		for _, c := range []byte(fraction) {
			if c-'0' > 9 {
				return 0, 0, false
			}
			coefficient = coefficient*10 + int64(c-'0')
		}
		places = uint8(len(fraction))
	}
	if len(digits) < len(text) {
		coefficient = -coefficient
	}
	return coefficient, places, true
}

func parseNumber(text string) (number, bool) {
	before, body, after := cutBody(text)
	negative, ok := readSign(before, after)
	n := number{negative: negative, body: body}
	if i := max(strings.IndexByte(n.body, 'E'), strings.IndexByte(n.body, 'e')); i >= 0 {
		n.body, n.exponent = n.body[:i], n.body[i:]
		ok = ok && allDigits(strings.TrimPrefix(strings.TrimPrefix(n.exponent[1:], "+"), "-"))
	}
	n.fitsPoint, n.fitsComma = n.fits('.'), n.fits(',')
	return n, ok && (n.fitsPoint || n.fitsComma)
}

// cutBody splits text around its digits and their marks. A mark that may mean
// something else, as in "kr.100" and "100,-", is left outside, where it is refused.
func cutBody(text string) (before, body, after string) {
	first, last := 0, len(text)
	for first < last && !isDigit(text[first]) {
		first++
	}
	for first < last && !isDigit(text[last-1]) {
		last--
	}
	if first > 0 && isPointOrComma(text[first-1]) {
		if previous, _ := utf8.DecodeLastRuneInString(text[:first-1]); !unicode.IsLetter(previous) {
			first--
		}
	}
	if text[last:] == "." {
		last++
	}
	return text[:first], text[first:last], text[last:]
}

func isPointOrComma(c byte) bool { return c == '.' || c == ',' }

func (n number) fits(mark byte) bool {
	whole, fraction := n.body, ""
	if i := strings.IndexByte(whole, mark); i >= 0 {
		whole, fraction = whole[:i], whole[i+1:]
	}
	switch {
	case fraction != "" && !allDigits(fraction):
		return false
	case whole == "":
		return fraction != ""
	}
	return allDigits(whole) || (n.exponent == "" && isGrouped(whole))
}

// isGrouped reports whether whole is written as 1,234,567 or, the Indian way, as 12,34,567.
func isGrouped(whole string) bool {
	lead, rest := cutDigits(whole)
	separator, size := utf8.DecodeRuneInString(rest)
	if lead == "" || len(lead) > groupSize || lead[0] == '0' || !strings.ContainsRune(",. '’", separator) {
		return false
	}
	between := 0 // the size of the groups between the first and the last
	for {
		var group string
		group, rest = cutDigits(rest[size:])
		if rest == "" {
			return len(group) == groupSize
		}
		if between == 0 {
			between = len(group)
		}
		indian := between == 2 && separator == ',' && len(lead) <= 2
		if next, _ := utf8.DecodeRuneInString(rest); next != separator || len(group) != between || (between != groupSize && !indian) {
			return false
		}
	}
}

// appendPlain appends the number as cdml.ParseAmount reads it.
func (n number) appendPlain(b []byte, mark DecimalMark) []byte {
	if n.negative {
		b = append(b, '-')
	}
	for i := range len(n.body) {
		switch c := n.body[i]; {
		case isDigit(c):
			b = append(b, c)
		case c == '.' && mark == point, c == ',' && mark == comma:
			b = append(b, '.')
		}
	}
	return append(b, n.exponent...)
}
