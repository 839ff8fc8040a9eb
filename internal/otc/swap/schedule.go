package swap

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
)

// Schedule says when a leg's periods end and are paid. Its dates are not yet adjusted.
type Schedule struct {
	Start cdml.Date `json:"start"`
	End   cdml.Date `json:"end"`
	// Months is the length of a period, and PaymentMonths that of a payment. Zero means the whole swap.
	Months        int  `json:"months,omitzero"`
	PaymentMonths int  `json:"payment_months,omitzero"`
	Roll          Roll `json:"roll,omitzero"`
	// A stub is an irregular first or last period. The dates between which the periods are regular overrule its kind.
	Stub         Stub      `json:"stub,omitzero"`
	FirstRegular cdml.Date `json:"first_regular,omitzero"`
	LastRegular  cdml.Date `json:"last_regular,omitzero"`
	// FirstPayment, if set, is the end of a period from which the payments are counted.
	FirstPayment cdml.Date `json:"first_payment,omitzero"`
	// PaymentLag is in business days after a period's end. PaidOn overrules it for the one payment of an FRA.
	PaymentLag int       `json:"payment_lag,omitzero"`
	PaidOn     cdml.Date `json:"paid_on,omitzero"`

	StartAdjustment   Adjustment `json:"start_adjustment,omitzero"`
	PeriodAdjustment  Adjustment `json:"period_adjustment,omitzero"`
	EndAdjustment     Adjustment `json:"end_adjustment,omitzero"`
	PaymentAdjustment Adjustment `json:"payment_adjustment,omitzero"`
}

// Stub says where the irregular period is, if there is one. Under the zero value it is short and first.
type Stub string

// The other stubs.
const (
	LongInitial Stub = "LONGINITIAL"
	ShortFinal  Stub = "SHORTFINAL"
	LongFinal   Stub = "LONGFINAL"
)

// ParseStub reads a name such as ShortFinal.
func ParseStub(text string) (Stub, bool) {
	stub := Stub(bare(text))
	if stub == "" || stub == "NONE" || stub == "SHORTINITIAL" {
		return "", true
	}
	return stub, stub == LongInitial || stub == ShortFinal || stub == LongFinal
}

// longestLag bounds the lags of fixings and of payments, in business days.
const longestLag = 30

func (s *Schedule) check() error {
	isOutside := func(date cdml.Date) bool { return date != 0 && (date < s.Start || date > s.End) }
	switch {
	case s.Start == 0 || s.End <= s.Start || s.End > (Term{Months: 12 * LongestYears}).From(s.Start):
		return fmt.Errorf("it must end after its start, by at most %d years", LongestYears)
	case isOutside(s.FirstRegular) || isOutside(s.LastRegular) || (s.LastRegular != 0 && s.LastRegular < s.FirstRegular):
		return errors.New("its regular periods are not between its start and its end")
	case s.PaymentMonths != 0 && (s.Months == 0 || s.PaymentMonths%s.Months != 0):
		return errors.New("a payment does not cover a whole number of periods")
	case s.PaymentLag < 0 || s.PaymentLag > longestLag:
		return fmt.Errorf("it is paid %d days after its period", s.PaymentLag)
	}
	if center := slices.Concat(s.PeriodAdjustment.Centers, s.PaymentAdjustment.Centers).Unknown(); center != "" {
		return fmt.Errorf("the business centre %s is not known", center)
	}
	return nil
}

// Coupon is one payment of a leg.
type Coupon struct {
	PaidOn  cdml.Date
	Periods []Period
}

// Period is a time over which one rate applies.
type Period struct {
	Start, End cdml.Date
	Notional   decimal.Decimal // never negative
	Rate       decimal.Decimal // the fixed rate, or the spread
	isFirst    bool
	stubTenors []Term
}

