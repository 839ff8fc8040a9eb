package transfers

import (
	"errors"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

// Rules are the static data of one report date.
type Rules struct {
	// SettleDate returns the day on which a currency's flows settle unless they
	// name another. It is required, because no default suits every currency.
	SettleDate func(currency string) cdml.Date
	// Elsewhere returns the dated payments for a settle date that other report
	// dates have booked. It is called once for each settle date. If it is nil,
	// no payment counts as booked before.
	Elsewhere func(settleDate cdml.Date) ([]Claim, error)
	// OnRepeat is called for each flow that is skipped because another report
	// date has booked it. It may be nil.
	OnRepeat func(Repeat)
}

// Claim is the dated payments for one settle date that one report date booked.
type Claim struct {
	ReportDate cdml.Date
	SettleDate cdml.Date
	Payments   Payments
	// Covers says for which accounts the claim counts. If it is nil, it counts for all.
	Covers func(cdml.Account) bool
}

// Repeat is a dated payment that another report date has booked.
type Repeat struct {
	Trade      *cdml.Trade // valid only during the call
	Flow       cdml.Flow
	BookedOn   cdml.Date
	SameAmount bool
}

// Day is what a report should book.
type Day struct {
	Transfers []Transfer // by group
	// Payments has the dated payments that the transfers hold, for each settle
	// date that the report names, even if all of that date's were skipped.
	Payments map[cdml.Date]Payments
}

// Build sums the flows of a trade valuation report into transfers.
func Build(entries cdml.Entries, rules Rules) (Day, error) {
	if entries == nil {
		return Day{}, errors.New("build transfers: the stream of entries is nil")
	}
	b := NewBuilder(rules)
	for entry, err := range entries {
		if err != nil {
			return Day{}, err
		}
		trade, ok := entry.(*cdml.Trade)
		if !ok {
			continue
		}
		if err := b.Add(trade); err != nil {
			return Day{}, err
		}
	}
	return b.Day(), nil
}

// Builder is [Build] for a caller that is given the trades one at a time. Its zero value has no rules.
type Builder struct {
	rules Rules
	// accounts are found by their ids, which is quicker than by whole groups.
	accounts    interned.Lists[*accountTallies]
	settleDates map[cdml.Date]*settlement
	serial      int // of the current trade
	batch       batch
}

// accountTallies has an account's tally of each currency.
type accountTallies struct {
	account    cdml.Account
	currencies interned.List
	tallies    []*tally
}

type settlement struct {
	elsewhere []Claim
	booked    []payment
}

// NewBuilder returns a builder with no trades yet.
func NewBuilder(rules Rules) *Builder {
	return &Builder{rules: rules, settleDates: map[cdml.Date]*settlement{}}
}

// Day returns what the trades should book. Call it once, after the last of them.
func (b *Builder) Day() Day {
	b.batch.flush()
	day := Day{Payments: map[cdml.Date]Payments{}}
	type unbuilt struct {
		Group
		*tally
	}
	var all []*unbuilt
	for _, a := range b.accounts.All() {
		for i, t := range a.tallies {
			if len(t.fees) > 0 {
				all = append(all, &unbuilt{Group{a.account, a.currencies.At(i)}, t})
			}
		}
	}
	slices.SortFunc(all, func(x, y *unbuilt) int { return x.Compare(y.Group) })
	day.Transfers = slices.Grow(day.Transfers, len(all))
	for _, t := range all {
		day.Transfers = append(day.Transfers, t.transfer(t.Group))
	}
	for date, s := range b.settleDates {
		day.Payments[date] = setOf(s.booked)
	}
	return day
}

// Add adds a trade's flows. It does not keep the trade.
func (b *Builder) Add(trade *cdml.Trade) error {
	if trade == nil {
		return errors.New("build transfers: the trade is nil")
	}
	if b.rules.SettleDate == nil && len(trade.Flows) > 0 {
		return errors.New("build transfers: Rules.SettleDate is nil, so the flows have no settle date")
	}
	if isPlain(trade.Flows) {
		currency := trade.Flows[0].Currency
		b.batch.add(b.tally(&trade.Account, currency, len(trade.Flows)), trade.Flows, hasVariationFlow(trade, currency))
		return nil
	}
	b.serial++
	var t *tally
	var hasVariation bool
	for i := range trade.Flows {
		flow := &trade.Flows[i]
		if i == 0 || !interned.Equal(flow.Currency, trade.Flows[i-1].Currency) {
			t, hasVariation = b.tally(&trade.Account, flow.Currency, len(trade.Flows)), hasVariationFlow(trade, flow.Currency)
		}
		if isDated(flow) {
			skip, err := b.claim(t, trade, flow)
			if err != nil {
				return err
			}
			if skip {
				continue
			}
		}
		t.add(flow, i, settles(flow, hasVariation))
		if t.lastTrade != b.serial {
			t.lastTrade, t.trades = b.serial, t.trades+1
		}
	}
	return nil
}

func (b *Builder) tally(account *cdml.Account, currency string, flows int) *tally {
	var a *accountTallies
	sameID := b.accounts.Of(account.ID)
	for _, known := range *sameID {
		if known.account == *account {
			a = known
		}
	}
	if a == nil {
		a = &accountTallies{account: *account}
		*sameID = append(*sameID, a)
	}
	j := a.currencies.Index(currency)
	if j == len(a.tallies) {
		a.tallies = append(a.tallies, &tally{settleDate: b.rules.SettleDate(currency), fees: make([]feeTally, 0, min(flows, usualFees))})
	}
	return a.tallies[j]
}

// claim books a dated payment for this report date. It returns true instead if
// another report date has booked that payment.
func (b *Builder) claim(t *tally, trade *cdml.Trade, flow *cdml.Flow) (skip bool, err error) {
	s := b.settleDates[flow.SettleDate]
	if s == nil {
		s = &settlement{}
		if b.rules.Elsewhere != nil {
			s.elsewhere, err = b.rules.Elsewhere(flow.SettleDate)
			if err != nil {
				return false, err
			}
		}
		b.settleDates[flow.SettleDate] = s
	}
	p := paymentOf(trade, flow)
	for _, claim := range s.elsewhere {
		if found, sameAmount := claim.Payments.find(p); found && (claim.Covers == nil || claim.Covers(trade.Account)) {
			t.skipped = append(t.skipped, p)
			if b.rules.OnRepeat != nil {
				b.rules.OnRepeat(Repeat{trade, *flow, claim.ReportDate, sameAmount})
			}
			return true, nil
		}
	}
	s.booked = append(s.booked, p)
	return false, nil
}

// Cash returns what a trade's flows in a currency would settle, taken alone.
func Cash(trade *cdml.Trade, currency string) (cash cdml.Amount) {
	hasVariation := hasVariationFlow(trade, currency)
	for i := range trade.Flows {
		if flow := &trade.Flows[i]; flow.Currency == currency && settles(flow, hasVariation) {
			cash = cash.Add(flow.Amount)
		}
	}
	return cash
}

// hasVariationFlow reports whether a trade has a VARIATION flow in a currency.
func hasVariationFlow(trade *cdml.Trade, currency string) bool {
	for i := range trade.Flows {
		if flow := &trade.Flows[i]; flow.Type == cdml.Variation && interned.Equal(flow.Currency, currency) {
			return true
		}
	}
	return false
}

// settles reports whether a flow is cash, given whether its trade has a VARIATION flow in its currency.
func settles(flow *cdml.Flow, hasVariation bool) bool {
	return !hasVariation || (flow.Type != cdml.NPVAdjusted && flow.Type != cdml.NPVReversal)
}
