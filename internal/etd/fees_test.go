package etd

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
)

func TestFeeTiers(t *testing.T) {
	tiers := []config.Tier{{Rate: number("3")}, {Above: 10, Rate: number("2")}, {Above: 20, Rate: number("1")}}
	for _, c := range []struct {
		lots             int
		whole, graduated string
	}{
		{1, "-3", "-3"},
		{10, "-30", "-30"}, // "above 10" does not include 10
		{11, "-22", "-32"},
		{20, "-40", "-50"},
		{21, "-21", "-51"},
		{-21, "-21", "-51"}, // a sale pays the same
	} {
		fee := config.Fee{Type: "WHOLE", Role: config.ClientRole, Tiers: tiers}
		graduated := config.Fee{Type: "GRADUATED", Role: config.ClientRole, Tiers: tiers, Graduated: true}
		b := newBooks(t)
		b.rules.Fees = []config.Fee{fee, graduated}
		b.book(fmt.Sprintf("1 A FUT %d 100", c.lots))
		assert.Equal(t, "GRADUATED "+c.graduated+", WHOLE "+c.whole, b.cash(), "%d lots", c.lots)
	}
}

func TestAFeeIsRoundedOnceInItsOwnCurrency(t *testing.T) {
	yen := flatFee("YEN", "0.5")
	yen.Currency = "JPY"
	b := newBooks(t)
	b.rules.Fees = []config.Fee{flatFee("HALF", "0.125"), flatFee("LESS", "0.1248"), yen}
	// 5 lots come to 0.625, 0.624 and 2.5.
	assert.Equal(t, "HALF -0.63, LESS -0.62, YEN -3", b.book("1 A FUT 5 100").cash())
	assert.Equal(t, "EUR, EUR, JPY", describe(slices.Collect(b.day.Postings()), func(p Posting) string { return p.Currency }))
}

func TestAMinimumMakesUpWhatTheOtherFeesLack(t *testing.T) {
	dollars, passed := flatFee("OTHER", "1"), firmFee("OTHER", "1")
	dollars.Currency, passed.PassThrough = "USD", true
	for name, c := range map[string]struct {
		other   config.Fee
		related []string
		want    string
	}{
		"the total is short":          {flatFee("OTHER", "1"), nil, "A -8"}, // 2 x 5 - 2 x 1
		"the total is just reached":   {flatFee("OTHER", "3"), nil, "A -4"},
		"its own rate is still paid":  {flatFee("OTHER", "4"), nil, "A -4"},
		"a related fee counts":        {flatFee("OTHER", "1"), []string{"OTHER"}, "A -8"},
		"an unrelated fee does not":   {flatFee("OTHER", "1"), []string{"THIRD"}, "A -10"},
		"nor one in another currency": {dollars, nil, "A -10"},
		"nor one that the firm pays":  {firmFee("OTHER", "1"), nil, "A -10"},
		"unless it is passed through": {passed, nil, "A -8"},
	} {
		commission := flatFee("COMMISSION", "2")
		commission.MinimumTotal, commission.Related = number("5"), c.related
		b := newBooks(t)
		b.rules.Fees = []config.Fee{commission, c.other}
		assert.Equal(t, c.want, b.book("1 A FUT -2 100").posted("COMMISSION"), name)
	}
}

func TestTheFirstRuleThatSelectsATradeCounts(t *testing.T) {
	for selection, want := range map[config.Selection]string{
		{}:                  "A -1",
		{CCP: "EUREX"}:      "A -1",
		{CCP: "CME"}:        "A -7",
		{Exchange: "XEUR"}:  "A -1",
		{Exchange: "XNYM"}:  "A -7",
		{Product: "F[1]"}:   "A -1", // its own name, although it reads as a pattern
		{Product: "F*"}:     "A -1",
		{Product: "C*"}:     "A -7",
		{Account: "A"}:      "A -1",
		{Account: "P"}:      "A -1",
		{Account: "B"}:      "A -7",
		{Counterparty: "K"}: "A -1",
		{Counterparty: "L"}: "A -7",
	} {
		special := flatFee("FEE", "1")
		special.Selection = selection
		b := newBooks(t)
		b.list(Product{ID: "F[1]", Type: Future})
		b.quote("F[1]=100")
		b.rules.Accounts, b.rules.Fees = family(), []config.Fee{special, flatFee("FEE", "7")}
		assert.Equal(t, want, b.book("1 A F[1] 1 100").posted("FEE"), "%+v", selection)
	}
}

func TestWhoPaysAFeeAndInWhichBucket(t *testing.T) {
	commission, passed := flatFee("FEE", "1"), firmFee("PASSED", "4")
	commission.Commission, passed.PassThrough, passed.BillingDay = true, true, 1
	b := newBooks(t)
	b.rules.Fees = []config.Fee{commission, firmFee("FEE", "2"), passed}
	b.book("1 A FUT 1 100")
	assert.Equal(t, "FEE -1, PASSED -4", b.cash())
	assert.Equal(t, "1 Commissions -1 false 2026-03-16, 1 Fees -2 true 2026-03-16, 1 Fees -4 false 2026-03-16, 1 Fees -4 true 2026-04-01",
		describe(slices.Collect(b.day.Postings()), func(p Posting) string {
			return fmt.Sprint(p.Trade, " ", p.Bucket, " ", p.Amount, " ", p.PaidByFirm, " ", p.Settles)
		}))
	assert.Empty(t, b.book().cash(), "a trade is charged once")
}

