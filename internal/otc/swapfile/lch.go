package swapfile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

func lchLayout() tabular.Layout {
	columns := []tabular.Column{{Name: "LchMatchedTradeRef"}, {Name: "Currency"}, {Name: "Party_A_Account"}, {Name: "CobDate", Type: tabular.Date, Optional: true}}
	columns = slices.Concat(columns,
		optionalColumns("", tabular.Text, "ProductType CompoundingTrade Party_B_ClientShortName"),
		optionalColumns("", tabular.Date, "TradeDate MaturityDate"),
		optionalColumns("", tabular.Number, "NotionalAmount"))
	for _, party := range lchParties {
		columns = slices.Concat(columns,
			optionalColumns(party, tabular.Text, "LegType IndexName FirstTenor DayCountFraction BusinessDayConvention PmtFrequency RollDate"),
			optionalColumns(party, tabular.Date, "EffectiveDate FrontStubEndDate BackStubStartDate"),
			optionalColumns(party, tabular.Number, "Rate Spread"))
	}
	return tabular.Layout{Columns: columns, FileDateOrder: "day", NotData: []string{"Report Creation", "Totals", "Number of Rows"}}
}

var lchParties = []string{"Party_A_", "Party_B_"}

// lchDate returns the date in the first cell of a report's first row, or zero. It stands in for a date in the file's name.
func lchDate(file producers.File) cdml.Date {
	header, lines, _ := tabular.Excerpt(file, 2, 2) // Reading the file reports the same error.
	if len(lines) == 0 || len(lines[0].Cells) == 0 || !strings.EqualFold(header[0], "CobDate") {
		return 0
	}
	date, err := time.Parse("02/01/2006", lines[0].Cells[0])
	if err != nil {
		return 0
	}
	return cdml.DateOf(date)
}

// readLCH reads a row of REP00084. Party A is the member, and each party pays the leg under its name. The rates are fractions.
func readLCH(reader *tabular.Reader) (swap.Trade, bool) {
	var t swap.Trade
	r := row{reader: reader, trade: &t}
	r.field("CobDate").CheckFileDate()
	t.ID, t.Currency = r.field("LchMatchedTradeRef").ID(), r.field("Currency").Currency()
	t.Portfolio = cmp.Or(r.field("Party_B_ClientShortName").Text(), r.field("Party_A_Account").Code())
	t.ValueDate, t.TradeDate = r.date("CobDate"), r.date("TradeDate")
	product := term(r, "ProductType", func(text string) (string, bool) {
		text = strings.ToUpper(text)
		return text, slices.Contains([]string{"IRS", "OIS", "BASIS", "ZCS", "ZC", "FRA"}, text)
	})
	legs := make([]swap.Leg, len(lchParties))
	for i, party := range lchParties {
		legs[i] = lchLeg(r, row{reader, &t, party}, product)
		legs[i].IsPaid = i == 0
	}
	if product == "FRA" {
		t.Discounting = swap.ISDA
	}
	t.Legs = legs
	return t, true
}

func lchLeg(whole, r row, product string) swap.Leg {
	t := r.trade
	index := swap.Index{Name: r.field("IndexName").Text(), Tenor: term(r, "FirstTenor", optionalTenor)}
	// The report names no calendars.
	adjustment := swap.Adjustment{Convention: term(r, "BusinessDayConvention", swap.ParseConvention), Centers: swap.Centers{t.Currency}}
	l := swap.Leg{
		Notional: swap.Stepped{Initial: whole.number("NotionalAmount")},
		DayCount: term(r, "DayCountFraction", swap.ParseDayCount),
		Schedule: swap.NewSchedule(r.date("EffectiveDate"), whole.date("MaturityDate"), 0, adjustment),
	}
	s := &l.Schedule
	if product == "FRA" {
		s.PaidOn = s.Start
	} else {
		s.PaymentMonths, s.Roll = term(r, "PmtFrequency", swap.ParseFrequency), term(r, "RollDate", swap.ParseRoll)
		s.Months, s.FirstRegular, s.LastRegular = s.PaymentMonths, r.date("FrontStubEndDate"), r.date("BackStubStartDate")
	}
	if term(r, "LegType", func(text string) (bool, bool) { return text == "FIX", text == "FIX" || text == "FLT" }) {
		l.Rate.Initial = r.number("Rate")
		return l
	}
	l.Rate.Initial, _ = r.optionalNumber("Spread")
	l.Floating = &swap.Floating{Index: index, IsOvernight: index.IsCompounded(), Centers: swap.Centers{t.Currency}}
	if l.Floating.IsOvernight {
		return l
	}
	if strings.Contains(strings.ToUpper(index.Name), "LIBOR") {
		l.Floating.Centers = swap.Centers{"GBLO"}
	}
	if !slices.Contains([]string{"AUD", "CAD", "GBP", "HKD", "NZD", "ZAR"}, t.Currency) {
		l.Floating.FixingLag = 2
	}
	resetsWithinPayment := index.Tenor.Months > 0 && (s.PaymentMonths == 0 || index.Tenor.Months < s.PaymentMonths)
	if resetsWithinPayment && product != "FRA" && strings.EqualFold(whole.field("CompoundingTrade").Text(), "Y") {
		s.Months, l.Compounding = index.Tenor.Months, swap.Flat
		if !l.Rate.Initial.IsZero() {
			t.Note = "the report does not say how the spread compounds, so flat compounding is assumed"
		}
	}
	return l
}
