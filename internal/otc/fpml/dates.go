package fpml

import (
	"cmp"
	"strconv"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

func (p product) schedule(stream *element) swap.Schedule {
	dates, payments := p.required(stream, "calculationPeriodDates"), p.required(stream, "paymentDates")
	p.allow(dates, `effectiveDate terminationDate calculationPeriodDatesAdjustments firstRegularPeriodStartDate lastRegularPeriodEndDate
		stubPeriodType calculationPeriodFrequency`)
	if p.trade.Unpriced != "" {
		return swap.Schedule{}
	}
	if p.text(payments, "payRelativeTo") != "CalculationPeriodEndDate" {
		p.trade.CannotPrice("a swap that is not paid at the end of its periods is not priced")
	}
	frequency := p.required(dates, "calculationPeriodFrequency")
	return swap.Schedule{
		Start:             p.date(dates, "effectiveDate/unadjustedDate"),
		End:               p.date(dates, "terminationDate/unadjustedDate"),
		Months:            term(p, frequency.name, p.period(frequency), swap.ParseFrequency),
		PaymentMonths:     term(p, "paymentFrequency", p.period(p.required(payments, "paymentFrequency")), swap.ParseFrequency),
		Roll:              term(p, "rollConvention", frequency.textAt("rollConvention"), swap.ParseRoll),
		Stub:              term(p, "stubPeriodType", dates.textAt("stubPeriodType"), swap.ParseStub),
		FirstRegular:      p.optionalDate(dates, "firstRegularPeriodStartDate"),
		LastRegular:       p.optionalDate(dates, "lastRegularPeriodEndDate"),
		FirstPayment:      p.optionalDate(payments, "firstPaymentDate"),
		PaymentLag:        p.businessDays(payments.at("paymentDaysOffset")),
		StartAdjustment:   p.adjustment(dates.at("effectiveDate/dateAdjustments")),
		EndAdjustment:     p.adjustment(dates.at("terminationDate/dateAdjustments")),
		PeriodAdjustment:  p.adjustment(dates.at("calculationPeriodDatesAdjustments")),
		PaymentAdjustment: p.adjustment(payments.at("paymentDatesAdjustments")),
	}
}

// period returns a length such as 3M.
func (p product) period(e *element) string {
	return strconv.Itoa(p.integer(e, "periodMultiplier")) + p.text(e, "period")
}

func (p product) tenors(elements []*element) (tenors []swap.Term) {
	for _, e := range elements {
		tenors = append(tenors, term(p, e.name, p.period(e), swap.ParseTerm))
	}
	return tenors
}

// businessDays reads an offset, which may be missing.
func (p product) businessDays(offset *element) int {
	if offset == nil {
		return 0
	}
	days := p.integer(offset, "periodMultiplier")
	if days != 0 && (offset.textAt("period") != "D" || offset.textAt("dayType") == "Calendar") {
		p.trade.CannotPrice("%s is not in business days, which is not priced", offset.name)
	}
	return days
}

func (p product) adjustment(e *element) swap.Adjustment {
	return swap.Adjustment{Convention: term(p, "businessDayConvention", e.textAt("businessDayConvention"), swap.ParseConvention), Centers: p.centers(e)}
}

func (p product) centers(parent *element) (centers swap.Centers) {
	for _, center := range cmp.Or(parent.at("businessCenters"), p.referenced(parent, "businessCentersReference")).all("businessCenter") {
		centers = append(centers, center.text)
	}
	return centers
}
