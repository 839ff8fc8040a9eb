// Package interned compares texts that are mostly one and the same copy, such as the types and currencies of a report's entries.
package interned

import "unsafe"

// Equal is a == b. It saves that operator's call if both are the same copy.
func Equal(a, b string) bool {
	return len(a) == len(b) && (unsafe.StringData(a) == unsafe.StringData(b) || a == b)
}
