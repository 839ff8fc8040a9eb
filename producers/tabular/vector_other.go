//go:build !amd64 || purego

package tabular

// hasVectors is false, so the functions of this file are never called.
const hasVectors = false

func matchBlocksVector([]uint64, *byte, byte)                   { panic("no vector instructions") }
func matchUntilSpecial([]uint64, *byte, byte) (stop, count int) { panic("no vector instructions") }
func selectPositions(*int, *uint64, []int)                      { panic("no vector instructions") }
