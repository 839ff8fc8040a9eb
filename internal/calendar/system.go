package calendar

import (
	"slices"
	"sync"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// lastYear is the last year of every built-in calendar.
const lastYear = 2035

// systems holds the built-in calendars by currency. Each starts in a year from
// which its rules and one-off holidays are complete.
var systems = map[string]*system{
	"AUD": {firstYear: 2010, holidays: sydney},
	"CAD": {firstYear: 2008, holidays: toronto, nextDay: true},
	"CHF": {firstYear: 2000, holidays: zurich},
	"CZK": {firstYear: 2005, holidays: prague},
	"DKK": {firstYear: 2009, holidays: copenhagen},
	"EUR": {firstYear: 2002, holidays: target, nextDay: true},
	"GBP": {firstYear: 2003, holidays: london, nextDay: true},
	"HKD": {firstYear: firstLunarYear, holidays: hongKong, lunar: true},
	"JPY": {firstYear: 2007, holidays: tokyo},
	"NOK": {firstYear: 2010, holidays: oslo},
	"NZD": {firstYear: 2010, holidays: newZealand},
	"PLN": {firstYear: 2010, holidays: warsaw},
	"SEK": {firstYear: 2005, holidays: stockholm},
	"SGD": {firstYear: firstLunarYear, holidays: singapore, lunar: true},
	"USD": {firstYear: 2000, holidays: fedwire, nextDay: true},
	"ZAR": {firstYear: 2010, holidays: johannesburg},
}

// system is the built-in calendar of one currency's payment system.
type system struct {
	firstYear int
	nextDay   bool // cash settles after one business day
	// holidays lists a year's closing days in any order. It may include weekend days.
	holidays func(year int) []cdml.Date
	lunar    bool // its holidays come from a table, which ends with the last year

	// spans have the closed days, in runs of spanDays from 1970 on. Each is worked out when it is first needed.
	spans [(lastYear-1969)*366/spanDays + 1]span
	later sync.Map // the holidays of each year after the last
}

const spanDays = 1 << 10

var firstSpan = cdml.NewDate(1970, time.January, 1)

type span struct {
	once   sync.Once
	closed []bool // by days since its start
}

func (s *system) isHoliday(d cdml.Date) bool {
	n, i := int(d-firstSpan)/spanDays, int(d-firstSpan)%spanDays
	if d < firstSpan || n >= len(s.spans) {
		return false
	}
	span := &s.spans[n]
	span.once.Do(func() { span.closed = s.closedFrom(d - cdml.Date(i)) })
	return span.closed[i]
}

// projected reports whether the rules would close a day after the last year. Lunar holidays have no rule.
func (s *system) projected(d cdml.Date) bool {
	year := yearOf(d)
	if year <= lastYear || s.lunar {
		return false
	}
	days, known := s.later.Load(year)
	if !known {
		days, _ = s.later.LoadOrStore(year, s.holidays(year))
	}
	return slices.Contains(days.([]cdml.Date), d)
}

// closedFrom works the rules out for a span, so that a look-up is an index into a table. A holiday may be kept in the year before or after its own.
func (s *system) closedFrom(start cdml.Date) []bool {
	closed := make([]bool, spanDays)
	for year := max(yearOf(start)-1, s.firstYear); year <= min(yearOf(start+spanDays)+1, lastYear); year++ {
		for _, d := range s.holidays(year) {
			if d >= start && d < start+spanDays {
				closed[d-start] = true
			}
		}
	}
	return closed
}
