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
			assert.True(t, a == b || !IsSame(a, b), "%q and %q", a, b)
		}
	}
}

func TestListNumbersEachTextOnce(t *testing.T) {
	var list List
	var places []int
	for _, text := range []string{"CHF", "CAD", "", strings.Clone("CHF"), "CAD", ""} {
		places = append(places, list.Index(text))
	}
	assert.Equal(t, []int{0, 1, 2, 0, 1, 2}, places)
	assert.Equal(t, "CAD", list.At(1))
}
