package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// key is one key that a mapping may have.
type key struct {
	name     string
	required bool
	set      func(value) error          // not called for an absent value
	cell     func(tabular.Field) string // reads the key's column in a sheet
}

func optional(name string, set func(value) error) key {
	return key{name, false, set, tabular.Field.Text}
}

func required(name string, set func(value) error) key {
	return key{name, true, set, tabular.Field.Text}
}

// A reader gives a value its type.
type reader[T any] func(value) (T, error)

func into[T any](target *T, read reader[T]) func(value) error {
	return func(v value) (err error) {
		*target, err = read(v)
		return err
	}
}

// pointerTo is for a setting whose absence differs from its zero.
func pointerTo[T any](read reader[T]) reader[*T] {
	return func(v value) (*T, error) {
		result, err := read(v)
		return &result, err
	}
}

// keys are all the keys that a mapping may have.
type keys []key

func (k keys) read(v value) error {
	if !v.absent() {
		if err := v.want(mapping); err != nil {
			return err
		}
	}
	// Unknown keys come first: a misspelt one also explains a missing one.
	for _, e := range v.entries {
		if !slices.ContainsFunc(k, func(known key) bool { return known.name == e.key.text }) {
			return e.key.errorf("unknown key %q; %s", e.key.text, k.hint(e.key.text))
		}
	}
	for _, known := range k {
		if found, ok := v.lookup(known.name); ok && !found.absent() {
			if err := known.set(found); err != nil {
				return err
			}
		} else if known.required {
			return v.errorf("%s is missing", known.name)
		}
	}
	return nil
}

func (k keys) names() []string {
	names := make([]string, len(k))
	for i, known := range k {
		names[i] = known.name
	}
	return names
}

// hint names the key nearest to an unknown one or, if none is near, all of them.
func (k keys) hint(unknown string) string {
	distance := func(name string) int { return levenshtein.ComputeDistance(strings.ToLower(unknown), name) }
	nearest := slices.MinFunc(k.names(), func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) <= (len(nearest)+1)/2 {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "the keys here are " + strings.Join(k.names(), ", ")
}

func listOf[T any](read reader[T]) reader[[]T] {
	return func(v value) ([]T, error) {
		if err := v.want(list); err != nil {
			return nil, err
		}
		items := slices.Grow([]T(nil), len(v.items))
		for _, each := range v.items {
			item, err := read(each)
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		return items, nil
	}
}

// mapOf reads a mapping whose keys the user chooses.
func mapOf[T any](readName reader[string], read reader[T]) reader[map[string]T] {
	return func(v value) (map[string]T, error) {
		if err := v.want(mapping); err != nil {
			return nil, err
		}
		items, seen := map[string]T{}, distinct{}
		for _, e := range v.entries {
			name, err := readName(e.key)
			if err != nil {
				return nil, err
			}
			if err := seen.add(e.key.place, "%s", name); err != nil {
				return nil, err
			}
			items[name], err = read(e.value)
			if err != nil {
				return nil, err
			}
		}
		return items, nil
	}
}

// distinct refuses a thing that is given twice. It holds the line of each, by its description.
type distinct map[string]int

func (d distinct) add(at place, format string, args ...any) error {
	thing := fmt.Sprintf(format, args...)
	if line, seen := d[thing]; seen {
		return at.errorf("%s is already given on line %d", thing, line)
	}
	d[thing] = at.line
	return nil
}
