package calendar

import (
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
)

func date(t testing.TB, text string) cdml.Date {
	t.Helper()
	d, err := cdml.ParseDate(text)
	require.NoError(t, err)
	return d
}

func TestSettleDatesOverChristmas2013(t *testing.T) {
	for want, currencies := range map[string][]string{
		"2013-12-24": {"CAD", "EUR", "GBP", "USD"},
		"2013-12-25": {"JPY"},
		"2013-12-26": {"SGD"},
		"2013-12-27": {"AUD", "CHF", "HKD", "NZD", "PLN", "ZAR"},
		"2013-12-30": {"CZK", "DKK", "NOK", "SEK"},
	} {
		for _, currency := range currencies {
			got, covered := New(nil).SettleDate(currency, date(t, "2013-12-23"))
			assert.Equal(t, want, got.String(), currency)
			assert.True(t, covered, currency)
		}
	}
}

func TestSettleDate(t *testing.T) {
	set := New(map[string]Override{
		"JPY": {Holidays: []cdml.Date{date(t, "2036-01-01"), date(t, "2027-01-04")}},
		"CAD": {SettleLag: new(0)},
		"GBP": {SettleLag: new(3)},
		"MXN": {SettleLag: new(1), Holidays: []cdml.Date{date(t, "2026-09-16")}},
	})
	for _, c := range []struct {
		name, currency, report, want string
		covered                      bool
	}{
		{"over a long weekend", "USD", "2016-07-01", "2016-07-05", true},
		{"over Easter", "CHF", "2018-03-28", "2018-04-03", true},
		{"over a weekend", "JPY", "2014-03-13", "2014-03-17", true},
		{"from a holiday", "EUR", "2024-03-29", "2024-04-02", true},
		{"a configured holiday adds to the built-in ones", "JPY", "2026-12-30", "2027-01-06", true},
		{"a configured lag keeps the holidays", "GBP", "2026-12-23", "2026-12-30", true},
		{"no lag", "CAD", "2026-06-30", "2026-06-30", true},
		{"no lag on a holiday", "CAD", "2026-07-01", "2026-07-02", true},
		{"an unknown currency", "BRL", "2026-12-24", "2026-12-28", false},
		{"an unknown currency in a configured year", "MXN", "2026-09-15", "2026-09-17", true},
		{"an unknown currency in another year", "MXN", "2027-09-15", "2027-09-16", false},
		{"before the first year", "USD", "1995-07-03", "1995-07-04", false},
		{"from the eve of the first year", "AUD", "2009-12-31", "2010-01-05", true},
		{"into the first year", "AUD", "2009-12-30", "2010-01-04", false},
		{"out of the last year", "USD", "2035-12-31", "2036-01-01", false},
		{"out of the last year on the second day", "CHF", "2035-12-28", "2036-01-01", false},
		{"no lag on the last day of the last year", "CAD", "2035-12-31", "2035-12-31", true},
		{"an unknown currency before its configured year", "MXN", "2025-09-15", "2025-09-16", false},
		{"a holiday on the Monday three days before its date", "NZD", "2015-01-16", "2015-01-21", true},
		{"a lunar new year on a Sunday after 2011", "HKD", "2013-02-08", "2013-02-15", true},
		{"into a configured year", "JPY", "2035-12-28", "2036-01-03", true},
	} {
		got, covered := set.SettleDate(c.currency, date(t, c.report))
		assert.Equal(t, c.want, got.String(), c.name)
		assert.Equal(t, c.covered, covered, c.name)
	}
}

func TestMoneyMarketYear(t *testing.T) {
	for currency, days := range map[string]int{"GBP": 365, "JPY": 365, "CAD": 365, "USD": 360, "EUR": 360, "CHF": 360, "XXX": 360} {
		assert.Equal(t, days, MoneyMarketYear(currency), currency)
	}
}

func TestOverridesStayInTheirSet(t *testing.T) {
	holidays := []cdml.Date{date(t, "2026-03-03"), date(t, "2026-03-02")}
	configured := New(map[string]Override{"USD": {SettleLag: new(4), Holidays: holidays}}).For("USD")
	plain := New(nil).For("USD")

	assert.Equal(t, "2026-03-03", holidays[0].String(), "the caller's list keeps its order")
	assert.Equal(t, 4, configured.Lag())
	assert.False(t, configured.IsBusinessDay(holidays[1]))
	assert.Equal(t, 1, plain.Lag())
	assert.True(t, plain.IsBusinessDay(holidays[1]))
}

func TestAddAgreesWithTheListOfBusinessDays(t *testing.T) {
	const reach = 7
	for _, currency := range append(slices.Sorted(maps.Keys(systems)), "XXX") {
		c := New(nil).For(currency)
		var open []cdml.Date
		for d := date(t, "2034-01-01"); yearOf(d) <= lastYear+1; d++ {
			if c.IsBusinessDay(d) {
				open = append(open, d)
			}
		}
		for i := reach; i < len(open)-reach; i++ {
			for d := open[i-1] + 1; d <= open[i]; d++ {
				require.Equal(t, open[i], c.Add(d, 0), "%s %s", currency, d)
				require.Equal(t, open[i-reach], c.Add(d, -reach), "%s %s", currency, d)
				require.Equal(t, open[i+reach-1], c.Add(d-1, reach), "%s %s", currency, d-1)
			}
		}
	}
}

// Under the race detector, this also shows that no rule writes to what calendars share.
func TestFirstUseFromManyGoroutines(t *testing.T) {
	vernalEquinox := date(t, "2026-03-20")
	var group sync.WaitGroup
	for range 4 {
		c := Calendar{system: &system{firstYear: 2010, holidays: tokyo}}
		for range 4 {
			group.Go(func() { assert.False(t, c.IsBusinessDay(vernalEquinox)) })
		}
	}
	group.Wait()
}

func BenchmarkSettleDate(b *testing.B) {
	set, report := New(nil), date(b, "2026-12-30")
	for b.Loop() {
		set.SettleDate("JPY", report)
	}
}

func BenchmarkFirstUse(b *testing.B) {
	for b.Loop() {
		(&system{firstYear: 2007, holidays: tokyo}).isHoliday(cdml.NewDate(2026, 3, 12))
	}
}

func TestProjectedCalendarsCarryTheirRulesOn(t *testing.T) {
	for currency, system := range systems {
		for year := lastYear + 1; year <= lastYear+110; year++ {
			c, newYear := New(nil).For(currency), cdml.NewDate(year, 1, 1)
			assert.Equal(t, system.lunar && c.IsBusinessDay(newYear), c.Projected().IsBusinessDay(newYear), "%s %d", currency, year)
		}
	}
}
