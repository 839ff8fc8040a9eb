package calls

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// balance says when an amount that is held was true.
type balance struct {
	name string // as [Call.HeldFrom]
	date cdml.Date
	// knownAt is when its first version reached the gateway. It is zero if that does not matter.
	knownAt time.Time
}

// inFlight knows the recent settlements of earlier dates that top up a balance.
type inFlight struct {
	settlements map[store.CallKey][]store.Settlement // by their undated keys
	// statements has the date of the last statement of each of our accounts.
	statements map[string]cdml.Date
}

// isMissing reports whether a settlement cannot be part of a balance. The bank's word counts first.
// Without it, that holds too for one that was made late, under a settle date that had passed.
func (f inFlight) isMissing(s store.Settlement, b balance) bool {
	if s.HeldFrom == b.name {
		return true
	}
	if s.Status == store.Settled {
		return s.ValueDate > b.date
	}
	return s.SettleDate > b.date || f.statements[s.OurAccount] >= b.date || (!b.knownAt.IsZero() && s.MadeAt.After(b.knownAt))
}

// flightDays is how long before a date a settlement may have been due, and still be missing from a balance that counts.
const flightDays = 31

func readInFlight(ctx context.Context, db *store.Reader, date cdml.Date) (inFlight, error) {
	statements, err := db.Bank.LastStatementDates(ctx)
	if err != nil {
		return inFlight{}, err
	}
	flight := inFlight{map[store.CallKey][]store.Settlement{}, statements}
	filter := store.SettlementFilter{Filter: store.Filter{Period: store.Period{To: date - 1}}, Settling: store.Period{From: date - flightDays}, ForBalances: true}
	for s, err := range db.Payments.Settlements(ctx, filter) {
		if err != nil {
			return inFlight{}, err
		}
		if s.Status != store.Rejected {
			flight.settlements[s.Undated()] = append(flight.settlements[s.Undated()], s)
		}
	}
	return flight, nil
}

// after returns what is on its way to a balance. It is positive if the firm receives it.
func (f inFlight) after(key store.CallKey, b balance) (sum decimal.Decimal) {
	for _, s := range f.settlements[key.Undated()] {
		if f.isMissing(s, b) {
			sum = sum.Add(s.Amount)
		}
	}
	return sum
}
