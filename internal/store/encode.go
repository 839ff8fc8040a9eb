package store

import (
	"encoding/binary"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

// A part holds its entries in a binary form of the CDML model, a fifth of the
// XML's size and many times faster to write and to read. This file,
// encodetrade.go and decode.go define that form, which is part of the store's format.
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
	words interned.Map[uint64]
	// The entries of a file have the same words in the same places, so the
	// previous entry's are tried before the map.
	recent []numbered
	place  int
	// figures are those of the previous trade, by their places.
	figures []figurePlace
	// currency is that of the last figure. A trade has the same one in many places.
	currency numbered
	// amounts are those that the current trade has written out, and forms their binary forms.
	amounts [repeatable]cdml.Amount
	forms   [repeatable]uint64
	written uint
}

// numbered is a word with its number, if that fits one byte. If not, the number is zero.
type numbered struct {
	word   string
	number byte
}

func (n *numbered) isSame(word string) bool { return interned.IsSame(n.word, word) && n.number != 0 }

// reset starts a chunk in the given buffer.
func (e *encoder) reset(buffer []byte) {
	e.data, e.recent, e.figures, e.currency = buffer, e.recent[:0], e.figures[:0], numbered{}
	e.words.Clear()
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
	e.place++
	e.expectedWord(&e.recent[e.place-1], word)
}

// expectedWord writes a word, which is quick if it is the expected one. If not, it is expected from now on.
func (e *encoder) expectedWord(expected *numbered, word string) {
	if expected.number != 0 && interned.Equal(expected.word, word) {
		e.data = append(e.data, expected.number)
		return
	}
	number := e.words.Get(word)
	e.data = binary.AppendUvarint(e.data, number)
	if number == 0 {
		number = uint64(e.words.Len() + 1)
		e.words.Add(word, number)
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

func (e *encoder) count(n int) {
	if uint(n) < oneByte {
		e.data = append(e.data, byte(n))
	} else {
		e.data = binary.AppendUvarint(e.data, uint64(n))
	}
}
