// Package twosums takes the SHA-256 of two short messages at once. The processor's instruction for it waits for its
// own result half of the time, so two take little longer than one. The standard library has no way to do that.
package twosums

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"sync"
)

// Sum returns the SHA-256 of a and of b. It may overwrite their spare capacity.
func Sum(a, b []byte) (sums [2][sha256.Size]byte) {
	if !hasInstructions || blocksOf(a) != blocksOf(b) {
		return [2][sha256.Size]byte{sha256.Sum256(a), sha256.Sum256(b)}
	}
	c, blocks := constants(), blocksOf(a)
	states := [2]state{c.start, c.start}
	hashBlocks(&states, &padded(a)[0], &padded(b)[0], blocks, &c.rounds)
	for i := range states {
		for word, place := range placeInState {
			binary.BigEndian.PutUint32(sums[i][4*word:], states[i][place])
		}
	}
	return sums
}

// state has the words A to H in the order that the instructions want.
type state [8]uint32

var placeInState = [8]uint8{3, 2, 7, 6, 1, 0, 5, 4}

// A message is followed by a mark, by zeros, and by its length.
const markSize, lengthSize = 1, 8

func blocksOf(message []byte) int {
	return (len(message) + markSize + lengthSize + sha256.BlockSize - 1) / sha256.BlockSize
}

var padding = [2 * sha256.BlockSize]byte{0x80}

func padded(message []byte) []byte {
	size := blocksOf(message)*sha256.BlockSize - lengthSize - len(message)
	return binary.BigEndian.AppendUint64(append(message, padding[:size]...), 8*uint64(len(message)))
}

type tables struct {
	start  state
	rounds [64]uint32
}

// constants are the first 32 bits after the point of the square and cube roots of the first primes, as FIPS 180-4 defines them.
var constants = sync.OnceValue(func() *tables {
	t := new(tables)
	for n, prime := 0, 2; n < len(t.rounds); prime++ {
		if !isPrime(prime) {
			continue
		}
		t.rounds[n] = fraction(math.Cbrt(float64(prime)))
		if n < len(t.start) {
			t.start[placeInState[n]] = fraction(math.Sqrt(float64(prime)))
		}
		n++
	}
	return t
})

func fraction(root float64) uint32 { return uint32(uint64(root * (1 << 32))) }

func isPrime(n int) bool {
	for divisor := 2; divisor*divisor <= n; divisor++ {
		if n%divisor == 0 {
			return false
		}
	}
	return true
}
