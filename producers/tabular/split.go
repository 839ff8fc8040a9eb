package tabular

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A register has a delimiter every five bytes, too many for a search or a branch
// each. So a row's delimiters are recorded as bits, 8 or 32 bytes at a time, and
// those inside quotes are then cleared.

// blockSize is how many bytes one word of a bitmap stands for.
const blockSize = 64

// matchBytes overwrites bitmap with a bit for each byte of data, set where the byte is
// c. It reads up to a block past the end of data.
func (s *scanner) matchBytes(bitmap []uint64, data []byte, c byte) []uint64 {
	blocks := len(data)/blockSize + 1
	bitmap = slices.Grow(bitmap[:0], blocks)[:blocks]
	padded := data[:blocks*blockSize]
	if s.vectors {
		matchBlocksVector(bitmap, &padded[0], c)
	} else {
		for i := range bitmap {
			bitmap[i] = matchBlock((*[blockSize]byte)(padded[i*blockSize:]), c)
		}
	}
	bitmap[blocks-1] &= 1<<(len(data)%blockSize) - 1
	return bitmap
}

// findCellEnds sets a bit for each delimiter of a row, except those in its quoted cells.
func (s *scanner) findCellEnds(data []byte) {
	s.bitmap = s.matchBytes(s.bitmap, data, s.delimiter)
	for _, cell := range s.quoted {
		clearBits(s.bitmap, uint(cell.open), uint(cell.close))
	}
}

// splitRegularLine does the same for a line of many quotes, without visiting
// each. It gives up unless every quote opens a cell, closes one or is doubled.
func (s *scanner) splitRegularLine(line []byte) bool {
	s.bitmap, s.quotes = s.matchBytes(s.bitmap, line, s.delimiter), s.matchBytes(s.quotes, line, '"')
	const last = blockSize - 1
	var stray, inside, closedBefore uint64
	edgeBefore := uint64(1)
	for i, quotes := range s.quotes {
		edges := s.bitmap[i] | quotes
		if i == len(s.quotes)-1 {
			edges |= 1 << (len(line) % blockSize)
		}
		inside = runningParity(quotes) ^ -(inside >> last)
		opening, closing := quotes&inside, quotes&^inside
		stray |= opening&^(edges<<1|edgeBefore) | (closing<<1|closedBefore)&^edges
		edgeBefore, closedBefore = edges>>last, closing>>last
		s.bitmap[i] &^= inside
	}
	return stray == 0 && inside>>last == 0
}

// runningParity sets each bit at or below which word has an odd number of bits.
func runningParity(word uint64) uint64 {
	for shift := 1; shift < blockSize; shift *= 2 {
		word ^= word << shift
	}
	return word
}

// matchBlock returns a word whose bit i is set if block[i] is c.
func matchBlock(block *[blockSize]byte, c byte) uint64 {
	pattern := 0x0101010101010101 * uint64(c)
	word := binary.LittleEndian.Uint64
	return zeroBytes(word(block[0:])^pattern) | zeroBytes(word(block[8:])^pattern)<<8 |
		zeroBytes(word(block[16:])^pattern)<<16 | zeroBytes(word(block[24:])^pattern)<<24 |
		zeroBytes(word(block[32:])^pattern)<<32 | zeroBytes(word(block[40:])^pattern)<<40 |
		zeroBytes(word(block[48:])^pattern)<<48 | zeroBytes(word(block[56:])^pattern)<<56
}

// zeroBytes returns a byte whose bit i is set if byte i of word is zero.
func zeroBytes(word uint64) uint64 {
	const (
		low    = 0x7f7f7f7f7f7f7f7f
		gather = 0x0002040810204081 // moves the high bit of each byte into the top byte
	)
	return (^((word&low + low) | word | low) * gather) >> 56
}

// clearBits clears the bits from first to last.
func clearBits(bitmap []uint64, first, last uint) {
	inside := ^uint64(0) << (first % blockSize)
	for i := first / blockSize; i < last/blockSize; i++ {
		bitmap[i] &^= inside
		inside = ^uint64(0)
	}
	bitmap[last/blockSize] &^= inside & (^uint64(0) >> (blockSize - 1 - last%blockSize))
}

func countBits(bitmap []uint64) (count int) {
	for _, word := range bitmap {
		count += bits.OnesCount64(word)
	}
	return count
}

// positions overwrites list with the positions of the set bits. It writes them
// eight at a time, needed or not, since that leaves fewer branches to mispredict.
func positions(list []int, bitmap []uint64) []int {
	const batch = 8
	size := len(bitmap)*blockSize + batch
	list = slices.Grow(list[:0], size)[:size]
	n := 0
	for i, word := range bitmap {
		next := func() int {
			position := i*blockSize + bits.TrailingZeros64(word)
			word &= word - 1
			return position
		}
		at := n
		for n += bits.OnesCount64(word); at < n; at += batch {
			out := (*[batch]int)(list[at:])
			out[0], out[1], out[2], out[3] = next(), next(), next(), next()
			out[4], out[5], out[6], out[7] = next(), next(), next(), next()
		}
	}
	return list[:n]
}
