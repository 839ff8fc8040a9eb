package etd

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// The sections of a statement's confirmations.
const (
	NewTrade       = "new"
	BackdatedTrade = "backdated"
	AmendedTrade   = "amended"
	CanceledTrade  = "cancelled"
)

// Confirmation tells a client what a day did to a trade.
type Confirmation struct {
	Kind string `json:"kind"`
	ID   string `json:"id"`
	Terms
	Origin string      `json:"origin,omitzero"`
	At     cdml.Source `json:"at"`
}

// confirm returns the trades that the day keeps, by holding, and their confirmations, in the order of booking.
// It warns of each open trade that is still in the error account.
func (in *intake) confirm() (trades []*Trade, confirmations []Confirmation) {
	confirmations = slices.Grow(confirmations, len(in.trades.changed))
	for _, t := range in.trades.sorted() {
		if !t.isOpen() && !in.trades.changed[t.ID] {
			continue
		}
		trades = append(trades, t)
		confirmations = in.appendConfirmations(confirmations, t)
		if t.NamedClient != "" && t.isOpen() {
			in.log.warnf(t.At, "%q is no account that can hold positions, so trade %s is in the account %s until it is amended", t.NamedClient, t.ID, t.Client)
		}
	}
	return byHolding(trades), confirmations
}

// byHolding sorts trades by their holding, and keeps the order within each. It compares only the holdings, of which there are far fewer.
func byHolding(trades []*Trade) []*Trade {
	groups := map[Holding][]*Trade{}
	for _, t := range trades {
		groups[t.Holding] = append(groups[t.Holding], t)
	}
	trades = trades[:0]
	for _, h := range slices.SortedFunc(maps.Keys(groups), Holding.compare) {
		trades = append(trades, groups[h]...)
	}
	return trades
}

func (in *intake) appendConfirmations(all []Confirmation, t *Trade) []Confirmation {
	confirmation := func(kind string, terms Terms) Confirmation {
		return Confirmation{Kind: kind, ID: t.ID, Terms: terms, Origin: t.Origin, At: t.At}
	}
	earlier, corrected := in.trades.earlierTerms[t.ID]
	// If a trade has moved to another client, the first client sees a cancellation and the second a new trade.
	cancelled := corrected && (!t.isLive() || earlier.Client != t.Client)
	if cancelled {
		all = append(all, confirmation(CanceledTrade, earlier))
	}
	switch {
	case !t.isLive() || t.Booked != in.date:
		return all
	case corrected && !cancelled:
		return append(all, confirmation(AmendedTrade, t.Terms))
	case t.Date <= cmp.Or(in.previousDate, in.date-1):
		return append(all, confirmation(BackdatedTrade, t.Terms))
	}
	return append(all, confirmation(NewTrade, t.Terms))
}
