package xmlsource

import (
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/xmlscan"
)

// rules say what is read of a file.
type rules struct {
	drop, keep []elementPath
	content    []elementPath // empty if the root is the content element
	date       []elementPath // of the element with the file's own date; empty if there is none
	split      splitRule
}

// elementPath is the local names, or *, with which the path of an element ends.
type elementPath []string

func parsePath(text string) (path elementPath, ok bool) {
	for step := range strings.SplitSeq(text, "/") {
		local := string(xmlscan.LocalName([]byte(step)))
		if local == "" || (local != "*" && xmlscan.NameLength([]byte(step)) != len(step)) {
			return nil, false
		}
		path = append(path, local)
	}
	return path, true
}

// matchesAny reports whether one of the paths matches the scanner's innermost open element.
func matchesAny(paths []elementPath, s *xmlscan.Scanner) bool {
	for _, path := range paths {
		if path.matches(s) {
			return true
		}
	}
	return false
}

func (p elementPath) matches(s *xmlscan.Scanner) bool {
	above := s.Depth() - len(p)
	if above < 0 {
		return false
	}
	for i, step := range p {
		name, _ := s.Element(above + i + 1)
		if step != "*" && step != string(xmlscan.LocalName(name)) {
			return false
		}
	}
	return true
}
