package journal

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// change is what an event did to the verified cash of one account and settle date.
type change struct {
	booking.Payment
	source string
}

// postTransfers posts the changes of verified cash, date by date.
func (w *writer) postTransfers(ctx context.Context) error {
	byDate := map[cdml.Date][]change{}
	for e, err := range w.db.Books.Events(ctx, w.since.Event) {
		if err != nil {
			return err
		}
		byDate[e.Transfer.Date] = append(byDate[e.Transfer.Date], changesOf(e)...)
	}
	for _, date := range slices.Sorted(maps.Keys(byDate)) {
		now, err := booking.Payments(ctx, w.db, store.Filter{Period: store.On(date)}, store.Verified, 0)
		if err != nil {
			return err
		}
		w.postDate(byDate[date], now)
	}
	return nil
}

func changesOf(e store.Event) (changes []change) {
	if e.Status != store.Verified && e.Previous != store.Verified {
		return nil
	}
	source := fmt.Sprint("transfer ", e.Transfer.ID)
	if e.Transfer.Adjustment {
		source += ", an adjustment"
	}
	if e.Status != store.Verified {
		source += ", reversed"
	}
	for _, p := range booking.PaymentsOf(e.Transfer) {
		if e.Status != store.Verified {
			p.Cash = p.Cash.Neg()
		}
		changes = append(changes, change{p, source})
	}
	return changes
}

// sums are the unrounded cash of a date, by the call that it is part of.
type sums map[store.CallKey]decimal.Decimal

// add returns by how much the rounded sum changes.
func (s sums) add(key store.CallKey, cash decimal.Decimal) decimal.Decimal {
	before := currency.Round(s[key], key.Currency)
	s[key] = s[key].Add(cash)
	return currency.Round(s[key], key.Currency).Sub(before)
}

// postDate posts rounded amounts, so that each ledger account comes to exactly its call. The
// CCP's call is rounded after netting, and each client's apart, so the two can differ. That is the residue.
func (w *writer) postDate(changes []change, now []booking.Payment) {
	before := sums{}
	for _, p := range now {
		ccp, client := calls.KeysOf(p.PaymentKey)
		before[ccp], before[client] = before[ccp].Add(p.Cash), before[client].Add(p.Cash)
	}
	for _, c := range changes {
		ccp, client := calls.KeysOf(c.PaymentKey)
		before[ccp], before[client] = before[ccp].Sub(c.Cash), before[client].Sub(c.Cash)
	}
	residues := map[store.CallKey]decimal.Decimal{}
	var order []store.CallKey
	for _, c := range changes {
		ccp, client := calls.KeysOf(c.PaymentKey)
		amount := before.add(client, c.Cash)
		if _, seen := residues[ccp]; !seen {
			order = append(order, ccp)
		}
		residues[ccp] = residues[ccp].Add(before.add(ccp, c.Cash)).Sub(amount)
		w.post(store.JournalEntry{Date: c.Date, ValueDate: c.SettleDate, Debit: w.accountOf(ccp), Credit: w.ownerOf(client),
			Currency: c.Currency, Amount: amount, Source: c.source})
	}
	for _, ccp := range order {
		w.post(store.JournalEntry{Date: ccp.Date, ValueDate: ccp.DueDate, Debit: w.accountOf(ccp), Credit: account(w.ledger.Rounding, ccp.Segregation),
			Currency: ccp.Currency, Amount: residues[ccp], Source: "rounding"})
	}
}

// ownerOf returns the ledger account to which the cash of a CCP's account belongs.
func (w *writer) ownerOf(key store.CallKey) string {
	switch {
	case key.Segregation == cdml.House:
		return w.ledger.Income
	case w.clients.Has(key.CCP, key.Account):
		return w.ledger.ListedClearing
	}
	return w.accountOf(key)
}
