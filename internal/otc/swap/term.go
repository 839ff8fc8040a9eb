package swap

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Term is a length of time, in months or in days.
type Term struct {
	Months int `json:"months,omitzero"`
	Days   int `json:"days,omitzero"`
}

// LongestYears bounds every term and every swap.
const LongestYears = 100

var termText = regexp.MustCompile(`^(\d{1,5}) ?([DWMY])$`)

// ParseTerm reads a term such as 1W, 3M or 10Y.
func ParseTerm(text string) (t Term, ok bool) {
	match := termText.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return t, false
	}
	n, _ := strconv.Atoi(match[1]) // the pattern has only digits there
	switch match[2] {
	case "D":
		t.Days = n
	case "W":
		t.Days = 7 * n
	case "M":
		t.Months = n
	default:
		t.Months = 12 * n
	}
	return t, n > 0 && t.Years() <= LongestYears
}

// ParseFrequency reads how often something recurs, in months. 1T means once, at the end, and gives zero.
func ParseFrequency(text string) (months int, ok bool) {
	if strings.EqualFold(text, "1T") {
		return 0, true
	}
	term, ok := ParseTerm(text)
	return term.Months, ok && term.Months > 0
}

func (t Term) String() string {
	switch {
	case t.Months > 0:
		return fmt.Sprint(t.Months, "M")
	case t.Days > 0:
		return fmt.Sprint(t.Days, "D")
	}
	return ""
}

// Years is the approximate length, by which terms are ordered whatever date they start from.
func (t Term) Years() float64 { return float64(t.Months)/12 + float64(t.Days)/365 }

// From returns the date on which the term ends, if it starts on the given one.
func (t Term) From(date cdml.Date) cdml.Date {
	return Roll(date.Time().Day()).in(monthOf(date)+t.Months) + cdml.Date(t.Days)
}

// monthOf numbers the months, so that they can be added and compared.
func monthOf(date cdml.Date) int {
	year, month, _ := date.Time().Date()
	return 12*year + int(month) - 1
}

// Roll is the day of the month on which periods end. A shorter month gives its last day.
type Roll int

// The rolls that are not a plain day.
const (
	EndOfMonth Roll = 31
	IMM        Roll = -1 // the third Wednesday
)

// ParseRoll reads a day of the month, EOM or IMM. A blank and NONE are zero, which takes the day from the swap's dates.
func ParseRoll(text string) (Roll, bool) {
	switch bare(text) {
	case "", "NONE":
		return 0, true
	case "EOM":
		return EndOfMonth, true
	case "IMM":
		return IMM, true
	}
	day, err := strconv.Atoi(text)
	return Roll(day), err == nil && day >= 1 && day <= 31
}

func (r Roll) in(month int) cdml.Date {
	first := cdml.NewDate(month/12, time.Month(month%12+1), 1)
	switch {
	case r == IMM:
		return first + cdml.Date((time.Wednesday-first.Time().Weekday()+7)%7) + 14
	case r <= 28:
		return first + cdml.Date(r) - 1
	}
	return min(first+cdml.Date(r), Roll(1).in(month+1)) - 1
}
