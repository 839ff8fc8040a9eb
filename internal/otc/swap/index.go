package swap

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Index is a floating rate, such as EUR-EURIBOR-Reuters for six months.
type Index struct {
	Name  string `json:"name,omitzero"` // as its file spells it
	Tenor Term   `json:"tenor,omitzero"`
}

func (i Index) String() string {
	if KeyOf(i.Name).tenor != (Term{}) {
		return i.Name
	}
	return strings.TrimSpace(i.Name + " " + i.Tenor.String())
}

// IsCompounded reports whether the name is that of a compounded overnight rate, as in USD-SOFR-COMPOUND.
func (i Index) IsCompounded() bool {
	name := strings.ToUpper(i.Name)
	return strings.Contains(name, "COMPOUND") || strings.Contains(name, "-OIS")
}

// IndexKey is the same for all the spellings of an index.
type IndexKey struct {
	currency, family string
	tenor            Term
}

var (
	indexWord = regexp.MustCompile(`\d+[DWMY]\b|[A-Z]+|\d+`)
	// publishers are the words that say where a rate is published, or how it is used, and not which rate it is.
	publishers    = strings.Fields("BBA ICE REUTERS TELERATE BLOOMBERG WMBA OIS COMPOUND NIBR PRBO WIBO SIDE HKAB SAFEX VWAP DKNA KSDA FBIL")
	indexSynonyms = strings.NewReplacer("-H.15", "", "FEDERAL FUNDS", "FEDFUNDS", "FED FUNDS", "FEDFUNDS", "TONAR", "TONA", "EUROSTR", "ESTR", "€STR", "ESTR",
		"BBR-BBSW", "BBSW", "BA-CDOR", "CDOR", "DKNA13", "", "_", " ")
)

// KeyOf reads a name such as EUR-EURIBOR-Reuters 6M, EUR.EURIBOR.6M or EURIBOR6M.
func KeyOf(name string) IndexKey {
	var key IndexKey
	for i, word := range indexWord.FindAllString(indexSynonyms.Replace(strings.ToUpper(name)), -1) {
		tenor, isTenor := ParseTerm(word)
		switch {
		case isTenor:
			key = key.withTenor(tenor)
		case i == 0 && slices.Contains(currencies, word):
			key.currency = word
		case !slices.Contains(publishers, word):
			key.family += word
		}
	}
	return key
}

func (k IndexKey) withTenor(tenor Term) IndexKey {
	if tenor != (Term{Days: 1}) {
		k.tenor = tenor
	}
	return k
}

// Name returns the key as text, without its currency.
func (k IndexKey) Name() string { return strings.TrimSpace(k.family + " " + k.tenor.String()) }

// Keys returns the keys under which the index's curve or fixings may be given, the best first.
func (i Index) Keys(currency string) []IndexKey {
	key := KeyOf(i.Name)
	if key.family == "" {
		return nil
	}
	if key.tenor == (Term{}) {
		key = key.withTenor(i.Tenor)
	}
	currency = cmp.Or(key.currency, currency)
	return []IndexKey{{currency, key.family, key.tenor}, {"", key.family, key.tenor}, {currency, key.family, Term{}}, {"", key.family, Term{}}}
}
