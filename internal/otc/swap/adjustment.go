package swap

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
)

// Centers are business centres by their FpML codes, such as GBLO, or by their currencies. A business day is one in all of them.
type Centers []string

// ParseCenters reads codes that are joined by commas, spaces or plus signs.
func ParseCenters(text string) Centers {
	return strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return strings.ContainsRune(", +;", r) })
}

// currencies are those in which CCPs clear swaps. The first two letters of each are those of its business centres.
var currencies = strings.Fields("AUD BRL CAD CHF CLP CNY COP CZK DKK EUR GBP HKD HUF ILS INR JPY KRW MXN MYR NOK NZD PLN SEK SGD THB TWD USD ZAR")

// Unknown returns a centre that belongs to none of the currencies, or "".
func (c Centers) Unknown() string {
	for _, center := range c {
		if currencyOf(center) == "" {
			return center
		}
	}
	return ""
}

func currencyOf(center string) string {
	if len(center) == 3 {
		return center
	}
	for _, currency := range currencies {
		if len(center) == 4 && center[:2] == currency[:2] {
			return currency
		}
	}
	return ""
}

// jointCalendar is open when all of its calendars are.
type jointCalendar []calendar.Calendar

func (c Centers) calendar(all *calendar.Set) jointCalendar {
	if len(c) == 0 {
		return jointCalendar{all.For("")} // It closes at weekends.
	}
	joint := make(jointCalendar, len(c))
	for i, center := range c {
		joint[i] = all.For(currencyOf(center)).Projected()
	}
	return joint
}

func (j jointCalendar) isOpen(date cdml.Date) bool {
	for _, c := range j {
		if !c.IsBusinessDay(date) {
			return false
		}
	}
	return true
}

// firstOpen returns the first business day from a date on, in steps of 1 or -1.
func (j jointCalendar) firstOpen(date, step cdml.Date) cdml.Date {
	for !j.isOpen(date) {
		date += step
	}
	return date
}

// add moves a date by a number of business days, which may be negative.
func (j jointCalendar) add(date cdml.Date, days int) cdml.Date {
	step := cdml.Date(cmp.Compare(days, 0))
	for range max(days, -days) {
		date = j.firstOpen(date+step, step)
	}
	return date
}

// Convention says where a date goes that is not a business day. Under the zero value it stays.
type Convention string

// The conventions, as FpML names them.
const (
	Following         Convention = "FOLLOWING"
	ModifiedFollowing Convention = "MODFOLLOWING"
	Preceding         Convention = "PRECEDING"
	ModifiedPreceding Convention = "MODPRECEDING"
)

// ParseConvention reads the name of a convention. A blank and NONE are the zero value.
func ParseConvention(text string) (Convention, bool) {
	convention := Convention(strings.Replace(bare(text), "MODIFIED", "MOD", 1))
	if convention == "" || convention == "NONE" || convention == "NOTAPPLICABLE" {
		return "", true
	}
	return convention, slices.Contains([]Convention{Following, ModifiedFollowing, Preceding, ModifiedPreceding}, convention)
}

func (c Convention) apply(date cdml.Date, days jointCalendar) cdml.Date {
	if c == "" {
		return date
	}
	step := cdml.Date(1)
	if c == Preceding || c == ModifiedPreceding {
		step = -1
	}
	moved := days.firstOpen(date, step)
	if moved != date && (c == ModifiedFollowing || c == ModifiedPreceding) && monthOf(moved) != monthOf(date) {
		return days.firstOpen(date, -step)
	}
	return moved
}

// Adjustment moves dates to business days.
type Adjustment struct {
	Convention Convention `json:"convention,omitzero"`
	Centers    Centers    `json:"centers,omitzero"`
}

func (a Adjustment) apply(date cdml.Date, calendars *calendar.Set) cdml.Date {
	return a.Convention.apply(date, a.Centers.calendar(calendars))
}