// Coupons returns a leg's payments in their order.
func (l *Leg) Coupons(calendars *calendar.Set) []Coupon {
	s := &l.Schedule
	periodDays, paymentDays := s.PeriodAdjustment.Centers.calendar(calendars), s.PaymentAdjustment.Centers.calendar(calendars)
	start, end := s.StartAdjustment.apply(s.Start, calendars), s.EndAdjustment.apply(s.End, calendars)
	ends, anchor := s.periodEnds(periodDays)
	if s.FirstPayment != 0 {
		anchor = monthOf(s.FirstPayment)
	}
	periods, coupons := make([]Period, 0, len(ends)), make([]Coupon, 0, len(ends))
	first, unadjustedStart := 0, s.Start
	for _, unadjusted := range ends {
		isLast, periodEnd := unadjusted == s.End, end
		if !isLast {
			periodEnd = s.PeriodAdjustment.Convention.apply(unadjusted, periodDays)
			if periodEnd <= start || periodEnd >= end {
				continue
			}
		}
		// A step's date may be given before or after the adjustment.
		stepsUpTo := max(start, unadjustedStart)
		periods = append(periods, Period{Start: start, End: periodEnd, Notional: l.Notional.on(stepsUpTo), Rate: l.Rate.on(stepsUpTo)})
		start, unadjustedStart = periodEnd, unadjusted
		if isLast || s.paysAt(unadjusted, anchor) {
			paidOn := s.PaymentAdjustment.Convention.apply(paymentDays.add(cmp.Or(s.PaidOn, periodEnd), s.PaymentLag), paymentDays)
			coupons, first = append(coupons, Coupon{PaidOn: paidOn, Periods: periods[first:]}), len(periods)
		}
	}
	periods[0].isFirst = true
	if l.Floating != nil {
		periods[len(periods)-1].stubTenors = l.Floating.LastStub
		if l.Floating.FirstStub != nil {
			periods[0].stubTenors = l.Floating.FirstStub
		}
	}
	return coupons
}

func (s *Schedule) paysAt(periodEnd cdml.Date, anchor int) bool {
	if s.PaymentMonths == 0 || s.PaymentMonths == s.Months {
		return s.PaymentMonths != 0
	}
	month := monthOf(periodEnd)
	return (month-anchor)%s.PaymentMonths == 0 && (s.FirstPayment == 0 || month >= anchor)
}

// periodEnds returns the unadjusted end of each period, and the month from which the regular ones are counted.
func (s *Schedule) periodEnds(days jointCalendar) (ends []cdml.Date, anchor int) {
	from, to := cmp.Or(s.FirstRegular, s.Start), cmp.Or(s.LastRegular, s.End)
	if s.Months == 0 {
		return between(s.Start, s.End, []cdml.Date{from, to}), 0
	}
	fromMonth, fromRolls := s.rollMonth(from, days)
	toMonth, toRolls := s.rollMonth(to, days)
	forward := s.LastRegular == 0 && (s.FirstRegular != 0 || s.Stub == ShortFinal || s.Stub == LongFinal || (fromRolls && !toRolls))
	roll, month, step := cmp.Or(s.Roll, Roll(to.Time().Day())), toMonth, -s.Months
	if forward {
		roll, month, step = cmp.Or(s.Roll, Roll(from.Time().Day())), fromMonth, s.Months
	}
	anchor = month
	date := roll.in(month + step)
	for ; from < date && date < to; date = roll.in(month + step) {
		ends, month = append(ends, date), month+step
	}
	hasStub := date != from && date != to
	isLong := (forward && s.Stub == LongFinal) || (!forward && s.Stub == LongInitial && s.FirstRegular == 0)
	if hasStub && isLong && len(ends) > 0 {
		ends = ends[:len(ends)-1]
	}
	return between(s.Start, s.End, append(ends, from, to)), anchor
}

// between returns the dates that lie after start and before end, in order, and then end.
func between(start, end cdml.Date, dates []cdml.Date) []cdml.Date {
	dates = slices.DeleteFunc(dates, func(date cdml.Date) bool { return date <= start || date >= end })
	slices.Sort(dates)
	return append(slices.Compact(dates), end)
}

// rollMonth returns the month whose roll day is a date, and whether there is one. A report
// may give a date after its adjustment, which can have moved it into the next month.
func (s *Schedule) rollMonth(date cdml.Date, days jointCalendar) (int, bool) {
	month := monthOf(date)
	if s.Roll == 0 {
		return month, true
	}
	adjust := s.PeriodAdjustment.Convention.apply
	for _, m := range []int{month, month - 1} {
		if adjust(s.Roll.in(m), days) == adjust(date, days) {
			return m, true
		}
	}
	return month, false
}
