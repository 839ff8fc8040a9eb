// Package spelling finds the ids that a spreadsheet or a typist has changed: 71 or 71.0 for 0071, and aaaa for AAAA.
package spelling

import (
	"fmt"
	"strings"
)

// Key is the same for all the spellings of an id.
func Key(id string) string {
	whole, decimals := id, ""
	if i := strings.IndexAny(id, ".,"); i >= 0 {
		whole, decimals = id[:i], id[i+1:]
	}
	if isNumber(whole) && strings.Trim(decimals, "0") == "" {
		return "0" + strings.TrimLeft(whole, "0")
	}
	return strings.ToUpper(id)
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// Others returns the usual other spellings of an id, for a search in an index that knows only exact ids.
func Others(id string) []string {
	const widest = 12
	key := Key(id)
	if !isNumber(key) {
		return []string{key, strings.ToLower(id)}
	}
	var others []string
	for digits := key[1:]; len(digits) <= widest; digits = "0" + digits {
		others = append(others, digits)
	}
	return others
}

// Known is a set of ids. The zero value is empty.
type Known struct {
	byKey  map[string]string // the first spelling of each key
	others map[string]bool   // the later ones
}

// Grow makes room in an empty set.
func (k *Known) Grow(ids int) { k.byKey, k.others = make(map[string]string, ids), map[string]bool{} }

// Add makes an id known.
func (k *Known) Add(id string) {
	if k.Admit(id) != nil {
		k.others[id] = true
	}
}

// Check returns an error if an id is not known, but another spelling of it is.
func (k *Known) Check(id string) error { return k.compare(id, k.byKey[Key(id)]) }

func (k *Known) compare(id, first string) error {
	if first != "" && first != id && !k.others[id] {
		return fmt.Errorf("it looks like the known id %s, as a spreadsheet or a typing error would change it; write it exactly so", first)
	}
	return nil
}

// Admit is [Known.Check], and then makes an id that passes known.
func (k *Known) Admit(id string) error {
	if k.byKey == nil {
		k.Grow(0)
	}
	key := Key(id)
	first := k.byKey[key]
	if first == "" {
		k.byKey[key] = id
	}
	return k.compare(id, first)
}
