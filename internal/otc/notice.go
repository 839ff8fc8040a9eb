package otc

import (
	"cmp"
	"maps"
	"slices"
)

// State returns a portfolio's trade under the id that the book has for it. The portfolio may be "" if it is not known.
// Of a trade that was partly terminated, it returns what remains. The status is "" if there is no such trade.
func (b *Book) State(id, portfolio string) Position {
	if portfolio != "" {
		id = b.trades.resolveID(id, b.NodeOf(portfolio))
	}
	known := b.trades.get(id)
	if known == nil {
		return Position{Trade: Trade{ID: id}}
	}
	if rest := b.trades.get(id + "/1"); known.status == terminated && rest != nil && rest.Portfolio == known.Portfolio {
		return b.State(rest.ID, "")
	}
	return Position{Trade: known.Trade, Status: known.status}
}

// HasOtherSide reports whether more than one portfolio has a live trade with an id.
func (b *Book) HasOtherSide(id string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(b.exposures.byNode.all())), func(portfolio string) bool {
		other := b.trades.get(OtherSide(id, portfolio))
		return other != nil && other.inExposure
	})
}

// notice applies what a CCP says has happened to trades. That is a fact, so no limit is
// checked, and it does not wait while checks are suspended. Each trade is answered with its status afterwards.
// The trades come under the book's ids. One that has no vector and is not unpriced comes without its terms.
func (b *Book) notice(o Order) ([]Decision, []Answer, error) {
	decision := Decision{Action: o.Action, By: o.By, Answer: Accepted}
	var unchanged []Answer
	for _, t := range o.Trades {
		known := b.trades.get(t.ID)
		if known != nil && t.Portfolio == "" {
			t.Portfolio = known.Portfolio
		}
		leg, changes, err := b.noticeLeg(o.Action, t, known)
		switch {
		case err != nil:
			return nil, nil, err
		case changes:
			decision.Legs = append(decision.Legs, leg)
		default:
			unchanged = append(unchanged, Answer{Action: o.Action, TradeID: t.ID, Portfolio: t.Portfolio, Figures: b.figures(t.Portfolio),
				Status: Accepted, State: cmp.Or(b.State(t.ID, "").Status, Absent), Reason: "the message changes nothing", Repeated: true})
		}
	}
	if decision.Legs == nil {
		return nil, unchanged, nil
	}
	proposed, err := b.propose(decision.Legs)
	if err != nil {
		return nil, nil, err
	}
	for _, node := range proposed.bottomUp() {
		decision.Figures = append(decision.Figures, b.figuresWith(node, proposed.nodes[node]))
	}
	for _, leg := range decision.Legs {
		if !slices.ContainsFunc(decision.Figures, func(f Figures) bool { return f.Node == leg.Portfolio }) {
			decision.Figures = append(decision.Figures, b.figures(leg.Portfolio))
		}
	}
	proposed.accept()
	b.record(decision)
	return []Decision{decision}, append(decision.Answers(), unchanged...), nil
}

// noticeLeg returns what a notice does to a trade, and reports false if it does nothing.
func (b *Book) noticeLeg(action Action, t Trade, known *entry) (leg Leg, changes bool, err error) {
	var status Status
	if known != nil {
		status = known.status
	}
	leg = Leg{Trade: Trade{ID: t.ID, Portfolio: t.Portfolio}, Move: action}
	switch action {
	case ClearingConfirmed:
		hasTerms := t.PnL != nil || t.Unpriced != ""
		if !hasTerms && known == nil {
			return Leg{}, false, t.errorf("tradeId", t.ID, "the book does not have this trade, and the message does not give its terms")
		}
		if !hasTerms {
			clearedAs := t.ClearedAs
			t = known.Trade
			t.ClearedAs = clearedAs
		}
		// A confirmation that comes late does not bring back a trade that has ended.
		changes = status == LimitApproved || known == nil || (!known.inExposure && status != terminated && status != decleared)
		leg = b.newLeg(action, b.exposures.withZeroRisk(t, b.rules.Scenarios))
		leg.Replaces = hasTerms && status == LimitApproved
	case ClearingRefused:
		changes = status == LimitApproved
	default:
		changes = known != nil && known.inExposure
	}
	leg.Status = transitions[action].accepted
	return leg, changes, nil
}
