package cdml

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"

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
	if form, size := a.smallForm(); size > 0 {
		return binary.LittleEndian.AppendUint64(b, form)[:len(b)+size], nil
	}
	return a.appendAny(b)
}

// smallForm returns the binary form in the low bytes of a word, without a branch for each byte. The size is zero if it would be more than 7.
func (a Amount) smallForm() (form uint64, size int) {
	flip := int64(a.short.lower) >> 63
	magnitude := (a.short.lower ^ uint64(flip)) - uint64(flip)
	switch {
	case a.wide != nil || a.short.upper>>scaleBits != flip || magnitude >= 1<<42:
		return 0, 0
	case magnitude == 0:
		return 0, 2
	}
	v, scale := withoutTrailingZeros(magnitude, a.short.scale())
	last := uint(bits.Len64(v)-1) * 37 >> 8 // of the varint's bytes; this divides by 7
	v = v&0x000000000fffffff | v&0x00fffffff0000000<<4
	v = v&0x00003fff00003fff | v&0x0fffc0000fffc000<<2
	v = v&0x007f007f007f007f | v&0x3f803f803f803f80<<1
	v |= 0x8080808080808080 & (1<<(8*last&63) - 1)
	return v<<8 | uint64(scale) | uint64(flip)&negativeBit, int(last) + 2
}

func (a Amount) appendAny(b []byte) ([]byte, error) {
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
