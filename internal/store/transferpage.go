package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/packed"
)

// transferPage is consecutive events of one date and one time. As rows, transfers took more room than the files that they came from.
type transferPage struct {
	firstEvent int64
	date       cdml.Date
	at         time.Time
	events     pageEvents
}

// pageEvent books a transfer, or changes the status of one.
type pageEvent struct {
	transferID       int64
	status, previous TransferStatus
	booked           Transfer // only if previous is ""
}

type pageEvents []pageEvent

const eventsPerPage = 4096

// MarshalBinary returns the stored form, whose order of fields is part of the store's format.
func (events *pageEvents) MarshalBinary() ([]byte, error) {
	c := packed.NewWriter(nil)
	events.code(c)
	return compressor().EncodeAll(c.Bytes(), nil), nil
}

// read takes the stored form. Without amounts, the transfers' fees are not to be used.
func (events *pageEvents) read(data []byte, withAmounts bool) error {
	c := packed.NewReader(data)
	if !withAmounts {
		c.SkipDecimals()
	}
	events.code(c)
	return c.Err()
}

func (events *pageEvents) UnmarshalBinary(body []byte) error {
	return scanCompressed(body, func(data []byte) error { return events.read(data, true) })
}

// pageStatuses reads a column of events without their amounts.
type pageStatuses struct{ events *pageEvents }

func (p pageStatuses) Scan(value any) error {
	return scanCompressed(value, func(data []byte) error { return p.events.read(data, false) })
}

func (events *pageEvents) code(c *packed.Coder) {
	var lastID int64
	packed.List(c, (*[]pageEvent)(events), func(e *pageEvent, c *packed.Coder) {
		step := e.transferID - lastID
		packed.Int(c, &step)
		lastID += step
		e.transferID = lastID
		c.Name((*string)(&e.status))
		c.Name((*string)(&e.previous))
		if e.previous == "" {
			e.booked.code(c)
		}
	})
}

func (t *Transfer) code(c *packed.Coder) {
	a := &t.Account
	for _, name := range [...]*string{&a.CCP, &a.Service, &a.Member, &a.Segregation, &t.Currency, &a.ID} {
		c.Name(name)
	}
	packed.Int(c, &t.SettleDate)
	packed.Int(c, &t.Trades)
	packed.Int(c, &t.VersionID)
	packed.Int(c, &t.Version)
	packed.Int(c, &t.BaseID)
	c.Bool(&t.Adjustment)
	c.Binary(&t.Skipped)
	packed.List(c, &t.Fees, func(fee *transfers.Fee, c *packed.Coder) {
		c.Name(&fee.Type)
		later, isAllCash := fee.SettleDate-t.SettleDate, !fee.Amount.IsZero() && !fee.Cash.IsZero() && fee.Cash.Equal(fee.Amount)
		packed.Int(c, &later)
		fee.SettleDate = t.SettleDate + later
		c.Bool(&isAllCash)
		c.Decimal(&fee.Amount)
		if isAllCash {
			fee.Cash = fee.Amount
		} else {
			c.Decimal(&fee.Cash)
		}
	})
}

// lastSettleDate returns the last day on which any of the transfer's fees settles.
func (t *Transfer) lastSettleDate() cdml.Date {
	last := t.SettleDate
	for _, fee := range t.Fees {
		last = max(last, fee.SettleDate)
	}
	return last
}

func (tx BookTx) addTransferPage(ctx context.Context, p transferPage) error {
	var firstID, lastID int64
	var lastSettle cdml.Date
	for i := range p.events {
		if e := &p.events[i]; e.previous == "" {
			firstID, lastID, lastSettle = cmp.Or(firstID, e.transferID), e.transferID, max(lastSettle, e.booked.lastSettleDate())
		}
	}
	return tx.all.exec(ctx, "INSERT INTO transfer_pages (last_event, first_event, date, first_id, last_id, last_settle, at, body) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
		p.firstEvent+int64(len(p.events))-1, p.firstEvent, day(p.date), firstID, lastID, day(lastSettle), instant(p.at), binaryColumn{&p.events})
}

// transferDay is the transfers of a date as they stand now, with their events in order.
type transferDay struct {
	date      cdml.Date
	transfers []*Transfer
	events    []dayEvent
}

type dayEvent struct {
	id               int64
	status, previous TransferStatus
	at               time.Time
	transfer         *Transfer
}

func (e dayEvent) event() Event {
	return Event{ID: e.id, Status: e.status, Previous: e.previous, At: e.at, Transfer: *e.transfer}
}

func (r BookReader) transferDay(ctx context.Context, date cdml.Date) (transferDay, error) {
	return r.readTransferDay(ctx, date, func(events *pageEvents) sql.Scanner { return binaryColumn{events} })
}

func (r BookReader) readTransferDay(ctx context.Context, date cdml.Date, column func(*pageEvents) sql.Scanner) (transferDay, error) {
	d := transferDay{date: date}
	fields := func(p *transferPage) []any { return []any{&p.firstEvent, (*instant)(&p.at), column(&p.events)} }
	for p, err := range stream(ctx, r.reader, fields, "SELECT first_event, at, body FROM transfer_pages WHERE date = $1 ORDER BY last_event", day(date)) {
		if err == nil {
			err = d.apply(p)
		}
		if err != nil {
			return transferDay{}, fmt.Errorf("reading the transfers of %s: %w", date, err)
		}
	}
	return d, nil
}

func (d *transferDay) apply(p transferPage) error {
	if cap(d.events) < len(d.events)+len(p.events) {
		d.events = slices.Grow(d.events, len(d.events)+len(p.events))
	}
	for i := range p.events {
		e := &p.events[i]
		if e.previous == "" {
			e.booked.ID, e.booked.Date, e.booked.BookedAt = e.transferID, d.date, p.at
			d.transfers = append(d.transfers, &e.booked)
		}
		t := d.withID(e.transferID)
		if t == nil || t.Status != e.previous {
			return fmt.Errorf("transfer %d has another status than its history gives it", e.transferID)
		}
		t.Status = e.status
		d.events = append(d.events, dayEvent{p.firstEvent + int64(i), e.status, e.previous, p.at, t})
	}
	return nil
}

// withID returns a transfer or nil. Call it only while the transfers are in the order of their booking.
func (d *transferDay) withID(id int64) *Transfer {
	i, found := slices.BinarySearchFunc(d.transfers, id, func(t *Transfer, id int64) int { return cmp.Compare(t.ID, id) })
	if !found {
		return nil
	}
	return d.transfers[i]
}
