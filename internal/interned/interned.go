// Package interned compares texts that are mostly one and the same copy, such as the types and currencies of a report's entries.
package interned

import (
	"slices"
	"unsafe"
)

// Equal is a == b. It saves that operator's call if both are the same copy.
func Equal(a, b string) bool {
	return len(a) == len(b) && (unsafe.StringData(a) == unsafe.StringData(b) || a == b)
}

// List numbers a few texts in the order in which they come. Its zero value is empty.
type List struct {
	texts []string
	// initials has the first byte of each text, which rules out most of them without a look at the text.
	initials []byte
}

// Index returns the place of a text, which it adds if it is new.
func (l *List) Index(text string) int {
	var initial byte
	if text != "" {
		initial = text[0]
	}
	for i, known := range l.initials {
		if known == initial && Equal(l.texts[i], text) {
			return i
		}
	}
	l.texts, l.initials = append(l.texts, text), append(l.initials, initial)
	return len(l.texts) - 1
}

// At returns the text at a place.
func (l *List) At(i int) string { return l.texts[i] }

// Has reports whether a text is in the list.
func (l *List) Has(text string) bool { return slices.Contains(l.texts, text) }

// IsSame reports whether a and b are the same copy. It makes no call at all.
func IsSame(a, b string) bool {
	return unsafe.StringData(a) == unsafe.StringData(b) && len(a) == len(b)
}
