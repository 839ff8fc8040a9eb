package pricing

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
)

func day(t *testing.T, text string) cdml.Date {
	date, err := cdml.ParseDate(text)
	require.NoError(t, err)
	return date
}

var oneDay = Settings{Currency: "USD", Scenarios: 1, Horizon: 1}

const swapHeader = "Portfolio,Trade ID,Product,Currency,Direction,Notional,Fixed Rate,Start Date,End Date,Fixing\n"

func TestAOneYearSwapInAnotherCurrency(t *testing.T) {
	m := market(t, dollars+"19 EUR 1Y 0.01; 20 EUR 1Y 0.02; 19 USD-EUR _ 1.6; 20 USD-EUR _ 2", oneDay)
	trades, err := priceSwaps(m, swapHeader+"P,T,IRS,EUR,RECEIVE,1000,3.6,2026-03-20,2027-03-22,\n")
	require.NoError(t, err)
	// It is worth -1000 today, and after 367 days 1000 and a coupon for 362 days of 30/360. The stub's
	// coupon of two days is paid on Monday 23 March, so it is for three days, and the other for 359.
	stub, last := 0.3*math.Exp(-0.02*3/365), 1035.9*math.Exp(-0.02*367/365)
	assert.InDelta(t, 2*(stub+last-1000), trades[0].NPV, 1e-9)
	assert.InDelta(t, -2*(stub*3+last*367)/365/10_000, trades[0].DV01["EUR"], 1e-9)
	// In the scenario the rate rises by 1%, and the euro from 2 dollars to 2.5.
	assert.InDelta(t, 2.5*(stub*math.Expm1(-0.01*3/365)+last*math.Expm1(-0.01*367/365)), trades[0].PnL[0], 1e-9)
}

func TestMovesAreLinearBetweenTermsAndFlatBeyondThem(t *testing.T) {
	m := market(t, "19 USD 30D 0.01; 19 USD 10D 0.01; 20 USD 30D 0.0105; 20 USD 10D 0.0101", oneDay)
	for tenor, want := range map[string]float64{"1D": 1, "10D": 1, "2W": 1.8, "30D": 5, "100Y": 5} {
		assert.InDelta(t, want, ladder(t, m, "P,T,USD,"+tenor+",1").PnL[0], 1e-9, tenor)
	}
}

func TestACurveIsUsedForTenDays(t *testing.T) {
	history, err := ReadHistory(curvesFile("10 USD 1Y 0.01"))
	require.NoError(t, err)
	for date, usable := range map[string]bool{"2026-03-09": false, "2026-03-10": true, "2026-03-20": true, "2026-03-21": false} {
		_, err := history.pointsOn("USD", day(t, date))
		assert.Equal(t, usable, err == nil, date)
	}
}

func TestTheDatesOfTheScenarios(t *testing.T) {
	history, err := ReadHistory(curvesFile("16 USD-EUR _ 1; 17 EUR 1Y 0; 18 GBP 1Y 0; 19 EUR 1Y 0; 19 GBP 1Y 0; 23 EUR 1Y 0"))
	require.NoError(t, err)
	assert.Equal(t, []cdml.Date{today - 3, today - 1}, history.dates("EUR", today))
	assert.Equal(t, []cdml.Date{today - 3, today - 2, today - 1}, history.dates("USD", today), "a currency with no curves uses those of all")
}

func TestEWMAScalesExchangeRatesTooAndLeavesAFlatCurveFlat(t *testing.T) {
	m := market(t, dollars+"17 EUR 1Y 0; 17 USD-EUR _ 1; 19 USD-EUR _ 2", Settings{Currency: "USD", Scenarios: 2, Horizon: 1, Decay: 0.75})
	c, err := m.curve("EUR", "EUR")
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{0, 0}}, c.shifts)
	// The newest move is nothing, so the variance has fallen to 0.75 of what it was when the euro doubled.
	assert.InDeltaSlice(t, []float64{2, 2 * math.Pow(2, math.Sqrt(0.75))}, c.scenarioFX, 1e-12)
}

func TestCurvesThatCannotBeUsed(t *testing.T) {
	for rows, want := range map[string]string{
		"19 EUR 1Y 0; 20 EUR 2Y 0": "the EUR curves of 2026-03-19 and 2026-03-20 have no term in common",
		"20 EUR 1Y 0":              "no EUR on 2026-03-19",
		"19 EUR 2M 0; 19 EUR 91D 0; 19 EUR 3M 0; 19 EUR 122D 0; 19 EUR 4M 0; 19 EUR 183D 0; 19 EUR 6M 0": "terms in days and in months that overlap",
		"19 EUR 1Y 0; 20 USD-EUR _ 1":                 "no USD-EUR on 2026-03-19",
		"19 EUR 1Y 0; 19 GBP-EUR _ 1; 19 USD-JPY _ 1": "no exchange rate USD-EUR",
	} {
		_, err := priceLadders(market(t, dollars+rows, oneDay), ladderHeader+"P,T,EUR,1Y,1\n")
		assert.ErrorContains(t, err, want)
	}
}

