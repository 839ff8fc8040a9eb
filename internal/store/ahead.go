package store

import (
	"context"
	"sync"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// tradeChunk is one chunk of a part, decoded. Its trades are used again for a later chunk.
type tradeChunk struct {
	decoder decoder
	trades  []cdml.Trade
	decoded sync.WaitGroup
}

// decode starts to decode some trades on another goroutine.
func (c *tradeChunk) decode(data []byte, count int) {
	c.trades = resized(c.trades, count)
	c.decoded.Go(func() {
		d := &c.decoder
		d.reset(data)
		for i := 0; i < count && d.err == nil; i++ {
			d.trade = c.trades[i]
			d.entry(cdml.TV)
			c.trades[i] = d.trade
		}
	})
}

// yieldAllEntries is yieldEntries for a caller that reads a whole part. It decodes a chunk of trades while the caller
// works on the one before. The database is read only on the caller's goroutine, so the reader may be a transaction.
func (r PartReader) yieldAllEntries(ctx context.Context, part Part, yield func(cdml.Entry, error) bool) bool {
	if part.Kind != cdml.TV || part.Entries <= entriesPerChunk {
		return r.yieldEntries(ctx, part, 0, nil, yield)
	}
	chunks := blobReader{reader: r.reader, id: part.blob, end: (part.Entries + entriesPerChunk - 1) / entriesPerChunk}
	current, next := new(tradeChunk), new(tradeChunk)
	defer func() { next.decoded.Wait() }()
	for left := part.Entries; left > 0 || len(current.trades) > 0; left -= entriesPerChunk {
		next.trades = next.trades[:0]
		if left > 0 {
			data, err := chunks.read(ctx)
			if err != nil {
				yield(nil, err)
				return false
			}
			next.decode(data, int(min(left, entriesPerChunk)))
		}
		for i := range current.trades {
			if !yield(&current.trades[i], nil) {
				return false
			}
		}
		if next.decoded.Wait(); next.decoder.err != nil {
			yield(nil, next.decoder.err)
			return false
		}
		current, next = next, current
	}
	return true
}
