package etd

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// averagePlaces is how many decimals an average price has.
const averagePlaces = 6

// regrouper merges and splits the day's trades, before their charges are posted.
type regrouper struct {
	date     cdml.Date
	products productList
	clients  chart
	fees     *feeSchedule
	trades   *tradeBook
}

// applyActions does the day's merges and splits, in their order.
func (r regrouper) applyActions(actions []Action) error {
	return forEachAction(actions, []string{Merge, Split}, func(a *Action) error {
		if a.Kind == Merge {
			return r.merge(a)
		}
		return r.split(a)
	})
}

// takeOut takes an action's trades out of the books. It returns them, and the sums of their charges.
func (r regrouper) takeOut(a *Action) (trades []*Trade, charges []Posting, err error) {
	for _, id := range a.Trades {
		t := r.trades.byID[id]
		if t == nil || !t.isLive() {
			return nil, nil, fmt.Errorf("the day has no trade %s, or it is named twice, or it is replaced already", id)
		}
		_, amended := r.trades.earlierTerms[id]
		if t.Date != r.date || t.Booked != r.date || amended {
			return nil, nil, fmt.Errorf("trade %s is not of the day", id)
		}
		trades = append(trades, t)
		for _, charge := range t.Charges {
			charges = append(charges, charge.postingOf(t))
		}
		t.ReplacedBy, t.Open, t.Charges = a.ID, 0, nil
	}
	return trades, Sum(charges, func(e Entry) Entry { return e }), nil
}

func (r regrouper) merge(a *Action) error {
	if len(a.Trades) < 2 {
		return errors.New("it takes two trades or more")
	}
	fills, charges, err := r.takeOut(a)
	if err != nil {
		return err
	}
	first := fills[0]
	p := r.products.get(first.Product)
	terms := first.Terms
	terms.Quantity = 0
	var weightedPrices, cost decimal.Decimal
	for _, t := range fills {
		if err := checkMergeable(t, first, a.Average); err != nil {
			return err
		}
		terms.Quantity += t.Quantity
		weightedPrices = weightedPrices.Add(t.Price.Mul(decimal.NewFromInt(t.Quantity)))
		cost = cost.Add(p.worth(t.Price, t.Quantity))
	}
	if a.Average {
		terms.Price = weightedPrices.DivRound(decimal.NewFromInt(terms.Quantity), averagePlaces)
	}
	merged := r.trades.open(a.ID, terms, first.At, a.ID)
	merged.Sequence = slices.MinFunc(fills, compareAge).Sequence
	merged.NamedClient = first.NamedClient
	r.charge(merged, a.CopyFees, charges)
	r.addResidual(merged, p.worth(terms.Price, terms.Quantity).Sub(cost))
	return nil
}

func checkMergeable(t, first *Trade, average bool) error {
	switch {
	case strings.HasPrefix(strings.ToLower(t.Origin), Merge):
		return fmt.Errorf("trade %s is a merge itself", t.ID)
	case t.Holding != first.Holding || t.Covered != first.Covered || t.Closing != first.Closing:
		return fmt.Errorf("trades %s and %s differ in their accounts, product or flags", first.ID, t.ID)
	case !sameSide(t.Quantity, first.Quantity):
		return fmt.Errorf("trades %s and %s are not both buys or both sells", first.ID, t.ID)
	case !average && !t.Price.Equal(first.Price):
		return fmt.Errorf("trades %s and %s have different prices, so ask for their average", first.ID, t.ID)
	}
	return nil
}

func (r regrouper) split(a *Action) error {
	trades, charges, err := r.takeOut(a)
	if err != nil {
		return err
	}
	whole := trades[0]
	if err := r.checkShares(whole, a.Shares); err != nil {
		return err
	}
	p := r.products.get(whole.Product)
	lotsLeft := abs(whole.Quantity)
	residual := p.worth(whole.Price, whole.Quantity).Neg()
	var part *Trade
	for i, share := range a.Shares {
		terms := whole.Terms
		terms.Client, terms.Quantity = share.Client, share.Quantity
		if whole.Quantity < 0 {
			terms.Quantity = -share.Quantity
		}
		part = r.trades.open(fmt.Sprint(a.ID, ".", i+1), terms, whole.At, a.ID)
		r.charge(part, a.CopyFees, takeShare(charges, share.Quantity, lotsLeft))
		lotsLeft -= share.Quantity
		residual = residual.Add(p.worth(terms.Price, terms.Quantity))
	}
	r.addResidual(part, residual)
	return nil
}

// takeShare returns the part of some charges that falls to some of their lots, and subtracts it from them.
// Each share is taken from what is left, so the last one gets any odd cent.
func takeShare(charges []Posting, lots, ofLots int64) []Posting {
	const places = 12
	share := slices.Clone(charges)
	for i, charge := range charges {
		exact := charge.Amount.Mul(decimal.NewFromInt(lots)).DivRound(decimal.NewFromInt(ofLots), places)
		share[i].Amount = round(exact, charge.Currency)
		charges[i].Amount = charge.Amount.Sub(share[i].Amount)
	}
	return share
}

func (r regrouper) checkShares(whole *Trade, shares []Share) error {
	owner := r.clients.byID[whole.Client].Owner
	left := abs(whole.Quantity)
	errShares := fmt.Errorf("it takes two shares or more, which add up to %d lots", left)
	for _, share := range shares {
		if !r.clients.canHold(share.Client) || (owner != "" && r.clients.byID[share.Client].Owner != owner) {
			return fmt.Errorf("%s is no account of the same owner that can hold positions", share.Client)
		}
		if share.Quantity < 1 || share.Quantity > left {
			return errShares
		}
		left -= share.Quantity
	}
	if left != 0 || len(shares) < 2 {
		return errShares
	}
	return nil
}

// charge gives a new trade its premium and its fees. The fees are worked out anew or, with copyFees, taken
// from the charges that it inherits from the trades that it replaces. An inherited residual is always kept.
func (r regrouper) charge(t *Trade, copyFees bool, inherited []Posting) {
	t.Charges = r.fees.premium(t)
	if !copyFees {
		t.Charges = append(t.Charges, r.fees.fees(t)...)
	}
	for _, charge := range inherited {
		if charge.Type == Residual || (copyFees && charge.IsFee()) {
			t.Charges = append(t.Charges, charge.charge())
		}
	}
}

// addResidual pays back what rounding has added to the cost of a new trade.
// The CCP still has the original trades, and the client's cash must agree with the CCP's.
func (r regrouper) addResidual(t *Trade, amount decimal.Decimal) {
	currency := r.products.get(t.Product).Currency
	t.Charges = append(t.Charges, newPosting(t.Holding, currency, Residual, amount, r.date).charge())
}
