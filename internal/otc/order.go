package otc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"
)

// Order is what a user asks a book to do. Each action uses only some of the fields.
type Order struct {
	Action Action
	By     string // the user
	WhatIf bool   // the order is answered even while checks are suspended

	Trades    []Trade         // the new trades of New, Backload and Compress
	IDs       []string        // the trades to act on, which are accepted or rejected together
	Portfolio string          // the portfolio that PortfolioTransfer empties, or whose collateral is withdrawn
	To        string          // the portfolio that a transfer goes to
	Remaining decimal.Decimal // the fraction of each trade that Terminate leaves
	Reference string          // the id of a withdrawal
	Amount    decimal.Decimal // the amount of a withdrawal

	// Earlier has the answers that were given before the date of the opening trades, by trade id.
	Earlier map[string]Answer
}

// Decide answers an order, and applies the decisions to the book. An error
// may leave the book half changed, so call it on a fork.
func (b *Book) Decide(o Order) ([]Decision, []Answer, error) {
	if o.WhatIf {
		b.suspended = false
	}
	if o.Action.isNotice() {
		return b.notice(o)
	}
	o.Trades = slices.Clone(o.Trades)
	for i, t := range o.Trades {
		t = b.exposures.withZeroRisk(t, b.rules.Scenarios)
		o.Trades[i] = t
		if err := b.exposures.admit(t); err != nil {
			return nil, nil, err
		}
	}
	o.Trades = b.trades.withResolvedIDs(o)

	var decisions []Decision
	switch o.Action {
	case New, Backload, Consent:
		return submission{book: b, order: o}.decide()
	case Withdraw:
		return b.withdraw(o)
	case Suspend, Resume:
		decisions = b.suspendOrResume(o)
	default:
		legs, err := amendment{book: b, order: o}.legs()
		if err != nil {
			return nil, nil, err
		}
		decisions = []Decision{b.check(Decision{Action: o.Action, By: o.By, Legs: legs}, "")}
	}
	var answers []Answer
	for _, decision := range decisions {
		answers = append(answers, decision.Answers()...)
	}
	return decisions, answers, nil
}

// suspendOrResume returns the order's own decision and, on Resume, those of the requests that waited.
func (b *Book) suspendOrResume(o Order) []Decision {
	decision := Decision{Action: o.Action, By: o.By, Answer: Accepted}
	b.record(decision)
	decisions := []Decision{decision}
	for !b.suspended && len(b.waiting) > 0 {
		request := b.waiting[0]
		request.Resumed = true // Recording a resumed request takes it off the queue.
		decisions = append(decisions, b.check(request, ""))
	}
	return decisions
}

// check checks a request against the limits of every node that it touches, and applies the decision.
// A request with a refusal is rejected for that reason whatever its figures, even if it is forced.
func (b *Book) check(request Decision, refusal string) Decision {
	proposed, err := b.propose(request.Legs)
	if err != nil {
		refusal = err.Error()
	}
	isPackage := !slices.ContainsFunc(request.Legs, func(l Leg) bool { return l.Move != New && l.Move != Consent })
	if isPackage && len(request.Legs) > b.rules.MaxPackage {
		refusal = fmt.Sprintf("the package has %d trades, and otc.max_package is %d", len(request.Legs), b.rules.MaxPackage)
	}

	for _, leg := range request.Legs {
		if leg.Unpriced != "" && leg.From == "" {
			refusal = fmt.Sprintf("trade %s cannot be priced: %s", leg.ID, leg.Unpriced)
		}
	}
	decision := request
	decision.Figures = nil
	var breach string
	for _, node := range proposed.bottomUp() {
		after := b.figuresWith(node, proposed.nodes[node])
		decision.Figures = append(decision.Figures, after)
		breach = cmp.Or(breach, checkLimits(b.figures(node), after, b.rules.Dynamic))
	}

	switch {
	case request.Action == Abandon:
		decision.Answer, decision.Reason = Abandoned, ""
	case refusal != "":
		decision.Answer, decision.Reason = Rejected, refusal
	case b.suspended:
		decision.Answer, decision.Reason = Waiting, "checks are suspended"
	case breach == "":
		decision.Answer, decision.Reason = Accepted, ""
	case request.Action == Force:
		decision.Answer, decision.Reason = Accepted, "forced, although "+breach
	default:
		decision.Answer, decision.Reason = Rejected, breach
	}
	// The request's legs may belong to an earlier decision, which must keep its statuses.
	decision.Legs = slices.Clone(request.Legs)
	for i, leg := range decision.Legs {
		decision.Legs[i].Status = transitions[leg.Move].after(decision.Answer)
	}

	if decision.Answer == Accepted {
		proposed.accept()
	}
	b.record(decision)
	return decision
}
