package otc

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// register holds every trade that a book knows, in whatever status, by its id.
type register struct {
	*overlay[*entry]
}

// entry is a trade in the register. It is never changed in place, so forks can share it.
type entry struct {
	Trade
	status       Status
	inExposure   bool // its risk is part of its portfolio's exposure
	owed         decimal.Decimal
	firstAnswer  *Answer   // nil for an opening trade
	lastDecision *Decision // the request that resubmit, force and abandon act on
}

// record updates the trades of a decision.
func (r register) record(decision Decision) {
	for _, leg := range decision.Legs {
		e := entry{Trade: leg.Trade, owed: leg.Owed}
		if known := r.get(leg.ID); known != nil {
			e = *known
		}
		// Corrected opening trades may hold a trade that a replayed decision adds. It then stays cleared.
		if !leg.adds() || !e.inExposure || leg.Move == ClearingConfirmed {
			e.status, e.lastDecision = leg.Status, &decision
		}
		if leg.Move == ClearingConfirmed && (leg.Replaces || !e.inExposure) {
			e.Trade, e.owed = leg.Trade, leg.Owed
		}
		if decision.Answer == Accepted {
			e.inExposure = leg.adds()
		}
		if leg.adds() && (e.firstAnswer == nil || e.firstAnswer.Status == Waiting) {
			e.firstAnswer = new(decision.answer(leg))
		}
		r.set(leg.ID, &e)
	}
}

// OtherSide returns the id that a trade gets if another portfolio uses its own, as with the second side of a pair.
func OtherSide(id, portfolio string) string { return id + "@" + portfolio }

// resolveID returns the id under which the register has a portfolio's trade, or would have it.
func (r register) resolveID(id, portfolio string) string {
	plain := strings.TrimSuffix(id, OtherSide("", portfolio))
	qualified := OtherSide(plain, portfolio)
	holder := r.get(plain)
	switch {
	case r.get(qualified) != nil:
		return qualified
	case holder == nil:
		return id
	case holder.Portfolio != portfolio:
		return qualified
	}
	return plain
}

// withResolvedIDs returns an order's trades with ids that tell the two sides of a pair apart. An id belongs
// to the portfolio that had it first: in an earlier answer, in the order itself, or in the register.
func (r register) withResolvedIDs(o Order) []Trade {
	trades := slices.Clone(o.Trades)
	owners := map[string]string{}
	for i, t := range trades {
		id := t.ID
		switch cmp.Or(o.Earlier[id].Portfolio, owners[id]) {
		case t.Portfolio:
			// The id is this portfolio's already.
		case "":
			id = r.resolveID(id, t.Portfolio)
		default:
			id = OtherSide(id, t.Portfolio)
			if o.Earlier[id].Portfolio == "" {
				id = r.resolveID(id, t.Portfolio)
			}
		}
		trades[i].ID = id
		owners[id] = t.Portfolio
	}
	return trades
}

// withoutReported changes the legs of a stored decision whose effect a CCP's later report shows already.
func (r register) withoutReported(stored []Leg, madeOn cdml.Date) []Leg {
	legs := slices.Clone(stored)
	for i, leg := range stored {
		if from := r.get(leg.From); from != nil && from.ReportedOn >= madeOn && from.At != leg.At {
			legs = slices.DeleteFunc(legs, func(l Leg) bool { return l.ID == leg.ID || l.ID == leg.From })
		}
		if leg.ClearedAs != "" && r.get(r.resolveID(leg.ClearedAs, leg.Portfolio)) != nil {
			legs[i] = Leg{Trade: Trade{ID: leg.ID, Portfolio: leg.Portfolio}, Move: CCPTerminated, Status: Absent}
		}
	}
	return legs
}

// rebase fits the legs of a stored decision to the opening trades, which may have been corrected since it was made.
func (r register) rebase(stored []Leg, scenarios int) []Leg {
	var legs []Leg
	currentIDs := map[string]string{}
	for _, leg := range stored {
		id := r.resolveID(leg.ID, leg.Portfolio)
		if r.get(id) == nil && leg.Replaces {
			id = leg.ID // The CCP has confirmed it in another account.
		}
		currentIDs[leg.ID] = id
		leg.ID = id
		switch {
		case leg.From != "":
			// A successor takes its risk from the corrected trade, and is left out if that has gone.
			from := r.get(currentIDs[leg.From])
			if from == nil || !from.inExposure {
				continue
			}
			leg.From = from.ID
			leg = leg.withRiskOf(from)
		case leg.adds() && scenarios != 0 && len(leg.PnL) != scenarios:
			leg.PnL, leg.RiskUnknown = make(Vector, scenarios), true
		}
		legs = append(legs, leg)
	}
	return legs
}
