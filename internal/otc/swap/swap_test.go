package swap

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
)

func day(text string) cdml.Date {
	date, err := cdml.ParseDate(text)
	if err != nil {
		panic(err)
	}
	return date
}

var number = decimal.RequireFromString

func TestDayCounts(t *testing.T) {
	for _, c := range []struct {
		count    string
		from, to string
		years    float64
	}{
		{"ACTUAL/360", "2026-01-31", "2026-03-31", 59.0 / 360},
		{"A/365 (FIXED)", "2026-01-31", "2026-03-31", 59.0 / 365},
		{"ACT/365.FIXED", "2028-01-31", "2028-03-31", 60.0 / 365},
		{"30/360", "2026-01-31", "2026-03-31", 60.0 / 360},
		{"30/360", "2026-01-31", "2026-03-15", 45.0 / 360},
		{"30/360", "2026-01-29", "2026-03-31", 62.0 / 360},
		{"30E/360", "2026-01-29", "2026-03-31", 61.0 / 360},
		{"30/360", "2026-11-15", "2028-02-10", 445.0 / 360},
		{"ACT/ACT.ISDA", "2027-12-01", "2028-02-01", 31.0/365 + 31.0/366},
	} {
		count, ok := ParseDayCount(c.count)
		require.True(t, ok, c.count)
		assert.InDelta(t, c.years, count.Years(day(c.from), day(c.to)), 1e-15, c)
	}
}

func dollarLeg(start, end string, months int) *Leg {
	return &Leg{Notional: Stepped{Initial: number("3600000")}, DayCount: "ACT/360",
		Schedule: NewSchedule(day(start), day(end), months, Adjustment{ModifiedFollowing, Centers{"USNY"}})}
}

// periodsOf writes the end of each period, with the day of each payment in brackets.
func periodsOf(l *Leg) string {
	coupons := l.Coupons(calendar.New(nil))
	text := coupons[0].Periods[0].Start.String()[2:]
	for _, coupon := range coupons {
		for _, period := range coupon.Periods {
			text += " " + period.End.String()[2:]
		}
		text += fmt.Sprintf("(%d)", coupon.PaidOn.Time().Day())
	}
	return text
}

func TestSchedules(t *testing.T) {
	for _, c := range []struct {
		name, start, end string
		change           func(*Schedule)
		want             string
	}{
		{"a short first stub, and Saturdays", "2026-01-10", "2026-10-31", func(*Schedule) {}, "26-01-12 26-01-30(30) 26-04-30(30) 26-07-31(31) 26-10-30(30)"},
		{"a long first stub", "2026-01-12", "2026-08-03", func(s *Schedule) { s.Stub = LongInitial }, "26-01-12 26-05-04(4) 26-08-03(3)"},
		{"no stub to make long", "2026-02-03", "2026-08-03", func(s *Schedule) { s.Stub = LongInitial }, "26-02-03 26-05-04(4) 26-08-03(3)"},
		{"two stubs", "2026-01-12", "2026-09-01", func(s *Schedule) { s.FirstRegular, s.LastRegular = day("2026-02-03"), day("2026-08-03") },
			"26-01-12 26-02-03(3) 26-05-04(4) 26-08-03(3) 26-09-01(1)"},
		{"an end that is adjusted already", "2026-01-05", "2026-07-06", func(s *Schedule) { s.Roll = 5 }, "26-01-05 26-04-06(6) 26-07-06(6)"},
		{"a roll that only the start has", "2026-01-05", "2026-07-20", func(s *Schedule) { s.Roll = 5 }, "26-01-05 26-04-06(6) 26-07-06(6) 26-07-20(20)"},
		{"a lag over a holiday of London", "2026-02-27", "2026-08-27", func(s *Schedule) { s.PaymentLag, s.PaymentAdjustment.Centers = 2, Centers{"USNY", "GBLO"} },
			"26-02-27 26-05-27(29) 26-08-27(1)"},
		{"payments counted from the end", "2026-01-15", "2026-10-15", func(s *Schedule) { s.PaymentMonths = 6 }, "26-01-15 26-04-15(15) 26-07-15 26-10-15(15)"},
		{"payments counted from the first", "2026-01-15", "2026-10-15", func(s *Schedule) { s.PaymentMonths, s.FirstPayment = 6, day("2026-07-15") },
			"26-01-15 26-04-15 26-07-15(15) 26-10-15(15)"},
	} {
		l := dollarLeg(c.start, c.end, 3)
		c.change(&l.Schedule)
		assert.Equal(t, c.want, periodsOf(l), c.name)
	}
}

