package store

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Event is a transfer's booking, or a change of its status. Events are numbered
// without gaps in the order of their commits, so a reader that remembers the
// last id sees each exactly once.
type Event struct {
	ID       int64
	Status   TransferStatus
	Previous TransferStatus // "" at the booking
	At       time.Time
	Transfer Transfer // as it stands now
}

// Events streams the events after an id, in order.
func (r BookReader) Events(ctx context.Context, after int64) iter.Seq2[Event, error] {
	type pageEnd struct {
		lastEvent int64
		date      cdml.Date
	}
	return func(yield func(Event, error) bool) {
		pages, err := Collect(stream(ctx, r.reader, func(p *pageEnd) []any { return []any{&p.lastEvent, (*day)(&p.date)} },
			"SELECT last_event, date FROM transfer_pages WHERE last_event > $1 ORDER BY last_event", after))
		var d transferDay
		next := after + 1
		for _, p := range pages {
			if p.date != d.date {
				d, err = r.transferDay(ctx, p.date)
			}
			if err != nil {
				break
			}
			i, _ := slices.BinarySearchFunc(d.events, next, func(e dayEvent, id int64) int { return cmp.Compare(e.id, id) })
			for ; i < len(d.events) && d.events[i].id <= p.lastEvent; i++ {
				if !yield(d.events[i].event(), nil) {
					return
				}
			}
			next = p.lastEvent + 1
		}
		if err != nil {
			yield(Event{}, err)
		}
	}
}

// History returns the events of all the transfers of one transfer's date and group, in order.
func (r BookReader) History(ctx context.Context, t Transfer) (events []Event, _ error) {
	d, err := r.transferDay(ctx, t.Date)
	for _, e := range d.events {
		if e.transfer.Group == t.Group {
			events = append(events, e.event())
		}
	}
	return events, err
}

// LastEventID returns the id of the newest event, or zero.
func (r BookReader) LastEventID(ctx context.Context) (int64, error) {
	return first(stream(ctx, r.reader, only[int64], "SELECT COALESCE(MAX(last_event), 0) FROM transfer_pages"))
}
