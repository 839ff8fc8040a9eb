package pricing

import (
	"math"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// plainSwap is a fixed leg against a floating one, as the decisions of earlier releases hold it.
type plainSwap struct {
	Overnight bool      `json:"overnight,omitzero"`
	Notional  float64   `json:"notional"` // positive if the fixed leg is received
	Start     cdml.Date `json:"start"`
	End       cdml.Date `json:"end"`
	Fixed     plainLeg  `json:"fixed"`
	Float     plainLeg  `json:"float"`
	Fixing    *float64  `json:"fixing,omitzero"` // of the period that is running
}

type plainLeg struct {
	Rate   float64       `json:"rate"` // the fixed rate, or the spread
	Months int           `json:"months"`
	Count  swap.DayCount `json:"count"`
}

func (s *plainSwap) terms(currency string) *swap.Swap {
	adjustment := swap.Adjustment{Convention: swap.ModifiedFollowing, Centers: swap.Centers{currency}}
	leg := func(l plainLeg, isPaid bool) swap.Leg {
		return swap.Leg{IsPaid: isPaid, Notional: swap.Stepped{Initial: decimal.NewFromFloat(math.Abs(s.Notional))}, Rate: swap.Stepped{Initial: decimal.NewFromFloat(l.Rate)},
			DayCount: l.Count, Schedule: swap.NewSchedule(s.Start, s.End, l.Months, adjustment)}
	}
	fixed, floating := leg(s.Fixed, s.Notional < 0), leg(s.Float, s.Notional > 0)
	floating.Floating = &swap.Floating{IsOvernight: s.Overnight}
	if s.Fixing != nil {
		floating.Floating.Current = &swap.Step{Value: decimal.NewFromFloat(*s.Fixing)}
	}
	return &swap.Swap{Currency: currency, Legs: []swap.Leg{fixed, floating}}
}
