package etd

import (
	"errors"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// valuer posts the value of the open lots at the day's closing prices.
type valuer struct {
	date     cdml.Date
	products productList
	prices   priceSource
	clients  chart
	trades   *tradeBook
	journal  *journal
	log      *messageLog
}

// reverse reverses the previous day's valuations.
func (v valuer) reverse(valuations []Posting) {
	for _, p := range valuations {
		p.Type += ReversalSuffix
		p.Amount = p.Amount.Neg()
		p.Settles = v.date
		v.journal.postAsItIs(p)
	}
}

// valueAll posts the value of every holding, and returns the prices that it used.
// Its error names each product that cannot be valued, so that all can be put right at once.
func (v valuer) valueAll() (map[string]Price, error) {
	used := map[string]Price{}
	failed := map[string]bool{}
	var errs []error
	for _, h := range v.trades.holdings() {
		price, err := v.valueHolding(h)
		if err == nil {
			used[h.Product] = price
		} else if !failed[h.Product] {
			failed[h.Product] = true
			errs = append(errs, err)
		}
	}
	return used, errors.Join(errs...)
}

func (v valuer) valueHolding(h Holding) (Price, error) {
	p := v.products.get(h.Product)
	price, err := v.prices.closing(p)
	if err != nil {
		return Price{}, err
	}
	var amount decimal.Decimal
	for _, t := range v.trades.lots(h) {
		amount = amount.Add(p.value(t, price.Value))
	}
	cashType := v.cashType(h, p)
	if cashType == DiscountedOTE {
		if price.Discount == nil {
			m := diag.Errorf(price.At, "%s is a forward, and needs one", p.ID)
			m.Column = "Discount Factor"
			return Price{}, m
		}
		amount = round(amount.Mul(*price.Discount), p.Currency)
	}
	posting := newPosting(h, p.Currency, cashType, amount, v.date)
	posting.At = price.At
	v.journal.post(posting)
	return price, nil
}

// cashType returns the type under which a holding's value is posted.
func (v valuer) cashType(h Holding, p Product) string {
	switch {
	case p.paysPremium():
		return NOV
	case !v.clients.isOTE(h.Client):
		return NPV
	case p.Discounted:
		return DiscountedOTE
	}
	return OTE
}

// checkProductChanges looks for open trades of earlier days whose product has other terms now.
// A future is simply valued on the new terms. An option's premium was paid on the old terms, so the
// change is an error, unless the CCP closes the product: the CCP sends the trades that go with its own changes.
func (v valuer) checkProductChanges() error {
	warned := map[string]bool{}
	for _, t := range v.trades.sorted() {
		old := v.products.previous[t.Product]
		p := v.products.get(t.Product)
		if old.ID == "" || !t.isOpen() || t.Booked == v.date || p.valuesLike(old) {
			continue
		}
		if (old.paysPremium() || p.paysPremium()) && !p.ClosedByCCP {
			return diag.Errorf(t.At, "trade %s is open, and the multiplier, currency or premium style of %s has changed since it was booked; cancel it, and book it with a new id", t.ID, p.ID)
		}
		if !warned[p.ID] {
			warned[p.ID] = true
			v.log.warnf(cdml.Source{}, "the multiplier or the currency of %s has changed, and its open trades are valued anew", p.ID)
		}
	}
	return nil
}
