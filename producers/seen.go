package producers

import "math"

// seenTrades finds the trades of a translation by a hash of their keys. It takes a third of the time of a map, and less memory.
type seenTrades struct {
	// slots have the upper half of a hash above a trade's number, which counts from 1. Zero is a free slot.
	slots   []uint64
	blocks  [][]seenTrade // They are not copied when the set grows.
	count   int
	fetched uint64 // keeps the compiler from dropping the reads of prefetch
}

const tradesPerBlock = 1 << 10

// keyHash stands for the key of a trade.
type keyHash struct{ first, second uint64 }

// seenTrade is all that is remembered of a trade, so that millions of them fit in memory.
type seenTrade struct {
	key        keyHash
	digest     [8]byte
	file, line uint32
}

// add returns the earlier trade with the same key. If there is none, it remembers the trade and returns nil.
func (s *seenTrades) add(t seenTrade) *seenTrade {
	if 3*s.count >= 2*len(s.slots) {
		s.grow()
	}
	upper, mask := t.key.first>>32, uint64(len(s.slots)-1)
	i := upper & mask
	for ; s.slots[i] != 0; i = (i + 1) & mask {
		if slot := s.slots[i]; slot>>32 == upper {
			n := slot&math.MaxUint32 - 1
			if earlier := &s.blocks[n/tradesPerBlock][n%tradesPerBlock]; earlier.key == t.key {
				return earlier
			}
		}
	}
	if s.count%tradesPerBlock == 0 {
		s.blocks = append(s.blocks, make([]seenTrade, tradesPerBlock))
	}
	s.blocks[s.count/tradesPerBlock][s.count%tradesPerBlock] = t
	s.count++
	s.slots[i] = upper<<32 | uint64(s.count)
	return nil
}

func (s *seenTrades) grow() {
	old := s.slots
	const small = 1 << 19 // Up to so many slots, larger steps cost less than moving the trades more often.
	s.slots = make([]uint64, max(2*len(old), min(8*len(old), small), tradesPerBlock))
	clear(s.slots) // New memory that is read before it is written costs two page faults, not one.
	mask := uint64(len(s.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for s.slots[i] != 0 {
			i = (i + 1) & mask
		}
		s.slots[i] = slot
	}
}

// prefetch reads the slots of some trades in one quick loop, in which the processor waits for all of them at once.
func (s *seenTrades) prefetch(keys []keyHash) {
	if len(s.slots) == 0 {
		return
	}
	var sum uint64
	for _, key := range keys {
		sum += s.slots[key.first>>32&uint64(len(s.slots)-1)]
	}
	s.fetched = sum
}
