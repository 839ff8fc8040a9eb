package store

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// The encoder expects each trade to be like the one before it. These mostly are, and have few amounts, which they repeat.
func TestTradesThatAreNearlyAlikeReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	amounts := []cdml.Amount{{}, cdml.NewAmount(0, 2), cdml.NewAmount(64, 0), cdml.NewAmount(1250, 2), cdml.NewAmount(125, 1), cdml.NewAmount(1<<48, 3),
		cdml.NewAmount(1<<62, 3), cdml.AmountOf(decimal.New(1, 60)), cdml.AmountOf(decimal.New(1, -25))}
	for n := range 2 * repeatable {
		amounts = append(amounts, cdml.NewAmount(int64(n)*1_000_003, 2))
	}
	var e encoder
	e.reset(nil)
	var trades []cdml.Entry
	flows := make([]cdml.Flow, 2*repeatable)
	for n := range 3000 {
		f := &flows[random.IntN(len(flows))]
		f.Type, f.Currency, f.Amount = fmt.Sprint("T", random.IntN(200)), []string{"USD", "USD", "USD", "EUR"}[random.IntN(4)], amounts[random.IntN(1+n%len(amounts))]
		if random.IntN(3) == 0 {
			f.Amount = f.Amount.Neg()
		}
		trade, split := &cdml.Trade{ID: fmt.Sprint(n)}, 6+n/500
		trade.Flows = append(trade.Flows, flows[:split]...)
		for _, f := range flows[split : len(flows)-random.IntN(2)] {
			trade.Valuations = append(trade.Valuations, cdml.Valuation{Type: f.Type, Currency: f.Currency, Amount: f.Amount})
		}
		e.entry(trade)
		trades = append(trades, trade)
	}
	var d decoder
	d.reset(e.data)
	for n, digest := range cdml.AppendDigests(nil, trades) {
		read := d.entry(cdml.TV)
		require.NoError(t, d.err)
		require.Equal(t, digest, cdml.DigestOf(read), "trade %d", n)
	}
}
