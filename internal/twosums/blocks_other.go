//go:build !amd64 || purego

package twosums

const hasInstructions = false

func hashBlocks(*[2]state, *byte, *byte, int, *[64]uint32) {
	panic("the processor has no instructions for SHA-256")
}
