package cdml

import (
	"fmt"
	"math"
	"strings"

	"github.com/shopspring/decimal"
)

// Amount is an exact decimal number. The zero Amount is 0. Compare amounts
// with [Amount.Equal], not ==.
//
// A register holds millions of amounts, so those that fit are kept in a form
// that needs no allocation. For anything beyond adding, use [Amount.Decimal].
type Amount struct {
	short short
	wide  *decimal.Decimal // set for a value that is too long for that
}

const (
	// maxAmountText and maxExponent keep a short text such as 1E999999999 from
	// becoming a number that fills the memory.
	maxAmountText = 400
	maxExponent   = 400
	// compactDigits is how many decimal digits always fit a uint64.
	compactDigits = 19
)

// NewAmount returns a whole number with its last digits taken as decimal places. NewAmount(-1250, 2) is -12.5.
func NewAmount(coefficient int64, places uint8) Amount {
	if places > compactDigits {
		return AmountOf(decimal.New(coefficient, -int32(places)))
	}
	return Amount{short: shortOf(coefficient, places)}
}

// ParseAmount reads a decimal number with a point, an optional sign and an
// optional exponent, such as -12.5, .5 or 1.5E-7.
func ParseAmount(text string) (Amount, error) {
	if a, ok := parsePlain(text); ok {
		return a, nil
	}
	// The copy keeps text from escaping, so that callers can parse bytes without allocating.
	return parseAny(strings.Clone(text))
}

func parseAny(text string) (Amount, error) {
	if len(text) <= maxAmountText && wellFormed(text) {
		if d, err := decimal.NewFromString(text); err == nil && d.Exponent() <= maxExponent && d.Exponent() >= -maxExponent {
			if a := AmountOf(d); a.readable() {
				return a, nil
			}
		}
	}
	return Amount{}, fmt.Errorf("%q is not a decimal number", text)
}

// parsePlain reads the usual case: a sign, at most 19 digits and a point.
func parsePlain(text string) (Amount, bool) {
	var coefficient uint64
	digits, point, negative := 0, -1, false
	for i := range len(text) {
		switch c := text[i]; {
		case c >= '0' && c <= '9':
			coefficient = coefficient*10 + uint64(c-'0')
			digits++
		case c == '.' && point < 0:
			point = digits
		case i == 0 && (c == '-' || c == '+'):
			negative = c == '-'
		default:
			return Amount{}, false
		}
	}
	if digits == 0 || digits > compactDigits {
		return Amount{}, false
	}
	if point < 0 {
		point = digits
	}
	return Amount{short: signed(negative, 0, coefficient, uint8(digits-point))}, true
}

// wellFormed refuses what the decimal library lets through, such as ".-5".
func wellFormed(text string) bool {
	for i := 1; i < len(text); i++ {
		if (text[i] == '-' || text[i] == '+') && text[i-1] != 'e' && text[i-1] != 'E' {
			return false
		}
	}
	return true
}

// readable reports whether ParseAmount takes the amount when it is written out in full.
func (a Amount) readable() bool {
	return a.wide == nil || len(a.String()) <= maxAmountText
}

// AmountOf returns d as an Amount.
func AmountOf(d decimal.Decimal) Amount {
	if s, ok := parseShort(d.String()); ok {
		return Amount{short: s}
	}
	return Amount{wide: &d}
}

// Decimal returns the amount as a decimal.
func (a Amount) Decimal() decimal.Decimal {
	if a.wide != nil {
		return *a.wide
	}
	if negative, high, low, scale := a.short.parts(); high == 0 && low <= math.MaxInt64 {
		low, scale = withoutTrailingZeros(low, scale)
		if negative {
			return decimal.New(-int64(low), -int32(scale))
		}
		return decimal.New(int64(low), -int32(scale))
	}
	return decimal.RequireFromString(a.short.decimal().String())
}

func withoutTrailingZeros(coefficient uint64, scale uint8) (uint64, uint8) {
	for scale > 0 && coefficient%10 == 0 {
		coefficient, scale = coefficient/10, scale-1
	}
	return coefficient, scale
}

// Add returns a + b.
func (a Amount) Add(b Amount) Amount {
	if a.wide == nil && b.wide == nil && a.short.scale() == b.short.scale() {
		if sum, fits := a.short.addAligned(b.short); fits {
			return Amount{short: sum}
		}
	}
	return a.addAny(b)
}

func (a Amount) addAny(b Amount) Amount {
	if a.wide == nil && b.wide == nil {
		if sum, fits := a.short.add(b.short); fits {
			return Amount{short: sum}
		}
	}
	return AmountOf(a.Decimal().Add(b.Decimal()))
}

// Neg returns -a.
func (a Amount) Neg() Amount {
	if a.wide != nil {
		return AmountOf(a.wide.Neg())
	}
	return Amount{short: a.short.neg()}
}

// Abs returns the magnitude of a.
func (a Amount) Abs() Amount {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Round returns a rounded to some decimal places, half away from zero.
func (a Amount) Round(places uint8) Amount {
	if a.wide == nil {
		if rounded, fits := shortFrom(a.short.decimal().RoundHAZ(places)); fits {
			return Amount{short: rounded}
		}
	}
	return AmountOf(a.Decimal().Round(int32(places)))
}

// Sign returns -1, 0 or 1.
func (a Amount) Sign() int {
	if a.wide != nil {
		return a.wide.Sign()
	}
	return a.short.sign()
}

// Equal reports whether a and b are the same number: 1.50 equals 1.5.
func (a Amount) Equal(b Amount) bool {
	return a == b || a.Add(b.Neg()).Sign() == 0
}

// String returns every significant digit, with no exponent and no trailing zeros.
func (a Amount) String() string {
	if a.wide != nil {
		return a.wide.String()
	}
	return a.short.decimal().String()
}

// AppendText appends what [Amount.String] returns.
func (a Amount) AppendText(b []byte) ([]byte, error) {
	if a.wide != nil {
		return append(b, a.wide.String()...), nil
	}
	return a.short.decimal().AppendText(b)
}
