package store

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// repeatable is how many of a trade's amounts can be repeated.
const repeatable = 16

// negativeBit is the sign in the first byte of an amount's binary form, and textBit marks the form that has none.
const negativeBit, textBit = 0x40, 0x80

// figurePlace is what the previous trade had in one place. The next trade nearly always has the same.
type figurePlace struct {
	kind numbered
	// repeats is the number of the amount that it repeated, counted from 1, or zero.
	repeats uint
}

func (e *encoder) trade(t *cdml.Trade) {
	e.written = 0
	for len(e.figures) < len(t.Flows)+len(t.Valuations) {
		e.figures = append(e.figures, figurePlace{})
	}
	e.account(&t.Account)
	e.text(t.ID)
	e.count(len(t.Flows))
	places := e.figures[:len(t.Flows)]
	for i := range places {
		f := &t.Flows[i]
		e.tradeFigure(&places[i], &f.Type, &f.Currency, &f.Amount)
		e.count(int(f.SettleDate))
	}
	e.count(len(t.Valuations))
	places = e.figures[len(t.Flows):][:len(t.Valuations)]
	for i := range places {
		v := &t.Valuations[i]
		e.tradeFigure(&places[i], &v.Type, &v.Currency, &v.Amount)
	}
}

// tradeFigure takes pointers, and makes no call for a figure that is as expected. That keeps its values in registers.
func (e *encoder) tradeFigure(place *figurePlace, kind, currency *string, amount *cdml.Amount) {
	if !place.kind.isSame(*kind) || !e.currency.isSame(*currency) {
		e.expectedWord(&place.kind, *kind)
		e.expectedWord(&e.currency, *currency)
	} else if n := place.repeats - 1; n < e.written && e.amounts[n%repeatable] == *amount {
		e.data = append(e.data, place.kind.number, e.currency.number, 1, byte(2*n))
		return
	} else {
		e.data = append(e.data, place.kind.number, e.currency.number)
	}
	place.repeats = e.tradeAmount(amount)
}

// tradeAmount writes an amount, or repeats an earlier one. It returns that one's number from 1 if it has the same sign.
func (e *encoder) tradeAmount(amount *cdml.Amount) (repeats uint) {
	const wordSize = 8
	at := len(e.data)
	data, _ := amount.AppendBinary(append(slices.Grow(e.data, 1+wordSize), 0)) // it never fails
	form, size := uint64(textBit), len(data)-at-1                              // No amount is compared with that form.
	if size > wordSize || data[at+1] == textBit {
		e.number(*amount)
	} else {
		form = binary.LittleEndian.Uint64(data[at+1:at+1+wordSize]) & (math.MaxUint64 >> (8 * uint(wordSize-size) & 63))
		for n, earlier := range e.forms[:e.written] {
			if differs := earlier ^ form; differs&^negativeBit == 0 {
				data[at], data[at+1] = 1, byte(2*n)+byte(differs/negativeBit)
				e.data = data[:at+2]
				if differs != 0 {
					return 0
				}
				return uint(n) + 1
			}
		}
		data[at], e.data = byte(size), data
	}
	if e.written < repeatable {
		e.amounts[e.written], e.forms[e.written] = *amount, form
		e.written++
	}
	return 0
}
