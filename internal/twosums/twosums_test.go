package twosums

import (
	"crypto/sha256"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSumIsTheStandardLibrarys(t *testing.T) {
	random := make([]byte, 1000)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(random)
	for first := range 400 {
		for _, second := range []int{first, first + 1, first + 9, 400 - first} {
			a, b := random[:first], random[500:][:second]
			require.Equal(t, [2][sha256.Size]byte{sha256.Sum256(a), sha256.Sum256(b)}, Sum(slices.Clone(a), slices.Clone(b)), "%d and %d bytes", first, second)
		}
	}
}

func BenchmarkSum(b *testing.B) {
	first, second := make([]byte, 330, 512), make([]byte, 330, 512)
	b.Run("together", func(b *testing.B) {
		for b.Loop() {
			Sum(first, second)
		}
	})
	b.Run("apart", func(b *testing.B) {
		for b.Loop() {
			sha256.Sum256(first)
			sha256.Sum256(second)
		}
	})
}
