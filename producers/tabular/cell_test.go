package tabular

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachByteIsJudgedInEachPlace(t *testing.T) {
	for c := range 256 {
		for place := range 19 {
			text := []byte(" ~ ~~  ~ ~a0~  ~~ ~")
			text[place] = byte(c)
			require.Equal(t, c >= ' ' && c <= '~', isPrintableASCII(string(text)), "%q", text)
		}
	}
}
