package store

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Closing is the closing or the reopening of a date, for the senders that it covers.
type Closing struct {
	Sender
	Closed bool // false for a reopening
	// Paid is set if the gateway made the settlements itself. Otherwise the date was paid by hand.
	Paid bool
	// LastTransfer is the id of the newest transfer at the time. It is set when read.
	LastTransfer int64
}

// IsByHand reports whether a person closed the date, having paid it without the gateway.
func (c Closing) IsByHand() bool { return c.Closed && !c.Paid }

// Closings are the closings and reopenings of one date, in order.
type Closings []Closing

// Of returns the one in force for a sender, or the zero value. Closing a closed date again changes nothing.
func (cs Closings) Of(s Sender) (inForce Closing) {
	for _, c := range cs {
		if c.Covers(s) && (!c.Closed || !inForce.Closed) {
			inForce = c
		}
	}
	return inForce
}

// Closed reports whether the date is frozen for a sender.
func (cs Closings) Closed(s Sender) bool { return cs.Of(s).Closed }

// AnyClosed reports whether the date is frozen for any of the senders that a selection covers.
func (cs Closings) AnyClosed(selection Sender) bool {
	return cs.Closed(selection) || slices.ContainsFunc(cs, func(c Closing) bool { return selection.Covers(c.Sender) && cs.Closed(c.Sender) })
}

// Closings returns those of a date.
func (r BookReader) Closings(ctx context.Context, date cdml.Date) (Closings, error) {
	fields := func(c *Closing) []any { return []any{&c.CCP, &c.Member, &c.Closed, &c.Paid, &c.LastTransfer} }
	return Collect(stream(ctx, r.reader, fields, "SELECT ccp, member, closed, paid, last_transfer FROM closings WHERE date = $1 ORDER BY id", day(date)))
}

// AddClosing closes or reopens a date. It needs the [BookingLock].
func (tx BookTx) AddClosing(ctx context.Context, date cdml.Date, c Closing) error {
	return tx.all.exec(ctx, `INSERT INTO closings (date, ccp, member, closed, paid, at, last_transfer)
		VALUES ($1, $2, $3, $4, $5, $6, (`+lastTransferID+"))",
		day(date), c.CCP, c.Member, c.Closed, c.Paid, instant(tx.all.now))
}

// DatesWithClosings returns the dates of a period that have ever been closed, the latest first.
func (r BookReader) DatesWithClosings(ctx context.Context, period Period) ([]cdml.Date, error) {
	var c conditions
	c.within("date", period)
	return Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT date FROM closings"+c.where()+" ORDER BY date DESC", c.args...))
}
