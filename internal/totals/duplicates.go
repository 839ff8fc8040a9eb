package totals

import (
	"hash/maphash"
	"math/bits"
)

// duplicateFinder finds the trade ids that come twice. It looks them up in batches, so that the processor waits for many slots at once.
type duplicateFinder struct {
	ids     hashSet
	pending []pendingTrade
	fetched uint64 // keeps the compiler from dropping the reads that fetch the slots
}

type pendingTrade struct {
	hash uint64
	sums *accountSums
	id   string
}

// namedDuplicates is how many duplicate trades of a member are kept by name.
const namedDuplicates = 20

func (d *duplicateFinder) add(sums *accountSums, id string) {
	const batch = 64
	d.pending = append(d.pending, pendingTrade{maphash.String(seed, id) ^ sums.idSalt, sums, id})
	if len(d.pending) == batch {
		d.flush()
	}
}

// flush records the duplicates among the pending trades with their members.
func (d *duplicateFinder) flush() {
	if len(d.ids.slots) > 0 {
		var sum uint64
		for i := range d.pending {
			sum += d.ids.slots[d.ids.slotOf(d.pending[i].hash)]
		}
		d.fetched = sum
	}
	for _, t := range d.pending {
		if d.ids.add(t.hash) {
			continue
		}
		m := t.sums.member
		m.DuplicateCount++
		if len(m.Duplicates) < namedDuplicates {
			m.Duplicates = append(m.Duplicates, Trade{t.sums.account.ID, t.id})
		}
	}
	d.pending = d.pending[:0]
}

// hashSet takes a third of the time and the memory of a map. Its zero value is empty.
type hashSet struct {
	slots []uint64
	count int
}

// add reports whether a hash is new.
func (s *hashSet) add(hash uint64) bool {
	if 3*s.count >= 2*len(s.slots) {
		const smallest, small = 1 << 10, 1 << 19 // Up to small, larger steps cost less than moving the hashes more often.
		old := s.slots
		s.slots, s.count = make([]uint64, max(2*len(old), min(8*len(old), small), smallest)), 0
		clear(s.slots) // New memory that is read before it is written costs two page faults, not one.
		for _, known := range old {
			if known != 0 {
				s.add(known)
			}
		}
	}
	hash |= 1 // Zero marks a free slot.
	i := s.slotOf(hash)
	for s.slots[i] != 0 && s.slots[i] != hash {
		i = (i + 1) & uint64(len(s.slots)-1)
	}
	if s.slots[i] != 0 {
		return false
	}
	s.slots[i] = hash
	s.count++
	return true
}

func (s *hashSet) slotOf(hash uint64) uint64 {
	i, _ := bits.Mul64(hash, uint64(len(s.slots)))
	return i
}
