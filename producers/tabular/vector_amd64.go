//go:build !purego

package tabular

import "golang.org/x/sys/cpu"

// hasVectors reports whether the processor can run the functions of this file.
var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// matchBlocksVector is matchBlock for each word of a bitmap, which must not be empty.
//
//go:noescape
func matchBlocksVector(bitmap []uint64, data *byte, c byte)

// matchUntilSpecial sets a bit for each delimiter before the first CR, LF or quote. It returns the index of that
// byte and the number of delimiters. The index is -1 if the bitmap, which must not be empty, is full before that.
//
//go:noescape
func matchUntilSpecial(bitmap []uint64, data *byte, delimiter byte) (stop, count int)

// selectPositions sets list[n] to the position of the nth set bit, for each n in ranks. Those must rise, and the bits must exist.
//
//go:noescape
func selectPositions(list *int, bitmap *uint64, ranks []int)
