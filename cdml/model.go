package cdml

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"
)

// Kind is the type of a report.
type Kind string

// The two report types.
const (
	IM Kind = "im" // initialMarginReport
	TV Kind = "tv" // tradeValuationReport
)

// Header is what a report says about itself before its entries.
type Header struct {
	Kind        Kind
	Date        Date
	Intraday    bool
	Version     int       // counts a date's stored reports from 1; 0 if the report is not a stored one
	GeneratedAt time.Time // zero if not given
}

// Entry is a [*Trade] or a [*Margin].
type Entry interface {
	// Kind returns the type of report that holds such an entry.
	Kind() Kind
	// Key returns what identifies the entry within a report.
	Key() Key
	// Origin returns the entry's Sources.
	Origin() []Source

	// appendContent appends all that the entry says, without its sources.
	appendContent(b []byte) []byte
}

// Entries is a stream of entries that ends at its first error. A nil stream is
// not an empty report: the functions of this package return an error for it.
//
// An entry is valid only until the loop asks for the next one, since a stream
// may use its memory again. Keep a copy made by [Trade.Clone] or [Margin.Clone].
type Entries = iter.Seq2[Entry, error]

// Source is a place in a file from which an entry was made.
type Source struct {
	File   string
	SHA256 string // of the file's content, in hex; "" if it is not archived
	Line   int    // from 1; 0 stands for the whole file
}

// String returns "FILE line N".
func (s Source) String() string {
	if s.Line == 0 {
		return s.File
	}
	return fmt.Sprintf("%s line %d", s.File, s.Line)
}

// Account is a position account or a margin account at a clearing house.
type Account struct {
	CCP         string
	Service     string // the clearing service, such as IRD
	Member      string
	ID          string
	Segregation string // Client, House, or the CCP's own name for a segregation account
}

// The usual values of [Account.Segregation].
const (
	Client = "C"
	House  = "H"
)

// Suspense is the id of the account that takes a payment whose trade is in no account of the report.
const Suspense = "SUSPENSE"

// Segregation turns the CCPs' words for client and house into [Client] and
// [House]. Any other value passes through.
func Segregation(word string) string {
	if word == Client || word == "CUST" { // Most rows of a register need no more.
		return Client
	}
	switch strings.ToUpper(word) {
	case Client, "CUST", "CLIENT":
		return Client
	case House, "HOUS", "HOUSE":
		return House
	}
	return word
}

// Key identifies an entry within a report.
type Key struct {
	CCP, Service, Member, Account string
	Trade                         string // "" for a margin
}

// String returns the key in words, for messages.
func (k Key) String() string {
	account := fmt.Sprintf("account %s/%s/%s/%s", k.CCP, k.Service, k.Member, k.Account)
	if k.Trade == "" {
		return account
	}
	return "trade " + k.Trade + " of " + account
}

// Trade is one cleared trade of a TV report.
type Trade struct {
	ID         string
	Account    Account
	Flows      []Flow
	Valuations []Valuation
	Sources    []Source // the first is the trade's own row
}

// Flow is an amount that a trade contributes to the day's settlement.
type Flow struct {
	Type       string
	Currency   string
	Amount     Amount // positive if the member receives it
	SettleDate Date   // zero if the currency's usual lag applies
}

// Valuation is a figure about a trade that does not settle.
type Valuation struct {
	Type     string
	Currency string
	Amount   Amount
}

// Kind returns [TV].
func (t *Trade) Kind() Kind { return TV }

// Key returns the trade's account and id.
func (t *Trade) Key() Key {
	return Key{t.Account.CCP, t.Account.Service, t.Account.Member, t.Account.ID, t.ID}
}

// Origin returns t.Sources.
func (t *Trade) Origin() []Source { return t.Sources }

// AddFlow adds a flow to the trade's one of the same type, currency and settle date, or appends it.
func (t *Trade) AddFlow(flow Flow) {
	for i := range t.Flows {
		if f := &t.Flows[i]; f.Type == flow.Type && f.Currency == flow.Currency && f.SettleDate == flow.SettleDate {
			f.Amount = f.Amount.Add(flow.Amount)
			return
		}
	}
	t.Flows = append(t.Flows, flow)
}

// Clone returns a copy that shares no memory that can change.
func (t *Trade) Clone() *Trade {
	return &Trade{t.ID, t.Account, slices.Clone(t.Flows), slices.Clone(t.Valuations), slices.Clone(t.Sources)}
}

// Margin is one margin account of an IM report.
type Margin struct {
	Account   Account
	Measures  []Measure
	Positions []PositionAccount
	Sources   []Source
}

// Measure is one margin or collateral figure in the currency that the CCP calls for.
type Measure struct {
	Type      string
	Currency  string
	Amount    Amount
	Breakdown []Breakdown
}

// Breakdown is the part of a measure that arises in one native currency.
type Breakdown struct {
	Currency string
	Amount   Amount
	Rate     Amount // Amount times Rate is in the measure's currency
}

// PositionAccount is the share of a margin account's measures that falls on one position account.
type PositionAccount struct {
	ID       string
	Measures []Measure
}

// Kind returns [IM].
func (m *Margin) Kind() Kind { return IM }

// Key returns the margin's account.
func (m *Margin) Key() Key {
	return Key{CCP: m.Account.CCP, Service: m.Account.Service, Member: m.Account.Member, Account: m.Account.ID}
}

// Origin returns m.Sources.
func (m *Margin) Origin() []Source { return m.Sources }

// Measure returns the margin's measure of a type and currency, which it adds as zero if there is none.
// The pointer is valid until the next measure is added.
func (m *Margin) Measure(kind, currency string) *Measure {
	i := slices.IndexFunc(m.Measures, func(each Measure) bool { return each.Type == kind && each.Currency == currency })
	if i < 0 {
		i, m.Measures = len(m.Measures), append(m.Measures, Measure{Type: kind, Currency: currency})
	}
	return &m.Measures[i]
}

// Clone returns a copy that shares no memory that can change.
func (m *Margin) Clone() *Margin {
	positions := slices.Clone(m.Positions)
	for i := range positions {
		positions[i].Measures = cloneMeasures(positions[i].Measures)
	}
	return &Margin{m.Account, cloneMeasures(m.Measures), positions, slices.Clone(m.Sources)}
}

func cloneMeasures(measures []Measure) []Measure {
	measures = slices.Clone(measures)
	for i := range measures {
		measures[i].Breakdown = slices.Clone(measures[i].Breakdown)
	}
	return measures
}
