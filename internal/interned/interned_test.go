package interned

import (
	"strconv"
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

func TestMapFindsAnyCopyOfAKey(t *testing.T) {
	var m Map[int]
	keys := []string{""}
	for n := range 3000 {
		keys = append(keys, strconv.Itoa(1000+n))
	}
	for _, shift := range []int{1, 2} {
		m.Clear()
		for n, key := range keys {
			assert.Zero(t, m.Get(key))
			m.Add(key, n+shift)
		}
		for n, key := range keys {
			assert.Equal(t, []int{n + shift, n + shift, n + shift}, []int{m.Get(key), m.Get(key), m.Get(strings.Clone(key))})
		}
		assert.Zero(t, m.Get(keys[1][:2]), "the start of a key is another key")
		assert.Equal(t, len(keys), m.Len())
	}
}
