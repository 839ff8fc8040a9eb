package otc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/spelling"
)

// Book holds a date's OTC trades, with the margin and the limits of every node.
// It is for one goroutine at a time.
type Book struct {
	rules *config.OTC
	date  cdml.Date
	tree  *hierarchy

	names     PortfolioNames // of the nodes and the opening trades
	trades    register
	exposures exposures
	credit    credit

	suspended bool
	waiting   []Decision // the requests that came while checks were suspended, the oldest first

	base *Book // nil unless the book is a fork
}

// NewBook returns a book that holds a date's opening trades.
func NewBook(rules config.OTC, date cdml.Date, opening []Trade) (*Book, error) {
	tree := newHierarchy(rules.Nodes)
	b := &Book{
		rules:     &rules,
		date:      date,
		tree:      tree,
		trades:    register{newOverlay[*entry]()},
		exposures: exposures{tree: tree, liquidity: newLiquidityTables(rules.Liquidity), method: rules.Measure, byNode: newOverlay[Exposure]()},
		credit:    credit{tree: tree, collateral: newOverlay[decimal.Decimal]()},
	}
	names := PortfolioNames{}
	b.names = names
	for _, node := range rules.Nodes {
		names[spelling.Key(node.ID)] = node.ID
	}
	all := b.exposures.propose()
	scenarios := rules.Scenarios
	if i := slices.IndexFunc(opening, func(t Trade) bool { return t.Unpriced == "" }); i >= 0 {
		scenarios = len(opening[i].PnL)
	}
	for _, t := range opening {
		t = b.exposures.withZeroRisk(t, scenarios)
		if err := b.exposures.admit(t); err != nil {
			return nil, err
		}
		if err := names.Add(t); err != nil {
			return nil, err
		}
		t.ID = b.trades.resolveID(t.ID, t.Portfolio)
		if other := b.trades.get(t.ID); other != nil {
			return nil, t.errorf("Trade ID", t.ID, "the portfolio has this trade already, from %s", other.At)
		}
		b.trades.set(t.ID, &entry{Trade: t, status: Cleared, inExposure: true})
		all.add(t, decimal.Zero, 1)
	}
	all.calculate()
	all.accept()
	return b, nil
}

// NodeOf returns the node or portfolio of which a name is a spelling, such as 0071 for 71. Any other name is returned as it is.
func (b *Book) NodeOf(name string) string {
	if slices.ContainsFunc(b.rules.Nodes, func(n config.Node) bool { return n.ID == name }) {
		return name
	}
	return cmp.Or(b.names[spelling.Key(name)], name)
}

// SetTerms replaces the limits and the collateral of all nodes. Do not call it on a fork.
func (b *Book) SetTerms(byNode map[string]Terms) { b.credit.setTerms(byNode) }

// Suspended reports whether checks are suspended, so that requests wait.
func (b *Book) Suspended() bool { return b.suspended }

// Fork returns a cheap copy of the book. Changes to the copy reach this book only through [Book.Commit].
func (b *Book) Fork() *Book {
	fork := *b
	fork.base = b
	fork.trades = register{b.trades.fork()}
	fork.exposures.byNode = b.exposures.byNode.fork()
	fork.credit.collateral = b.credit.collateral.fork()
	fork.credit.withdrawals = slices.Clip(b.credit.withdrawals)
	fork.waiting = slices.Clip(b.waiting)
	return &fork
}

// Commit copies a fork's changes to the book that it was forked from, which must not have changed since.
func (b *Book) Commit() {
	b.trades.commit()
	b.exposures.byNode.commit()
	b.credit.collateral.commit()
	b.base.exposures.scenarios = b.exposures.scenarios
	b.base.exposures.measure = b.exposures.measure
	b.base.credit.withdrawals = b.credit.withdrawals
	b.base.suspended = b.suspended
	b.base.waiting = b.waiting
}

// Apply replays a stored decision, without checking the limits again. If the opening trades have been
// corrected since, it does not add a trade that they hold, and does not remove one that they lack.
func (b *Book) Apply(decision Decision, madeOn cdml.Date) error {
	decision.Legs = b.trades.rebase(b.trades.withoutReported(decision.Legs, madeOn), b.exposures.scenarios)
	if decision.Answer == Accepted {
		proposed, err := b.propose(decision.Legs)
		if err != nil {
			return fmt.Errorf("a trade that was accepted no longer fits the configuration: %w", err)
		}
		proposed.accept()
	}
	b.record(decision)
	return nil
}

// propose returns the exposures that the legs would lead to. With an error, the proposal is empty.
func (b *Book) propose(legs []Leg) (proposal, error) {
	proposed := b.exposures.propose()
	for _, leg := range legs {
		if !leg.adds() {
			continue
		}
		if err := b.exposures.admit(leg.Trade); err != nil {
			return proposed, err
		}
	}
	for _, leg := range legs {
		known := b.trades.get(leg.ID)
		inExposure := known != nil && known.inExposure
		switch {
		case leg.Replaces && inExposure:
			proposed.add(known.Trade, known.owed, -1)
			proposed.add(leg.Trade, leg.Owed, 1)
		case leg.adds() && !inExposure:
			proposed.add(leg.Trade, leg.Owed, 1)
		case !leg.adds() && inExposure:
			proposed.add(known.Trade, known.owed, -1)
		}
	}
	proposed.calculate()
	return proposed, nil
}

// record brings all of a decision into effect, except for its change to the exposures.
func (b *Book) record(decision Decision) {
	if decision.Resumed && len(b.waiting) > 0 {
		b.waiting = b.waiting[1:]
	}
	switch {
	case decision.Action == Suspend || decision.Action == Resume:
		b.suspended = decision.Action == Suspend
	case decision.Action == Withdraw:
		b.credit.addWithdrawal(decision)
	case decision.Answer == Waiting:
		b.waiting = append(b.waiting, decision)
	}
	b.trades.record(decision)
}

// figures returns a node's current figures.
func (b *Book) figures(node string) Figures { return b.figuresWith(node, b.exposures.byNode.get(node)) }

// figuresWith returns the figures that a node would have with an exposure.
func (b *Book) figuresWith(node string, e Exposure) Figures {
	terms := b.credit.terms[node]
	f := Figures{
		Node:          node,
		IMBefore:      b.exposures.byNode.get(node).IM,
		IM:            e.IM,
		Owed:          e.Owed,
		Collateral:    b.credit.collateral.get(node),
		HeadroomLimit: terms.HeadroomLimit,
		IMLimit:       terms.IMLimit,
		Checked:       terms.Limited || !b.tree.hasChildren[node],
		RiskUnknown:   e.riskUnknown,
	}
	if check := b.tree.nodes[node].Check; check != nil {
		f.Checked = *check
	}
	if b.rules.Dynamic {
		f.Owed = f.Owed.Add(terms.Variation)
	}
	return f
}
