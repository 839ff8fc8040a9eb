package pricing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
	"github.com/cdmlgate/cdmlgate/internal/test/testtool"
)

// debianPython sees Debian's packages, which a python3 earlier on the PATH may not.
const debianPython = "/usr/bin/python3"

var (
	terms = []string{"3M", "1Y", "2Y", "5Y", "10Y", "30Y"}
	// indexes each have a curve of their own. The first discounts.
	indexes = []string{"", "ESTR", "ALPHA", "BETA"}
)

// rates are the zero rates of each index, by term.
type rates map[string][]float64

// randomMarket returns euro curves on successive days, with their rates, newest first. The market has fixings for four years.
func randomMarket(t testing.TB, random *rand.Rand, s Settings) (m *Market, days []rates, fixings string) {
	var curves, fixed strings.Builder
	curves.WriteString("Date,Currency,Index,Term,Value\n")
	for day := range s.Scenarios + s.Horizon {
		days = append(days, rates{})
		for _, index := range indexes {
			for _, term := range terms {
				rate := float64(random.IntN(6000)-1000) / 1e5
				days[day][index] = append(days[day][index], rate)
				fmt.Fprintf(&curves, "%s,EUR,%s,%s,%.5f\n", today-cdml.Date(day), index, term, rate)
			}
		}
	}
	fixed.WriteString("Date,Index,Rate\n")
	for date := today - 1500; date < today; date++ {
		for _, index := range indexes[1:] {
			fmt.Fprintf(&fixed, "%s,%s,%.3f\n", date, index, random.Float64()*4)
		}
	}
	history, err := ReadHistory(file(curves.String()))
	require.NoError(t, err)
	s.Currency, s.Calendars = "EUR", calendar.New(nil)
	s.Fixings, err = swapfile.ReadFixings(file(fixed.String()))
	require.NoError(t, err)
	m, err = history.Market(today, s)
	require.NoError(t, err)
	return m, days, fixed.String()
}

var products = []string{"IRS", "OIS", "BASIS", "FRA", "ZCS"}

// randomSwap is of a million. It is seasoned, spot or forward, and may have any convention that the sheet can give.
func randomSwap(random *rand.Rand, n int) map[string]string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	product := products[n%len(products)]
	start := today + cdml.Date(min(n%4, 1)*(random.IntN(1500)-1000))
	years := 3 + random.IntN(35)
	end := swap.Term{Months: 12 * years}.From(start)
	row := map[string]string{"Portfolio": "P", "Trade ID": fmt.Sprint("T", n), "Product": product, "Currency": "EUR", "Direction": pick("PAY", "RECEIVE"),
		"Notional": "1000000", "Fixed Rate": fmt.Sprintf("%.2f", random.Float64()*6-1), "Spread": pick("0", "0.25", "-0.1"), "Index": "ALPHA",
		"Fixed Frequency": pick("3M", "6M", "12M"), "Float Frequency": pick("1M", "3M", "6M", "12M"),
		"Fixed Day Count": pick("ACT/360", "ACT/365", "30/360", "30E/360", "ACT/ACT.ISDA"), "Float Day Count": pick("ACT/360", "ACT/365"),
		"Calendars": pick("EUTA", "EUTA+GBLO"), "Fixing Lag": pick("0", "2"), "Payment Lag": pick("0", "0", "2"), "Compounding": "None",
		"Basis Index": "", "Stub Type": "", "Roll Convention": "", "Notional Schedule": ""}
	row["Reset Frequency"] = row["Float Frequency"]
	switch kind := random.IntN(6); {
	case product == "FRA":
		start = today + cdml.Date(10+random.IntN(700))
		end, row["Spread"], row["Payment Lag"] = start+cdml.Date(30+random.IntN(340)), "0", "0"
	case kind < 2:
		// No stub is so near a whole period that an adjustment could make it one.
		end, row["Stub Type"] = end+cdml.Date(10+random.IntN(10)), pick("ShortInitial", "LongInitial", "ShortFinal", "LongFinal")
	case kind == 2:
		month := start.Time().Month()
		start, end = cdml.NewDate(start.Time().Year(), month, 1)-1, cdml.NewDate(end.Time().Year(), month, 1)-1
		row["Roll Convention"] = "EOM"
	case kind == 3:
		start, end, row["Roll Convention"] = cdml.NewDate(2025, 9, 17), cdml.NewDate(2035, 9, 19), "IMM"
	case product != "OIS":
		row["Float Frequency"], row["Reset Frequency"] = pick("6M", "12M"), pick("1M", "3M")
		row["Compounding"] = pick("None", "Flat", "Straight", "SpreadExclusive")
	}
	switch product {
	case "OIS":
		row["Index"] = "ESTR"
	case "BASIS":
		row["Basis Index"], row["Fixed Day Count"] = "BETA", "ACT/360"
	case "ZCS":
		row["Compounding"] = pick("Flat", "Straight", "SpreadExclusive")
	}
	if product != "FRA" && random.IntN(3) == 0 {
		row["Notional Schedule"] = fmt.Sprintf("%s=700000;%s=250000", swap.Term{Months: 12}.From(start), start+900)
	}
	row["Start Date"], row["End Date"] = start.String(), end.String()
	return row
}

