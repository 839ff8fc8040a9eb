package pay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Movement is the cash of one of our accounts that settles on one day. Each amount is positive if the firm receives it.
type Movement struct {
	MovementKey
	// UnpaidOut and UnpaidIn have calls and no settlements yet. They are apart, because client money mostly nets to nothing.
	UnpaidOut, UnpaidIn decimal.Decimal
	// Released is in payment files, and Expected is moved by the other side.
	Released, Expected, Settled decimal.Decimal
}

// MovementKey is what a [Movement] is summed by.
type MovementKey struct {
	SettleDate cdml.Date
	Currency   string
	OurAccount string // "" if none is configured
	// Segregation keeps client money apart where no account does.
	Segregation string
}

// Open returns what has not settled yet.
func (m Movement) Open() decimal.Decimal {
	return decimal.Sum(m.UnpaidOut, m.UnpaidIn, m.Released, m.Expected)
}

const (
	// outlookDays is how many business days after a day its outlook shows.
	outlookDays = 5
	// unpaidDays is how far back the outlook looks for report dates that were not paid.
	unpaidDays = 14
)

// Outlook returns what is overdue on a day, what settles on it, and what settles in the next five business days.
func (p *Payer) Outlook(ctx context.Context, day cdml.Date) ([]Movement, error) {
	sums := map[MovementKey]*Movement{}
	of := func(key MovementKey) *Movement {
		if sums[key] == nil {
			sums[key] = &Movement{MovementKey: key}
		}
		return sums[key]
	}
	err := p.store.View(ctx, func(db *store.Reader) error {
		if err := addSettlements(ctx, db, day, of); err != nil {
			return err
		}
		return p.addUnpaid(ctx, db, day, of)
	})
	var all []Movement
	for _, m := range sums {
		if m.SettleDate <= p.calendars.For(m.Currency).Add(day, outlookDays) {
			all = append(all, *m)
		}
	}
	slices.SortFunc(all, func(a, b Movement) int {
		return cmp.Or(cmp.Compare(a.SettleDate, b.SettleDate), cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.OurAccount, b.OurAccount), cmp.Compare(a.Segregation, b.Segregation))
	})
	return all, err
}

func addSettlements(ctx context.Context, db *store.Reader, day cdml.Date, of func(MovementKey) *Movement) error {
	for _, filter := range []store.SettlementFilter{{Settling: store.Period{To: day - 1}, OnlyOpen: true}, {Settling: store.Period{From: day}}} {
		for s, err := range db.Payments.Settlements(ctx, filter) {
			if err != nil {
				return err
			}
			key := MovementKey{s.SettleDate, s.Currency, s.OurAccount, s.Segregation}
			switch s.Status {
			case store.Settled:
				of(key).Settled = of(key).Settled.Add(s.Amount)
			case store.Expected:
				of(key).Expected = of(key).Expected.Add(s.Amount)
			case store.Released, store.AcceptedByBank:
				of(key).Released = of(key).Released.Add(s.Amount)
			case store.Rejected: // Its call is unpaid again.
			}
		}
	}
	return nil
}

func (p *Payer) addUnpaid(ctx context.Context, db *store.Reader, day cdml.Date, of func(MovementKey) *Movement) error {
	archival, err := db.Archivals.Last(ctx)
	if err != nil {
		return err
	}
	// A call for a balance counts only on the latest date that has it.
	seen := map[store.CallKey]bool{}
	for date := day; date >= max(day-unpaidDays, archival.FirstKept); date-- {
		called, err := p.sources.Calls.Day(ctx, db, date)
		if err != nil {
			return err
		}
		if len(called.Calls) == 0 {
			continue
		}
		dues, err := duesOf(ctx, db, date, called.Calls)
		if err != nil {
			return err
		}
		for _, d := range dues {
			if d.Amount != nil && d.withheld == "" && !seen[d.Undated()] {
				ours, _ := p.instructions.Ours(d.CallKey)
				m := of(MovementKey{d.SettleDate, d.Currency, ours.ID, d.Segregation})
				m.UnpaidOut, m.UnpaidIn = m.UnpaidOut.Add(decimal.Min(d.amount, decimal.Zero)), m.UnpaidIn.Add(decimal.Max(d.amount, decimal.Zero))
			}
		}
		for _, call := range called.Calls {
			seen[call.Undated()] = call.IsForBalance()
		}
	}
	return nil
}
