package pricing

import (
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// payments turns the payments of a swap that are still to come into the steps of a valuation.
type payments struct {
	market      *Market
	valuation   *valuation
	swap        *swap.Swap
	discount    *curve
	projections []*curve // of each leg
	steps       []step

	notional, rate lastFloat
}

// lastFloat converts decimals, and remembers the last one, because most periods of a leg have the same.
type lastFloat struct {
	of    decimal.Decimal
	value float64
}

func (l *lastFloat) convert(d decimal.Decimal) float64 {
	if d != l.of {
		l.of, l.value = d, d.InexactFloat64()
	}
	return l.value
}

func (p *payments) addAll() error {
	for _, fee := range p.swap.Fees {
		if fee.Date > p.market.date {
			p.steps = append(p.steps, step{earned: linear{constant: fee.Value.InexactFloat64()}, paid: p.valuation.row(p.discount, fee.Date)})
		}
	}
	if p.swap.Discounting != "" {
		return p.addFRA()
	}
	for i := range p.swap.Legs {
		l := projectedLeg{payments: p, Leg: &p.swap.Legs[i], projection: p.projections[i]}
		for _, coupon := range l.Coupons(p.market.settings.Calendars) {
			if coupon.PaidOn <= p.market.date {
				continue
			}
			if err := l.addCoupon(coupon); err != nil {
				return err
			}
		}
	}
	return nil
}

// addFRA adds the one payment of an FRA that is discounted at its own floating rate.
func (p *payments) addFRA() error {
	i := slices.IndexFunc(p.swap.Legs, func(l swap.Leg) bool { return l.Floating != nil })
	if i < 0 || p.swap.Legs[1-i].Floating != nil {
		return errors.New("an FRA needs one fixed and one floating rate")
	}
	l := projectedLeg{payments: p, Leg: &p.swap.Legs[i], projection: p.projections[i]}
	coupon := l.Coupons(p.market.settings.Calendars)[0]
	if coupon.PaidOn <= p.market.date {
		return nil
	}
	period := coupon.Periods[0]
	s, err := l.indexInterest(period)
	if err != nil {
		return err
	}
	// With the floating growth G and the fixed growth K, ISDA pays N(1 - K/G), and AFMA pays N(1/K - 1/G).
	fixedGrowth := 1 + p.swap.Legs[1-i].Rate.Initial.InexactFloat64()*l.DayCount.Years(period.Start, period.End)
	amount := linear{1, -fixedGrowth}
	if p.swap.Discounting == swap.AFMA {
		amount = linear{1 / fixedGrowth, -1}
	}
	if s.earned.slope == 0 {
		amount = linear{constant: amount.constant + amount.slope/(1+s.earned.constant)}
	}
	p.steps = append(p.steps, step{from: s.to, to: s.from, earned: amount.times(l.signedNotional(period)), paid: p.valuation.row(p.discount, coupon.PaidOn)})
	return nil
}

// projectedLeg is a leg with the curve of its index.
type projectedLeg struct {
	*payments
	*swap.Leg
	projection *curve
}

func (l projectedLeg) signedNotional(period swap.Period) float64 {
	if l.IsPaid {
		return -l.notional.convert(period.Notional)
	}
	return l.notional.convert(period.Notional)
}

// addCoupon adds a step for each period of a payment.
func (l projectedLeg) addCoupon(coupon swap.Coupon) error {
	first := len(l.steps)
	err := l.addPeriods(coupon.Periods)
	if err != nil {
		l.steps = l.steps[:first]
		if !l.addFromAccrued(coupon.Periods) {
			return err
		}
	}
	last := &l.steps[len(l.steps)-1]
	last.paid = l.valuation.row(l.discount, coupon.PaidOn)
	if l.Method() == swap.SpreadExclusive {
		for _, period := range coupon.Periods {
			last.earned.constant += l.signedNotional(period) * l.spreadInterest(period, period.End)
		}
	}
	return nil
}

func (l projectedLeg) addPeriods(periods []swap.Period) error {
	for _, period := range periods {
		s, err := l.indexInterest(period)
		if err != nil {
			return err
		}
		l.addPeriod(period, s)
	}
	return nil
}

// addPeriod completes a step that has only the index's interest on one unit.
func (l projectedLeg) addPeriod(period swap.Period, s step) {
	index, spread := s.earned, l.spreadInterest(period, period.End)
	s.carried = linear{constant: 1}
	switch l.Method() {
	case swap.Straight:
		s.carried = index.plus(1 + spread)
	case swap.Flat:
		s.carried = index.plus(1)
	case swap.SpreadExclusive:
		s.carried, spread = index.plus(1), 0
	}
	s.earned, s.paid = index.plus(spread).times(l.signedNotional(period)), unpaid
	l.steps = append(l.steps, s)
}

// spreadInterest returns what one unit earns at the spread, or at the fixed rate, from the start of a period.
func (l projectedLeg) spreadInterest(period swap.Period, upTo cdml.Date) float64 {
	return l.rate.convert(period.Rate) * l.DayCount.Years(period.Start, upTo)
}

// indexInterest returns a step that earns what one unit earns at the index over a period.
func (l projectedLeg) indexInterest(period swap.Period) (step, error) {
	f, today := l.Floating, l.market.date
	switch {
	case f == nil:
		return step{}, nil
	case f.IsOvernight && period.Start < today:
		growth, err := l.market.past.Growth(l.swap.Currency, l.Leg, period, today)
		return l.growing(growth.InexactFloat64(), min(today, period.End), period.End), err
	case !f.IsOvernight:
		rate, isFixed, err := l.market.past.TermRate(l.swap.Currency, f, period, today)
		if isFixed || err != nil {
			return step{earned: linear{constant: rate.InexactFloat64() * l.DayCount.Years(period.Start, period.End)}}, err
		}
	}
	return l.growing(1, period.Start, period.End), nil
}

// growing returns the interest of a unit that has grown to an amount by one date, and grows along the index's curve until another.
func (l projectedLeg) growing(grown float64, from, to cdml.Date) step {
	return step{from: l.valuation.row(l.projection, from), to: l.valuation.row(l.projection, to), earned: linear{-1, grown}}
}

// addFromAccrued adds a payment whose past fixings are missing. It works them out from the
// interest that the CCP reports as accrued, and reports false if that is not possible.
func (l projectedLeg) addFromAccrued(periods []swap.Period) bool {
	accrued := l.Floating.Accrued
	if accrued == nil || accrued.Date > l.market.date || l.market.date-accrued.Date > staleDays {
		return false
	}
	i := slices.IndexFunc(periods, func(p swap.Period) bool { return p.Start <= accrued.Date && accrued.Date < p.End })
	if i < 0 || periods[i].Notional.IsZero() {
		return false
	}
	running := periods[i]
	perUnit, spread := accrued.Value.InexactFloat64()/running.Notional.InexactFloat64(), l.spreadInterest(running, accrued.Date)
	if l.Floating.IsOvernight {
		l.addPeriod(running, l.growing(1+perUnit-spread, accrued.Date, running.End))
		return len(periods) == 1
	}
	rate, isFixed, _ := l.market.past.TermRate(l.swap.Currency, l.Floating, running, l.market.date) // isFixed says enough.
	if !isFixed || (l.Method() == swap.SpreadExclusive && !running.Rate.IsZero()) {
		return false
	}
	// Without the running period, what remains is the interest of those that have ended.
	index := rate.InexactFloat64() * l.DayCount.Years(running.Start, accrued.Date)
	ended := perUnit - index - spread
	switch l.Method() {
	case swap.Straight:
		ended /= 1 + index + spread
	case swap.Flat, swap.SpreadExclusive:
		ended /= 1 + index
	}
	l.steps = append(l.steps, step{earned: linear{constant: ended * l.signedNotional(running)}, paid: unpaid})
	return l.addPeriods(periods[i:]) == nil
}
