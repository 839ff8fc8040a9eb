package tabular

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/producers"
)

// scanAll describes every row of a text. It asks for the cells in an order that changes from row to row, and for only some of them.
func scanAll(text string, vectors bool, seed uint64) (rows []string) {
	file := producers.MemoryFile("in.csv", nil)
	file.Limits = producers.Limits{Columns: 300, RowBytes: 20_000}
	s := newScanner(file, io.NopCloser(strings.NewReader(text)), ',', false)
	s.vectors = vectors
	random := rand.New(rand.NewPCG(seed, 0))
	for {
		r, err := s.next()
		if err != nil {
			return append(rows, err.Error())
		}
		described := fmt.Sprint(r.line, len(r.ends), r.unended)
		for range random.IntN(4) {
			described += fmt.Sprintf(" %q", r.raw(random.IntN(len(r.ends)+1)))
		}
		if random.IntN(8) == 0 {
			described += fmt.Sprintf(" %q", r.cells())
		}
		rows = append(rows, described)
	}
}

func FuzzTheVectorPathAgreesWithThePortableOne(f *testing.F) {
	if !hasVectors {
		f.Skip("this processor has only the portable path")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(60) {
		var text strings.Builder
		for range 1 << (seed % 17) {
			pieces := []string{",", ",", ",", ",,,,,,,,", "x", "12.5", "abcdefghijklm", "é", " "}
			if random.IntN(1+int(seed)) == 0 {
				pieces = []string{"\n", "\n", "\r\n", "\r", "\r\r\n", `,"a,b",`, "\n\"a\",\"\"\"\"\n", "\n\uFEFF", "\n\x1a"}
			}
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		f.Add(text.String(), seed)
	}
	f.Add(strings.Repeat("a", longestPlainRow*blockSize)+",b\n"+strings.Repeat("1,2\n", 40), uint64(0))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		require.Equal(t, scanAll(text, false, seed), scanAll(text, true, seed))
	})
}