func TestTheBoundsOfTheInput(t *testing.T) {
	for row, allowed := range map[string]bool{
		"1000000000000000,3,2026-03-24,2031-03-24": true,
		"1000000000000001,3,2026-03-24,2031-03-24": false,
		"0,3,2026-03-24,2031-03-24":                false,
		"1,-99.99,2026-03-24,2031-03-24":           true,
		"1,-100,2026-03-24,2031-03-24":             false,
		"1,3,2026-03-24,2026-03-24":                false,
		"1,3,2026-03-24,2126-03-24":                true,
		"1,3,2026-03-24,2126-03-25":                false,
	} {
		assert.Equal(t, allowed, swapFault(swapHeader+"P,T,IRS,USD,PAY,"+row+",\n") == nil, row)
	}
	for rows, allowed := range map[string]bool{"20 USD 1Y -0.999": true, "20 USD 1Y -1": false, "20 USD 1201M 0": false, "20 USD 0D 0": false,
		"20 DOLLAR 1Y 0": false, "20 USD-EUR _ 0.000000001": true} {
		_, err := ReadHistory(curvesFile(rows))
		assert.Equal(t, allowed, err == nil, rows)
	}
	err := swapFault("Portfolio,Trade ID,Product,Currency,Direction,Notional,Fixed Rate,Start Date,End Date,Fixed Day Count\nP,T,IRS,USD,PAY,1,3,2026-03-24,2031-03-24,ACT/ACT\n")
	assert.ErrorContains(t, err, "the day counts are")
}

func TestASwapIsOneRowEvenInTwoCurrencies(t *testing.T) {
	const rest = ",PAY,1,3,2026-03-24,2031-03-24,\n"
	assert.ErrorContains(t, swapFault(swapHeader+"P,T,IRS,USD"+rest+"P,T,IRS,EUR"+rest), "line 2 has this already")
}

func TestTheRowsOfALadder(t *testing.T) {
	const header = "Portfolio,Trade ID,Currency,Tenor,Delta,Package,Trade Date\n"
	trades, err := ReadLadders(file(header + "P,T,USD,1Y,1,K,2026-03-20\nQ,T,USD,1Y,1,,\nP,T,EUR,1Y,1,K,\n"))
	require.NoError(t, err)
	require.Len(t, trades, 2)
	assert.Len(t, trades[0].Parts, 2)
	assert.Equal(t, today, trades[0].TradeDate)
	require.ErrorContains(t, ladderFault(header+"P,T,USD,1Y,-1000000000000001,,\n"), "it is beyond 1e+15")
	assert.ErrorContains(t, ladderFault(header+"P,T,USD,1Y,1,K,\nP,T,USD,2Y,1,L,\n"), "line 2 gives this trade another package")
}

func TestStoredPartsArePricedAgain(t *testing.T) {
	const stored = `[{"currency":"USD","rung":{"months":12,"delta":4}},{"currency":"USD","swap":{"overnight":true,"notional":-5,"start":"2025-01-06","end":"2026-01-06",
		"fixed":{"rate":0.03,"months":12,"count":"ACT/360"},"float":{"rate":0,"months":12,"count":"ACT/360"},"fixing":0.01}}]`
	var parts []Part
	require.NoError(t, json.Unmarshal([]byte(stored), &parts))
	written, err := json.Marshal(parts)
	require.NoError(t, err)
	assert.JSONEq(t, stored, string(written))

	// The swap has matured, and the rate fell by three basis points.
	trade, err := market(t, dollars, oneDay).Reprice(parts)
	require.NoError(t, err)
	assert.InDelta(t, -12, trade.PnL[0], 1e-9)
}

func TestTheConventionsOfARow(t *testing.T) {
	const header = "Portfolio,Trade ID,Direction,Notional,Fixed Rate,Start Date,End Date,Product,Currency,Fixed Frequency,Float Frequency,Fixed Day Count,Float Day Count,Spread\n"
	for row, want := range map[string]string{
		"IRS,USD,,,,,":                      "0.03 12/12 30/360, 0 3/3 ACT/360, ",
		"IRS,GBP,,,,,":                      "0.03 12/12 30/360, 0 3/3 ACT/365, ",
		"OIS,USD,,,,,":                      "0.03 12/12 ACT/360, 0 12/12 ACT/360, ",
		"ZCS,USD,,,,,":                      "0.03 0/0 30/360, 0 3/0 ACT/360, ",
		"FRA,GBP,,,,,":                      "0.03 0/0 ACT/365, 0 0/0 ACT/365, ",
		"OIS,USD,6M,1M,30e/360,ACT/365,0.5": "0.03 6/6 30E/360, 0.005 1/1 ACT/365, ",
	} {
		swaps, err := swapfile.Read(file(header + "P,T,PAY,1000,3,2026-03-24,2031-03-24," + row + "\n"))
		require.NoError(t, err)
		var got string
		for _, leg := range swaps[0].Legs {
			got += fmt.Sprintf("%s %d/%d %s, ", leg.Rate.Initial, leg.Schedule.Months, leg.Schedule.PaymentMonths, leg.DayCount)
		}
		assert.Equal(t, want, got, row)
	}
}
