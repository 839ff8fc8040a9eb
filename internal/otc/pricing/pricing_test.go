package pricing

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
	"github.com/cdmlgate/cdmlgate/producers"
)

var today = cdml.NewDate(2026, 3, 20)

func file(text string) producers.File { return producers.MemoryFile("in.csv", []byte(text)) }

// curvesFile takes rows such as "20 USD 1Y 0.03;", where a bare day is of March 2026.
func curvesFile(rows string) producers.File {
	text := "Date,Currency,Term,Value\n"
	for row := range strings.SplitSeq(strings.TrimSuffix(rows, ";"), ";") {
		cells := strings.Fields(row)
		if len(cells[0]) == 2 {
			cells[0] = "2026-03-" + cells[0]
		}
		text += strings.ReplaceAll(strings.Join(cells, ","), "_", "") + "\n"
	}
	return file(text)
}

func market(t testing.TB, rows string, s Settings) *Market {
	history, err := ReadHistory(curvesFile(rows))
	require.NoError(t, err)
	s.Calendars = calendar.New(nil)
	m, err := history.Market(today, s)
	require.NoError(t, err)
	return m
}

const ladderHeader = "Portfolio,Trade ID,Currency,Tenor,Delta\n"

func priceSwaps(m *Market, text string) ([]Trade, error) {
	swaps, err := swapfile.Read(file(text))
	if err != nil {
		return nil, err
	}
	trades := Swaps(swaps)
	return trades, m.Price(trades)
}

func priceLadders(m *Market, text string) ([]Trade, error) {
	trades, err := ReadLadders(file(text))
	if err != nil {
		return nil, err
	}
	return trades, m.Price(trades)
}

func swapFault(text string) error {
	_, err := swapfile.Read(file(text))
	return err
}

func ladderFault(text string) error {
	_, err := ReadLadders(file(text))
	return err
}

func ladder(t *testing.T, m *Market, rows string) Trade {
	trades, err := priceLadders(m, ladderHeader+rows)
	require.NoError(t, err)
	require.Len(t, trades, 1)
	return trades[0]
}

const dollars = "17 USD 1Y 0.0300; 18 USD 1Y 0.0301; 19 USD 1Y 0.0303; 20 USD 1Y 0.0300; 23 USD 1Y 0.09;"

func TestScenariosAreMovesOverTheHorizonNewestFirst(t *testing.T) {
	for horizon, want := range map[int][]float64{1: {-30, 20}, 2: {-10, 30}} {
		got := ladder(t, market(t, dollars, Settings{Currency: "USD", Scenarios: 2, Horizon: horizon}), "P,T,USD,1Y,4\nP,T,USD,30Y,6")
		assert.InDeltaSlice(t, want, got.PnL, 1e-9)
		assert.InDelta(t, 10, got.DV01["USD"], 0)
	}
}

func TestEWMABringsOldMovesToTodaysVolatility(t *testing.T) {
	got := ladder(t, market(t, dollars, Settings{Currency: "USD", Scenarios: 2, Horizon: 1, Decay: 0.5}), "P,T,USD,1Y,1")
	// From the mean square of 6.5, the variances are 5.25 and then 7.125.
	assert.InDeltaSlice(t, []float64{-3, 2 * math.Sqrt(7.125/5.25)}, got.PnL, 1e-9)
}

func TestATermThatComesIsNoMove(t *testing.T) {
	m := market(t, "19 USD 1Y 0.01; 20 USD 1Y 0.0101; 20 USD 30Y 0.05", Settings{Currency: "USD", Scenarios: 1, Horizon: 1})
	assert.InDelta(t, 1, ladder(t, m, "P,T,USD,30Y,1").PnL[0], 1e-9)
}

func TestOtherCurrenciesShareTheDatesAndAreConverted(t *testing.T) {
	// Sterling has a holiday on the 19th, and goes from 1.25 dollars to 1.5 by way of the euro.
	m := market(t, dollars+"18 GBP 1Y 0.04; 20 GBP 1Y 0.0402; 18 USD-EUR _ 1; 20 USD-EUR _ 1.2; 18 GBP-EUR _ 0.8", Settings{Currency: "USD", Scenarios: 2, Horizon: 1})
	got := ladder(t, m, "P,T,GBP,1Y,100")
	assert.InDeltaSlice(t, []float64{200 * 1.5 * 1.2, 0}, got.PnL, 1e-9)
	assert.InDelta(t, 150, got.DV01["GBP"], 1e-9)
}

func TestALaterFileReplacesADatesCurve(t *testing.T) {
	history, err := ReadHistory(curvesFile("20 USD 1Y 0.01; 20 USD 2Y 0.02"), curvesFile("20 USD 12M 0.03"))
	require.NoError(t, err)
	points, err := history.pointsOn("USD", today)
	require.NoError(t, err)
	assert.Equal(t, []point{{term: swap.Term{Months: 12}, value: 0.03}}, points)
	_, err = history.Market(today, Settings{Currency: "USD", Scenarios: 2500, Horizon: 5})
	assert.ErrorContains(t, err, "take 2505 dates of curves up to 2026-03-20, and the history has 1")
}

func TestBadCurvesAreRefusedAtTheirLine(t *testing.T) {
	for rows, want := range map[string]string{
		"20 USD 1Y 3.5":                   `line 2.*Value.*3.5.*a fraction`,
		"20 USD 1X 0.03":                  `line 2.*Term.*1X`,
		"20 USD 1Y _":                     `line 2.*Value`,
		"20 USD-EUR _ 0":                  `line 2.*above zero`,
		"20 USD 1Y 0.03; 20 USD 12M 0.04": `line 3.*an earlier line`,
	} {
		_, err := ReadHistory(curvesFile(rows))
		assert.Regexp(t, want, err, rows)
	}
}

func TestWhatCannotBePricedIsRefused(t *testing.T) {
	m := market(t, dollars+"2026-01-05 JPY 1Y 0.01; 17 GBP 1Y 0.01", Settings{Currency: "USD", Scenarios: 2, Horizon: 1})
	const header, good = "Portfolio,Trade ID,Product,Currency,Direction,Notional,Fixed Rate,Start Date,End Date,Float Frequency\n", "P,T,IRS,USD,PAY,1000,3,2026-03-24,2031-03-24,3M\n"
	for _, c := range [][3]string{
		{"IRS,USD,PAY", "SWAPTION,USD,", `Product.*SWAPTION.*only IRS, OIS`},
		{"PAY", "BUY", `Direction.*BUY`},
		{"1000", "-1000", `Notional.*-1000`},
		{",3,", ",300,", `Fixed Rate.*300`},
		{"2031", "2021", `End Date.*2021`},
		{"3M", "1W", `Float Frequency.*1W`},
		{"2026", "2025", `Fixing.*from 2025-12-24 has begun`},
		{"USD", "JPY", `Currency.*no JPY on 2026-03-20`},
		{"USD", "GBP", `Currency.*no exchange rate USD-GBP`},
		{"3M\n", "3M\n" + good, `Trade ID.*line 2 has this already`},
	} {
		_, err := priceSwaps(m, header+strings.Replace(good, c[0], c[1], 1))
		assert.Regexp(t, `in.csv line \d.*`+c[2], err)
	}
	require.ErrorContains(t, ladderFault(ladderHeader+"P,T,USD,1Y,1\nP,T,USD,12M,1\n"), "line 2 has this already")

	matured, err := priceSwaps(m, header+"P,T,OIS,USD,PAY,1000,3,2025-03-20,2026-03-20,\n")
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 0}, matured[0].PnL)
}
