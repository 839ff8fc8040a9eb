package headroom_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/test/fpmltest"
	"github.com/cdmlgate/cdmlgate/producers"
)

// register returns CME's register with a swap of two years for each "ID PRODUCT".
func register(date cdml.Date, trades ...string) string {
	text := "Value Date,Firm ID,ORIGIN,Position Account ID,Cleared Trade ID,Currency,NPV Adjusted,Previous NPV Adjusted,PRODUCT_TYPE"
	for _, leg := range []string{",LEG1_", ",LEG2_"} {
		text += leg + strings.Join(strings.Fields("TYPE DIRECTION NOTIONAL START_DATE MAT_DATE CALC_FREQ PAY_FREQ DAYCOUNT FIXED_RATE INDEX CURRENT_PERIOD_RATE"), leg)
	}
	const dates = "20000,2026-03-02,2028-03-02,6M,6M,ACT/360"
	for _, trade := range trades {
		id, product, _ := strings.Cut(trade, " ")
		text += fmt.Sprintf("\n%s,4Q0,CUST,C,%s,USD,0,0,%s,FIXED,R,%[4]s,3.6,,,FLOAT,P,%[4]s,,USD-TERM,0.036", date, id, product, dates)
	}
	return text + "\n"
}

func lchSwaps(date cdml.Date) string {
	text := "CobDate\tLchMatchedTradeRef\tCurrency\tTradePV01\tProductType\tNotionalAmount\tMaturityDate\tParty_A_Account"
	for _, party := range []string{"\tParty_A_", "\tParty_B_"} {
		text += party + strings.Join(strings.Fields("LegType Rate IndexName DayCountFraction EffectiveDate PmtFrequency"), party)
	}
	return text + "\n" + date.String() + "\tL1\tUSD\t0\tIRS\t20000\t2028-06-16\tH\tFIX\t0.05\t\tACT/360\t2026-06-16\t6M\tFLT\t0\tTERM\tACT/360\t2026-06-16\t6M\n"
}

func (h *fixture) deliver(path, content string) {
	h.Put("inbox/"+strings.Replace(path, "DATE", h.date.Time().Format("20060102"), 1), content)
	_, err := h.App().Receiver.Receive(h.t.Context(), inbox.Scan{})
	require.NoError(h.t, err)
}

func TestTheCCPsReportsAreOpeningTrades(t *testing.T) {
	h := newConsentFixture(t, "opening: ccp, max_days_back: 1")
	h.deliver("CME/IRSTR_4Q0_DATE_EOD.csv", register(h.date, "C1 SWAP", "C2 SWAPTION"))
	h.deliver("LCH/DATE_REP00084.TXT", lchSwaps(h.date))
	assert.Equal(t, "A 2, B 0, C 2 without the risk of C2, H 1", h.report("portfolio trades note"))
	assert.Regexp(t, `C1 -?\d.*C2 not priced: PRODUCT_TYPE is SWAPTION.*L1 -5\d\d\.`, strings.Join(h.List("otc/trades", h.date, "trade_id npv note"), ", "))
	h.open("C C2 7")
	assert.Equal(t, "A 0, B 0, C 2, H 1", h.report("portfolio trades note"), "our own vector stands in for the swaption")
	assert.Contains(t, h.answer("requestConsent", "M1", "", swapOfB("T1")), "<consentGranted")

	h.date++
	h.deliver("CME/IRSTR_4Q0_DATE_EOD.csv", register(h.date, "C1 SWAP"))
	assert.Equal(t, "A 0, B 1, C 2, H 1", h.report("portfolio trades note"), "LCH is late, so its last report and the decisions since then still count")
	h.date++
	h.deliver("CME/IRSTR_4Q0_DATE_EOD.csv", register(h.date, "C1 SWAP"))
	_, err := h.try(otc.Order{Action: otc.New}, "B T9 1")
	require.ErrorContains(t, err, "the last opening trades are of 2026-03-12", "our own trades do not drop out in silence")
	h.open()
	assert.Equal(t, "A 0, B 0, C 1, H 1 without the risk of L1", h.report("portfolio trades note"))
}

