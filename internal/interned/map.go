package interned

import (
	"unsafe"
)

// Map is a map whose look-up is quick for a key that is the same copy as before. Its zero value is empty.
type Map[V any] struct {
	all map[string]V
	// recent has keys by where they are in memory. It is made only for a map that is asked often.
	recent *[1 << recentBits]recentKey[V]
	asked  int
}

const recentBits = 10

type recentKey[V any] struct {
	key   string // "" if the place is free
	value V
}

func placeOf(key string) uint64 {
	const golden = 0x9e3779b97f4a7c15
	return uint64(uintptr(unsafe.Pointer(unsafe.StringData(key)))) * golden >> (64 - recentBits)
}

// Get returns the value of a key, or the zero value. The key's bytes must never change.
func (m *Map[V]) Get(key string) V {
	if m.recent == nil || key == "" {
		if m.asked++; m.recent == nil && m.asked > 1<<recentBits {
			m.recent = new([1 << recentBits]recentKey[V])
		}
		return m.all[key]
	}
	recent := &m.recent[placeOf(key)]
	if IsSame(recent.key, key) {
		return recent.value
	}
	value, found := m.all[key]
	if found {
		recent.key, recent.value = key, value
	}
	return value
}

// Add gives a new key its value, which then never changes.
func (m *Map[V]) Add(key string, value V) {
	if m.all == nil {
		m.all = map[string]V{}
	}
	m.all[key] = value
}

// Len returns the number of keys.
func (m *Map[V]) Len() int { return len(m.all) }

// Clear removes all keys.
func (m *Map[V]) Clear() {
	clear(m.all)
	if m.recent != nil {
		clear(m.recent[:])
	}
}

// Lists is a [Map] of lists, which can be added to.
type Lists[V any] struct{ lists Map[*[]V] }

// Of returns the list of a key, which is empty at first. The key's bytes must never change.
func (l *Lists[V]) Of(key string) *[]V {
	list := l.lists.Get(key)
	if list == nil {
		list = new([]V)
		l.lists.Add(key, list)
	}
	return list
}

// All returns the values of all lists, in no order.
func (l *Lists[V]) All() []V {
	all := make([]V, 0, l.lists.Len())
	for _, list := range l.lists.all {
		all = append(all, *list...)
	}
	return all
}
