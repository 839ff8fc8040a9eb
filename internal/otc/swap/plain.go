package swap

import "github.com/cdmlgate/cdmlgate/cdml"

// NewSchedule returns periods of some months that are each paid at their end, with one adjustment for all dates.
func NewSchedule(start, end cdml.Date, months int, adjustment Adjustment) Schedule {
	return Schedule{Start: start, End: end, Months: months, PaymentMonths: months,
		StartAdjustment: adjustment, PeriodAdjustment: adjustment, EndAdjustment: adjustment, PaymentAdjustment: adjustment}
}

// FRALegs returns the two legs of a forward rate agreement, given its fixed one.
func FRALegs(fixed Leg, floating Floating) []Leg {
	other := fixed
	other.IsPaid, other.Rate, other.Floating = !fixed.IsPaid, Stepped{}, &floating
	return []Leg{fixed, other}
}

// ParseDiscounting reads ISDA, AFMA or NONE.
func ParseDiscounting(text string) (Discounting, bool) {
	method := Discounting(bare(text))
	if method == "NONE" {
		return "", true
	}
	return method, method == ISDA || method == AFMA
}
