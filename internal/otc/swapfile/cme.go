package swapfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

func cmeLayout() tabular.Layout {
	columns := []tabular.Column{{Name: "Cleared Trade ID"}, {Name: "Position Account ID"}, {Name: "Currency"}, {Name: "Value Date", Type: tabular.Date},
		{Name: "Status", Optional: true}, {Name: "Cleared Date", Type: tabular.Date, Optional: true}, {Name: "Floating Rate", Type: tabular.Number, Optional: true}}
	columns = slices.Concat(columns,
		optionalColumns("", tabular.Text, "PRODUCT_TYPE DISCOUNT_METHOD"),
		optionalColumns("", tabular.Date, "FRA_PAYMENT_DATE FRA_FIXING_DATE FEE_PAYMENT_DATE"),
		optionalColumns("", tabular.Number, "FEE_AMOUNT KNOWN_AMOUNT"))
	for _, leg := range cmeLegs {
		columns = slices.Concat(columns,
			optionalColumns(leg, tabular.Text, `TYPE CCY DIRECTION PAY_FREQ CALC_FREQ RESET_FREQ PAY_REL_TO RESET_REL_TO DAYCOUNT COMP_METHOD AVERAGING_METHOD
				INDEX INDEX_TENOR FIXING_DATE_OFFSET FIXING_DATE_CAL ROLL_CONV STUB_TYPE NOTIONAL_TYPE PAYMENT_DAYS_OFFSET
				START_DATE_ADJ_BUS_DAY_CONV START_DATE_ADJ_CAL MAT_DATE_ADJ_BUS_DAY_CONV MAT_DATE_ADJ_CAL PAY_ADJ_BUS_DAY_CONV PAY_ADJ_CAL CALC_PER_ADJ_BUS_DAY_CONV CALC_PER_ADJ_CAL
				INITIAL_STUBRATE_INDEX1 INITIAL_STUBRATE_INDEX2 FINAL_STUBRATE_INDEX1 FINAL_STUBRATE_INDEX2`),
			optionalColumns(leg, tabular.Date, "START_DATE MAT_DATE FIRST_REG_PER_START_DATE LAST_REG_PER_END_DATE"),
			optionalColumns(leg, tabular.Number, "NOTIONAL CURRENT_NOTIONAL FIXED_RATE SPREAD CURRENT_PERIOD_RATE ACCRUED_INT INITIAL_RATE INITIAL_STUB_RATE"))
	}
	return tabular.Layout{Columns: columns, FileDateOrder: "month"}
}

var cmeLegs = []string{"LEG1_", "LEG2_"}

// readCME reads a row of the IRS trade register. Its fixed rates are in percent, and its other rates are fractions.
func readCME(reader *tabular.Reader) (swap.Trade, bool) {
	t := swap.Trade{ID: reader.Field("Cleared Trade ID").ID(), Portfolio: reader.Field("Position Account ID").Code(), ValueDate: reader.Field("Value Date").RequiredDate()}
	r := row{reader: reader, trade: &t}
	t.Currency, t.TradeDate = r.field("Currency").Currency(), r.date("Cleared Date")
	if slices.Contains([]string{"TERMINATED", "MATURED", "EXPIRED", "EXERCISED", "VOID"}, strings.ToUpper(r.field("Status").Text())) {
		return t, false
	}
	product := term(r, "PRODUCT_TYPE", func(text string) (string, bool) {
		text = strings.ToUpper(text)
		return text, slices.Contains([]string{"SWAP", "OIS", "BASIS", "ZCS", "FRA"}, text)
	})
	if !r.field("KNOWN_AMOUNT").Blank() {
		t.CannotPrice("a leg that pays a known amount is not priced")
	}
	if t.Unpriced != "" {
		return t, true
	}
	if fee, given := r.optionalNumber("FEE_AMOUNT"); given && !fee.IsZero() {
		t.Fees = []swap.Step{{Date: r.date("FEE_PAYMENT_DATE"), Value: fee}}
	}
	first, second := cmeLeg{row{reader, &t, cmeLegs[0]}}, cmeLeg{row{reader, &t, cmeLegs[1]}}
	if product == "FRA" {
		t.Legs = first.fra(r)
	} else {
		t.Legs = []swap.Leg{first.leg(), second.leg()}
	}
	return t, true
}

// cmeLeg is the columns LEG1_ or LEG2_.
type cmeLeg struct{ row }

// common reads what the legs of swaps and of FRAs have in common.
func (r cmeLeg) common() swap.Leg {
	if currency := r.field("CCY").Text(); currency != "" && !strings.EqualFold(currency, r.trade.Currency) {
		r.trade.CannotPrice("a swap in two currencies is not priced")
	}
	l := swap.Leg{
		IsPaid:   term(r.row, "DIRECTION", func(text string) (bool, bool) { return text == "P", text == "P" || text == "R" }),
		Notional: swap.Stepped{Initial: r.number("NOTIONAL")},
		DayCount: term(r.row, "DAYCOUNT", swap.ParseDayCount),
		Schedule: swap.Schedule{Start: r.date("START_DATE"), End: r.date("MAT_DATE"), PaymentAdjustment: r.adjustment("PAY")},
	}
	if kind := r.field("NOTIONAL_TYPE").Text(); kind != "" && !strings.EqualFold(kind, "Bullet") {
		l.Notional.Initial = r.number("CURRENT_NOTIONAL")
		r.trade.Note = "the register does not give the schedule of notionals, so the current notional is kept to the end"
	}
	return l
}

