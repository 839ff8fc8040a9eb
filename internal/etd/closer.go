package etd

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// closer closes lots, posts the cash that this gives, and keeps the day's list of closures.
type closer struct {
	date     cdml.Date
	products productList
	trades   *tradeBook
	journal  *journal
	closures []*Closure
}

// close closes some of a trade's lots, and posts their profit and any cash settlement.
// The caller gives the closure's Kind, Quantity, ClosePrice and With. The whole closure is returned.
func (c *closer) close(t *Trade, closure Closure, settlement decimal.Decimal) *Closure {
	p := c.products.get(t.Product)
	closure.Holding, closure.Trade, closure.Price = t.Holding, t.ID, t.Price
	closure.Date = c.date
	if !p.paysPremium() {
		closure.Amount = p.worth(closure.ClosePrice, closure.Quantity).Sub(p.worth(t.Price, closure.Quantity))
	}

	note := closure.Kind
	if closure.With != "" {
		note += " with " + closure.With
	}
	post := func(cashType string, amount decimal.Decimal) {
		posting := newPosting(t.Holding, p.Currency, cashType, amount, c.date)
		posting.Trade, posting.At, posting.Note = t.ID, t.At, note
		c.journal.post(posting)
	}
	post(p.profitType(), closure.Amount)
	post(CashSettlement, settlement)
	if !settlement.IsZero() {
		closure.Amount = closure.Amount.Add(settlement)
	}

	c.record(t, &closure, closure.Quantity)
	c.closures = append(c.closures, &closure)
	return &closure
}

// offset closes a buy against a sell, for as many lots as both have open.
func (c *closer) offset(opening, closing *Trade) {
	quantity := nearerZero(opening.Open, -closing.Open)
	closure := c.close(opening, Closure{Kind: Offset, With: closing.ID, Quantity: quantity, ClosePrice: closing.Price}, decimal.Zero)
	c.record(closing, closure, -quantity)
}

func (c *closer) record(t *Trade, closure *Closure, quantity int64) {
	t.Open -= quantity
	t.Closures = append(t.Closures, closure)
	c.trades.changed[t.ID] = true
}

// undoOffset takes back one offset of a trade that is being cancelled. It reopens the other trade, and reverses the profit.
func (c *closer) undoOffset(cancelled *Trade, offset Closure, at cdml.Source) error {
	otherID, reopened := offset.With, -offset.Quantity
	if otherID == cancelled.ID {
		otherID, reopened = offset.Trade, offset.Quantity
	}
	if err := c.trades.loadFinished(otherID); err != nil {
		return err
	}
	other := c.trades.byID[otherID]
	if other == nil {
		return fmt.Errorf("the books are damaged: trade %s was offset with %s, which they lack", cancelled.ID, otherID)
	}
	i := slices.IndexFunc(other.Closures, func(o *Closure) bool {
		return o.Trade == offset.Trade && o.With == offset.With && o.Date == offset.Date && o.Quantity == offset.Quantity
	})
	other.Closures = slices.Delete(other.Closures, i, i+1)
	other.Open += reopened
	c.trades.changed[otherID] = true

	offset.Undone = true
	offset.Amount = offset.Amount.Neg()
	c.closures = append(c.closures, &offset)

	p := c.products.get(offset.Product)
	posting := newPosting(offset.Holding, p.Currency, p.profitType(), offset.Amount, c.date)
	posting.Trade, posting.At, posting.Note = cancelled.ID, at, "the offset with "+otherID+" is undone"
	c.journal.post(posting)
	return nil
}

// nearerZero returns whichever of two quantities of one sign is nearer to zero.
func nearerZero(x, y int64) int64 {
	if x < 0 {
		return max(x, y)
	}
	return min(x, y)
}
