// Package fpmltest writes FpML messages for tests.
package fpmltest

import "fmt"

// Swap is a dollar swap of two years from 16 March 2026, between the firm and a CCP.
type Swap struct {
	ID, Account string
	Notional    int
	PaysFixed   bool
}

func (s Swap) stream(isPaid bool, rate, resets string) string {
	payer, receiver := "ccp", "firm"
	if isPaid {
		payer, receiver = receiver, payer
	}
	const adjust = `<businessDayConvention>MODFOLLOWING</businessDayConvention><businessCentersReference href="centers"/>`
	const half = `<periodMultiplier>6</periodMultiplier><period>M</period>`
	return fmt.Sprintf(`<swapStream><payerPartyReference href="%s"/><receiverPartyReference href="%s"/>
<calculationPeriodDates><effectiveDate><unadjustedDate>2026-03-16</unadjustedDate></effectiveDate>
<terminationDate><unadjustedDate>2028-03-16</unadjustedDate><dateAdjustments>%[3]s</dateAdjustments></terminationDate>
<calculationPeriodDatesAdjustments>%[3]s</calculationPeriodDatesAdjustments>
<calculationPeriodFrequency>%[4]s<rollConvention>16</rollConvention></calculationPeriodFrequency></calculationPeriodDates>
<paymentDates><paymentFrequency>%[4]s</paymentFrequency><payRelativeTo>CalculationPeriodEndDate</payRelativeTo></paymentDates>%[5]s
<calculationPeriodAmount><calculation><notionalSchedule><notionalStepSchedule>
<initialValue>%[6]d</initialValue><currency>USD</currency></notionalStepSchedule></notionalSchedule>
%[7]s<dayCountFraction>ACT/360</dayCountFraction></calculation></calculationPeriodAmount></swapStream>
`, payer, receiver, adjust, half, resets, s.Notional, rate)
}

// Reference returns only the id of a trade.
func Reference(id string) string {
	return "<tradeReferenceInformation>" + identifier(id) + "</tradeReferenceInformation>"
}

func identifier(id string) string {
	return `<partyTradeIdentifier><partyReference href="ccp"/><tradeId>` + id + "</tradeId></partyTradeIdentifier>"
}

// Trade returns the swap as a trade, with its account.
func (s Swap) Trade() string {
	const resets = `<resetDates><resetRelativeTo>CalculationPeriodStartDate</resetRelativeTo>
<fixingDates><periodMultiplier>-2</periodMultiplier><period>D</period><businessCenters id="centers"><businessCenter>USNY</businessCenter></businessCenters></fixingDates>
<resetFrequency><periodMultiplier>6</periodMultiplier><period>M</period></resetFrequency></resetDates>`
	return "<trade><tradeHeader>" + identifier(s.ID) + "<tradeDate>2026-03-12</tradeDate></tradeHeader>\n<swap>" +
		s.stream(s.PaysFixed, "<fixedRateSchedule><initialValue>0.036</initialValue></fixedRateSchedule>", "") +
		s.stream(!s.PaysFixed, "<floatingRateCalculation><floatingRateIndex>USD-TERM</floatingRateIndex></floatingRateCalculation>", resets) +
		`</swap></trade><account><accountId>` + s.Account + `</accountId><servicingParty href="firm"/></account>`
}

// Message returns a message such as requestConsent. The correlation id may be "".
func Message(kind, id, correlation, body string) string {
	if correlation != "" {
		body = `<correlationId correlationIdScheme="urn:test">` + correlation + "</correlationId>" + body
	}
	return fmt.Sprintf(`<%s xmlns="http://www.fpml.org/FpML-5/confirmation" fpmlVersion="5-11">
<header><messageId messageIdScheme="urn:test">%s</messageId><sentBy>CLEARER</sentBy><sendTo>FIRM</sendTo><creationTimestamp>2026-03-12T09:00:00Z</creationTimestamp></header>
%s
<party id="ccp"><partyId>CLEARER</partyId></party><party id="firm"><partyId>FIRM</partyId></party></%[1]s>`, kind, id, body)
}

// Curves is a history in which dollar rates rise by ten basis points and then fall back, up to 12 March 2026.
const Curves = "Date,Currency,Term,Value\n2026-03-10,USD,1Y,0.036\n2026-03-11,USD,1Y,0.037\n2026-03-12,USD,1Y,0.036\n"
