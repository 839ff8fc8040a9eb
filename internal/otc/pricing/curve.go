package pricing

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// curve is the zero rates of a currency or of an index on a date, and how each scenario moves them.
type curve struct {
	currency     string
	date         cdml.Date
	note         string      // what a trade that uses the curve must say
	times, rates []float64   // the times are in years from the date
	shifts       [][]float64 // by time, then by scenario

	// spotFX is what a unit of the currency is worth in the results' currency.
	// scenarioFX is the same in each scenario.
	spotFX     float64
	scenarioFX []float64
}

func (c *curve) yearsTo(date cdml.Date) float64 { return float64(date-c.date) / 365 }

// shiftsAt returns each scenario's move of the zero rate to a date.
func (c *curve) shiftsAt(date cdml.Date) []float64 {
	at := locate(c.times, c.yearsTo(date))
	low, high := c.shifts[at.low], c.shifts[at.high]
	shifts := make([]float64, len(c.scenarioFX))
	for i := range shifts {
		shifts[i] = at.between(low[i], high[i])
	}
	return shifts
}

// interpolation is a place between two neighbouring points of a curve.
type interpolation struct {
	low, high int     // the indexes of the points
	weight    float64 // of the high one
}

// locate finds x among points in rising order. Beyond the first or the last point, the curve is flat.
func locate(points []float64, x float64) interpolation {
	high, _ := slices.BinarySearch(points, x)
	if high == 0 || high == len(points) {
		end := min(high, len(points)-1)
		return interpolation{low: end, high: end}
	}
	low := high - 1
	return interpolation{low: low, high: high, weight: (x - points[low]) / (points[high] - points[low])}
}

func (at interpolation) between(low, high float64) float64 { return low + at.weight*(high-low) }

func (at interpolation) of(values []float64) float64 {
	return at.between(values[at.low], values[at.high])
}
