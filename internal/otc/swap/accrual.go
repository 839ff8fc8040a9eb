package swap

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Accrual is a leg's running payment on a date.
type Accrual struct {
	Start, End cdml.Date
	// Rate is that of the running period, with its spread. It is nil if the rate is not yet known.
	Rate *decimal.Decimal
	// Interest is positive if it is received, and is rounded to cents. It is nil if Missing says which rate is lacking.
	Interest *decimal.Decimal
	Missing  error
}

// Accrue works out a leg's interest up to a date. A leg that has not begun gives
// its first payment, and one that has ended gives its last, with no interest.
func (p *Past) Accrue(currency string, l *Leg, date cdml.Date) Accrual {
	coupons := l.Coupons(p.calendars)
	for len(coupons) > 1 && coupons[0].end() <= date {
		coupons = coupons[1:]
	}
	periods := coupons[0].Periods
	a := Accrual{Start: periods[0].Start, End: coupons[0].end()}
	if date >= a.End {
		a.Interest = new(decimal.Zero)
		return a
	}
	var sum interest
	for i, period := range periods {
		if i > 0 && period.Start > date {
			break
		}
		rate, isKnown, err := p.indexRate(currency, l, period, date)
		a.Rate, a.Missing = nil, cmp.Or(a.Missing, err)
		if isKnown {
			a.Rate = new(rate.Add(period.Rate))
		}
		sum.add(l, period, rate, min(max(date, period.Start), period.End))
	}
	if a.Missing == nil {
		total := sum.compounding.Add(sum.simple).Round(2)
		if l.IsPaid {
			total = total.Neg()
		}
		a.Interest = &total
	}
	return a
}

func (c Coupon) end() cdml.Date { return c.Periods[len(c.Periods)-1].End }

// indexRate returns a period's rate without its spread. An overnight rate is the one compounded so far.
func (p *Past) indexRate(currency string, l *Leg, period Period, date cdml.Date) (rate decimal.Decimal, isKnown bool, err error) {
	switch {
	case l.Floating == nil:
		return decimal.Zero, true, nil
	case !l.Floating.IsOvernight:
		return p.TermRate(currency, l.Floating, period, date)
	}
	days, year := l.DayCount.fraction(period.Start, min(date, period.End))
	if days <= 0 {
		return decimal.Zero, false, nil
	}
	growth, err := p.Growth(currency, l, period, date)
	if err != nil {
		return decimal.Zero, false, err
	}
	return growth.Sub(decimal.NewFromInt(1)).Mul(decimal.NewFromInt(year)).DivRound(decimal.NewFromInt(days), places), true, nil
}

// interest is what the periods of a payment have earned so far: the part that earns interest itself, and the rest.
type interest struct{ compounding, simple decimal.Decimal }

func (sum *interest) add(l *Leg, period Period, rate decimal.Decimal, upTo cdml.Date) {
	earned := func(amount, rate decimal.Decimal) decimal.Decimal {
		return l.DayCount.interest(amount.Mul(rate), period.Start, upTo)
	}
	whole := rate.Add(period.Rate)
	switch l.Method() {
	case Straight:
		sum.compounding = sum.compounding.Add(earned(period.Notional.Add(sum.compounding), whole))
	case Flat:
		sum.compounding = sum.compounding.Add(earned(period.Notional, whole)).Add(earned(sum.compounding, rate))
	case SpreadExclusive:
		sum.compounding = sum.compounding.Add(earned(period.Notional.Add(sum.compounding), rate))
		sum.simple = sum.simple.Add(earned(period.Notional, period.Rate))
	default:
		sum.simple = sum.simple.Add(earned(period.Notional, whole))
	}
}
