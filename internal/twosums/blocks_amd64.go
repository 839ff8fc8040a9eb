//go:build !purego

package twosums

import "golang.org/x/sys/cpu"

// A processor with AVX2 has the list of features that extendedFeatures reads.
var hasInstructions = cpu.X86.HasAVX2 && extendedFeatures()&featureSHA != 0

const featureSHA = 1 << 29

func extendedFeatures() uint32

// hashBlocks adds some blocks of a to the first state, and as many of b to the second. There must be at least one.
//
//go:noescape
func hashBlocks(states *[2]state, a, b *byte, blocks int, rounds *[64]uint32)
