package booking

import (
	"errors"
	"slices"
	"sync"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// Sums are the transfers and the totals of parts, taken while the parts were translated. With them,
// booking need not read a report back. They are kept only in memory, for one run of one date.
type Sums struct {
	calendars *calendar.Set
	date      cdml.Date
	parts     map[int64]*PartSums
}

// NewSums returns the sums of no part yet.
func (b *Booker) NewSums(date cdml.Date) *Sums {
	return &Sums{calendars: b.transfers.calendars, date: date, parts: map[int64]*PartSums{}}
}

// PartSums sums the trades of one part.
type PartSums struct {
	all     *Sums
	builder *transfers.Builder
	counter *totals.Counter
	// day waits for the transfers, which are made while the part is committed.
	day func() transfers.Day
}

// errDatedPayment ends the summing of a part. Whether such a payment is booked depends on other dates, at the time of booking.
var errDatedPayment = errors.New("the part has a dated payment")

// NewPart starts the sums of a part.
func (s *Sums) NewPart() *PartSums {
	rules := transfers.Rules{
		SettleDate: newTransferBuilder(nil, s.calendars, s.date).settleDate,
		Elsewhere:  func(cdml.Date) ([]transfers.Claim, error) { return nil, errDatedPayment },
	}
	return &PartSums{all: s, builder: transfers.NewBuilder(rules), counter: totals.NewCounter(store.Version{})}
}

// Add takes the part's next trade.
func (p *PartSums) Add(trade *cdml.Trade) {
	if p.builder == nil {
		return
	}
	p.counter.AddTrade(trade)
	if err := p.builder.Add(trade); err != nil {
		p.builder, p.counter = nil, nil
	}
}

// Finish says under which id the part is stored.
func (p *PartSums) Finish(partID int64) {
	if p.builder != nil {
		p.all.parts[partID], p.day = p, sync.OnceValue(p.builder.Day)
		go p.day()
	}
}

// take returns the sums of those of a version's parts that need not be read, and the senders that they stand for.
// A sender's totals are over all its trades, so a part that shares a sender with another is read. So is one with a frozen sender.
func (s *Sums) take(parts []store.Part, f freeze) (taken []*PartSums, senders map[store.Sender]bool) {
	if s == nil {
		return nil, nil
	}
	partsOf, senders := map[store.Sender]int{}, map[store.Sender]bool{}
	for _, part := range parts {
		for _, sender := range part.Senders() {
			partsOf[sender]++
		}
	}
	for _, part := range parts {
		sums := s.parts[part.ID]
		if sums == nil || slices.ContainsFunc(part.Senders(), func(x store.Sender) bool { return partsOf[x] > 1 || f.isFrozen(x) }) {
			continue
		}
		taken = append(taken, sums)
		for _, sender := range part.Senders() {
			senders[sender] = true
		}
	}
	return taken, senders
}