func TestSpellingsOfAnIndex(t *testing.T) {
	for _, same := range [][]string{
		{"EUR-EURIBOR-Reuters 6M", "EUR.EURIBOR.6M", "eur euribor6m"},
		{"USD-Federal Funds-H.15-OIS-COMPOUND", "USD.FEDFUNDS.1D"},
		{"JPY-TONA-OIS-COMPOUND", "JPY.TONAR.1D"},
		{"GBP-LIBOR-BBA 12M", "GBP.LIBOR.1Y"},
	} {
		for _, name := range same[1:] {
			assert.Equal(t, KeyOf(same[0]), KeyOf(name), name)
		}
	}
	for _, pair := range [][2]string{{"SOFR", "TERM SOFR"}, {"EURIBOR 3M", "EURIBOR 6M"}, {"USD-LIBOR", "GBP-LIBOR"}, {"DKK-CIBOR", "DKK-CIBOR2"}} {
		assert.NotEqual(t, KeyOf(pair[0]), KeyOf(pair[1]))
	}
}

func past(rates ...string) *Past {
	fixings := Fixings{}
	for _, rate := range rates {
		f := strings.Fields(rate)
		key := KeyOf(f[0])
		if fixings[key] == nil {
			fixings[key] = map[cdml.Date]decimal.Decimal{}
		}
		fixings[key][day(f[1])] = number(f[2])
	}
	return NewPast(fixings, calendar.New(nil))
}

func TestEachMethodOfCompoundingAccrues(t *testing.T) {
	// The first period has 90 days at 4%, and the second has run for 36 at 5%. The spread is 1%.
	p := past("X3M 2026-01-13 0.04", "X3M 2026-04-13 0.05", "X6M 2026-01-13 0.09")
	for method, want := range map[Compounding]string{"": "66600", Flat: "66825", Straight: "66870", SpreadExclusive: "66780"} {
		l := dollarLeg("2026-01-15", "2026-07-15", 3)
		l.Schedule.PaymentMonths, l.Compounding, l.Rate.Initial = 6, method, number("0.01")
		l.Floating = &Floating{Index: Index{"X", Term{Months: 3}}, FixingLag: 2}
		a := p.Accrue("USD", l, day("2026-05-21"))
		require.NoError(t, a.Missing)
		assert.Equal(t, []string{"2026-01-15", "2026-07-15", "0.06", want}, []string{a.Start.String(), a.End.String(), a.Rate.String(), a.Interest.String()}, method)
		a = past("X3M 2026-04-13 0.05").Accrue("USD", l, day("2026-05-21"))
		require.ErrorContains(t, a.Missing, "no X 3M on 2026-01-13")
		assert.Nil(t, a.Interest)
	}
}

func TestAnOvernightRateCompoundsOverGoodFridayButNotOverAGap(t *testing.T) {
	l := dollarLeg("2026-04-01", "2027-04-01", 12)
	l.IsPaid, l.Floating = true, &Floating{Index: Index{Name: "USD-SOFR-COMPOUND"}, IsOvernight: true, Centers: Centers{"USGS"}}
	p := past("SOFR 2026-04-01 0.036", "SOFR 2026-04-02 0.072", "SOFR 2026-04-07 0.01")
	// 3,600,000 × (1.0001 × 1.0008 - 1)
	assert.Equal(t, "-3240.29", p.Accrue("USD", l, day("2026-04-06")).Interest.String())
	assert.ErrorContains(t, p.Accrue("USD", l, day("2026-04-08")).Missing, "on 2026-04-06")
}

func TestTheRateOfAStubIsInterpolated(t *testing.T) {
	l := dollarLeg("2026-06-01", "2026-10-16", 3)
	l.Floating = &Floating{Index: Index{"X", Term{Months: 3}}, FirstStub: []Term{{Months: 1}, {Months: 2}}}
	// The stub has 45 days, between the 30 of one month and the 61 of two.
	a := past("X1M 2026-06-01 0.01", "X2M 2026-06-01 0.041", "X3M 2026-06-01 0.09").Accrue("USD", l, day("2026-06-02"))
	assert.Equal(t, "0.025", a.Rate.String())
}

func TestALegOutsideItsLifeAccruesNothing(t *testing.T) {
	l := dollarLeg("2026-01-15", "2026-07-15", 3)
	l.Rate.Initial = number("0.01")
	for date, want := range map[string]string{"2026-01-02": "2026-01-15 0", "2026-04-14": "2026-01-15 8900", "2026-04-15": "2026-04-15 0", "2026-08-01": "2026-04-15 0"} {
		a := past().Accrue("USD", l, day(date))
		assert.Equal(t, want, a.Start.String()+" "+a.Interest.String(), date)
	}
}
