package tabular

import "strings"

// cellCache remembers what a column's texts were read as, so that a value that
// repeats is checked and allocated once. It forgets all when it is full.
type cellCache[V any] struct {
	values map[string]*cachedCell[V]
	last   *cachedCell[V] // nil if there is none
}

type cachedCell[V any] struct {
	text  string
	value V
}

const (
	maxCacheEntries = 1 << 15
	maxCachedText   = 128
)

// get is for text that is not empty.
func (m *cellCache[V]) get(text string) (value V, ok bool) {
	if m.last == nil || text != m.last.text {
		found := m.values[text]
		if found == nil {
			return value, false
		}
		m.last = found
	}
	return m.last.value, true
}

func (m *cellCache[V]) put(text string, value V) {
	if len(text) > maxCachedText {
		return
	}
	if m.values == nil || len(m.values) == maxCacheEntries {
		m.values = map[string]*cachedCell[V]{}
	}
	m.last = &cachedCell[V]{strings.Clone(text), value}
	m.values[m.last.text] = m.last
}
