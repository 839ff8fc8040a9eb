package lch

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// item is a figure that a side report gives for a trade.
type item struct {
	kind       itemKind
	currency   string
	amount     cdml.Amount
	settleDate cdml.Date
	line       int
}

type itemKind uint8

const (
	coupon itemKind = iota
	fraPayment
	tradeDV01
	fraDV01
)

// index holds the side reports' items by trade while the trades stream past.
// There can be millions, so it packs them into about twenty bytes each, in
// blocks that are never copied and hold no pointers.
//
// A trade's record is the place of its last item, the number of the account
// that took its items, and its reference. An item's record is the place of the one before it, and then its fields.
type index struct {
	seed       maphash.Seed
	trades     []place           // in the order in which they were added
	numbers    map[uint32]uint32 // in trades, by a hash of the reference, or the next free number after it
	last       uint32            // the number of the trade that was found last
	blocks     [][]byte
	currencies []string
	scratch    []byte
}

// place is where a record starts, in units of two bytes, which lets an index grow to 8 GiB. Zero is nowhere.
type place uint32

const (
	unit      = 2
	blockSize = 1 << 20
	// The offsets in a trade's record.
	accountAt   = 4
	referenceAt = 8
)

var order = binary.LittleEndian

func newIndex() *index {
	return &index{seed: maphash.MakeSeed(), numbers: map[uint32]uint32{}, blocks: [][]byte{make([]byte, unit, blockSize)}}
}

func (x *index) at(p place) []byte {
	offset := uint64(p) * unit
	return x.blocks[offset/blockSize][offset%blockSize:]
}

func (x *index) put(record []byte) place {
	record = append(record, make([]byte, len(record)%unit)...)
	x.scratch = record
	if len(x.blocks[len(x.blocks)-1])+len(x.scratch) > blockSize {
		x.blocks = append(x.blocks, make([]byte, 0, blockSize))
	}
	last := len(x.blocks) - 1
	p := place((last*blockSize + len(x.blocks[last])) / unit)
	x.blocks[last] = append(x.blocks[last], x.scratch...)
	return p
}

// find returns a trade's record, or else zero and the key that it would have.
func (x *index) find(reference string) (place, uint32) {
	// The reports mostly list the trades in the same order, and a look into a large map is slow.
	for n := x.last; n < min(x.last+2, uint32(len(x.trades))); n++ {
		if string(x.reference(x.trades[n])) == reference {
			x.last = n
			return x.trades[n], 0
		}
	}
	for key := uint32(maphash.String(x.seed, reference)); ; key++ {
		n, isUsed := x.numbers[key]
		if !isUsed {
			return 0, key
		}
		if string(x.reference(x.trades[n])) == reference {
			x.last = n
			return x.trades[n], key
		}
	}
}

func (x *index) reference(trade place) []byte {
	record := x.at(trade)[referenceAt:]
	length, size := binary.Uvarint(record)
	return record[size : size+int(length)]
}

func (x *index) add(reference string, it item) {
	trade, key := x.find(reference)
	if trade == 0 {
		record := binary.AppendUvarint(order.AppendUint64(x.scratch[:0], 0), uint64(len(reference)))
		trade = x.put(append(record, reference...))
		x.last = uint32(len(x.trades))
		x.numbers[key], x.trades = x.last, append(x.trades, trade)
	}
	currency := slices.Index(x.currencies, it.currency)
	if currency < 0 {
		currency, x.currencies = len(x.currencies), append(x.currencies, it.currency)
	}
	var room [32]byte
	amount, _ := it.amount.AppendBinary(room[:0]) // it never fails
	record := order.AppendUint32(x.scratch[:0], order.Uint32(x.at(trade)))
	for _, n := range [...]int{int(it.kind), currency, int(it.settleDate), it.line, len(amount)} {
		record = binary.AppendUvarint(record, uint64(n))
	}
	p := x.put(append(record, amount...))
	order.PutUint32(x.at(trade), uint32(p))
}

// items appends a trade's items in the order in which they were added.
func (x *index) items(all []item, trade place) []item {
	for p := place(order.Uint32(x.at(trade))); p != 0; p = place(order.Uint32(x.at(p))) {
		record := x.at(p)[4:]
		next := func() int {
			n, size := binary.Uvarint(record)
			record = record[size:]
			return int(n)
		}
		it := item{kind: itemKind(next()), currency: x.currencies[next()], settleDate: cdml.Date(next()), line: next()}
		length := next()
		_ = it.amount.UnmarshalBinary(record[:length]) // add wrote it
		all = append(all, it)
	}
	slices.Reverse(all)
	return all
}

// take gives a trade's items to an account, numbered from 1. It returns false if another account has them.
func (x *index) take(trade place, account uint32) bool {
	owner := x.at(trade)[accountAt:]
	if order.Uint32(owner) == 0 {
		order.PutUint32(owner, account)
	}
	return order.Uint32(owner) == account
}

// untaken streams the trades that no account took, in the order in which they were added.
func (x *index) untaken() iter.Seq[place] {
	var left []place
	for _, trade := range x.trades {
		if order.Uint32(x.at(trade)[accountAt:]) == 0 {
			left = append(left, trade)
		}
	}
	return slices.Values(left)
}