func randomSwaps(random *rand.Rand, count int) string {
	var text strings.Builder
	for n := range count {
		row := randomSwap(random, n)
		header := slices.Sorted(maps.Keys(row))
		if n == 0 {
			text.WriteString(strings.Join(header, ",") + "\n")
		}
		for i, name := range header {
			header[i] = row[name]
		}
		text.WriteString(strings.Join(header, ",") + "\n")
	}
	return text.String()
}

func (r rates) moved(by func(index string, term int) float64) rates {
	moved := rates{}
	for index, curve := range r {
		for term, rate := range curve {
			moved[index] = append(moved[index], rate+by(index, term))
		}
	}
	return moved
}

func TestSwapsAreWithinACentPerMillionOfQuantLib(t *testing.T) {
	if exec.Command(debianPython, "-c", "import QuantLib").Run() != nil {
		testtool.Missing(t, "QuantLib for Python", "quantlib-python")
	}
	const count, nudge = 200, 0.01
	random := rand.New(rand.NewPCG(9, 9))
	m, days, fixings := randomMarket(t, random, Settings{Scenarios: 1, Horizon: 1})
	swaps := randomSwaps(random, count)
	trades, err := priceSwaps(m, swaps)
	require.NoError(t, err)
	// The markets are today's, the scenario's, and today's a little up and down.
	markets := []rates{days[0],
		days[0].moved(func(index string, term int) float64 { return days[0][index][term] - days[1][index][term] }),
		days[0].moved(func(string, int) float64 { return nudge * basisPoint }),
		days[0].moved(func(string, int) float64 { return -nudge * basisPoint })}
	job, err := json.Marshal(struct {
		Date    cdml.Date `json:"date"`
		Terms   []string  `json:"terms"`
		Markets []rates   `json:"markets"`
		Fixings string    `json:"fixings"`
		Swaps   string    `json:"swaps"`
	}{today, terms, markets, fixings, swaps})
	require.NoError(t, err)
	script := exec.Command(debianPython, "testdata/quantlib.py")
	script.Stdin, script.Stderr = bytes.NewReader(job), t.Output()
	out, err := script.Output()
	require.NoError(t, err)
	answers, worst := json.NewDecoder(bytes.NewReader(out)), 0.0
	require.Len(t, trades, count)
	for i, trade := range trades {
		var npv [4]float64
		require.NoError(t, answers.Decode(&npv))
		assert.InDeltaSlice(t, []float64{npv[0], npv[1] - npv[0], (npv[2] - npv[3]) / (2 * nudge)}, []float64{trade.NPV, trade.PnL[0], trade.DV01["EUR"]}, 0.01, strings.Split(swaps, "\n")[i+1])
		worst = max(worst, math.Abs(npv[0]-trade.NPV), math.Abs(npv[1]-npv[0]-trade.PnL[0]))
	}
	t.Logf("the largest difference is %.1e", worst)
}

func BenchmarkPrice(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	m, _, _ := randomMarket(b, random, Settings{Scenarios: 2500, Horizon: 5, Decay: 0.992})
	swaps := randomSwaps(random, 10_000)
	for b.Loop() {
		_, err := priceSwaps(m, swaps)
		require.NoError(b, err)
	}
}
