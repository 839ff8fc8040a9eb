package swap

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
)

// Fixings are the published rates of indexes, as fractions.
type Fixings map[IndexKey]map[cdml.Date]decimal.Decimal

// Past is what is known of floating rates on a date. It is for one goroutine at a time.
type Past struct {
	fixings   Fixings
	calendars *calendar.Set
	keys      map[indexIn][]IndexKey
	growths   map[growthKey]decimal.Decimal
}

type indexIn struct {
	Index
	currency string
}

type growthKey struct {
	indexIn
	centers  string
	count    DayCount
	from, to cdml.Date
}

// NewPast returns what follows from fixings, which may be nil.
func NewPast(fixings Fixings, calendars *calendar.Set) *Past {
	return &Past{fixings, calendars, map[indexIn][]IndexKey{}, map[growthKey]decimal.Decimal{}}
}

func (p *Past) published(index indexIn, date cdml.Date) (decimal.Decimal, bool) {
	keys, found := p.keys[index]
	if !found {
		keys = index.Keys(index.currency)
		p.keys[index] = keys
	}
	for _, key := range keys {
		if rate, found := p.fixings[key][date]; found {
			return rate, true
		}
	}
	return decimal.Zero, false
}

// known returns the rate that the trade's own file gives for a period.
func (f *Floating) known(period Period, today cdml.Date) (decimal.Decimal, bool) {
	if f.Current != nil {
		if date := cmp.Or(f.Current.Date, today); period.Start <= date && date < period.End {
			return f.Current.Value, true
		}
	}
	if f.Initial != nil && period.isFirst {
		return *f.Initial, true
	}
	return decimal.Zero, false
}

// TermRate returns the rate of a period if it is fixed by today. It is an error if the period has begun and the rate is missing.
func (p *Past) TermRate(currency string, f *Floating, period Period, today cdml.Date) (rate decimal.Decimal, isFixed bool, err error) {
	if rate, found := f.known(period, today); found {
		return rate, true, nil
	}
	// Three days for each business day leave room for any run of holidays.
	if period.Start > today+cdml.Date(3*f.FixingLag+7) {
		return decimal.Zero, false, nil
	}
	days := f.Centers.calendar(p.calendars)
	date := days.firstOpen(days.add(period.Start, -f.FixingLag), -1)
	if date <= today {
		if rate, found := p.fixing(currency, f, period, date); found {
			return rate, true, nil
		}
	}
	if period.Start < today {
		return decimal.Zero, false, missingRate(f, period, date)
	}
	return decimal.Zero, false, nil
}

func (p *Past) fixing(currency string, f *Floating, period Period, date cdml.Date) (decimal.Decimal, bool) {
	tenors := period.stubTenors
	if tenors == nil {
		if i := slices.IndexFunc(f.Observed, func(s Step) bool { return s.Date == date }); i >= 0 {
			return f.Observed[i].Value, true
		}
		return p.published(indexIn{f.Index, currency}, date)
	}
	first, last := tenors[0], tenors[len(tenors)-1]
	low, hasLow := p.published(indexIn{Index{f.Index.Name, first}, currency}, date)
	high, hasHigh := p.published(indexIn{Index{f.Index.Name, last}, currency}, date)
	if span := last.From(period.Start) - first.From(period.Start); span != 0 {
		rise := high.Sub(low).Mul(decimal.NewFromInt(int64(period.End - first.From(period.Start))))
		low = low.Add(rise.DivRound(decimal.NewFromInt(int64(span)), places))
	}
	return low, hasLow && hasHigh
}

func missingRate(f *Floating, period Period, date cdml.Date) error {
	if f.Index.Name == "" {
		return fmt.Errorf("the floating period from %s has begun, so its rate is needed", period.Start)
	}
	return fmt.Errorf("the floating period from %s has begun, so its rate is needed: fixings.csv has no %s on %s", period.Start, f.Index, date)
}

// Growth returns what one unit has become at an overnight rate, from the start of a period up to today or to the period's end.
func (p *Past) Growth(currency string, l *Leg, period Period, today cdml.Date) (decimal.Decimal, error) {
	f, one := l.Floating, decimal.NewFromInt(1)
	upTo := min(today, period.End)
	if rate, found := f.known(period, today); found {
		return one.Add(l.DayCount.interest(rate, period.Start, upTo)), nil
	}
	key := growthKey{indexIn{f.Index, currency}, strings.Join(f.Centers, ","), l.DayCount, period.Start, upTo}
	if growth, found := p.growths[key]; found {
		return growth, nil
	}
	days, growth := f.Centers.calendar(p.calendars), one
	for day := period.Start; day < upTo; {
		fixedOn := days.firstOpen(day, -1)
		rate, found := p.published(key.indexIn, fixedOn)
		if !found {
			return decimal.Zero, missingRate(f, period, fixedOn)
		}
		next := min(p.nextFixing(key.indexIn, days, day), upTo)
		growth, day = growth.Add(l.DayCount.interest(growth.Mul(rate), day, next)), next
	}
	p.growths[key] = growth
	return growth, nil
}

// nextFixing passes over a day such as Good Friday if it has no rate. Dollars can be paid on it, but SOFR is not published.
func (p *Past) nextFixing(index indexIn, days jointCalendar, day cdml.Date) cdml.Date {
	next := days.add(day, 1)
	if _, found := p.published(index, next); !found && next.Time().Weekday() == time.Friday && next.Time().Month() <= time.April && calendar.IsCommonHoliday(next) {
		return days.add(next, 1)
	}
	return next
}
