package cdml

import (
	"math/bits"

	"github.com/quagmt/udecimal"
)

// short is a coefficient of 120 bits in two's complement, with its number of decimal places in the lowest byte of upper.
// It fits two registers, and adding needs no branch on the signs. That makes it several times as quick as udecimal, which does all else.
type short struct {
	upper int64
	lower uint64
}

const (
	scaleBits = 8
	scaleMask = 1<<scaleBits - 1
	// highBits is how many bits a magnitude may have above its lowest 64. Two such numbers can be added without overflow.
	highBits = 54
)

func shortOf(coefficient int64, scale uint8) short {
	return short{coefficient>>63<<scaleBits | int64(scale), uint64(coefficient)}
}

// signed returns the number with a magnitude, of which high has at most highBits.
func signed(negative bool, high, low uint64, scale uint8) short {
	s := short{int64(high)<<scaleBits | int64(scale), low}
	if negative {
		return s.neg()
	}
	return s
}

func (s short) scale() uint8 { return uint8(s.upper) }

func (s short) neg() short {
	lower, borrow := bits.Sub64(0, s.lower, 0)
	return short{(-(s.upper>>scaleBits)-int64(borrow))<<scaleBits | s.upper&scaleMask, lower}
}

func (s short) sign() int {
	switch {
	case s.upper < 0:
		return -1
	case s.upper>>scaleBits == 0 && s.lower == 0:
		return 0
	}
	return 1
}

// parts returns the sign, the magnitude and the decimal places.
func (s short) parts() (negative bool, high, low uint64, scale uint8) {
	flip := uint64(s.upper >> 63)
	low, borrow := bits.Sub64(s.lower^flip, flip, 0)
	return s.upper < 0, (uint64(s.upper>>scaleBits) ^ flip) - flip - borrow, low, s.scale()
}

// add reports false if the sum is too long.
func (s short) add(other short) (sum short, fits bool) {
	if s.scale() != other.scale() {
		if s.scale() > other.scale() {
			s, other = other, s
		}
		s, fits = s.withScale(other.scale())
		if !fits {
			return short{}, false
		}
	}
	return s.addAligned(other)
}

// addAligned is add for numbers of one scale.
func (s short) addAligned(other short) (sum short, fits bool) {
	lower, carry := bits.Add64(s.lower, other.lower, 0)
	high := s.upper>>scaleBits + other.upper>>scaleBits + int64(carry)
	const limit = 1<<highBits - 1
	return short{high<<scaleBits | s.upper&scaleMask, lower}, uint64(high+limit) < 2*limit
}

var powersOfTen = func() (powers [compactDigits + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// withScale returns the same number with more decimal places.
func (s short) withScale(scale uint8) (short, bool) {
	negative, high, low, from := s.parts()
	over, high := bits.Mul64(high, powersOfTen[scale-from])
	carried, low := bits.Mul64(low, powersOfTen[scale-from])
	if over != 0 || (high|carried)>>(highBits-1) != 0 {
		return short{}, false
	}
	return signed(negative, high+carried, low, scale), true
}

func (s short) decimal() udecimal.Decimal {
	d, _ := udecimal.NewFromHiLo(s.parts()) // The scale is always one that it takes.
	return d
}

func shortFrom(d udecimal.Decimal) (short, bool) {
	negative, high, low, scale, ok := d.ToHiLo()
	return signed(negative, high, low, scale), ok && high>>highBits == 0
}

func parseShort(text string) (short, bool) {
	d, err := udecimal.Parse(text)
	if err != nil {
		return short{}, false
	}
	return shortFrom(d)
}
