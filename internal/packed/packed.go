// Package packed writes records in a compact binary form, and reads them back. One function
// lists a record's fields for both directions, so that the two cannot disagree.
package packed

import (
	"encoding"
	"encoding/binary"
	"errors"

	"github.com/shopspring/decimal"
)

// ErrDamaged is the error for data that no writer has made.
var ErrDamaged = errors.New("the stored data is damaged")

// Coder writes the values that it is given, or reads into them.
type Coder struct {
	isReading, isDamaged bool
	data                 []byte

	numbers map[string]int // of the names that are written
	names   []string       // that are read
	// recent saves most look-ups in numbers. A name's place in it follows from its length and its end.
	recent [1 << 12]struct {
		name   string
		number int
	}
	// decimals are those that are read, so that equal ones share their memory. It is nil if none are read.
	decimals map[smallDecimal]decimal.Decimal
}

type smallDecimal struct{ coefficient, exponent int64 }

// NewWriter returns a coder that appends to data.
func NewWriter(data []byte) *Coder { return &Coder{data: data, numbers: map[string]int{"": 0}} }

// NewReader returns a coder that reads data. The values must be zero before they are read into.
func NewReader(data []byte) *Coder {
	return &Coder{isReading: true, data: data, names: []string{""}, decimals: map[smallDecimal]decimal.Decimal{}}
}

// SkipDecimals makes a reader leave short decimals zero, which is much quicker.
func (c *Coder) SkipDecimals() { c.decimals = nil }

// Bytes returns what a writer has written.
func (c *Coder) Bytes() []byte { return c.data }

// Err returns an error unless a reader has read exactly all of its data.
func (c *Coder) Err() error {
	if c.isDamaged || len(c.data) > 0 {
		return ErrDamaged
	}
	return nil
}

func (c *Coder) fail() { c.isDamaged, c.data = true, nil }

// Int codes a whole number.
func Int[T ~int | ~int32 | ~int64 | ~uint8](c *Coder, value *T) {
	if !c.isReading {
		c.data = binary.AppendVarint(c.data, int64(*value))
		return
	}
	if len(c.data) > 0 && c.data[0] < 0x80 { // Most numbers have one byte.
		b := int64(c.data[0])
		*value, c.data = T(b>>1^-(b&1)), c.data[1:]
		return
	}
	read, n := binary.Varint(c.data)
	if n <= 0 {
		c.fail()
		return
	}
	*value, c.data = T(read), c.data[n:]
}

// Bool codes a flag.
func (c *Coder) Bool(value *bool) {
	var bit int
	if *value {
		bit = 1
	}
	Int(c, &bit)
	if c.isReading {
		*value = bit != 0
	}
}

// length codes how many items follow. Each takes at least one byte.
func (c *Coder) length(n int) int {
	Int(c, &n)
	if c.isReading && (n < 0 || n > len(c.data)) {
		c.fail()
		return 0
	}
	return n
}

// Text codes a string that is seldom repeated.
func (c *Coder) Text(value *string) {
	n := c.length(len(*value))
	if c.isReading {
		*value, c.data = string(c.data[:n]), c.data[n:]
	} else {
		c.data = append(c.data, *value...)
	}
}

// Name codes a string that is often repeated. Only its first use has the text.
func (c *Coder) Name(value *string) {
	if !c.isReading {
		c.writeName(*value)
		return
	}
	var number int
	Int(c, &number)
	switch {
	case number == len(c.names):
		c.Text(value)
		c.names = append(c.names, *value)
	case number < 0 || number > len(c.names):
		c.fail()
	default:
		*value = c.names[number]
	}
}

func (c *Coder) writeName(name string) {
	if name == "" {
		c.data = append(c.data, 0)
		return
	}
	place := len(name)
	for _, b := range []byte(name[max(0, len(name)-4):]) {
		place = place*31 + int(b)
	}
	recent := &c.recent[place%len(c.recent)]
	isKnown := recent.name == name
	if !isKnown {
		recent.name = name
		recent.number, isKnown = c.numbers[name]
	}
	if !isKnown {
		recent.number = len(c.numbers)
		c.numbers[name] = recent.number
	}
	Int(c, &recent.number)
	if !isKnown {
		c.Text(&name)
	}
}

// Binary codes a value that has a binary form of its own.
func (c *Coder) Binary(value interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}) {
	var data []byte
	if !c.isReading {
		data, _ = value.MarshalBinary() // Only values that always can be are given.
	}
	text := string(data)
	c.Text(&text)
	if c.isReading && text != "" && value.UnmarshalBinary([]byte(text)) != nil {
		c.fail()
	}
}

// The forms of a decimal.
const (
	zeroForm = iota
	smallForm
	textForm
)

// Decimal codes a number exactly.
func (c *Coder) Decimal(value *decimal.Decimal) {
	form, small, text := zeroForm, smallDecimal{}, ""
	if !c.isReading && !value.IsZero() {
		const digitsOfInt64 = 18
		form, small = smallForm, smallDecimal{value.CoefficientInt64(), int64(value.Exponent())}
		if value.NumDigits() > digitsOfInt64 {
			form, text = textForm, value.String()
		}
	}
	Int(c, &form)
	switch form {
	case smallForm:
		Int(c, &small.coefficient)
		Int(c, &small.exponent)
		if c.decimals != nil {
			*value = c.shared(small)
		}
	case textForm:
		c.Text(&text)
		if c.isReading {
			var err error
			*value, err = decimal.NewFromString(text)
			c.isDamaged = c.isDamaged || err != nil
		}
	}
}

func (c *Coder) shared(small smallDecimal) decimal.Decimal {
	// Prices and fees repeat, and large amounts seldom do.
	const mostShared, largest = 1 << 16, 1 << 17
	if max(small.coefficient, -small.coefficient) > largest {
		return decimal.New(small.coefficient, int32(small.exponent))
	}
	value, found := c.decimals[small]
	if !found {
		value = decimal.New(small.coefficient, int32(small.exponent))
		if len(c.decimals) < mostShared {
			c.decimals[small] = value
		}
	}
	return value
}

// List codes a slice. An empty one is read as nil.
func List[T any](c *Coder, list *[]T, code func(*T, *Coder)) {
	if n := c.length(len(*list)); c.isReading && n > 0 {
		*list = make([]T, n)
	}
	for i := range *list {
		code(&(*list)[i], c)
	}
}

// Shared codes records to which several others point. Each is written once, and is read into one place.
type Shared[T any] struct {
	code    func(*T, *Coder)
	numbers map[*T]int
	records []*T
}

// NewShared returns a set with no records yet.
func NewShared[T any](code func(*T, *Coder)) *Shared[T] {
	return &Shared[T]{code: code, numbers: map[*T]int{}}
}

// Code codes a pointer, which must not be nil when it is written.
func (s *Shared[T]) Code(record **T, c *Coder) {
	number, isKnown := s.numbers[*record]
	if !isKnown {
		number = len(s.records)
	}
	Int(c, &number)
	switch {
	case number >= 0 && number < len(s.records):
		*record = s.records[number]
		return
	case number != len(s.records):
		c.fail()
	}
	if c.isReading {
		*record = new(T)
	} else {
		s.numbers[*record] = number
	}
	s.records = append(s.records, *record)
	s.code(*record, c)
}
