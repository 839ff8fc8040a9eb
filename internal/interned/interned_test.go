package interned

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEqualIsTheOperator(t *testing.T) {
	whole := strings.Clone("USD")
	texts := []string{"", whole[:0], whole, whole[:2], strings.Clone(whole), "EUR"}
	for _, a := range texts {
		for _, b := range texts {
			assert.Equal(t, a == b, Equal(a, b), "%q and %q", a, b)
		}
	}
}
