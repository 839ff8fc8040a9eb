package cdml

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/shopspring/decimal"
)

// The first byte of the binary form is a scale with an optional sign bit, or textForm.
const (
	negativeBit = 0x40
	textForm    = 0x80
)

// AppendBinary appends a short form that is the same for equal amounts and
// the same in every release.
func (a Amount) AppendBinary(b []byte) ([]byte, error) {
	negative, high, low, scale := a.short.parts()
	if a.wide != nil || high != 0 {
		return a.appendLong(b)
	}
	low, scale = withoutTrailingZeros(low, scale)
	var sign uint8
	if negative {
		sign = negativeBit
	}
	return binary.AppendUvarint(append(b, scale|sign), low), nil
}

func (a Amount) appendLong(b []byte) ([]byte, error) {
	text := a.String()
	// Without its trailing zeros, the amount may be a short one after all.
	if trimmed, ok := parseShort(text); ok {
		if _, high, _, _ := trimmed.parts(); high == 0 {
			return Amount{short: trimmed}.AppendBinary(b)
		}
	}
	return append(append(b, textForm), text...), nil
}

var errBinaryAmount = errors.New("damaged binary amount")

// UnmarshalBinary reads what [Amount.AppendBinary] wrote.
func (a *Amount) UnmarshalBinary(data []byte) error {
	if len(data) < 2 {
		return errBinaryAmount
	}
	if data[0] == textForm {
		// The text form has no exponent, and a damaged one could fill the memory.
		d, err := decimal.NewFromString(string(data[1:]))
		if err != nil || bytes.ContainsAny(data[1:], "eE") {
			return errBinaryAmount
		}
		*a = AmountOf(d)
		return nil
	}
	low, size := binary.Uvarint(data[1:])
	scale := data[0] &^ negativeBit
	if size != len(data)-1 || scale > compactDigits {
		return errBinaryAmount
	}
	*a = Amount{short: signed(data[0]&negativeBit != 0, 0, low, scale)}
	return nil
}
