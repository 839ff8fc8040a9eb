package etd

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

func TestValuation(t *testing.T) {
	for _, c := range []struct{ mode, row, prices, want string }{
		{"", "1 A FUT 3 100", "FUT=102", "NPV 60"},
		{"", "1 A FUT -3 100", "FUT=102", "NPV -60"},
		{"ote", "1 A FUT 3 100", "FUT=102", "OTE 60"},
		{"", "1 A PUT 3 2", "PUT=3", "NPV 30"},
		{"", "1 A CALL 3 2", "CALL=3", "NOV 90, PREMIUM -60"},
		{"ote", "1 A CALL -3 2", "CALL=3", "NOV -90, PREMIUM 60"},
		{"", "1 A FUT 3 100.0004", "FUT=100.0005", "NPV 0.03"},              // a lot rounds to 1000.00 and to 1000.01
		{"", "1 A CALL 3 0.0004", "CALL=0.0005", "NOV 0.02, PREMIUM -0.01"}, // the whole 0.012 and 0.015 are rounded
	} {
		b := newBooks(t)
		b.rules.Accounts = family()
		b.rules.Accounts[0].Mode = c.mode
		b.quote(c.prices)
		assert.Equal(t, c.want, b.book(c.row).cash(), "%+v", c)
	}
}

func (b *books) balances() string {
	return describe(b.day.Closing(), func(p Posting) string { return fmt.Sprint(p.Client, " ", p.Bucket, " ", p.Amount) })
}

func TestEachValuationIsReversedTheNextDay(t *testing.T) {
	b := newBooks(t)
	b.rules.Accounts = []config.ETDAccount{{ID: "A"}, {ID: "B", Mode: "ote"}}
	b.quote("FUT=101")
	b.book("1 A FUT 1 100", "2 A FUT 1 99", "3 B FUT 2 100", "4 A CALL 1 3")
	b.quote("FUT=104 CALL=5")
	assert.Equal(t, "NOV 50, NOV_REV -20, NPV 90, NPV_REV -30, OTE 80, OTE_REV -20", b.book().cash())
	assert.Equal(t, "A NOV 50, A Option Premium -30, A Variation Margin 90, B OTE 80", b.balances())
	assert.Equal(t, tuesday, slices.Collect(b.day.Postings())[0].Settles)
	assert.Equal(t, "50", b.day.Value(b.trade("2")).String())
}

func TestAForwardIsDiscounted(t *testing.T) {
	b := newBooks(t)
	b.rules.Accounts = []config.ETDAccount{{ID: "A", Mode: "ote"}, {ID: "B"}}
	b.change("FUT", func(p *Product) { p.Discounted = true })
	require.ErrorContains(t, b.try("1 A FUT 1 99"), "FUT is a forward, and needs one")
	b.prices[monday]["FUT"] = Price{Value: number("100"), Discount: new(number("0.9865"))}
	assert.Equal(t, "DISC_FWD_OTE 9.87, NPV 10", b.book("1 A FUT 1 99", "2 B FUT 1 99").cash())
	assert.Equal(t, "DISC_FWD_OTE_REV -9.87, NPV 10, NPV_REV -10", b.book("1 A FUT 0 0 CANCEL").cash())
}

func TestEveryMissingPriceIsNamedOnce(t *testing.T) {
	b := newBooks(t).book("1 A FUT 1 100", "2 B FUT 1 100", "3 A CALL 1 2")
	b.quote("FUT= CALL=")
	require.EqualError(t, b.try(), "CALL has no price on 2026-03-17, and a missing price is never taken as zero\n"+
		"FUT has no price on 2026-03-17, and a missing price is never taken as zero")
}

func TestAnExpiredProductKeepsItsLastPrice(t *testing.T) {
	b := closedByCCP(t)
	b.quote("FUT=")
	require.ErrorIs(t, b.try(), errNoPrice, "on its expiry it needs a price")
	b.quote("FUT=102")
	b.book().quote("FUT=")
	assert.Equal(t, "A 40, A 180", b.book().posted(NPV))
	b.quote("FUT=103 PUT=")
	require.ErrorContains(t, b.try("5 A PUT 1 2"), "PUT has no price", "it has no last price")
	assert.Equal(t, "A 60, A 270", b.book().posted(NPV))
}

func TestAChangeInAProductsTerms(t *testing.T) {
	const refused = "cancel it, and book it with a new id"
	double := func(p *Product) { p.Multiplier = number("20") }
	for _, edit := range []func(*Product){double, func(p *Product) { p.Currency = "USD" }, func(p *Product) { p.FuturesStyle = !p.FuturesStyle }} {
		b := newBooks(t).book("1 A CALL 1 2")
		b.change("CALL", edit)
		require.ErrorContains(t, b.try(), refused)
		assert.Empty(t, b.book("1 A CALL 0 0 CANCEL", "2 A CALL 1 2").said())
	}

	b := newBooks(t).book("1 A PUT 1 2")
	b.change("PUT", func(p *Product) { p.FuturesStyle = false })
	require.ErrorContains(t, b.try(), refused)

	b = newBooks(t).book("1 A FUT 1 99", "2 B FUT 1 99")
	b.change("FUT", double)
	assert.Equal(t, "NPV 40, NPV_REV -20", b.book().cash())
	assert.Equal(t, "warning: the multiplier or the currency of FUT has changed, and its open trades are valued anew", b.said())

	b = closedByCCP(t)
	b.change("CALL", double)
	assert.Equal(t, "A 80, A 40", b.book().posted(NOV), "the CCP may change its own options")
}