// billedMonthly has a fee of 2 that settles on a business day of the next month, and a trade of 3 lots on a date.
func billedMonthly(t *testing.T, billingDay int, date cdml.Date) *books {
	fee := flatFee("FEE", "2")
	fee.BillingDay = billingDay
	b := newBooks(t)
	b.rules.Fees, b.date = []config.Fee{firmFee("FEE", "0"), flatFee("OTHER", "0"), fee}, date
	return b.book("1 A FUT 3 100")
}

func (b *books) accrued() string {
	return describe(b.day.Accrued, func(p Posting) string { return fmt.Sprint(p.Amount, " on ", p.Settles) })
}

func TestBillingDate(t *testing.T) {
	// The euro is closed on Good Friday, 3 April, and on Easter Monday.
	assert.Equal(t, "-6 on 2026-04-07", billedMonthly(t, 3, monday).accrued())
	assert.Equal(t, "-6 on 2026-04-01", billedMonthly(t, 1, cdml.NewDate(2026, 3, 31)).accrued())
	assert.Equal(t, "-6 on 2026-02-02", billedMonthly(t, 1, cdml.NewDate(2026, 1, 30)).accrued())
	assert.Equal(t, "-6 on 2026-07-01", billedMonthly(t, 1, cdml.NewDate(2026, 6, 1)).accrued())
}

func TestAnAccruedFeeReachesTheBalanceOnItsDay(t *testing.T) {
	b := billedMonthly(t, 1, cdml.NewDate(2026, 3, 30))
	assert.Empty(t, b.cash())
	b.list(Product{ID: "BUND", Type: Future})
	b.quote("BUND=100")
	assert.Empty(t, b.book("2 A BUND 1 100").cash())
	assert.Equal(t, "-8 on 2026-04-01", b.accrued(), "one bill has all the products")
	assert.Empty(t, b.day.Billed)
	b.quote("BUND=100")
	assert.Equal(t, "FEE -8", b.book().cash())
	assert.Empty(t, b.accrued())
}

func TestRefundOfAFee(t *testing.T) {
	const cancel = "1 A FUT 3 100 CANCEL"

	b := billedMonthly(t, 1, cdml.NewDate(2026, 3, 30)).book(cancel)
	assert.Empty(t, b.accrued(), "a fee that is not billed yet leaves the bill")
	assert.Empty(t, b.cash())

	b = billedMonthly(t, 2, cdml.NewDate(2026, 3, 31)).book(cancel)
	assert.Empty(t, b.accrued(), "also in the month of the bill")

	b = billedMonthly(t, 1, cdml.NewDate(2026, 3, 31)).book(cancel)
	assert.Equal(t, "FEE -6", b.cash(), "on the billing day it is too late")
	assert.Equal(t, "6 on 2026-05-04", b.accrued())

	b = billedMonthly(t, 1, cdml.NewDate(2026, 3, 31)).book()
	b.rules.Fees = nil
	assert.Equal(t, "FEE 6", b.book(cancel).cash(), "with no rule left, there is no next bill")

	b = billedMonthly(t, 0, monday)
	b.rules.Fees[2].BillingDay = 1
	assert.Equal(t, "FEE 6", b.book(cancel).cash(), "what was paid at once is refunded at once")
	assert.Equal(t, tuesday, slices.Collect(b.day.Postings())[0].Settles)
}

func TestATradeWithNoFeeIsHeldBack(t *testing.T) {
	passed := firmFee("FEE", "1")
	passed.PassThrough = true
	for name, c := range map[string]struct {
		fees       []config.Fee
		row, lacks string
	}{
		"no client fee":               {[]config.Fee{firmFee("FEE", "1")}, "1 C FUT 1 100", "client"},
		"no counterparty fee":         {[]config.Fee{flatFee("FEE", "1")}, "1 C FUT 1 100", "counterparty"},
		"one fee passed through":      {[]config.Fee{passed}, "1 C FUT 1 100", ""},
		"the parent allows none":      {[]config.Fee{firmFee("FEE", "1")}, "1 A FUT 1 100", ""},
		"the counterparty does":       {[]config.Fee{flatFee("FEE", "1")}, "1 C FUT 1 100 at=L", ""},
		"the error account":           {[]config.Fee{firmFee("FEE", "1")}, "1 NOBODY FUT 1 100", ""},
		"the error account, at a CCP": {nil, "1 NOBODY FUT 1 100", "counterparty"},
	} {
		b := newBooks(t)
		b.rules = config.ETD{Accounts: family(), Counterparties: []config.ETDAccount{{ID: "K"}, {ID: "L", AllowNoFees: true}},
			Fees: c.fees, CheckFees: []string{config.ClientRole, config.CounterpartyRole}}
		b.rules.Accounts[0].AllowNoFees = true
		b.book(c.row)
		if c.lacks != "" {
			assert.Empty(t, b.open(), name)
			assert.Contains(t, b.said(), "error: trade 1 is held back, since no "+c.lacks+" fee fits it", name)
			b.rules.Fees = []config.Fee{passed}
			b.book()
		}
		assert.Equal(t, "1 1", b.open(), name)
	}
}
