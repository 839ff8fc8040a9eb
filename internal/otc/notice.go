package otc

import (
	"cmp"
	"slices"
)

// State returns the status of a portfolio's trade, with the id under which the book has it. The portfolio may be "" if it is not known.
func (b *Book) State(id, portfolio string) (bookID string, status Status) {
	if portfolio != "" {
		id = b.trades.resolveID(id, b.NodeOf(portfolio))
	}
	if known := b.trades.get(id); known != nil {
		return id, known.status
	}
	return id, noStatus
}

// notice applies what a CCP says has happened to trades. That is a fact, so no limit is
// checked, and it does not wait while checks are suspended. Each trade is answered with its status afterwards.
func (b *Book) notice(o Order) ([]Decision, []Answer, error) {
	decision := Decision{Action: o.Action, By: o.By, Answer: Accepted}
	var unchanged []Answer
	for _, t := range o.Trades {
		var status Status
		t.ID, status = b.State(t.ID, t.Portfolio)
		known := b.trades.get(t.ID)
		if known != nil && (known.inExposure || t.Portfolio == "") {
			t = known.Trade
		}
		leg, changes, err := b.noticeLeg(o.Action, t, known)
		switch {
		case err != nil:
			return nil, nil, err
		case changes:
			decision.Legs = append(decision.Legs, leg)
		default:
			unchanged = append(unchanged, Answer{Action: o.Action, TradeID: t.ID, Portfolio: t.Portfolio, Figures: b.figures(t.Portfolio),
				Status: Accepted, State: cmp.Or(status, Absent), Reason: "the message changes nothing", Repeated: true})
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
		if t.Portfolio == "" {
			return Leg{}, false, t.errorf("tradeId", t.ID, "the book does not have this trade, and the message does not give its terms and its account")
		}
		// A confirmation that comes late does not bring back a trade that has ended.
		changes = status == LimitApproved || known == nil || (!known.inExposure && status != terminated && status != decleared)
		leg = b.newLeg(action, b.exposures.withZeroRisk(t, b.rules.Scenarios))
	case ClearingRefused:
		changes = status == LimitApproved
	default:
		changes = known != nil && known.inExposure
	}
	leg.Status = transitions[action].accepted
	return leg, changes, nil
}
