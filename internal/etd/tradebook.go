package etd

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// tradeBook holds the trades that a day works on: those that were open the day
// before, the day's own, and earlier ones that a correction has brought back.
type tradeBook struct {
	date     cdml.Date
	sequence int64 // the last that a trade was given
	byID     map[string]*Trade
	// inOrder has the trades of byID, and those that others have replaced. It is nearly sorted, which makes sorting it quick.
	inOrder []*Trade
	// byHolding is nil until groupByHolding is called.
	byHolding map[Holding][]*Trade
	// changed has the ids of the trades that the day has opened, closed or corrected.
	changed map[string]bool
	// earlierTerms has the terms that a closed day booked, for the trades that this day has amended or cancelled.
	earlierTerms map[string]Terms
	findFinished func(ids []string) ([]*Trade, error)
}

func newTradeBook(date cdml.Date, previous *Day, rows int, findFinished func([]string) ([]*Trade, error)) *tradeBook {
	b := &tradeBook{
		date: date, sequence: previous.Sequence, findFinished: findFinished,
		byID: make(map[string]*Trade, len(previous.Trades)+rows), changed: make(map[string]bool, rows), earlierTerms: map[string]Terms{},
	}
	for _, t := range previous.Lots() {
		b.add(t)
	}
	return b
}

func (b *tradeBook) add(t *Trade) {
	b.byID[t.ID] = t
	b.inOrder = append(b.inOrder, t)
}

// loadFinished adds the trades with these ids that earlier days closed or cancelled.
func (b *tradeBook) loadFinished(ids ...string) error {
	missing := slices.DeleteFunc(ids, func(id string) bool { return b.byID[id] != nil })
	finished, err := b.findFinished(missing)
	if err != nil {
		return fmt.Errorf("looking up earlier trades: %w", err)
	}
	for _, t := range finished {
		b.add(t)
	}
	return nil
}

// open books a trade, with no charges yet. It takes the place of any trade that has its id.
func (b *tradeBook) open(id string, terms Terms, at cdml.Source, origin string) *Trade {
	b.sequence++
	t := &Trade{ID: id, Terms: terms, At: at, Sequence: b.sequence, Booked: b.date, Open: terms.Quantity, Origin: origin}
	b.add(t)
	b.changed[id] = true
	if b.byHolding != nil {
		b.byHolding[t.Holding] = append(b.byHolding[t.Holding], t)
	}
	return t
}

// openFrom books a trade that results from an event in another one, such as its exercise.
func (b *tradeBook) openFrom(from *Trade, event, product string, quantity int64, price decimal.Decimal) {
	holding := Holding{Client: from.Client, Counterparty: from.Counterparty, Product: product}
	terms := Terms{Holding: holding, Date: b.date, Quantity: quantity, Price: price}
	t := b.open(fmt.Sprint(from.ID, ">", b.sequence+1), terms, from.At, event)
	t.NamedClient = from.NamedClient
}

// sorted returns all the trades in the order of their first booking.
func (b *tradeBook) sorted() []*Trade {
	if len(b.inOrder) != len(b.byID) {
		b.inOrder = slices.DeleteFunc(b.inOrder, func(t *Trade) bool { return b.byID[t.ID] != t })
	}
	slices.SortFunc(b.inOrder, compareBooking)
	return slices.Clone(b.inOrder)
}

// groupByHolding makes the positions, and returns all the trades in the order of their first booking.
// It is called once no more trades are corrected, since a correction may move a trade to another holding.
func (b *tradeBook) groupByHolding() []*Trade {
	trades := b.sorted()
	b.byHolding = map[Holding][]*Trade{}
	for _, t := range trades {
		b.byHolding[t.Holding] = append(b.byHolding[t.Holding], t)
	}
	return trades
}

// holdings returns, in order, the holdings that have open trades.
func (b *tradeBook) holdings() []Holding {
	return b.holdingsWhere(func(Holding) bool { return true })
}

func (b *tradeBook) holdingsWhere(wanted func(Holding) bool) []Holding {
	var found []Holding
	for h, trades := range b.byHolding {
		if wanted(h) && slices.ContainsFunc(trades, (*Trade).isOpen) {
			found = append(found, h)
		}
	}
	slices.SortFunc(found, Holding.compare)
	return found
}

// lots returns the open trades of a holding, in a slice of its own.
func (b *tradeBook) lots(h Holding) []*Trade {
	return openTrades(b.byHolding[h])
}

// shortLots returns how many lots of a holding are sold and still open. The number is not negative.
func (b *tradeBook) shortLots(h Holding) int64 {
	var lots int64
	for _, t := range b.byHolding[h] {
		lots -= min(t.Open, 0)
	}
	return lots
}
