package swap

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
)

// DayCount names a convention for the length of a period in years.
type DayCount string

// DayCounts are the conventions that are known.
var DayCounts = []DayCount{"ACT/360", "ACT/365", "ACT/365F", "30/360", "30E/360", "ACT/ACT.ISDA"}

// dayCountSpellings turns the names that FpML and people use into ours.
var dayCountSpellings = strings.NewReplacer("ACTUAL", "ACT", "A/", "ACT/", ".FIXED", "F", " (FIXED)", "F", " FIXED", "F", " (ISDA)", ".ISDA", " ISDA", ".ISDA")

// ParseDayCount reads the name of a convention.
func ParseDayCount(text string) (DayCount, bool) {
	count := DayCount(dayCountSpellings.Replace(strings.ToUpper(text)))
	return count, slices.Contains(DayCounts, count)
}

// MoneyMarket returns the day count of a currency's overnight market.
func MoneyMarket(currency string) DayCount {
	return DayCount(fmt.Sprint("ACT/", calendar.MoneyMarketYear(currency)))
}

// Years returns the length of a period.
func (c DayCount) Years(from, to cdml.Date) float64 {
	days, year := c.fraction(from, to)
	return float64(days) / float64(year)
}

// interest returns what an amount for a whole year comes to over a period.
func (c DayCount) interest(yearly decimal.Decimal, from, to cdml.Date) decimal.Decimal {
	days, year := c.fraction(from, to)
	return yearly.Mul(decimal.NewFromInt(days)).DivRound(decimal.NewFromInt(year), places)
}

// places is how many decimal places a quotient keeps. A cent of the largest notional needs 17.
const places = 22

func (c DayCount) fraction(from, to cdml.Date) (days, year int64) {
	switch c {
	case "ACT/360":
		return int64(to - from), 360
	case "ACT/365", "ACT/365F":
		return int64(to - from), 365
	case "ACT/ACT.ISDA":
		return actualYears(to) - actualYears(from), 365 * 366
	}
	d1, d2 := min(from.Time().Day(), 30), to.Time().Day()
	if c == "30E/360" || d1 == 30 {
		d2 = min(d2, 30)
	}
	return int64(30*(monthOf(to)-monthOf(from)) + d2 - d1), 360
}

// actualYears returns a date as a number of years, in units of which a day of any year has a whole number.
func actualYears(date cdml.Date) int64 {
	const unitsInYear = 365 * 366
	year := date.Time().Year()
	first, next := cdml.NewDate(year, time.January, 1), cdml.NewDate(year+1, time.January, 1)
	return int64(year)*unitsInYear + int64(date-first)*unitsInYear/int64(next-first)
}
