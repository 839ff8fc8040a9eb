package otc

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
)

// Exposure is the risk of all the trades below a node, and its margin.
// An exposure that a book holds is never changed in place, so forks can share it.
type Exposure struct {
	Trades int
	PnL    Vector
	// Owed is minus the NPV of the trades accepted since the opening, as far as otc.npv_rule counts them.
	Owed decimal.Decimal
	// Base is the measure of the vector or, for a gross node, the sum of its children's margins.
	Base, Liquidity, AddOn, IM decimal.Decimal

	dv01        map[string]float64
	riskUnknown int // how many of the trades have RiskUnknown set
}

// exposures holds every node's exposure, with the rules that turn it into a margin.
type exposures struct {
	tree      *hierarchy
	liquidity liquidityTables
	method    config.Measure

	// The first trade sets the number of scenarios, and with it the measure.
	scenarios int
	measure   RiskMeasure

	byNode *overlay[Exposure]
}

// admit checks that a trade can be margined together with the others.
func (x *exposures) admit(t Trade) error {
	switch {
	case t.ID == "" || t.Portfolio == "" || len(t.PnL) == 0:
		return t.errorf("Trade ID", t.ID, "a trade needs an id, a portfolio and its scenarios")
	case x.tree.hasChildren[t.Portfolio]:
		return t.errorf("Portfolio", t.Portfolio, "this node has children, so it holds no trades itself")
	case slices.ContainsFunc(t.PnL, outOfRange) || slices.ContainsFunc(slices.Collect(maps.Values(t.DV01)), outOfRange):
		return t.errorf("Trade ID", t.ID, "the trade has a figure beyond %g", pricing.Largest)
	case x.scenarios == 0:
		measure, err := NewRiskMeasure(x.method, len(t.PnL))
		if err != nil {
			return err
		}
		x.scenarios, x.measure = len(t.PnL), measure
	case x.scenarios != len(t.PnL):
		return t.errorf("Trade ID", t.ID, "the trade has %d scenarios, and the portfolios have %d", len(t.PnL), x.scenarios)
	}
	return nil
}

// withZeroRisk gives a trade that is not priced a vector of zeros, and marks its risk as unknown.
// The vector has the usual length if no trade has set the number of scenarios yet.
func (x *exposures) withZeroRisk(t Trade, usual int) Trade {
	if t.Unpriced != "" {
		t.PnL, t.RiskUnknown = make(Vector, cmp.Or(x.scenarios, usual)), true
	}
	return t
}

func outOfRange(x float64) bool { return math.IsNaN(x) || math.Abs(x) > pricing.Largest }

// proposal holds the exposures that some nodes would have if trades were added or
// removed. It changes nothing until it is accepted.
type proposal struct {
	current *exposures
	nodes   map[string]Exposure
}

func (x *exposures) propose() proposal { return proposal{current: x, nodes: map[string]Exposure{}} }

// add adds a trade to its portfolio and to every node above it. A sign of -1 removes it.
// Call calculate after the last trade.
func (p proposal) add(t Trade, owed decimal.Decimal, sign int) {
	for _, id := range p.current.tree.path(t.Portfolio) {
		e, copied := p.nodes[id]
		if !copied {
			current := p.current.byNode.get(id)
			e = current
			e.PnL, e.dv01 = make(Vector, len(t.PnL)), map[string]float64{}
			copy(e.PnL, current.PnL)
			maps.Copy(e.dv01, current.dv01)
		}
		e.Trades += sign
		e.PnL.add(t.PnL, float64(sign))
		for currency, dv01 := range t.DV01 {
			e.dv01[currency] += float64(sign) * dv01
		}
		if t.RiskUnknown {
			e.riskUnknown += sign
		}
		if !owed.IsZero() {
			e.Owed = e.Owed.Add(owed.Mul(decimal.NewFromInt(int64(sign))))
		}
		p.nodes[id] = e
	}
}

// bottomUp returns the proposal's nodes, the deepest first, and by name within one depth.
func (p proposal) bottomUp() []string {
	ids := slices.Sorted(maps.Keys(p.nodes))
	slices.SortStableFunc(ids, func(a, b string) int { return len(p.current.tree.path(b)) - len(p.current.tree.path(a)) })
	return ids
}

// calculate works out the margin of each node of the proposal.
func (p proposal) calculate() {
	configured := p.current.tree.nodes
	for _, id := range p.bottomUp() {
		node := configured[id]
		e := p.current.withMargin(p.nodes[id], node)
		p.nodes[id] = e
		// The proposal may lack the parent's other children, so its sum moves by this child's change.
		if configured[node.Parent].Gross {
			parent := p.nodes[node.Parent]
			parent.Base = parent.Base.Add(e.IM).Sub(p.current.byNode.get(id).IM)
			p.nodes[node.Parent] = parent
		}
	}
}

// accept makes the proposal's exposures the current ones.
func (p proposal) accept() {
	for id, e := range p.nodes {
		p.current.byNode.set(id, e)
	}
}

// withMargin returns a node's exposure with its margin worked out.
func (x *exposures) withMargin(e Exposure, node config.Node) Exposure {
	if e.Trades == 0 {
		// A node with no trades pays no add-on, and keeps no rounding error from the vectors that have left.
		return Exposure{Owed: e.Owed}
	}
	// A gross node's Base is the sum of its children's margins, which include their liquidity add-ons.
	if !node.Gross {
		e.Base = Cents(x.measure.Loss(e.PnL))
		e.Liquidity = x.liquidity.addOn(e.dv01)
	}
	scaled := e.Base
	if !node.Multiplier.IsZero() {
		scaled = scaled.Mul(node.Multiplier)
	}
	e.AddOn = node.AddOn
	e.IM = scaled.Add(e.Liquidity).Add(e.AddOn).Round(2)
	return e
}
