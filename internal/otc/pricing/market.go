package pricing

import (
	"fmt"
	"math"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// Settings say how a history becomes scenarios.
type Settings struct {
	Currency           string // of the results
	Scenarios, Horizon int
	Decay              float64 // of the EWMA; zero for no scaling
	Calendars          *calendar.Set
	Fixings            swap.Fixings
}

// Market is a date's curves with their scenarios. It is for one goroutine at a time.
type Market struct {
	settings Settings
	history  *History
	date     cdml.Date
	// dates are newest first, and the same for every currency. Scenario i is the move to dates[i] from dates[i+Horizon].
	dates  []cdml.Date
	curves map[string]*curve
	// faults are why curves could not be built, and projections are the curves that the indexes use.
	faults      map[string]error
	projections map[projected]string
	past        *swap.Past
}

// Market returns the market of a date.
func (h *History) Market(date cdml.Date, s Settings) (*Market, error) {
	dates := h.dates(s.Currency, date)
	needed := s.Scenarios + s.Horizon
	if len(dates) < needed {
		return nil, fmt.Errorf("otc.scenarios and otc.horizon take %d dates of curves up to %s, and the history has %d", needed, date, len(dates))
	}
	slices.Reverse(dates)
	return &Market{settings: s, history: h, date: date, dates: dates[:needed], curves: map[string]*curve{},
		faults: map[string]error{}, projections: map[projected]string{}, past: swap.NewPast(s.Fixings, s.Calendars)}, nil
}

// projected is an index in a swap of a currency.
type projected struct {
	swap.Index
	currency string
}

// projection returns the curve of a leg's index. An index with no curve of its own takes the one that discounts.
func (m *Market) projection(currency string, f *swap.Floating) (*curve, error) {
	if f == nil {
		return m.curve(currency, currency)
	}
	name, found := m.projections[projected{f.Index, currency}]
	if !found {
		name = currency
		for _, key := range slices.Backward(f.Index.Keys(currency)) {
			if own := seriesName(currency, key); m.history.has(own, m.date) {
				name = own
			}
		}
		m.projections[projected{f.Index, currency}] = name
	}
	return m.curve(currency, name)
}

// curve returns the curve of a series, which it builds when it is first asked for.
func (m *Market) curve(currency, name string) (*curve, error) {
	if m.curves[name] == nil && m.faults[name] == nil {
		m.curves[name], m.faults[name] = m.build(currency, name)
	}
	return m.curves[name], m.faults[name]
}

func (m *Market) build(currency, name string) (*curve, error) {
	today, err := m.history.pointsOn(name, m.date)
	if err != nil {
		return nil, err
	}
	if err := m.history.checkNotCut(name, m.date); err != nil {
		return nil, err
	}
	c := &curve{currency: currency, date: m.date}
	const longWeekend = 4
	if last := m.history.upTo(name, m.date); m.date-last[len(last)-1].date > longWeekend {
		c.note = fmt.Sprintf("the last %s curve is of %s, so the latest scenarios do not move it", name, last[len(last)-1].date)
	}
	for _, p := range today {
		c.times = append(c.times, c.yearsTo(p.term.From(m.date)))
		c.rates = append(c.rates, p.value)
	}
	if !slices.IsSorted(c.times) {
		return nil, fmt.Errorf("the %s curve has terms in days and in months that overlap", name)
	}
	c.shifts, err = m.rateShifts(name, today)
	if err != nil {
		return nil, err
	}
	c.spotFX, c.scenarioFX, err = m.exchangeRates(currency)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// rateShifts returns, for each of today's points, its move in each scenario.
func (m *Market) rateShifts(name string, today []point) ([][]float64, error) {
	shifts := make([][]float64, len(today))
	for i := range m.settings.Scenarios {
		years, moves, err := m.history.moves(name, m.dates[i+m.settings.Horizon], m.dates[i])
		if err != nil {
			return nil, err
		}
		for j, p := range today {
			shifts[j] = append(shifts[j], locate(years, p.term.Years()).of(moves))
		}
	}
	for _, moves := range shifts {
		scaleByEWMA(moves, m.settings.Decay)
	}
	return shifts, nil
}

// exchangeRates returns what a unit of a currency is worth in the results' currency, today and in each scenario.
func (m *Market) exchangeRates(currency string) (spot float64, byScenario []float64, err error) {
	route, err := m.history.route(currency, m.settings.Currency)
	if err != nil {
		return 0, nil, err
	}
	rates := make([]float64, len(m.dates))
	for i, date := range m.dates {
		rates[i], err = m.history.exchangeRate(route, date)
		if err != nil {
			return 0, nil, err
		}
	}
	spot, err = m.history.exchangeRate(route, m.date)
	if err != nil {
		return 0, nil, err
	}
	logMoves := make([]float64, m.settings.Scenarios)
	for i := range logMoves {
		logMoves[i] = math.Log(rates[i] / rates[i+m.settings.Horizon])
	}
	scaleByEWMA(logMoves, m.settings.Decay)
	for _, move := range logMoves {
		byScenario = append(byScenario, spot*math.Exp(move))
	}
	return spot, byScenario, nil
}

// scaleByEWMA multiplies each move by the newest date's volatility over that of its own date.
// The moves are newest first, and the variance is an exponentially weighted moving average.
func scaleByEWMA(moves []float64, decay float64) {
	if decay == 0 {
		return
	}
	var variance float64
	for _, move := range moves {
		variance += move * move / float64(len(moves))
	}
	variances := make([]float64, len(moves))
	for i, move := range slices.Backward(moves) {
		variance = decay*variance + (1-decay)*move*move
		variances[i] = variance
	}
	for i := range moves {
		if variances[i] > 0 {
			moves[i] *= math.Sqrt(variance / variances[i])
		}
	}
}
