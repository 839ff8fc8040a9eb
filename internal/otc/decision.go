package otc

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Verdict is the result of a request.
type Verdict string

// The verdicts.
const (
	Accepted  Verdict = "ACCEPTED"
	Rejected  Verdict = "REJECTED"
	Waiting   Verdict = "WAITING" // checks are suspended
	Abandoned Verdict = "ABANDONED"
)

// Decision is a request that is accepted or rejected as a whole, with its verdict and the figures behind it.
type Decision struct {
	Action  Action `json:"action"`
	By      string `json:"by,omitzero"`
	Legs    []Leg  `json:"legs,omitzero"`
	Resumed bool   `json:"resumed,omitzero"` // the request had waited while checks were suspended

	// Only a withdrawal has these fields.
	Date      cdml.Date         `json:"date,omitzero"`
	Reference string            `json:"reference,omitzero"`
	Portfolio string            `json:"portfolio,omitzero"`
	Amount    decimal.Decimal   `json:"amount,omitzero"`
	Sources   map[string]string `json:"sources,omitzero"` // where each node's collateral came from at the time

	Answer  Verdict   `json:"answer"`
	Reason  string    `json:"reason,omitzero"`
	Figures []Figures `json:"figures,omitzero"` // of each node that it touches, from the bottom up
}

// Leg is what a decision does to one trade. If it removes the trade, Trade has only the id and the portfolio.
type Leg struct {
	Trade
	Move   Action          `json:"move"` // the row of the lifecycle that the trade follows
	Owed   decimal.Decimal `json:"owed,omitzero"`
	Status Status          `json:"status"`
	// Replaces is set if the CCP confirms an approved trade with its terms, which then count in place of those of the request.
	Replaces bool `json:"replaces,omitzero"`
	// A transfer or a partial termination makes a successor, which is a Share of the trade with the id From.
	From  string          `json:"from,omitzero"`
	Share decimal.Decimal `json:"share,omitzero"`
}

func (l Leg) adds() bool { return transitions[l.Move].from == noStatus }

// withRiskOf gives a successor its share of the trade that it replaces. The NPV rule is
// not applied again, because a transfer would then make headroom out of an opening trade's NPV.
func (l Leg) withRiskOf(from *entry) Leg {
	t := from.scaled(l.Share)
	t.ID, t.Portfolio = l.ID, l.Portfolio
	l.Trade = t
	l.Owed = from.owed.Mul(l.Share).Round(2)
	return l
}

// OutlastsOpening reports whether the decision stays in force when newer opening trades
// come. Withdrawals and suspensions do, because opening trades say nothing about them.
func (d Decision) OutlastsOpening() bool { return len(d.Legs) == 0 }

// Subject returns the ids of the decision's trades, or the id of a withdrawal.
func (d Decision) Subject() string {
	ids := make([]string, len(d.Legs))
	for i, leg := range d.Legs {
		ids[i] = leg.ID
	}
	return strings.Join(ids, " ") + d.Reference
}

// Answer is what the sender of a trade is told.
type Answer struct {
	Action             Action
	TradeID, Portfolio string
	Package            string
	Figures            // of the trade's portfolio
	Status             Verdict
	Reason             string
	State              Status // the trade's status now, which a later decision may have changed
	Repeated           bool   // the id was sent before, and this is the answer that it got then
}

// Answers returns an answer for each trade. A decision with no trades has one answer, for itself.
func (d Decision) Answers() []Answer {
	if len(d.Legs) == 0 {
		return []Answer{d.answer(Leg{Trade: Trade{ID: d.Reference, Portfolio: d.Portfolio}})}
	}
	answers := make([]Answer, len(d.Legs))
	for i, leg := range d.Legs {
		answers[i] = d.answer(leg)
	}
	return answers
}

func (d Decision) answer(leg Leg) Answer {
	a := Answer{Action: d.Action, TradeID: leg.ID, Portfolio: leg.Portfolio, Package: leg.Package, Status: d.Answer, Reason: d.Reason, State: leg.Status}
	for _, f := range d.Figures {
		if f.Node == leg.Portfolio {
			a.Figures = f
			break
		}
	}
	return a
}
