package transfers

import (
	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

// batch holds the flows of some trades until they are added together. The tallies of a large report do not fit
// the processor's cache, and in this way it waits for many of them at once.
type batch struct {
	trades  []batchedTrade
	flows   []cdml.Flow
	fetched cdml.Date // keeps the compiler from dropping the reads that fetch the tallies
}

type batchedTrade struct {
	tally        *tally
	end          int // of its flows
	hasVariation bool
}

// isPlain reports whether a trade's flows are all in one currency, and none is a dated payment.
func isPlain(flows []cdml.Flow) bool {
	for i := range flows {
		if isDated(&flows[i]) || !interned.Equal(flows[i].Currency, flows[0].Currency) {
			return false
		}
	}
	return len(flows) > 0
}

// add takes the flows of a plain trade.
func (b *batch) add(t *tally, flows []cdml.Flow, hasVariation bool) {
	const size = 16
	b.flows = append(b.flows, flows...)
	b.trades = append(b.trades, batchedTrade{t, len(b.flows), hasVariation})
	if len(b.trades) == size {
		b.flush()
	}
}

func (b *batch) flush() {
	var fetched cdml.Date
	for i := range b.trades {
		b.trades[i].tally.trades++
	}
	for i := range b.trades {
		fees := b.trades[i].tally.fees
		for j := range min(len(fees), usualFees) {
			fetched += fees[j].settleDate
		}
	}
	start := 0
	for _, trade := range b.trades {
		for i := range b.flows[start:trade.end] {
			flow := &b.flows[start+i]
			trade.tally.add(flow, i, settles(flow, trade.hasVariation))
		}
		start = trade.end
	}
	b.trades, b.flows, b.fetched = b.trades[:0], b.flows[:0], fetched
}
