package tabular

import (
	"encoding/binary"
	"strings"
)

// isBare reports the usual case: printable ASCII with nothing to take off.
func isBare(text string) bool {
	if text == "" {
		return true
	}
	if c := text[0]; c == ' ' || c == '"' || c == '\'' || c == '=' || text[len(text)-1] == ' ' {
		return false
	}
	return isPrintableASCII(text)
}

func isPrintableASCII(text string) bool {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for ; len(text) >= 8; text = text[8:] {
		// A byte below the space borrows, and one above the tilde carries or has its high bit set.
		if word := binary.LittleEndian.Uint64([]byte(text[:8])); ((word-' '*ones)|(word+ones)|word)&highBits != 0 {
			return false
		}
	}
	for i := range len(text) {
		if text[i]-' ' > '~'-' ' {
			return false
		}
	}
	return true
}

// clean takes off all that a tool may have put around or into a cell's text.
func (r *row) clean(text string) string {
	if !isPrintableASCII(text) {
		text = decode(text, r.unicode)
	}
	text = trim(text)
	if r.quoting {
		text = trim(unquote(text))
	}
	return trim(unguard(text))
}

// unquote takes off enclosing quotes. Text such as "A" or "B" has none.
func unquote(text string) string {
	if len(text) < 2 || text[0] != '"' || text[len(text)-1] != '"' {
		return text
	}
	inner := text[1 : len(text)-1]
	switch {
	case strings.IndexByte(inner, '"') < 0:
		return inner
	case strings.Count(inner, `"`) == 2*strings.Count(inner, `""`):
		return strings.ReplaceAll(inner, `""`, `"`)
	}
	return text
}

// unguard takes off what keeps a spreadsheet from changing a value: ="0071",
// '0071 or '0071'. The apostrophe of a name such as 't Hart stays.
func unguard(text string) string {
	if len(text) < 2 {
		return text
	}
	switch {
	case text[0] == '=':
		if inner := unquote(text[1:]); len(inner) < len(text)-1 {
			return inner
		}
	case text[0] == '\'' && text[len(text)-1] == '\'':
		return text[1 : len(text)-1]
	case text[0] == '\'' && (text[1] < 'a' || text[1] > 'z'):
		return text[1:]
	}
	return text
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// cutDigits splits text after its leading digits.
func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

func allDigits(text string) bool {
	digits, rest := cutDigits(text)
	return digits != "" && rest == ""
}
