package cmeregister

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/producers"
)

// fields reads the attributes of a file's messages. It keeps its first fault, so callers check only once.
type fields struct {
	file producers.File
	err  error
}

func (f *fields) refuse(e *element, name, format string, args ...any) {
	if f.err == nil {
		f.err = &producers.Fault{At: f.file.At(e.line), Column: e.name + "/@" + name, Value: e.get(name), Reason: fmt.Sprintf(format, args...)}
	}
}

func (f *fields) text(e *element, name string) string {
	if e.get(name) == "" {
		f.refuse(e, name, "the attribute is missing")
	}
	return e.get(name)
}

func (f *fields) number(e *element, name string) decimal.Decimal {
	amount, err := cdml.ParseAmount(f.text(e, name))
	if err != nil {
		f.refuse(e, name, "not a number")
	}
	return amount.Decimal()
}

// lots reads a quantity that has no sign. An absent one is zero.
func (f *fields) lots(e *element, name string) int64 {
	if e.get(name) == "" {
		return 0
	}
	n := f.number(e, name)
	if !n.IsInteger() || n.IsNegative() || n.GreaterThan(decimal.NewFromInt(etd.MaxLots)) {
		f.refuse(e, name, "a quantity is a whole number of lots, from 0 to %d", etd.MaxLots)
	}
	return n.IntPart()
}

func (f *fields) date(e *element, name string) cdml.Date {
	date, err := cdml.ParseDate(f.text(e, name))
	if err != nil {
		f.refuse(e, name, "not a date of the form YYYY-MM-DD")
	}
	return date
}

// only returns the one child that has a name.
func (f *fields) only(e *element, name string) *element {
	found := slices.Collect(e.all(name))
	if len(found) == 1 {
		return found[0]
	}
	if f.err == nil {
		f.err = producers.Faultf(f.file.At(e.line), "<%s> has %d <%s>, and must have one", e.name, len(found), name)
	}
	return &element{name: name}
}

// The roles of the parties that are read.
const (
	tradingFirm     = "1"
	customerAccount = "24"
	positionAccount = "38"
)

// party returns the id of the party with a role, or "". It passes over CME's alias of an account, which has the source H.
func (f *fields) party(e *element, role string) (id string) {
	for p := range e.all("Pty") {
		switch {
		case p.get("R") != role || (role == customerAccount && p.get("Src") == "H"):
		case id != "" && id != p.get("ID"):
			f.refuse(p, "ID", "the role %s is %s already", role, id)
		default:
			id = p.get("ID")
		}
	}
	if id == "" && role == positionAccount && f.err == nil {
		f.err = producers.Faultf(f.file.At(e.line), "<%s> has no <Pty> with the role %s, the position account", e.name, role)
	}
	return id
}

// amount returns the sum of a message's amounts of some types, or nil if it has none. They must be in one currency.
func (f *fields) amount(e *element, currency string, types ...string) (sum *decimal.Decimal) {
	for a := range e.all("Amt") {
		if !slices.Contains(types, a.get("Typ")) {
			continue
		}
		if cmp.Or(a.get("Ccy"), currency) != currency {
			f.refuse(a, "Ccy", "the message is settled in %s", currency)
		}
		sum = new(cmp.Or(sum, &decimal.Zero).Add(f.number(a, "Amt")))
	}
	return sum
}

// originOf returns whether a side is a client's or the house's, or "" if it does not say.
func originOf(side *element) string {
	const origin = "26"
	for p := range side.all("Pty") {
		for sub := range p.all("Sub") {
			if p.get("R") == positionAccount && sub.get("Typ") == origin {
				return map[string]string{"1": config.ClientOrigin, "2": config.HouseOrigin}[sub.get("ID")]
			}
		}
	}
	return ""
}