func (r cmeLeg) adjustment(of string) swap.Adjustment {
	return swap.Adjustment{Convention: term(r.row, of+"_ADJ_BUS_DAY_CONV", swap.ParseConvention), Centers: swap.ParseCenters(r.field(of + "_ADJ_CAL").Text())}
}

func (r cmeLeg) leg() swap.Leg {
	l := r.common()
	s := &l.Schedule
	s.Months, s.PaymentMonths = term(r.row, "CALC_FREQ", swap.ParseFrequency), term(r.row, "PAY_FREQ", swap.ParseFrequency)
	s.Roll, s.PaymentLag = term(r.row, "ROLL_CONV", swap.ParseRoll), term(r.row, "PAYMENT_DAYS_OFFSET", parseOffset)
	s.FirstRegular, s.LastRegular = r.date("FIRST_REG_PER_START_DATE"), r.date("LAST_REG_PER_END_DATE")
	if s.FirstRegular == 0 && s.LastRegular == 0 {
		s.Stub = term(r.row, "STUB_TYPE", swap.ParseStub)
	}
	s.StartAdjustment, s.EndAdjustment, s.PeriodAdjustment = r.adjustment("START_DATE"), r.adjustment("MAT_DATE"), r.adjustment("CALC_PER")
	l.Compounding = term(r.row, "COMP_METHOD", swap.ParseCompounding)
	r.require("PAY_REL_TO", "END_PER")
	isFixed := term(r.row, "TYPE", func(text string) (bool, bool) { return text == "FIXED", text == "FIXED" || text == "FLOAT" })
	if isFixed {
		l.Rate.Initial = r.number("FIXED_RATE").Shift(-2)
		return l
	}
	l.Rate.Initial, _ = r.optionalNumber("SPREAD")
	l.Floating = new(r.floating())
	r.require("AVERAGING_METHOD")
	if !l.Floating.IsOvernight {
		r.require("RESET_REL_TO", "BEG_PER")
		r.require("RESET_FREQ", r.field("CALC_FREQ").Text())
		r.readKnownRates(&l)
	}
	if accrued, given := r.optionalNumber("ACCRUED_INT"); given {
		if l.IsPaid {
			accrued = accrued.Neg()
		}
		l.Floating.Accrued = &swap.Step{Date: r.trade.ValueDate, Value: accrued}
	}
	return l
}

// require makes the trade unpriced unless a cell is blank or has one of some values.
func (r cmeLeg) require(name string, values ...string) {
	term(r.row, name, func(text string) (string, bool) { return text, text == "" || slices.Contains(values, text) })
}

func (r cmeLeg) floating() swap.Floating {
	index := swap.Index{
		Name:  term(r.row, "INDEX", func(text string) (string, bool) { return text, text != "" }),
		Tenor: term(r.row, "INDEX_TENOR", optionalTenor),
	}
	return swap.Floating{Index: index, IsOvernight: index.IsCompounded(), FixingLag: -term(r.row, "FIXING_DATE_OFFSET", parseOffset),
		Centers: swap.ParseCenters(r.field("FIXING_DATE_CAL").Text()), FirstStub: r.stubTenors("INITIAL"), LastStub: r.stubTenors("FINAL")}
}

func (r cmeLeg) stubTenors(which string) (tenors []swap.Term) {
	for _, name := range []string{which + "_STUBRATE_INDEX1", which + "_STUBRATE_INDEX2"} {
		if tenor := term(r.row, name, optionalTenor); tenor != (swap.Term{}) {
			tenors = append(tenors, tenor)
		}
	}
	return tenors
}

func (r cmeLeg) readKnownRates(l *swap.Leg) {
	if rate, given := r.optionalNumber("CURRENT_PERIOD_RATE"); given {
		l.Floating.Current = &swap.Step{Date: r.trade.ValueDate, Value: rate}
	}
	for _, name := range []string{"INITIAL_STUB_RATE", "INITIAL_RATE"} {
		if rate, given := r.optionalNumber(name); given {
			l.Floating.Initial = &rate
		}
	}
}

// fra reads the one leg that the register gives for an FRA. Its direction is that of the fixed rate.
func (r cmeLeg) fra(whole row) []swap.Leg {
	fixed, floating := r.common(), r.floating()
	fixed.Rate.Initial = r.number("FIXED_RATE").Shift(-2)
	r.trade.Discounting = term(whole, "DISCOUNT_METHOD", swap.ParseDiscounting)
	fixed.Schedule.PaidOn = whole.date("FRA_PAYMENT_DATE")
	if fixed.Schedule.PaidOn == 0 && r.trade.Discounting != "" {
		fixed.Schedule.PaidOn = fixed.Schedule.Start
	}
	// Before the fixing, the column has CME's own forecast.
	if rate, given := whole.optionalNumber("Floating Rate"); given && cmp.Or(whole.date("FRA_FIXING_DATE"), fixed.Schedule.Start) <= r.trade.ValueDate {
		floating.Initial = &rate
	}
	return swap.FRALegs(fixed, floating)
}

// parseOffset reads a number of days such as -2D. A blank is zero.
func parseOffset(text string) (int, bool) {
	days, err := strconv.Atoi(strings.TrimSuffix(text, "D"))
	return days, err == nil || text == ""
}
