package pricing

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
)

func indexedMarket(t *testing.T, rows string) *Market {
	history, err := ReadHistory(file("Date,Currency,Index,Term,Value\n2026-03-19,USD,,1Y,0.04\n2026-03-20,USD,,1Y,0.04\n" + rows))
	require.NoError(t, err)
	m, err := history.Market(today, Settings{Currency: "USD", Scenarios: 1, Horizon: 1, Calendars: calendar.New(nil)})
	require.NoError(t, err)
	return m
}

func TestABasisSwapHasTheRiskOfItsTwoCurves(t *testing.T) {
	const basis = "Portfolio,Trade ID,Product,Currency,Direction,Notional,Fixed Rate,Start Date,End Date,Index,Basis Index,Fixed Frequency,Float Frequency\n" +
		"P,T,BASIS,USD,RECEIVE,1000000,,2026-03-23,2027-03-23,OTHER,USD-LIBOR-BBA,1Y,1Y\n"
	trades, err := priceSwaps(indexedMarket(t, "2026-03-19,USD,LIBOR 12M,1Y,0.049\n2026-03-20,USD,LIBOR 12M,1Y,0.05\n2026-03-20,USD,LIBOR,1Y,0.09\n"), basis)
	require.NoError(t, err)
	discount := 1e6 * math.Exp(-0.04*368/365)
	assert.InDelta(t, (math.Exp(0.05)-math.Exp(0.04))*discount, trades[0].NPV, 1e-6)
	assert.InDelta(t, (math.Exp(0.051)-math.Exp(0.05))*discount, trades[0].PnL[0], 1e-6)

	assert.Contains(t, trades[0].Note, "OTHER 12M has no curve")
	trades, err = priceSwaps(indexedMarket(t, "2026-03-13,USD,LIBOR,1Y,0.05\n"), basis)
	require.NoError(t, err)
	assert.Contains(t, trades[0].Note, "the last USD LIBOR curve is of 2026-03-13")
	_, err = priceSwaps(indexedMarket(t, "2026-01-05,USD,LIBOR,1Y,0.05\n"), basis)
	assert.ErrorContains(t, err, "no USD LIBOR on 2026-03-20", "a curve that has stopped coming is not replaced with another")
}

const cc210Header = "Value DateTime,Curve ID,Maturity Offset,Maturity Date,Value Type,Value,Fact DateTime\n"

func cc210Row(date cdml.Date, id string, days int, rate float64) string {
	return fmt.Sprintf("%s 23:59:00,%s,%d,%s 00:00:00,S,%.14f,\n", date, id, days, date+cdml.Date(days), math.Exp(-rate*float64(days)/365))
}

func TestEurexsCurvesGiveScenariosAlthoughTheirTermsDiffer(t *testing.T) {
	history, err := ReadHistory(
		file(cc210Header+cc210Row(today-1, "EUR.EONIA.1D", 100, 0.01)+cc210Row(today-1, "EUR.EONIA.1D", 300, 0.03)),
		file(cc210Header+cc210Row(today, "EUR.EONIA.1D", 200, 0.0203)+cc210Row(today, "EUR.EURIBOR.6M", 200, 0.05)+
			"2026-03-20,EUR.EONIA.1D,200,2026-10-06,Z,0.5,\n2026-03-20,EUR.HICPXT.0D,200,2026-10-06,S,118.2,\n"))
	require.NoError(t, err)
	assert.Equal(t, []string{"EUR", "EUR EONIA", "EUR EURIBOR 6M"}, slices.Sorted(maps.Keys(history.series)))
	m, err := history.Market(today, Settings{Currency: "EUR", Scenarios: 1, Horizon: 1})
	require.NoError(t, err)
	assert.InDelta(t, 3, ladder(t, m, "P,T,EUR,200D,1").PnL[0], 1e-6)

	cut, err := ReadHistory(file(cc210Header + cc210Row(today-1, "EUR.EONIA.1D", 300, 0.01) + cc210Row(today, "EUR.EONIA.1D", 100, 0.01)))
	require.NoError(t, err)
	require.ErrorContains(t, cut.checkNotCut("EUR", today), "may be cut short")
	for row, want := range map[string]string{"EUR.X.6M,200,2026-10-06,S,-1": "Value.*not a discount factor", "EUR.X.6M,20,2026-10-06,S,1": "Offset.*200 days", "X,1,2026-03-21,S,1": "Curve ID"} {
		_, err := ReadHistory(file(cc210Header + "2026-03-20," + row + ",\n"))
		assert.Regexp(t, "line 2.*"+want, err)
	}
}

func TestTheCCPsAccruedInterestStandsInForMissingFixings(t *testing.T) {
	m, _, _ := randomMarket(t, rand.New(rand.NewPCG(1, 1)), Settings{Scenarios: 1, Horizon: 1})
	bare, _, _ := randomMarket(t, rand.New(rand.NewPCG(1, 1)), Settings{Scenarios: 1, Horizon: 1})
	bare.past = swap.NewPast(nil, bare.settings.Calendars)
	const header = "Portfolio,Trade ID,Product,Currency,Direction,Notional,Fixed Rate,Start Date,End Date,Spread,Index,Compounding\n"
	for _, row := range []string{"OIS,ESTR,", "ZCS,ALPHA,Straight", "ZCS,ALPHA,Flat", "ZCS,ALPHA,None"} {
		product, rest, _ := strings.Cut(row, ",")
		swaps, err := swapfile.Read(file(header + "P,T," + product + ",EUR,RECEIVE,1000000,3,2025-05-06,2030-05-06,0.5," + rest + "\n"))
		require.NoError(t, err)
		swaps[0].IsOwn = false
		price := func(m *Market) Trade {
			trades := Swaps(swaps)
			require.NoError(t, m.Price(trades))
			return trades[0]
		}
		want, leg := price(m), &swaps[0].Legs[1]
		assert.Contains(t, price(bare).Unpriced, "fixings.csv has no", row)
		accrual := m.past.Accrue("EUR", leg, today)
		leg.Floating.Accrued = &swap.Step{Date: today, Value: accrual.Interest.Neg()}
		if product == "ZCS" {
			leg.Floating.Current = &swap.Step{Date: today, Value: accrual.Rate.Sub(leg.Rate.Initial)}
		}
		got := price(bare)
		require.Empty(t, got.Unpriced, row)
		assert.InDeltaSlice(t, []float64{want.NPV, want.PnL[0]}, []float64{got.NPV, got.PnL[0]}, 0.01, row)
	}
}

func TestAStoredPlainSwapIsPricedAsItsRow(t *testing.T) {
	m := market(t, dollars, oneDay)
	want, err := priceSwaps(m, swapHeader+"P,T,IRS,USD,PAY,1000,3,2026-01-06,2031-01-06,2\n")
	require.NoError(t, err)
	var parts []Part
	require.NoError(t, json.Unmarshal([]byte(`[{"currency":"USD","swap":{"notional":-1000,"start":"2026-01-06","end":"2031-01-06",
		"fixed":{"rate":0.03,"months":12,"count":"30/360"},"float":{"rate":0,"months":3,"count":"ACT/360"},"fixing":0.02}}]`), &parts))
	text, err := json.Marshal(want[0].Parts)
	require.NoError(t, err)
	var again []Part
	require.NoError(t, json.Unmarshal(text, &again))
	for _, stored := range [][]Part{parts, again} {
		got, err := m.Reprice(stored)
		require.NoError(t, err)
		assert.InDeltaSlice(t, []float64{want[0].NPV, want[0].PnL[0]}, []float64{got.NPV, got.PnL[0]}, 1e-9)
	}
}
