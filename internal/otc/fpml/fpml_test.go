package fpml

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/test/fpmltest"
	"github.com/cdmlgate/cdmlgate/producers"
)

var request = fpmltest.Message("requestConsent", "M&amp;1", "", fpmltest.Swap{ID: "T1", Account: "A", Notional: 1000, PaysFixed: true}.Trade())

func read(text string) (*Message, error) { return Read(producers.MemoryFile("in.xml", []byte(text))) }

func TestASwapIsReadFromOurSide(t *testing.T) {
	m, err := read("\ufeff<cme:FpML xmlns:cme='urn:cme'>" + request + "</cme:FpML>")
	require.NoError(t, err)
	require.Len(t, m.Trades, 1)
	trade := m.Trades[0]
	assert.Equal(t, "requestConsent M&1 T1 A USD ", fmt.Sprint(m.Event, " ", m.ID.Value, " ", trade.ID, " ", trade.Portfolio, " ", trade.Currency, " ", trade.Unpriced))
	assert.True(t, trade.Legs[0].IsPaid)
	assert.Equal(t, "0.036", trade.Legs[0].Rate.Initial.String())
	assert.Equal(t, &swap.Floating{Index: swap.Index{Name: "USD-TERM"}, FixingLag: 2, Centers: swap.Centers{"USNY"}}, trade.Legs[1].Floating)
}

func TestTermsBeyondTheModelAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"swap>", "swaption>", "the product swaption"},
		{"</floatingRateIndex>", "</floatingRateIndex><capRateSchedule/>", "capRateSchedule"},
		{"</swap>", "<cancelableProvision/></swap>", "cancelableProvision"},
		{"USD-TERM", "BRL-CDI", "BRL"},
		{"ACT/360", "BUS/252", "BUS/252"},
		{"CalculationPeriodStartDate", "CalculationPeriodEndDate", "fixed at the end"},
		{"USNY", "XXYY", "XXYY"},
		{"0.036", "3.6", "360% is not a rate"},
		{"2028-03-16", "2025-03-16", "must end after its start"},
		{`<party id="ccp"><partyId>CLEARER</partyId></party><party id="firm"><partyId>FIRM`, `<party id="ccp"><partyId>X</partyId></party><party id="firm"><partyId>Y`, ""},
	} {
		m, err := read(strings.ReplaceAll(request, c[0], c[1]))
		require.NoError(t, err, c[1])
		assert.Contains(t, m.Trades[0].Unpriced, c[2])
		assert.Equal(t, c[2] == "", m.Trades[0].Legs != nil, c[1])
	}
}

func TestOnlyRatesThatWereFixedAreTakenFromCashflows(t *testing.T) {
	var observations string
	for _, o := range [][2]string{{"2026-03-11", "0.02"}, {"2026-03-12", "0"}, {"2026-03-13", "0.03"}} {
		observations += "<rateObservation><adjustedFixingDate>" + o[0] + "</adjustedFixingDate><observedRate>" + o[1] + "</observedRate></rateObservation>"
	}
	m, err := read(strings.ReplaceAll(request, "</swapStream>", "<cashflows>"+observations+"</cashflows></swapStream>"))
	require.NoError(t, err)
	assert.Equal(t, "[{2026-03-11 0.02}]", fmt.Sprint(m.Trades[0].Legs[1].Floating.Observed))
}

func TestAMalformedMessageIsRefusedAtItsLine(t *testing.T) {
	for _, c := range [][3]string{
		{">1000<", ">1,000<", `line 11.*initialValue.*1,000.*not a number`},
		{"2028-03-16", "2028-02-30", `line 6.*unadjustedDate.*2028-02-30`},
		{"M&amp;1", "", `line 2.*messageId.*empty`},
		{`id="centers"`, "", `no element has the id "centers"`},
		{"<tradeId>T1</tradeId>", "", `it has no tradeId`},
		{"</requestConsent>", "", `requestConsent`},
		{"</requestConsent>", "</requestConsent>" + request, `id "centers" too`},
		{request, "<note/>", `not an FpML document with a trade`},
	} {
		_, err := read(strings.ReplaceAll(request, c[0], c[1]))
		assert.Regexp(t, `in.xml.*`+c[2], err)
	}
}

func TestAnAnswerRepeatsTheIDsAsText(t *testing.T) {
	m, err := read(request)
	require.NoError(t, err)
	text, err := Answer{Request: m.Header, ID: "A1", ReasonCode: "Limit", Refusal: strings.Repeat("<", 300)}.XML()
	require.NoError(t, err)
	answer, _, err := parse(producers.MemoryFile("answer.xml", text))
	require.NoError(t, err)
	assert.Equal(t, []string{"consentRefused", "M&1", "M&1", "FIRM", "CLEARER", strings.Repeat("<", 254) + "…"}, []string{answer.name, answer.textAt("header/inReplyTo"),
		answer.textAt("correlationId"), answer.textAt("header/sentBy"), answer.textAt("header/sendTo"), answer.textAt("reason/description")})
}

func FuzzRead(f *testing.F) {
	f.Add(request)
	f.Add(fpmltest.Message("clearingRefused", "M", "C", fpmltest.Reference("T")))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := read(text)
		if err != nil {
			return
		}
		for _, trade := range m.Trades {
			assert.True(t, trade.Unpriced != "" || trade.Check() == nil)
			for _, leg := range trade.Legs {
				assert.NotEmpty(t, leg.Coupons(calendar.New(nil)))
			}
		}
	})
}
