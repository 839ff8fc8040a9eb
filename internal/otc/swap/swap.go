// Package swap is the one model of an interest rate swap: legs, with their periods, payments and
// accrued interest. It reads no file of trades and knows no curve.
//
// The JSON form of a [Swap] is part of the store's format.
package swap

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Trade is a swap as a file gives it.
type Trade struct {
	Portfolio, ID, Package string
	TradeDate              cdml.Date
	// ValueDate is the date of the figures in a CCP's report, and zero in other files.
	ValueDate cdml.Date
	At        cdml.Source
	Swap
	// Unpriced says why the trade cannot be priced. Its legs may then be missing.
	Unpriced string
	// Note says what had to be assumed.
	Note string
	// IsOwn is set for a row of the firm's own sheet. A person can mend that, so a fault in it refuses the file.
	IsOwn bool
}

// CannotPrice records the first reason why the trade cannot be priced, and drops its legs.
func (t *Trade) CannotPrice(format string, args ...any) {
	t.Unpriced = cmp.Or(t.Unpriced, fmt.Sprintf(format, args...))
	t.Legs = nil
}

// Swap is two legs in one currency. A forward rate agreement (FRA) is a fixed and a floating leg of one period.
type Swap struct {
	Currency string `json:"currency"`
	Legs     []Leg  `json:"legs"`
	// Fees are single payments, which are positive if they are received.
	Fees        []Step      `json:"fees,omitzero"`
	Discounting Discounting `json:"discounting,omitzero"`
}

// Discounting is how an FRA that is paid at its start discounts its amount. It is "" for all else.
type Discounting string

// The methods of discounting.
const (
	ISDA Discounting = "ISDA"
	AFMA Discounting = "AFMA"
)

// Leg is one side of a swap. Its rates are fractions.
type Leg struct {
	IsPaid   bool     `json:"paid,omitzero"`
	Notional Stepped  `json:"notional"`
	Rate     Stepped  `json:"rate"` // the fixed rate, or the spread over the index
	DayCount DayCount `json:"day_count"`
	Schedule Schedule `json:"schedule"`
	// Compounding applies if one payment covers several periods.
	Compounding Compounding `json:"compounding,omitzero"`
	Floating    *Floating   `json:"floating,omitzero"` // nil for a fixed leg
}

// Floating is how a leg's rate is set.
type Floating struct {
	Index Index `json:"index"`
	// IsOvernight is set if a period's rate is a daily rate, compounded.
	IsOvernight bool `json:"overnight,omitzero"`
	// FixingLag is how many business days of the Centers a rate is fixed before its period starts.
	FixingLag int     `json:"fixing_lag,omitzero"`
	Centers   Centers `json:"centers,omitzero"`
	// Current is the rate of the period that runs on its date. A zero date stands for the date
	// of the valuation. An overnight rate is the one compounded so far, stated as a simple rate.
	Current *Step `json:"current,omitzero"`
	// Initial is the rate of the first period, if it was agreed or is fixed already.
	Initial *decimal.Decimal `json:"initial,omitzero"`
	// Observed are the fixings that the trade's file gives, by their fixing date.
	Observed []Step `json:"observed,omitzero"`
	// Accrued is the interest that the CCP reports on a date, without its sign of direction.
	Accrued *Step `json:"accrued,omitzero"`
	// The rate of a first or a last stub is interpolated between these tenors of the index.
	FirstStub []Term `json:"first_stub,omitzero"`
	LastStub  []Term `json:"last_stub,omitzero"`
}

// Step is a value with its date.
type Step struct {
	Date  cdml.Date       `json:"date,omitzero"`
	Value decimal.Decimal `json:"value"`
}

// Stepped is a value that changes for the periods that start on or after each step. The steps are in the order of their dates.
type Stepped struct {
	Initial decimal.Decimal `json:"initial"`
	Steps   []Step          `json:"steps,omitzero"`
}

func (s Stepped) on(date cdml.Date) decimal.Decimal {
	value := s.Initial
	for _, step := range s.Steps {
		if step.Date > date {
			break
		}
		value = step.Value
	}
	return value
}

// Compounding says what interest the earlier periods of a payment earn, in the terms of the 2006 ISDA Definitions.
type Compounding string

// The methods of compounding. Under the zero value, the earlier periods earn nothing.
const (
	Straight        Compounding = "STRAIGHT"        // the rate with the spread
	Flat            Compounding = "FLAT"            // the rate without the spread
	SpreadExclusive Compounding = "SPREADEXCLUSIVE" // as Flat, and the spread itself earns nothing
)

// ParseCompounding reads a method's name. A blank and None are the zero value.
func ParseCompounding(text string) (Compounding, bool) {
	method := Compounding(bare(text))
	if method == "" || method == "NONE" {
		return "", true
	}
	return method, method == Straight || method == Flat || method == SpreadExclusive
}

// Method returns the compounding that takes effect. A fixed rate is held as a spread, so it can only compound straight.
func (l *Leg) Method() Compounding {
	if l.Floating == nil && l.Compounding != "" {
		return Straight
	}
	return l.Compounding
}

// bare returns a name in capitals, without its spaces, hyphens and underscores.
func bare(name string) string { return separators.Replace(strings.ToUpper(name)) }

var separators = strings.NewReplacer(" ", "", "-", "", "_", "")

// Largest bounds a notional, so that no sum of figures can overflow.
const Largest = 1e15

// Check returns why a swap's terms make no sense, or nil.
func (s Swap) Check() error {
	if len(s.Legs) != 2 || s.Legs[0].IsPaid == s.Legs[1].IsPaid {
		return errors.New("it does not have one leg that is paid and one that is received")
	}
	for i, leg := range s.Legs {
		if err := leg.check(); err != nil {
			return fmt.Errorf("leg %d: %w", i+1, err)
		}
	}
	return nil
}

func (l *Leg) check() error {
	largest, one := decimal.NewFromInt(Largest), decimal.NewFromInt(1)
	for _, step := range append([]Step{{Value: l.Notional.Initial}}, l.Notional.Steps...) {
		if step.Value.IsNegative() || step.Value.GreaterThan(largest) || !l.Notional.Initial.IsPositive() {
			return fmt.Errorf("%s is not a notional", step.Value)
		}
	}
	rates := append([]Step{{Value: l.Rate.Initial}}, l.Rate.Steps...)
	if f := l.Floating; f != nil {
		rates = append(rates, f.Observed...)
		if f.Current != nil {
			rates = append(rates, *f.Current)
		}
		if f.Initial != nil {
			rates = append(rates, Step{Value: *f.Initial})
		}
		if f.FixingLag < 0 || f.FixingLag > longestLag {
			return fmt.Errorf("the rate is fixed %d days before its period", f.FixingLag)
		}
	}
	for _, step := range rates {
		if step.Value.Abs().GreaterThanOrEqual(one) {
			return fmt.Errorf("%s%% is not a rate", step.Value.Shift(2))
		}
	}
	return l.Schedule.check()
}
