package swapfile

import (
	"math"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var sheetLayout = tabular.Layout{Own: true, Columns: []tabular.Column{
	{Name: "Trade ID"},
	{Name: "Portfolio"},
	{Name: "Currency"},
	{Name: "Package", Optional: true},
	{Name: "Trade Date", Type: tabular.Date, Current: true, Optional: true},
	{Name: "Product"},
	{Name: "Direction"},
	{Name: "Notional", Type: tabular.Number, Summed: true},
	{Name: "Fixed Rate", Type: tabular.Number, Unit: tabular.Percent},
	{Name: "Start Date", Type: tabular.Date},
	{Name: "End Date", Type: tabular.Date},
	{Name: "Fixed Frequency", Optional: true},
	{Name: "Float Frequency", Optional: true},
	{Name: "Fixed Day Count", Optional: true},
	{Name: "Float Day Count", Optional: true},
	{Name: "Spread", Type: tabular.Number, Unit: tabular.Percent, Optional: true},
	{Name: "Fixing", Type: tabular.Number, Unit: tabular.Percent, Optional: true},
	{Name: "Index", Optional: true},
	{Name: "Basis Index", Optional: true},
	{Name: "Basis Fixing", Type: tabular.Number, Unit: tabular.Percent, Optional: true},
	{Name: "Reset Frequency", Optional: true},
	{Name: "Compounding", Optional: true},
	{Name: "Notional Schedule", Optional: true},
	{Name: "Calendars", Optional: true},
	{Name: "Roll Convention", Optional: true},
	{Name: "Stub Type", Optional: true},
	{Name: "Fixing Lag", Optional: true},
	{Name: "Payment Lag", Optional: true},
}}

// readSheet reads a row of the firm's own sheet. Its rates are in percent.
func readSheet(r *tabular.Reader) (swap.Trade, bool) {
	// The product is checked first, because the row of an unknown product will have other faults too.
	product := strings.ToUpper(r.Field("Product").Code())
	if !slices.Contains([]string{"IRS", "OIS", "BASIS", "FRA", "ZCS"}, product) {
		r.Field("Product").Refuse("the pricer takes only IRS, OIS, BASIS, FRA and ZCS; give this product's P&L as a vector")
	}
	t := swap.Trade{IsOwn: true}
	t.Currency = r.Field("Currency").Currency()
	first := sheetLeg(r, t.Currency)
	second := first
	second.IsPaid = !first.IsPaid
	second.Rate.Initial = percent(r.Field("Spread"))
	if product != "BASIS" || !r.Field("Fixed Rate").Blank() {
		r.Field("Fixed Rate").RequiredAmount()
		first.Rate.Initial = percent(r.Field("Fixed Rate"))
	}
	readConventions(r, product, &first, &second)
	second.Floating = sheetFloating(r, "", second.Schedule)
	second.Floating.IsOvernight = second.Floating.IsOvernight || product == "OIS"
	if product == "BASIS" {
		r.Field("Basis Index").Code()
		first.Floating = sheetFloating(r, "Basis ", first.Schedule)
	} else if !r.Field("Basis Index").Blank() {
		r.Field("Basis Index").Refuse("only the product BASIS has a second index")
	}
	if product == "FRA" {
		t.Discounting, second.Floating.IsOvernight = swap.ISDA, false
		if !second.Rate.Initial.IsZero() {
			r.Field("Spread").Refuse("an FRA has no spread")
		}
	}
	t.Legs = []swap.Leg{first, second}
	for _, leg := range t.Legs {
		if leg.Floating != nil && leg.Floating.IsOvernight {
			leg.Floating.Index.Tenor = swap.Term{}
		}
	}
	t.Portfolio, t.ID, t.Package = r.Field("Portfolio").Code(), r.Field("Trade ID").ID(), r.Field("Package").Text()
	t.TradeDate, _ = r.Field("Trade Date").Date()
	return t, true
}

// sheetLeg reads what both legs have in common, with the direction of the first.
func sheetLeg(r *tabular.Reader, currency string) swap.Leg {
	l := swap.Leg{Notional: swap.Stepped{Initial: r.Field("Notional").RequiredAmount().Decimal()}, DayCount: swap.MoneyMarket(currency)}
	start, end := r.Field("Start Date").RequiredDate(), r.Field("End Date").RequiredDate()
	if !l.Notional.Initial.IsPositive() {
		r.Field("Notional").Refuse("it must be above zero; Direction gives the side")
	} else if l.Notional.Initial.GreaterThan(decimal.NewFromInt(swap.Largest)) {
		r.Field("Notional").Refuse("it is beyond %g", swap.Largest)
	}
	l.Notional.Steps = optional(r.Field("Notional Schedule"), nil, parseSteps, "write the steps in the order of their dates, as in 2027-03-20=800000;2028-03-20=500000")
	direction := strings.ToUpper(r.Field("Direction").Code())
	if direction != "PAY" && direction != "RECEIVE" {
		r.Field("Direction").Refuse("it is PAY or RECEIVE, of the fixed leg")
	}
	l.IsPaid = direction == "PAY"
	if end <= start || end > (swap.Term{Months: 12 * swap.LongestYears}).From(start) {
		r.Field("End Date").Refuse("it must be after the start, by at most %d years", swap.LongestYears)
	}
	centers := optional(r.Field("Calendars"), swap.Centers{currency}, parseCenters, "write business centres or currencies, as in USNY+GBLO")
	l.Schedule = swap.NewSchedule(start, end, 0, swap.Adjustment{Convention: swap.ModifiedFollowing, Centers: centers})
	l.Schedule.Roll = optional(r.Field("Roll Convention"), 0, swap.ParseRoll, "it is a day of the month, EOM or IMM")
	l.Schedule.Stub = optional(r.Field("Stub Type"), "", swap.ParseStub, "it is ShortInitial, LongInitial, ShortFinal or LongFinal")
	l.Schedule.PaymentLag = lag(r.Field("Payment Lag"))
	return l
}

// readConventions sets the frequencies and the day counts: the product's usual ones, unless the row gives others.
func readConventions(r *tabular.Reader, product string, first, second *swap.Leg) {
	firstMonths, secondMonths := 12, 3
	switch product {
	case "IRS":
		first.DayCount = "30/360"
	case "OIS":
		secondMonths = 12
	case "BASIS":
		firstMonths = 6
	case "ZCS":
		first.DayCount, firstMonths = "30/360", 0
	}
	const dayCounts = "the day counts are ACT/360, ACT/365, 30/360, 30E/360 and ACT/ACT.ISDA"
	first.DayCount = optional(r.Field("Fixed Day Count"), first.DayCount, swap.ParseDayCount, dayCounts)
	second.DayCount = optional(r.Field("Float Day Count"), second.DayCount, swap.ParseDayCount, dayCounts)
	if product == "FRA" {
		// An FRA has one day count, which either column may give.
		if r.Field("Float Day Count").Blank() {
			second.DayCount = first.DayCount
		}
		first.DayCount = second.DayCount
		first.Schedule.PaidOn, second.Schedule.PaidOn = first.Schedule.Start, first.Schedule.Start
		return
	}
	firstMonths, secondMonths = frequency(r.Field("Fixed Frequency"), firstMonths), frequency(r.Field("Float Frequency"), secondMonths)
	first.Schedule.Months, first.Schedule.PaymentMonths = firstMonths, firstMonths
	second.Schedule.Months, second.Schedule.PaymentMonths = frequency(r.Field("Reset Frequency"), secondMonths), secondMonths
	second.Compounding = swap.Flat
	if product == "ZCS" {
		first.Schedule.PaymentMonths, second.Schedule.PaymentMonths = 0, 0
		first.Compounding, second.Compounding = swap.Straight, swap.Straight
	}
	second.Compounding = optional(r.Field("Compounding"), second.Compounding, swap.ParseCompounding, "it is Flat, Straight, SpreadExclusive or None")
}

func sheetFloating(r *tabular.Reader, prefix string, s swap.Schedule) *swap.Floating {
	index := swap.Index{Name: r.Field(prefix + "Index").Text()}
	if index.Name != "" {
		index.Tenor.Months = s.Months
		if s.PaidOn != 0 {
			index.Tenor.Months = int(math.Round(float64(s.End-s.Start) * 12 / 365))
		}
	}
	f := &swap.Floating{Index: index, IsOvernight: index.IsCompounded(), FixingLag: lag(r.Field("Fixing Lag")), Centers: s.PeriodAdjustment.Centers}
	if fixing := r.Field(prefix + "Fixing"); !fixing.Blank() {
		f.Current = &swap.Step{Value: percent(fixing)}
	}
	return f
}

// optional parses a cell, or returns the usual value if it is blank.
func optional[T any](field tabular.Field, usual T, parse func(string) (T, bool), advice string) T {
	if field.Blank() {
		return usual
	}
	value, ok := parse(field.Text())
	if !ok {
		field.Refuse("%s", advice)
	}
	return value
}

func frequency(field tabular.Field, usual int) int {
	return optional(field, usual, swap.ParseFrequency, "a frequency is in months or years, such as 6M")
}

func lag(field tabular.Field) int {
	return optional(field, 0, func(text string) (int, bool) {
		days, ok := parseOffset(strings.ToUpper(text))
		return days, ok && days >= 0
	}, "it is a number of business days, such as 2")
}

// percent returns a rate in percent as a fraction, or zero for a blank.
func percent(field tabular.Field) decimal.Decimal {
	amount, _ := field.Amount()
	rate := amount.Decimal()
	if rate.Abs().GreaterThanOrEqual(decimal.NewFromInt(100)) {
		field.Refuse("it is not a rate in percent")
	}
	return rate.Shift(-2)
}

func parseCenters(text string) (swap.Centers, bool) {
	centers := swap.ParseCenters(text)
	return centers, len(centers) > 0 && centers.Unknown() == ""
}

func parseSteps(text string) (steps []swap.Step, ok bool) {
	for pair := range strings.SplitSeq(strings.TrimSuffix(text, ";"), ";") {
		dateText, amountText, _ := strings.Cut(pair, "=")
		date, dateErr := cdml.ParseDate(strings.TrimSpace(dateText))
		amount, amountErr := cdml.ParseAmount(strings.TrimSpace(amountText))
		if dateErr != nil || amountErr != nil || (len(steps) > 0 && date <= steps[len(steps)-1].Date) {
			return nil, false
		}
		steps = append(steps, swap.Step{Date: date, Value: amount.Decimal()})
	}
	return steps, true
}
