package otc

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"
)

// NodeMargin is a line of the margin report.
type NodeMargin struct {
	Figures
	Parent    string
	Exposure  Exposure
	Suspended bool
	// Unknown are the ids of the trades below the node whose risk is missing from its margin.
	Unknown []string
}

// Margins returns a line for every node that has trades, terms or a place in the hierarchy.
// Each node comes before its children.
func (b *Book) Margins() []NodeMargin {
	ids := slices.Collect(maps.Keys(b.tree.nodes))
	ids = slices.AppendSeq(ids, maps.Keys(b.credit.terms))
	ids = slices.AppendSeq(ids, maps.Keys(b.exposures.byNode.all()))
	fromTop := map[string][]string{}
	for _, id := range ids {
		fromTop[id] = b.tree.path(id)
		slices.Reverse(fromTop[id])
	}
	byPath := func(x, y string) int { return slices.Compare(fromTop[x], fromTop[y]) }
	unknown := map[string][]string{}
	for id, e := range b.trades.all() {
		if !e.RiskUnknown || !e.inExposure {
			continue
		}
		for _, node := range b.tree.path(e.Portfolio) {
			unknown[node] = append(unknown[node], id)
		}
	}
	var margins []NodeMargin
	for _, id := range slices.SortedFunc(maps.Keys(fromTop), byPath) {
		margins = append(margins, NodeMargin{Figures: b.figures(id), Parent: b.tree.nodes[id].Parent, Exposure: b.exposures.byNode.get(id), Suspended: b.suspended,
			Unknown: slices.Sorted(slices.Values(unknown[id]))})
	}
	return margins
}

// Position is a trade with its status.
type Position struct {
	Trade
	Status Status
	// IM is the measure of the trade alone.
	IM decimal.Decimal
}

// Positions returns the trades below a node, by portfolio and id. For the node "" it returns all the trades.
func (b *Book) Positions(node string) []Position {
	var positions []Position
	for _, e := range b.trades.all() {
		if node != "" && !slices.Contains(b.tree.path(e.Portfolio), node) {
			continue
		}
		p := Position{Trade: e.Trade, Status: e.status}
		if len(e.PnL) == b.exposures.scenarios {
			p.IM = Cents(b.exposures.measure.Loss(e.PnL))
		}
		positions = append(positions, p)
	}
	slices.SortFunc(positions, func(x, y Position) int {
		return cmp.Or(cmp.Compare(x.Portfolio, y.Portfolio), cmp.Compare(x.ID, y.ID))
	})
	return positions
}
