package pricing

import (
	"math"
	"strconv"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// Largest bounds every figure of a trade, so that no sum of them can overflow.
const Largest = swap.Largest

// Statistic reads a required number as a float. Use it only for figures that are never booked.
func Statistic(field tabular.Field) float64 {
	x, err := strconv.ParseFloat(field.RequiredAmount().String(), 64)
	if err != nil || math.Abs(x) > Largest {
		field.Refuse("it is beyond %g", Largest)
	}
	return x
}

func readTerm(field tabular.Field) swap.Term {
	term, ok := swap.ParseTerm(field.Text())
	if !ok {
		field.Refuse("it is not a term such as 1W, 3M or 10Y, of at most %d years", swap.LongestYears)
	}
	return term
}
