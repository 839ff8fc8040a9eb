package store

import (
	"encoding/binary"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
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

type encoder struct {
	data  []byte
	words map[string]uint64
	// The entries of a file have the same words in the same places, so the
	// previous entry's are tried before the map.
	recent []numbered
	place  int
	// last is the word that was last looked up. A trade has its currency in many places.
	last numbered
	// amounts are those that the current trade has written out.
	amounts []cdml.Amount
}

type numbered struct {
	word   string
	number uint64
}

// reset starts a chunk in the given buffer.
func (e *encoder) reset(buffer []byte) {
	e.data, e.recent, e.last = buffer, e.recent[:0], numbered{}
	if e.words == nil {
		e.words = map[string]uint64{}
	}
	clear(e.words)
}

func (e *encoder) entry(entry cdml.Entry) {
	e.place = 0
	e.count(len(entry.Origin()))
	for _, source := range entry.Origin() {
		e.word(source.File)
		e.word(source.SHA256)
		e.count(source.Line)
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
	e.account(t.Account)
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
	e.account(m.Account)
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

func (e *encoder) account(a cdml.Account) {
	for _, word := range [...]string{a.CCP, a.Service, a.Member, a.ID, a.Segregation} {
		e.word(word)
	}
}

func (e *encoder) figure(kind, currency string, amount cdml.Amount) {
	e.word(kind)
	e.word(currency)
	e.number(amount)
}

// repeatable is how many of a trade's amounts can be repeated.
const repeatable = 16

func (e *encoder) tradeFigure(kind, currency string, amount cdml.Amount) {
	e.word(kind)
	e.word(currency)
	negated := amount.Neg()
	for i, earlier := range e.amounts {
		switch earlier {
		case amount:
			e.data = append(e.data, 1, byte(2*i))
			return
		case negated:
			e.data = append(e.data, 1, byte(2*i+1))
			return
		}
	}
	if len(e.amounts) < repeatable {
		e.amounts = append(e.amounts, amount)
	}
	e.number(amount)
}

func (e *encoder) number(amount cdml.Amount) {
	const oneByte = 0x80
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
	if recent.number == 0 || recent.word != word {
		if e.last.number == 0 || e.last.word != word {
			e.last = numbered{word, e.words[word]}
		}
		*recent = e.last
	}
	e.data = binary.AppendUvarint(e.data, recent.number)
	if recent.number == 0 {
		recent.number = uint64(len(e.words) + 1)
		e.words[word] = recent.number
		e.text(word)
	}
}

func (e *encoder) text(text string) {
	e.count(len(text))
	e.data = append(e.data, text...)
}

func (e *encoder) count(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }
