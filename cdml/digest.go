package cdml

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/cdmlgate/cdmlgate/internal/twosums"
)

// Digest stands for the content of an entry. It leaves out the sources, so a
// row that moved to another line or file keeps its digest.
type Digest [sha256.Size]byte

// DigestOf returns the digest of an entry. It is the same in every release.
// A nil entry gives the zero Digest.
func DigestOf(e Entry) Digest {
	if isNil(e) {
		return Digest{}
	}
	buffer := scratch.Get().(*[]byte)
	defer scratch.Put(buffer)
	*buffer = e.appendContent((*buffer)[:0])
	return sha256.Sum256(*buffer)
}

// AppendDigests appends the [DigestOf] each entry, which is quicker than one by one.
func AppendDigests(digests []Digest, entries []Entry) []Digest {
	a, b := scratch.Get().(*[]byte), scratch.Get().(*[]byte)
	defer scratch.Put(a)
	defer scratch.Put(b)
	for len(entries) > 0 {
		if len(entries) == 1 || isNil(entries[0]) || isNil(entries[1]) {
			digests, entries = append(digests, DigestOf(entries[0])), entries[1:]
			continue
		}
		const padding = 2 * sha256.BlockSize
		*a, *b = slices.Grow(entries[0].appendContent((*a)[:0]), padding), slices.Grow(entries[1].appendContent((*b)[:0]), padding)
		sums := twosums.Sum(*a, *b)
		digests, entries = append(digests, sums[0], sums[1]), entries[2:]
	}
	return digests
}

var scratch = sync.Pool{New: func() any { return new([]byte) }}

func (t *Trade) appendContent(b []byte) []byte {
	b = appendCount(appendAccount(appendString(b, t.ID), &t.Account), len(t.Flows))
	for i := range t.Flows {
		f := &t.Flows[i]
		b = binary.AppendVarint(appendFigure(b, f.Type, f.Currency, f.Amount), int64(f.SettleDate))
	}
	for i := range t.Valuations {
		v := &t.Valuations[i]
		b = appendFigure(b, v.Type, v.Currency, v.Amount)
	}
	return b
}

func (m *Margin) appendContent(b []byte) []byte {
	b = appendMeasures(appendAccount(b, &m.Account), m.Measures)
	for _, p := range m.Positions {
		b = appendMeasures(appendString(b, p.ID), p.Measures)
	}
	return b
}

func appendMeasures(b []byte, measures []Measure) []byte {
	b = appendCount(b, len(measures))
	for _, m := range measures {
		b = appendCount(appendFigure(b, m.Type, m.Currency, m.Amount), len(m.Breakdown))
		for _, part := range m.Breakdown {
			b = appendAmount(appendAmount(appendString(b, part.Currency), part.Amount), part.Rate)
		}
	}
	return b
}

func appendAccount(b []byte, a *Account) []byte {
	b = appendString(appendString(appendString(b, a.CCP), a.Service), a.Member)
	return appendString(appendString(b, a.ID), a.Segregation)
}

func appendFigure(b []byte, kind, currency string, amount Amount) []byte {
	form, size := amount.smallForm()
	if size == 0 || len(kind) >= 0x80 || len(currency) != 3 {
		return appendAmount(appendString(appendString(b, kind), currency), amount)
	}
	// These are the same bytes, with fewer calls. The form's first spare byte is the zero that ends it.
	b = append(append(append(b, byte(len(kind))), kind...), 3, currency[0], currency[1], currency[2])
	return binary.LittleEndian.AppendUint64(b, form)[:len(b)+size+1]
}

func appendAmount(b []byte, a Amount) []byte {
	b, _ = a.AppendBinary(b) // it never fails
	return append(b, 0)      // ends the text form
}

func appendString(b []byte, text string) []byte { return append(appendCount(b, len(text)), text...) }

func appendCount(b []byte, n int) []byte { return binary.AppendUvarint(b, uint64(n)) }
