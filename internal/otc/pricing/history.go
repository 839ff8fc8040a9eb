// Package pricing turns swaps and delta ladders into P&L vectors, on the
// scenarios of a history of zero curves. docs/reference/pricing.md gives the method.
//
// Its results are statistics, and so floats. None of them is booked.
package pricing

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// History is daily zero curves and exchange rates.
type History struct {
	// The key of a series is a currency, a currency with an index such as EUR EURIBOR 6M, or a pair such as USD-EUR, whose one value is the
	// dollars for a euro. Each series is in the order of its dates.
	series map[string][]snapshot
}

// snapshot is a series on one date. Its points are in the order of their terms.
type snapshot struct {
	date   cdml.Date
	points []point
}

type point struct {
	term  swap.Term
	value float64
	// isDated is set if the point stands for a date, so that its term differs from day to day.
	isDated bool
}

var historyColumns = []tabular.Column{{Name: "Date", Type: tabular.Date}, {Name: "Currency"}, {Name: "Index", Optional: true},
	{Name: "Term", Aliases: []string{"Tenor"}}, {Name: "Value", Type: tabular.Number, Unit: tabular.Fraction}}

var pairName = regexp.MustCompile(`^[A-Z]{3}-[A-Z]{3}$`)

// ReadHistory reads files of curves. A later file's curve replaces an earlier one's of that date.
func ReadHistory(files ...producers.File) (*History, error) {
	all := map[seriesDate][]point{}
	for _, file := range files {
		inFile, err := readCurves(file)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, inFile)
	}
	h := &History{series: map[string][]snapshot{}}
	byDate := func(a, b seriesDate) int { return cmp.Compare(a.date, b.date) }
	for _, key := range slices.SortedFunc(maps.Keys(all), byDate) {
		points := all[key]
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.term.Years(), b.term.Years()) })
		h.series[key.name] = append(h.series[key.name], snapshot{date: key.date, points: points})
	}
	return h, nil
}

type seriesDate struct {
	name string
	date cdml.Date
}

// seriesName returns the key of an index's curve.
func seriesName(currency string, index swap.IndexKey) string { return currency + " " + index.Name() }

func readCurves(file producers.File) (map[seriesDate][]point, error) {
	if isCC210(file) {
		return readCC210(file)
	}
	curves, indexes := map[seriesDate][]point{}, map[string]swap.IndexKey{}
	err := tabular.Layout{Columns: historyColumns, Own: true}.Each(file, func(r *tabular.Reader) { readPoint(r, curves, indexes) })
	return curves, err
}

func readPoint(r *tabular.Reader, into map[seriesDate][]point, indexes map[string]swap.IndexKey) {
	key := seriesDate{name: strings.ToUpper(r.Field("Currency").Code()), date: r.Field("Date").RequiredDate()}
	value := r.Field("Value")
	p := point{value: Statistic(value)}
	if pairName.MatchString(key.name) {
		if p.value < 1e-9 {
			value.Refuse("an exchange rate is above zero")
		}
	} else {
		key.name = r.Field("Currency").Currency()
		if index := r.Field("Index").Text(); index != "" {
			if _, found := indexes[index]; !found {
				indexes[index] = swap.KeyOf(index)
			}
			key.name = seriesName(key.name, indexes[index])
		}
		p.term = readTerm(r.Field("Term"))
		if math.Abs(p.value) >= 1 {
			value.Refuse("a zero rate is a fraction, such as 0.035 for 3.5%%")
		}
	}
	addPoint(into, key, p, value)
}

func addPoint(into map[seriesDate][]point, key seriesDate, p point, value tabular.Field) {
	if slices.ContainsFunc(into[key], func(other point) bool { return other.term.Years() == p.term.Years() }) {
		value.Refuse("an earlier line has a value for this date, currency and term")
	}
	into[key] = append(into[key], p)
}

// staleDays is for how many days a curve or a rate is used if no newer one follows. It covers any run of holidays.
const staleDays = 10

// pointsOn returns the latest points of a series on or before a date.
func (h *History) pointsOn(name string, date cdml.Date) ([]point, error) {
	series := h.upTo(name, date)
	if len(series) == 0 || date-series[len(series)-1].date > staleDays {
		return nil, fmt.Errorf("the history of curves has no %s on %s, nor in the %d days before", name, date, staleDays)
	}
	return series[len(series)-1].points, nil
}

// upTo returns a series up to a date.
func (h *History) upTo(name string, date cdml.Date) []snapshot {
	series := h.series[name]
	after, _ := slices.BinarySearchFunc(series, date+1, func(s snapshot, d cdml.Date) int { return cmp.Compare(s.date, d) })
	return series[:after]
}

// checkNotCut returns an error if a CCP's latest curve reaches less than half as far as the one before it.
func (h *History) checkNotCut(name string, date cdml.Date) error {
	series := h.upTo(name, date)
	if len(series) < 2 {
		return nil
	}
	end := func(s snapshot) point { return s.points[len(s.points)-1] }
	before, last := series[len(series)-2], series[len(series)-1]
	if end(last).isDated && 2*end(last).term.Years() < end(before).term.Years() {
		return fmt.Errorf("the %s curve of %s ends after %s, and that of %s after %s; its file may be cut short", name, last.date, end(last).term, before.date, end(before).term)
	}
	return nil
}

// moves returns how a currency's zero rates changed between two dates, with the terms in years. It compares
// only the terms that both dates have, so that a term that is added or dropped does not look like a move.
func (h *History) moves(currency string, from, to cdml.Date) (years, moves []float64, err error) {
	after, err := h.pointsOn(currency, to)
	if err != nil {
		return nil, nil, err
	}
	before, err := h.pointsOn(currency, from)
	if err != nil {
		return nil, nil, err
	}
	if after[0].isDated || before[0].isDated {
		years, moves = interpolatedMoves(before, after)
		return years, moves, nil
	}
	for _, p := range after {
		if i := slices.IndexFunc(before, func(q point) bool { return q.term == p.term }); i >= 0 {
			years = append(years, p.term.Years())
			moves = append(moves, p.value-before[i].value)
		}
	}
	if years == nil {
		return nil, nil, fmt.Errorf("the %s curves of %s and %s have no term in common", currency, from, to)
	}
	return years, moves, nil
}

// interpolatedMoves compares two curves at the terms of the later one.
func interpolatedMoves(before, after []point) (years, moves []float64) {
	var earlierYears, earlierRates []float64
	for _, p := range before {
		earlierYears, earlierRates = append(earlierYears, p.term.Years()), append(earlierRates, p.value)
	}
	for _, p := range after {
		years, moves = append(years, p.term.Years()), append(moves, p.value-locate(earlierYears, p.term.Years()).of(earlierRates))
	}
	return years, moves
}

// has reports whether a series has begun by a date.
func (h *History) has(name string, date cdml.Date) bool {
	return len(h.series[name]) > 0 && h.series[name][0].date <= date
}

// dates returns the dates, up to the given one, on which a currency has a curve.
// For a currency with no curves at all, it returns those on which any currency has one.
func (h *History) dates(currency string, upTo cdml.Date) []cdml.Date {
	var dates []cdml.Date
	hasCurves := h.series[currency] != nil
	for name, series := range h.series {
		if name != currency && (hasCurves || pairName.MatchString(name)) {
			continue
		}
		for _, s := range series {
			if s.date <= upTo {
				dates = append(dates, s.date)
			}
		}
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}