func TestACCPsFileIsTakenAsAFileOfSwaps(t *testing.T) {
	h := newConsentFixture(t, "")
	require.Empty(t, h.put("IRSTR_4Q0_20260312_EOD.csv", register(h.date, "C1 SWAP")))
	require.Empty(t, h.put("20260312_REP00084.TXT", lchSwaps(h.date)))
	require.Empty(t, h.put("swaps_20260312_b.xml", fpmltest.Message("clearingConfirmed", "M1", "", swapOfB("T1"))))
	assert.Equal(t, "A 2, B 1, C 1, H 1", h.report("portfolio trades note"))
	assert.Regexp(t, `line 2.*LEG1_NOTIONAL.*2x`, h.put("swaps_20260312.csv", strings.Replace(register(h.date, "C9 SWAP"), "20000", "2x", 1)))
}

func TestLegsAccrueFromTheirTerms(t *testing.T) {
	h := newFixture(t, "")
	accrued := func(content string) (all []string) {
		legs, err := h.App().Headroom.Legs(t.Context(), h.date+14, producers.MemoryFile("in", []byte(content)))
		require.NoError(t, err)
		for _, leg := range legs {
			all = append(all, strings.TrimSpace(fmt.Sprint(leg.Number, " ", leg.Interest, " ", leg.Remark())))
		}
		return all
	}
	assert.Equal(t, []string{"1 20", "2 -20", "0 <nil> PRODUCT_TYPE is CAP, which is not priced"}, accrued(register(h.date, "C1 SWAP", "C2 CAP")))
	assert.Equal(t, []string{"1 0", "2 0"}, accrued(strings.NewReplacer("2026-03-12", "12/03/2026", "2028-06-16", "06/06/2028", "2026-06-16", "06/06/2026").Replace(lchSwaps(h.date))))
	message := fpmltest.Message("clearingConfirmed", "M1", "", swapOfB("T1"))
	assert.Regexp(t, `^2 <nil> .*no USD-TERM on 2026-03-12`, accrued(message)[1])
	require.Empty(t, h.put("fixings.csv", "Date,Index,Rate\n2026-03-12,TERM,1.8\n"))
	assert.Equal(t, []string{"1 20", "2 -10"}, accrued(message))
}

func TestALateCCPsReportInOurOwnFolderStillCounts(t *testing.T) {
	h := newConsentFixture(t, "")
	h.put("20260312_REP00084.TXT", lchSwaps(h.date)+"Report Creation Date/Time\t12/03/2026 20:00\nNumber of Rows\t1\n")
	h.date++
	h.put("IRSTR_4Q0_20260313_EOD.csv", register(h.date, "C1 SWAP"))
	assert.Equal(t, "A 2, B 0, C 1, H 1", h.report("portfolio trades note"))
}

func TestAnEndOfDayReportIsNotChangedAgainByTheDecisionsOfItsDay(t *testing.T) {
	h := newConsentFixture(t, "opening: ccp")
	h.limits("C,1000,")
	h.deliver("CME/IRSTR_4Q0_DATE_EOD.csv", register(h.date, "C1 SWAP"))
	h.date++
	h.open()
	h.order(otc.Order{Action: otc.Terminate, IDs: []string{"C1"}, Remaining: decimal.New(5, -1)})
	h.answer("requestConsent", "M1", "X", fpmltest.Swap{ID: "T1", Account: "C", Notional: 1}.Trade())
	h.answer("clearingConfirmed", "M2", "X", fpmltest.Reference("C2"))
	assert.Equal(t, []string{"C1 TERMINATED", "C1/1 CLEARED", "T1 CLEARED"}, h.List("otc/trades", h.date, "trade_id state"))
	h.deliver("CME/IRSTR_4Q0_DATE_EOD.csv", register(h.date, "C1 SWAP", "C2 SWAP"))
	assert.Equal(t, []string{"C1 CLEARED", "C2 CLEARED", "T1 ABSENT"}, h.List("otc/trades", h.date+1, "trade_id state"))
}
