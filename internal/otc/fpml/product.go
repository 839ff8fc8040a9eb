package fpml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// product reads the terms of one trade, as our party sees them.
type product struct {
	*document
	trade *swap.Trade
	party string // its id within the document
}

func (d *document) trade(e *element) Trade {
	header := e.at("tradeHeader")
	t := swap.Trade{ID: d.tradeID(header), TradeDate: d.optionalDate(header, "tradeDate"), At: d.file.At(e.line)}
	party, isSure := d.ourParty(e)
	if party == nil || len(e.children) < 2 {
		return d.reference(e)
	}
	var account string
	if found := d.account(e, party); found != nil {
		account = d.text(found, "accountId")
	}
	t.Portfolio = cmp.Or(account, d.text(party, "partyId"))
	p := product{d, &t, party.id}
	switch terms := e.children[1]; terms.name {
	case "swap":
		p.readSwap(terms)
	case "fra":
		p.readFRA(terms)
	default:
		t.CannotPrice("the product %s is not priced", terms.name)
	}
	for _, payment := range e.all("otherPartyPayment") {
		p.readFee(payment)
	}
	if t.Unpriced != "" {
		t.Legs = nil
	} else if err := t.Check(); err != nil {
		t.CannotPrice("%v", err)
	}
	if !isSure {
		t.Unpriced = cmp.Or(t.Unpriced, "the message does not say which side is ours; the legs are those of "+t.Portfolio)
	}
	return Trade{Trade: t, HasTerms: true, Account: account}
}

// allow makes the trade unpriced if an element has a child that is not among the names. Such a child may change what is paid.
func (p product) allow(e *element, names string) {
	if e == nil {
		return
	}
	allowed := strings.Fields(names)
	for _, child := range e.children {
		if !slices.Contains(allowed, child.name) {
			p.trade.CannotPrice("a swap with %s is not priced", child.name)
		}
	}
}

// term reads an element's text, or "" if it is missing, with parse. If that fails, the trade cannot be priced.
func term[T any](p product, name, text string, parse func(string) (T, bool)) T {
	value, ok := parse(text)
	if !ok {
		p.trade.CannotPrice("%s is %s, which is not priced", name, cmp.Or(text, "missing"))
	}
	return value
}

func (p product) setCurrency(parent *element) {
	code := p.text(parent, "currency")
	if len(code) != 3 || strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		p.fail(p.required(parent, "currency"), "it is not a currency's code")
	}
	p.trade.Currency = cmp.Or(p.trade.Currency, code)
	if code != p.trade.Currency {
		p.trade.CannotPrice("a swap in two currencies is not priced")
	}
}

func (p product) readSwap(e *element) {
	p.allow(e, "primaryAssetClass secondaryAssetClass productType productId assetClass swapStream additionalPayment")
	var legs []swap.Leg
	for _, stream := range e.all("swapStream") {
		legs = append(legs, p.leg(stream))
	}
	p.trade.Legs = legs
	for _, payment := range e.all("additionalPayment") {
		p.readFee(payment)
	}
}

func (p product) readFee(e *element) {
	isPaid := e.hrefAt("payerPartyReference") == p.party
	if !isPaid && e.hrefAt("receiverPartyReference") != p.party {
		return
	}
	p.setCurrency(p.required(e, "paymentAmount"))
	fee := swap.Step{Value: p.number(e, "paymentAmount/amount"), Date: cmp.Or(p.optionalDate(e, "paymentDate/adjustedDate"), p.optionalDate(e, "paymentDate/unadjustedDate"))}
	if isPaid {
		fee.Value = fee.Value.Neg()
	}
	p.trade.Fees = append(p.trade.Fees, fee)
}

