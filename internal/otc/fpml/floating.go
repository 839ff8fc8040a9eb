package fpml

import (
	"cmp"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

func (p product) readFloating(stream, rate *element, l *swap.Leg) {
	p.allow(rate, "floatingRateIndex indexTenor spreadSchedule initialRate finalRateRounding negativeInterestRateTreatment")
	if rate.textAt("negativeInterestRateTreatment") == "ZeroInterestRateMethod" || len(rate.all("spreadSchedule")) > 1 {
		p.trade.CannotPrice("a rate with a floor or with two spreads is not priced")
	}
	if spread := rate.at("spreadSchedule"); spread != nil {
		l.Rate = p.stepped(spread)
	}
	f := &swap.Floating{Index: swap.Index{Name: p.text(rate, "floatingRateIndex")}}
	l.Floating, f.IsOvernight = f, f.Index.IsCompounded()
	resets := p.required(stream, "resetDates")
	p.readFixingDates(resets.at("fixingDates"), f)
	if f.IsOvernight {
		return
	}
	if tenors := p.tenors(rate.all("indexTenor")); tenors != nil {
		f.Index.Tenor = tenors[0]
	}
	months, ok := swap.ParseFrequency(p.period(p.required(resets, "resetFrequency")))
	if !ok || months != l.Schedule.Months || resets.textAt("resetRelativeTo") == "CalculationPeriodEndDate" {
		p.trade.CannotPrice("a rate that is averaged, or is fixed at the end of its period, is not priced")
	}
	if rate.at("initialRate") != nil {
		f.Initial = new(p.number(rate, "initialRate"))
	}
	p.readStubs(stream.at("stubCalculationPeriodAmount"), l)
	for _, observation := range stream.at("cashflows").find("rateObservation") {
		if observation.at("observedRate") == nil || observation.at("adjustedFixingDate") == nil {
			continue
		}
		// CME writes zero for a rate that is not fixed yet, and a rate after the message's own date can only be a forecast.
		observed := swap.Step{Date: p.date(observation, "adjustedFixingDate"), Value: p.number(observation, "observedRate")}
		if !observed.Value.IsZero() && observed.Date <= cmp.Or(p.optionalDate(p.root, "header/creationTimestamp"), observed.Date) {
			f.Observed = append(f.Observed, observed)
		}
	}
}

func (p product) readFixingDates(offset *element, f *swap.Floating) {
	f.FixingLag, f.Centers = -p.businessDays(offset), p.centers(offset)
}

func (p product) readStubs(stubs *element, l *swap.Leg) {
	first, last := stubs.at("initialStub"), stubs.at("finalStub")
	p.allow(first, "floatingRate stubRate")
	p.allow(last, "floatingRate")
	for _, rate := range stubs.find("floatingRate") {
		p.allow(rate, "floatingRateIndex indexTenor")
	}
	l.Floating.FirstStub, l.Floating.LastStub = p.tenors(first.find("indexTenor")), p.tenors(last.find("indexTenor"))
	if first.at("stubRate") != nil {
		l.Floating.Initial = new(p.number(first, "stubRate"))
	}
}
