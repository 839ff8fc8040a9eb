package etd

import (
	"github.com/cdmlgate/cdmlgate/cdml"
)

// canceller cancels trades. An amendment is a cancellation followed by a new booking.
type canceller struct {
	date     cdml.Date
	products productList
	fees     *feeSchedule
	trades   *tradeBook
	journal  *journal
	closer   *closer
}

// cancel cancels a trade because of a row. What earlier days posted for the trade is reversed on this day.
func (c canceller) cancel(t *Trade, row Instruction) error {
	if err := c.check(t, row); err != nil {
		return err
	}
	// The charges of a trade that was booked on this day have not been posted yet.
	if t.Booked < c.date {
		c.trades.earlierTerms[t.ID] = t.Terms
		for _, charge := range t.Charges {
			refund := charge.postingOf(t)
			refund.Amount = charge.Amount.Neg()
			refund.Settles = c.fees.refundDate(charge, t)
			refund.At, refund.Note = row.At, "reversed"
			c.journal.postAsItIs(refund)
		}
	}
	for _, offset := range t.Closures {
		if err := c.closer.undoOffset(t, *offset, row.At); err != nil {
			return err
		}
	}
	t.Canceled, t.Corrected = true, c.date
	t.Open, t.Charges, t.Closures = 0, nil, nil
	c.trades.changed[t.ID] = true
	return nil
}

// check returns an error if the trade can no longer be cancelled.
func (c canceller) check(t *Trade, row Instruction) error {
	for _, closure := range t.Closures {
		if closure.Kind != Offset {
			return row.errorf("Trade ID", t.ID, "the trade cannot change after its %s on %s; correct it with another trade or a cash movement", closure.Kind, closure.Date)
		}
	}
	if t.ReplacedBy != "" {
		return row.errorf("Trade ID", t.ID, "the trade was replaced by %s on %s, so change that instead", t.ReplacedBy, t.Booked)
	}
	if _, listed := c.products.find(t.Product); !listed {
		return row.errorf("Trade ID", t.ID, "the trade's product, %s, is no longer listed", t.Product)
	}
	return nil
}
