package pricing

import (
	"math"
	"runtime"
	"sync"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// valuation values many swaps under every scenario. All that a scenario changes is discount factors, and
// many swaps share their dates. So it fills a table of the factors, and then each swap only multiplies and adds.
type valuation struct {
	rows    map[factor]int32
	factors []factor // by row
	swaps   []valuedSwap
}

// factor is a curve's discount factor on a date.
type factor struct {
	curve *curve
	date  cdml.Date
}

type valuedSwap struct {
	trade    *Trade
	discount *curve
	steps    []step
	value    float64 // today, in its own currency
}

// linear is a function of a growth, which is the ratio of two discount factors.
type linear struct{ constant, slope float64 }

func (l linear) plus(x float64) linear  { return linear{l.constant + x, l.slope} }
func (l linear) times(x float64) linear { return linear{l.constant * x, l.slope * x} }

// step is one period of a payment: amount = amount × carried + earned.
type step struct {
	from, to        int32 // the rows of the growth; any rows do if the slopes are zero
	paid            int32 // the row of the payment that this step ends, or unpaid
	carried, earned linear
}

const unpaid = -1

func newValuation() *valuation { return &valuation{rows: map[factor]int32{}} }

func (v *valuation) row(c *curve, date cdml.Date) int32 {
	key := factor{c, date}
	row, found := v.rows[key]
	if !found {
		row = int32(len(v.factors)) //nolint:gosec // Each curve has at most two centuries of dates.
		v.rows[key], v.factors = row, append(v.factors, key)
	}
	return row
}

// width is how many scenarios are valued together. It keeps the table of a large file within some tens of megabytes.
const width = 32

// lane has one figure for each of the scenarios that are valued together.
type lane [width]float64

// run adds each swap's NPV, DV01 and P&L to its trade.
func (v *valuation) run(scenarios int) {
	if len(v.swaps) == 0 {
		return
	}
	places := make([]interpolation, len(v.factors))
	for i, f := range v.factors {
		places[i] = locate(f.curve.times, f.curve.yearsTo(f.date))
	}
	v.valueToday(places)
	const mostWorkers = 8
	workers := min(runtime.GOMAXPROCS(0), mostWorkers, (scenarios+width-1)/width)
	var running sync.WaitGroup
	for worker := range workers {
		running.Go(func() {
			table := make([]lane, len(v.factors))
			for first := worker * width; first < scenarios; first += workers * width {
				v.valueScenarios(table, places, first, min(first+width, scenarios))
			}
		})
	}
	running.Wait()
}

// valueToday values the swaps on today's curves, and on those curves moved a little up and down.
func (v *valuation) valueToday(places []interpolation) {
	const nudge = 0.01
	moves := []float64{0, nudge * basisPoint, -nudge * basisPoint}
	table := make([]lane, len(v.factors))
	v.fill(table, places, func(*curve, int) []float64 { return moves })
	for i := range v.swaps {
		s := &v.swaps[i]
		values := value(s.steps, table)
		s.value = values[0]
		s.trade.NPV += s.value * s.discount.spotFX
		s.trade.DV01[s.discount.currency] += (values[1] - values[2]) / (2 * nudge) * s.discount.spotFX
	}
}

// valueScenarios adds the gains in some scenarios. Variation margin has paid
// the NPV itself, so only the gain is converted at the scenario's exchange rate.
func (v *valuation) valueScenarios(table []lane, places []interpolation, first, end int) {
	v.fill(table, places, func(c *curve, point int) []float64 { return c.shifts[point][first:end] })
	for _, s := range v.swaps {
		values := value(s.steps, table)
		for i, rate := range s.discount.scenarioFX[first:end] {
			s.trade.PnL[first+i] += (values[i] - s.value) * rate
		}
	}
}

// fill works out the discount factors under the moves of each point of each curve.
func (v *valuation) fill(table []lane, places []interpolation, movesOf func(c *curve, point int) []float64) {
	for row, f := range v.factors {
		at, years := places[row], f.curve.yearsTo(f.date)
		rate, low, high := at.of(f.curve.rates), movesOf(f.curve, at.low), movesOf(f.curve, at.high)
		for i := range low {
			table[row][i] = math.Exp(-years * (rate + at.between(low[i], high[i])))
		}
	}
}

// value returns the present value of a swap's steps.
func value(steps []step, table []lane) (sum lane) {
	var amount lane
	isFirst := true
	for i := range steps {
		s := &steps[i]
		from, to, earned := &table[s.from], &table[s.to], s.earned
		switch {
		case isFirst && s.paid != unpaid && earned.slope == 0:
			paid := &table[s.paid]
			for j := range sum {
				sum[j] += paid[j] * earned.constant
			}
		case isFirst && s.paid != unpaid:
			paid := &table[s.paid]
			for j := range sum {
				sum[j] += paid[j] * (earned.constant + earned.slope*from[j]/to[j])
			}
		default:
			s.compound(&amount, from, to)
			isFirst = s.paid != unpaid
			if isFirst {
				for j, factor := range &table[s.paid] {
					sum[j] += factor * amount[j]
				}
				amount = lane{}
			}
		}
	}
	return sum
}

func (s *step) compound(amount, from, to *lane) {
	for j := range amount {
		growth := from[j] / to[j]
		amount[j] = amount[j]*(s.carried.constant+s.carried.slope*growth) + s.earned.constant + s.earned.slope*growth
	}
}
