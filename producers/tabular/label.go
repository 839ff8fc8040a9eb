package tabular

import (
	"regexp"
	"slices"
	"strings"
)

// label is a cell that says that its row is a total, or that it may be one.
type label struct {
	kind           labelKind
	text, currency string
}

type labelKind uint8

const (
	noLabel labelKind = iota
	// possibleLabel may as well be a name or a description, such as Total Return.
	possibleLabel
	sureLabel
)

const totalWords = `(?:totals?|totale|totaal|sum|summe|summa|somme|gesamt|gesamtsumme|gesamtergebnis|ergebnis|zwischensumme)`

var (
	// totalLabel matches a text with a word for a total at either end. Its groups hold the other words.
	totalLabel = regexp.MustCompile(`(?i)^(?:(.+?)[\s:-]+)??(?:(?:grand|sub|net)[ -]?)?` + totalWords + `[\s:]*$|^(?:(?:grand|sub)[ -]?)?` + totalWords + `[\s:(-]+(.+?)[\s:)]*$`)
	wholeTable = regexp.MustCompile(`(?i)^(all|all \w+|net|overall|balance|clients?|accounts?|collateral|cash|g[eé]n[eé]ral)$`)
)

// findLabel returns the surest label in the row's columns of text, or in its first filled cell.
func (r *Reader) findLabel() (found label) {
	if r.totals.last == nil {
		r.totals.last = make([][]byte, len(r.header.columns))
	}
	settings, _ := r.settings()
	firstIndex, first := r.row.firstFilled(0)
	consider := func(text, above string, isID bool) {
		l := labelOf(text, above)
		if !isID && l.kind == sureLabel && r.hasRequiredCells() {
			l.kind = possibleLabel
		}
		if l.kind > found.kind && !slices.Contains(settings.NotTotals, text) {
			found = l
		}
	}
	for i, c := range r.header.columns {
		if c.Type == Text && c.index >= 0 {
			text := r.row.cell(c.index)
			consider(text, view(r.totals.last[i]), !c.Optional || i == 0)
			r.totals.last[i] = append(r.totals.last[i][:0], text...)
			if c.index == firstIndex {
				first = ""
			}
		}
	}
	consider(first, "", false)
	return found
}

// labelOf takes a cell, and the one above it.
func labelOf(text, above string) label {
	if !mayBeLabel(text) {
		return label{}
	}
	match := totalLabel.FindStringSubmatch(text)
	if match == nil && !wholeTable.MatchString(text) {
		return label{}
	}
	l := label{kind: possibleLabel, text: strings.Clone(text)}
	if match == nil {
		return l
	}
	switch rest := match[1] + match[2]; {
	case len(rest) == len("USD") && isCurrency(rest):
		l.kind, l.currency = sureLabel, strings.Clone(rest)
	case rest == "" || rest == above || wholeTable.MatchString(rest):
		l.kind = sureLabel
	}
	return l
}

// mayBeLabel spares most cells the expressions.
func mayBeLabel(text string) bool {
	const toLower = 'a' - 'A'
	for i := range len(text) - len("su") {
		for _, word := range labelWords[text[i]|toLower] {
			if len(text)-i >= len(word) && text[i+1]|toLower == word[1] && strings.EqualFold(text[i:i+len(word)], word) {
				return true
			}
		}
	}
	return false
}

// labelWords are the words of which a label has at least one, by their first letter.
var labelWords = [256][]string{'t': {"tota"}, 's': {"sum", "somme"}, 'g': {"gesamt"}, 'e': {"ergebnis"}, 'a': {"all"}, 'n': {"net"}, 'b': {"balance"}}
