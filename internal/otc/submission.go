package otc

import (
	"cmp"
	"fmt"
)

// submission decides an order that brings new trades: New, Backload or Consent.
type submission struct {
	book  *Book
	order Order
}

// decide answers the trades in their order. A package is decided when its first trade is reached.
func (s submission) decide() ([]Decision, []Answer, error) {
	if len(s.order.IDs) > 0 {
		return nil, nil, fmt.Errorf("%s takes trades, and not ids", s.order.Action)
	}
	undecided := map[string][]Trade{}
	for _, t := range s.order.Trades {
		if name := s.packageOf(t); name != "" {
			undecided[name] = append(undecided[name], t)
		}
	}
	var decisions []Decision
	var answers []Answer
	justDecided := map[string]bool{}
	for _, t := range s.order.Trades {
		together := []Trade{t}
		if name := s.packageOf(t); name != "" {
			together = undecided[name]
			delete(undecided, name)
		}
		request, refusal := s.request(together)
		if len(request.Legs) > 0 {
			decisions = append(decisions, s.book.check(request, refusal))
		}
		for _, leg := range request.Legs {
			justDecided[leg.ID] = true
		}
		answer, _ := s.book.firstAnswer(s.order, t.ID)
		answer.Repeated = !justDecided[t.ID]
		delete(justDecided, t.ID) // A second row with this id is a repeat.
		answers = append(answers, answer)
	}
	return decisions, answers, nil
}

// packageOf returns the name of a trade's package, or "" if it has none. A whole backload is one package.
func (s submission) packageOf(t Trade) string {
	if s.order.Action == Backload {
		return string(Backload)
	}
	return t.Package
}

// request makes one request of those trades of a package that have no answer yet. If one of the others
// is not cleared, the package cannot be cleared as a whole, and the refusal says so.
func (s submission) request(together []Trade) (request Decision, refusal string) {
	request = Decision{Action: s.order.Action, By: s.order.By}
	seen := map[string]bool{}
	for _, t := range together {
		if seen[t.ID] {
			continue
		}
		seen[t.ID] = true
		first, answered := s.book.firstAnswer(s.order, t.ID)
		switch {
		case !answered:
			request.Legs = append(request.Legs, s.book.newLeg(s.order.Action, t))
		case first.State != Cleared && first.State != LimitApproved:
			refusal = fmt.Sprintf("trade %s of the package was sent before, and is not cleared", t.ID)
		}
	}
	return request, refusal
}

// firstAnswer returns the answer that a trade id got when it was first sent, with the
// trade's status of now. It reports false if the id is new.
func (b *Book) firstAnswer(o Order, id string) (Answer, bool) {
	answer, answeredEarlier := o.Earlier[id]
	known := b.trades.get(id)
	if answeredEarlier {
		known = b.trades.get(b.trades.resolveID(id, answer.Portfolio))
	}
	if known == nil {
		answer.State = Absent
		if answer.Status == Rejected {
			// A rejected request lapses when newer opening trades come.
			answer.State = cmp.Or(transitions[answer.Action].abandoned, transitions[answer.Action].rejected)
		}
		return answer, answeredEarlier
	}
	if known.firstAnswer != nil {
		answer = *known.firstAnswer
	} else if !answeredEarlier {
		answer = Answer{Action: o.Action, TradeID: id, Portfolio: known.Portfolio, Figures: b.figures(known.Portfolio),
			Status: Accepted, Reason: "it is one of the opening trades"}
	}
	answer.State = known.status
	return answer, true
}

// newLeg returns the leg that adds a new trade. The trade owes minus its NPV if otc.npv_rule counts it.
func (b *Book) newLeg(move Action, t Trade) Leg {
	var npvCounts bool
	switch b.rules.NPVRule {
	case "always":
		npvCounts = true
	case "backdated":
		npvCounts = t.Date != 0 && t.Date < b.date
	case "risk_increasing":
		npvCounts = t.NPV.IsNegative()
	}
	leg := Leg{Trade: t, Move: move}
	if npvCounts {
		leg.Owed = t.NPV.Neg()
	}
	return leg
}
