package etd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

func TestOffsettingMethods(t *testing.T) {
	rows := []string{"1 A FUT 2 100", "2 A FUT 3 101", "3 A FUT -4 104", "4 A FUT 1 90"}
	for method, want := range map[string]struct{ closures, open string }{
		"fifo": {"offset 1/3 2 80, offset 2/3 2 60", "2 1, 4 1"},
		"lifo": {"offset 2/3 3 90, offset 1/3 1 40", "1 1, 4 1"}, // trade 4 comes after the sale
		"none": {"", "1 2, 2 3, 3 -4, 4 1"},
	} {
		b := newBooks(t)
		b.rules.Offsetting = []config.Offsetting{{Selection: config.Selection{Account: "B"}, Method: "none"}, {Method: method}, {Method: "none"}}
		b.book(rows...)
		assert.Equal(t, want.closures, b.closures(), method)
		assert.Equal(t, want.open, b.open(), method)
	}
}

func TestAPositionTurnsFromShortToLong(t *testing.T) {
	b := newBooks(t).book("1 A FUT -2 100", "2 A FUT 5 103", "3 A FUT -1 101")
	assert.Equal(t, "offset 1/2 -2 -60, offset 2/3 1 -20", b.closures())
	assert.Equal(t, "2 2", b.open())
	assert.Equal(t, "NPV -60, REALIZED_PL -80", b.cash())
	assert.Equal(t, "offset with 2", slices.Collect(b.day.Postings())[0].Note)
}

func TestOnlyOneHoldingOffsets(t *testing.T) {
	b := newBooks(t).book("1 A FUT 1 100", "2 B FUT -1 100", "3 A FUT -1 100 at=L", "4 A CALL -1 2")
	assert.Empty(t, b.closures())
	assert.Equal(t, "4 -1, 1 1, 3 -1, 2 -1", b.open(), "the trades are in the order of their holdings")
}

func TestABackdatedTradeIsOlder(t *testing.T) {
	b := newBooks(t).book("1 A FUT 1 100", "2 A FUT 1 101 traded=-1", "3 A FUT -1 102")
	assert.Equal(t, "offset 2/3 1 10", b.closures())
}

func TestAForwardIsNotOffset(t *testing.T) {
	b := newBooks(t)
	b.change("FUT", func(p *Product) { p.Discounted = true })
	assert.Equal(t, "1 1, 2 -1", b.book("1 A FUT 1 100", "2 A FUT -1 101").open())
}

func TestOffsettingOptions(t *testing.T) {
	b := newBooks(t).book("1 A CALL 2 3", "2 A CALL -2 5")
	assert.Equal(t, "A -60, A 100", b.posted(Premium), "a conventional option is paid for at each trade")
	assert.Equal(t, "offset 1/2 2 0", b.closures())

	b = newBooks(t).book("1 A PUT 2 3", "2 A PUT -2 5")
	assert.Equal(t, "A 40", b.posted(Premium), "a futures-style option is paid for at its close")
}

func TestOffsettingOrder(t *testing.T) {
	// One lot is sold against five buys. The order picks the buy.
	rows := []string{"T9 A FUT 3 102", "T10 A FUT 2 101", "T8 A FUT 4 103", "T11 A FUT 3 102 traded=-1", "T7 A FUT 3 101", "S A FUT -1 100"}
	for _, c := range []struct {
		method string
		order  []string
		want   string
	}{
		{"fifo", []string{"trade_date"}, "T11"},
		{"fifo", []string{"-trade_date"}, "T9"},
		{"fifo", []string{"price"}, "T10"},
		{"fifo", []string{"-price"}, "T8"},
		{"fifo", []string{"price", "-quantity"}, "T7"},
		{"fifo", []string{"quantity"}, "T10"},
		{"fifo", []string{"trade_id"}, "T7"},
		{"fifo", []string{"-trade_id"}, "T11"},
		{"lifo", []string{"price"}, "T8"},
	} {
		b := newBooks(t)
		b.rules.Offsetting = []config.Offsetting{{Method: c.method, Order: c.order}}
		b.book(rows...)
		require.Len(t, b.day.Closures, 1)
		assert.Equal(t, c.want, b.day.Closures[0].Trade, "%s %v", c.method, c.order)
	}
}

func TestOffsettingPasses(t *testing.T) {
	for _, c := range []struct {
		passes []string
		want   string
	}{
		{[]string{config.OpenOpen}, "offset OLDSELL/OLDBUY -1 0"},
		{[]string{config.NewNew}, "offset BUY/SELL 1 0, offset BUY/CLOSE 1 0"},
		{[]string{config.NewOpen}, "offset OLDSELL/BUY -1 0, offset OLDBUY/SELL 1 0"},
		{[]string{config.ClosingOpening}, "offset BUY/CLOSE 1 0"},
		{[]string{config.ClosingOpen}, "offset OLDBUY/CLOSE 1 0"},
		{[]string{config.ClosingOpen, config.NewNew}, "offset OLDBUY/CLOSE 1 0, offset BUY/SELL 1 0"},
	} {
		b := newBooks(t)
		b.rules.Offsetting = []config.Offsetting{{Method: "none"}}
		b.book("OLDSELL A FUT -1 100", "OLDBUY A FUT 1 100")
		b.rules.Offsetting = []config.Offsetting{{Passes: c.passes}}
		b.book("BUY A FUT 2 100", "SELL A FUT -1 100", "CLOSE A FUT -1 100 closing")
		assert.Equal(t, c.want, b.closures(), "%v", c.passes)
	}
}