func (p product) readFRA(e *element) {
	notional := p.required(e, "notional")
	p.setCurrency(notional)
	fixed := swap.Leg{
		IsPaid:   p.required(e, "buyerPartyReference").href == p.party,
		Notional: swap.Stepped{Initial: p.number(notional, "amount")},
		Rate:     swap.Stepped{Initial: p.number(e, "fixedRate")},
		DayCount: term(p, "dayCountFraction", p.text(e, "dayCountFraction"), swap.ParseDayCount),
		Schedule: swap.Schedule{Start: p.date(e, "adjustedEffectiveDate"), End: p.date(e, "adjustedTerminationDate"),
			PaidOn: p.date(e, "paymentDate/unadjustedDate"), PaymentAdjustment: p.adjustment(e.at("paymentDate/dateAdjustments"))},
	}
	floating := swap.Floating{Index: swap.Index{Name: p.text(e, "floatingRateIndex")}}
	p.readFixingDates(e.at("fixingDateOffset"), &floating)
	tenors := p.tenors(e.all("indexTenor"))
	if len(tenors) > 0 {
		floating.Index.Tenor = tenors[0]
	}
	if len(tenors) > 1 {
		floating.FirstStub = tenors
	}
	p.trade.Discounting = term(p, "fraDiscounting", p.text(e, "fraDiscounting"), swap.ParseDiscounting)
	p.trade.Legs = swap.FRALegs(fixed, floating)
}

func (p product) leg(stream *element) swap.Leg {
	p.allow(stream, `payerPartyReference payerAccountReference receiverPartyReference receiverAccountReference calculationPeriodDates paymentDates
		resetDates calculationPeriodAmount stubCalculationPeriodAmount principalExchanges cashflows settlementProvision`)
	if exchanges := stream.at("principalExchanges"); exchanges != nil && slices.ContainsFunc(exchanges.children, func(e *element) bool { return e.text == "true" || e.text == "1" }) {
		p.trade.CannotPrice("a swap that exchanges its principal is not priced")
	}
	amount := p.required(stream, "calculationPeriodAmount")
	p.allow(amount, "calculation")
	calculation := amount.at("calculation")
	if strings.HasPrefix(calculation.textAt("floatingRateCalculation/floatingRateIndex"), "BRL") || calculation.at("futureValueNotional") != nil {
		p.trade.CannotPrice("a BRL-CDI swap is not priced")
	}
	p.allow(calculation, "notionalSchedule fixedRateSchedule floatingRateCalculation dayCountFraction compoundingMethod")
	p.allow(calculation.at("notionalSchedule"), "notionalStepSchedule")
	if p.trade.Unpriced != "" {
		return swap.Leg{}
	}
	calculation = p.required(amount, "calculation")
	notional := p.required(calculation, "notionalSchedule/notionalStepSchedule")
	p.setCurrency(notional)
	l := swap.Leg{
		IsPaid:      p.required(stream, "payerPartyReference").href == p.party,
		Notional:    p.stepped(notional),
		DayCount:    term(p, "dayCountFraction", p.text(calculation, "dayCountFraction"), swap.ParseDayCount),
		Compounding: term(p, "compoundingMethod", calculation.textAt("compoundingMethod"), swap.ParseCompounding),
		Schedule:    p.schedule(stream),
	}
	if rate := calculation.at("floatingRateCalculation"); rate != nil {
		p.readFloating(stream, rate, &l)
	} else {
		l.Rate = p.stepped(p.required(calculation, "fixedRateSchedule"))
		p.allow(stream.at("stubCalculationPeriodAmount"), "calculationPeriodDatesReference")
	}
	return l
}

func (p product) stepped(e *element) swap.Stepped {
	s := swap.Stepped{Initial: p.number(e, "initialValue")}
	for _, step := range e.all("step") {
		s.Steps = append(s.Steps, swap.Step{Date: p.date(step, "stepDate"), Value: p.number(step, "stepValue")})
	}
	slices.SortStableFunc(s.Steps, func(a, b swap.Step) int { return cmp.Compare(a.Date, b.Date) })
	return s
}
