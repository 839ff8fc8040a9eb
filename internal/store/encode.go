package store

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

// A part holds its entries in a binary form of the CDML model, a fifth of the
// XML's size and many times faster to write and to read. This file and
// decode.go define that form, which is part of the store's format.
//
// Counts and dates are varints. A text is its length and its bytes. A word is a
// text that repeats: 0 and the text at its first use in a chunk, then its number
// from 1. An amount is the text of cdml.Amount.AppendBinary, which has at least two bytes.
// A text of one byte repeats an amount that its trade has written out: it is twice that amount's number from 0, plus 1 if the sign is changed.

// entriesPerChunk is the same for every chunk but the last, so that any entry can be reached.
const entriesPerChunk = 1024

// oneByte is the smallest number whose varint needs two bytes.
const oneByte = 0x80

type encoder struct {
	data  []byte
	words map[string]uint64
	// The entries of a file have the same words in the same places, so the
	// previous entry's are tried before the map.
	recent []numbered
	place  int
	// currency is that of the last figure. A trade has the same one in many places.
	currency numbered
	// amounts are the binary forms that the current trade has written out.
	amounts []uint64
}

// numbered is a word with its number, if that fits one byte. If not, the number is zero.
type numbered struct {
	word   string
	number byte
}

func (n *numbered) is(word string) bool { return n.number != 0 && interned.Equal(n.word, word) }

// reset starts a chunk in the given buffer.
func (e *encoder) reset(buffer []byte) {
	e.data, e.recent, e.currency = buffer, e.recent[:0], numbered{}
	if e.words == nil {
		e.words = map[string]uint64{}
	}
	clear(e.words)
}

func (e *encoder) entry(entry cdml.Entry) {
	e.place = 0
	sources := entry.Origin()
	e.count(len(sources))
	for i := range sources {
		e.word(sources[i].File)
		e.word(sources[i].SHA256)
		e.count(sources[i].Line)
	}
	switch entry := entry.(type) {
	case *cdml.Trade:
		e.trade(entry)
	case *cdml.Margin:
		e.margin(entry)
	}
}

func (e *encoder) trade(t *cdml.Trade) {
	e.amounts = e.amounts[:0]
	e.account(&t.Account)
	e.text(t.ID)
	e.count(len(t.Flows))
	for i := range t.Flows {
		f := &t.Flows[i]
		e.tradeFigure(f.Type, f.Currency, f.Amount)
		e.count(int(f.SettleDate))
	}
	e.count(len(t.Valuations))
	for i := range t.Valuations {
		v := &t.Valuations[i]
		e.tradeFigure(v.Type, v.Currency, v.Amount)
	}
}

func (e *encoder) margin(m *cdml.Margin) {
	e.account(&m.Account)
	e.measures(m.Measures)
	e.count(len(m.Positions))
	for _, p := range m.Positions {
		e.text(p.ID)
		e.measures(p.Measures)
	}
}

func (e *encoder) measures(measures []cdml.Measure) {
	e.count(len(measures))
	for _, m := range measures {
		e.figure(m.Type, m.Currency, m.Amount)
		e.count(len(m.Breakdown))
		for _, part := range m.Breakdown {
			e.word(part.Currency)
			e.number(part.Amount)
			e.number(part.Rate)
		}
	}
}

func (e *encoder) account(a *cdml.Account) {
	e.word(a.CCP)
	e.word(a.Service)
	e.word(a.Member)
	e.word(a.ID)
	e.word(a.Segregation)
}

func (e *encoder) figure(kind, currency string, amount cdml.Amount) {
	e.word(kind)
	e.word(currency)
	e.number(amount)
}

// repeatable is how many of a trade's amounts can be repeated.
const repeatable = 16

// negativeBit is the sign in the first byte of an amount's binary form, and textBit marks the form that has none.
const negativeBit, textBit = 0x40, 0x80

func (e *encoder) tradeFigure(kind, currency string, amount cdml.Amount) {
	e.word(kind)
	if e.currency.is(currency) {
		e.data = append(e.data, e.currency.number)
	} else {
		e.otherWord(&e.currency, currency)
	}
	at := len(e.data)
	e.data = slices.Grow(e.data, 1+8) // for a length and a whole word
	e.number(amount)
	form := uint64(textBit) // No amount is compared with this one.
	if size := len(e.data) - at - 1; size <= 8 && e.data[at+1] != textBit {
		form = binary.LittleEndian.Uint64(e.data[at+1:at+9]) & (math.MaxUint64 >> (64 - 8*size))
		for i, earlier := range e.amounts {
			if differs := earlier ^ form; differs&^negativeBit == 0 {
				e.data = append(e.data[:at], 1, byte(2*i)+byte(differs/negativeBit))
				return
			}
		}
	}
	if len(e.amounts) < repeatable {
		e.amounts = append(e.amounts, form)
	}
}

func (e *encoder) number(amount cdml.Amount) {
	at := len(e.data)
	e.data, _ = amount.AppendBinary(append(e.data, 0)) // it never fails
	if length := len(e.data) - at - 1; length < oneByte {
		e.data[at] = byte(length)
	} else {
		e.data = slices.Replace(e.data, at, at+1, binary.AppendUvarint(nil, uint64(length))...)
	}
}

func (e *encoder) word(word string) {
	if e.place == len(e.recent) {
		e.recent = append(e.recent, numbered{})
	}
	recent := &e.recent[e.place]
	e.place++
	if recent.is(word) {
		e.data = append(e.data, recent.number)
	} else {
		e.otherWord(recent, word)
	}
}

// otherWord writes a word that is not the expected one, and expects it from now on.
func (e *encoder) otherWord(expected *numbered, word string) {
	number := e.words[word]
	e.data = binary.AppendUvarint(e.data, number)
	if number == 0 {
		number = uint64(len(e.words) + 1)
		e.words[word] = number
		e.text(word)
	}
	*expected = numbered{}
	if number < oneByte {
		*expected = numbered{word, byte(number)}
	}
}

func (e *encoder) text(text string) {
	e.count(len(text))
	e.data = append(e.data, text...)
}

func (e *encoder) count(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }
