package pay

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// due is what is left of a call after the settlements that its date has.
type due struct {
	*calls.Call
	amount decimal.Decimal
	// attempt is how many settlements the call has had.
	attempt     int
	wasRejected bool
	// withheld says why the amount is not paid, and is "" if it is.
	withheld string
}

// history is the settlements of one call, in order.
type history []store.Settlement

func (h history) settled() (sum decimal.Decimal, last store.Settlement) {
	for _, s := range h {
		if s.Status != store.Rejected {
			sum, last = sum.Add(s.Amount), s
		}
	}
	return sum, last
}

// duesOf returns the calls of a date that are blank, or have something left to settle.
func duesOf(ctx context.Context, db *store.Reader, date cdml.Date, all []calls.Call) ([]due, error) {
	settlements, err := store.Collect(db.Payments.Settlements(ctx, store.SettlementFilter{Filter: store.Filter{Period: store.On(date)}}))
	if err != nil {
		return nil, err
	}
	histories := map[store.CallKey]history{}
	for _, s := range settlements {
		histories[s.CallKey] = append(histories[s.CallKey], s)
	}
	later, err := readLaterDates(ctx, db, date)
	if err != nil {
		return nil, err
	}
	dues := make([]due, 0, len(all))
	for i := range all {
		call := &all[i]
		d := remainderOf(call, histories[call.CallKey])
		if call.Amount != nil && d.amount.IsZero() {
			continue
		}
		if paid := later.including(call.CallKey); paid != 0 {
			d.withheld = fmt.Sprintf("the call of %s includes it", paid)
		}
		dues = append(dues, d)
	}
	return dues, nil
}

func groupBySender(dues []due) map[store.Sender][]due {
	counts, groups := map[store.Sender]int{}, map[store.Sender][]due{}
	for i := range dues {
		counts[dues[i].Sender]++
	}
	for sender, count := range counts {
		groups[sender] = make([]due, 0, count)
	}
	for _, d := range dues {
		groups[d.Sender] = append(groups[d.Sender], d)
	}
	return groups
}

func remainderOf(call *calls.Call, h history) due {
	d := due{Call: call, attempt: len(h), wasRejected: len(h) > 0 && h[len(h)-1].Status == store.Rejected}
	if call.Amount == nil {
		return d
	}
	settled, last := h.settled()
	d.amount = call.Amount.Sub(call.PaidByHand).Sub(settled)
	// A balance that comes late may have the date's own settlement in it. Only a changed requirement undoes one.
	undoes := call.IsForBalance() && d.amount.Sign()*settled.Sign() < 0
	if undoes && (call.IsListed() || call.Requirement.Sub(last.Requirement).Sign() != d.amount.Sign()) {
		d.withheld = "it would undo a settlement of this date, and the next date's call sets the balance right"
	}
	return d
}

// laterDates knows which calls for a balance have been overtaken: a later date has called the whole shortfall.
type laterDates struct {
	dates    []cdml.Date
	closings []store.Closings
	settled  map[store.CallKey]cdml.Date
}

func readLaterDates(ctx context.Context, db *store.Reader, date cdml.Date) (laterDates, error) {
	after := store.Period{From: date + 1}
	dates, err := db.Books.DatesWithClosings(ctx, after)
	if err != nil {
		return laterDates{}, err
	}
	later := laterDates{dates: dates, settled: map[store.CallKey]cdml.Date{}}
	for _, other := range dates {
		closings, err := db.Books.Closings(ctx, other)
		if err != nil {
			return laterDates{}, err
		}
		later.closings = append(later.closings, closings)
	}
	for s, err := range db.Payments.Settlements(ctx, store.SettlementFilter{Filter: store.Filter{Period: after}, ForBalances: true}) {
		if err != nil {
			return laterDates{}, err
		}
		later.settled[s.Undated()] = s.Date
	}
	return later, nil
}

// including returns a later date whose call has taken the place of this one, or zero.
func (l laterDates) including(key store.CallKey) cdml.Date {
	if !key.IsForBalance() {
		return 0
	}
	for i, closings := range l.closings {
		if closings.Closed(key.Sender) {
			return l.dates[i]
		}
	}
	return l.settled[key.Undated()]
}
