package store

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

var errDamaged = errors.New("a stored report is damaged")

// decoder reads what an encoder wrote. After damage it returns zeros and sets err.
type decoder struct {
	data    []byte
	at      int
	words   []string
	err     error
	amounts []*cdml.Amount // that the current trade has written out
	trade   cdml.Trade     // used again for each trade
	// wanted, if set, picks trades by their account and id. The others' amounts are not decoded.
	wanted func(*cdml.Trade) bool
}

func (d *decoder) reset(chunk []byte) { d.data, d.at, d.words = chunk, 0, d.words[:0] }

// entry returns the next entry, or nil for a trade that is not wanted.
func (d *decoder) entry(kind cdml.Kind) cdml.Entry {
	if kind == cdml.IM {
		return d.margin()
	}
	t := &d.trade
	t.Sources = d.sources(t.Sources[:0])
	t.Account = d.account()
	t.ID = string(d.bytes())
	if d.wanted != nil && !d.wanted(t) {
		d.skipFigures()
		return nil
	}
	d.amounts = d.amounts[:0]
	t.Flows = resized(t.Flows, d.length())
	for i := range t.Flows {
		f := &t.Flows[i]
		f.Type, f.Currency = d.word(), d.word()
		d.tradeNumber(&f.Amount)
		f.SettleDate = cdml.Date(d.count())
	}
	t.Valuations = resized(t.Valuations, d.length())
	for i := range t.Valuations {
		v := &t.Valuations[i]
		v.Type, v.Currency = d.word(), d.word()
		d.tradeNumber(&v.Amount)
	}
	return t
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// skipFigures still reads the words, since later trades refer to them.
func (d *decoder) skipFigures() {
	for _, dated := range [...]bool{true, false} {
		for range d.length() {
			d.word()
			d.word()
			if d.bytes(); dated {
				d.count()
			}
		}
	}
}

func (d *decoder) margin() *cdml.Margin {
	m := &cdml.Margin{Sources: d.sources(nil), Account: d.account(), Measures: d.measures()}
	for range d.length() {
		m.Positions = append(m.Positions, cdml.PositionAccount{ID: string(d.bytes()), Measures: d.measures()})
	}
	return m
}

func (d *decoder) measures() (measures []cdml.Measure) {
	for range d.length() {
		m := cdml.Measure{Type: d.word(), Currency: d.word()}
		d.number(&m.Amount)
		for range d.length() {
			part := cdml.Breakdown{Currency: d.word()}
			d.number(&part.Amount)
			d.number(&part.Rate)
			m.Breakdown = append(m.Breakdown, part)
		}
		measures = append(measures, m)
	}
	return measures
}

func (d *decoder) sources(sources []cdml.Source) []cdml.Source {
	for range d.length() {
		sources = append(sources, cdml.Source{File: d.word(), SHA256: d.word(), Line: int(d.count())})
	}
	return sources
}

func (d *decoder) account() cdml.Account {
	return cdml.Account{CCP: d.word(), Service: d.word(), Member: d.word(), ID: d.word(), Segregation: d.word()}
}

func (d *decoder) number(into *cdml.Amount) {
	if into.UnmarshalBinary(d.bytes()) != nil {
		d.fail()
	}
}

func (d *decoder) tradeNumber(into *cdml.Amount) {
	data := d.bytes()
	switch {
	case len(data) != 1:
		d.amounts = append(d.amounts, into)
		if into.UnmarshalBinary(data) != nil {
			d.fail()
		}
	case int(data[0]/2) >= len(d.amounts):
		d.fail()
	case data[0]%2 == 1:
		*into = d.amounts[data[0]/2].Neg()
	default:
		*into = *d.amounts[data[0]/2]
	}
}

func (d *decoder) word() string {
	// Nearly every word is a known one with a number of one byte.
	if d.at < len(d.data) {
		if i := int(d.data[d.at]) - 1; uint(i) < uint(min(len(d.words), 127)) {
			d.at++
			return d.words[i]
		}
	}
	switch number := d.count(); {
	case number == 0:
		d.words = append(d.words, string(d.bytes()))
		return d.words[len(d.words)-1]
	case number <= uint64(len(d.words)):
		return d.words[number-1]
	}
	d.fail()
	return ""
}

func (d *decoder) bytes() []byte {
	n := d.length()
	d.at += n
	return d.data[d.at-n : d.at]
}

// length reads a count of things that each take at least a byte.
func (d *decoder) length() int {
	n := d.count()
	if n > uint64(len(d.data)-d.at) {
		d.fail()
		return 0
	}
	return int(n)
}

func (d *decoder) count() uint64 {
	if d.at < len(d.data) && d.data[d.at] < 0x80 {
		d.at++
		return uint64(d.data[d.at-1])
	}
	n, size := binary.Uvarint(d.data[d.at:])
	if size <= 0 {
		d.fail()
		return 0
	}
	d.at += size
	return n
}

func (d *decoder) fail() { d.at, d.err = len(d.data), errDamaged }
