package pricing

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var ladderLayout = tabular.Layout{Own: true, Columns: []tabular.Column{
	{Name: "Portfolio"},
	{Name: "Trade ID"},
	{Name: "Currency"},
	{Name: "Package", Optional: true},
	{Name: "Trade Date", Type: tabular.Date, Current: true, Optional: true},
	{Name: "Tenor"},
	{Name: "Delta", Type: tabular.Number, Summed: true},
}}

// bucket is one row of a delta ladder: what the trade gains, in its own
// currency, if the zero rate of one tenor rises by a basis point.
type bucket struct {
	swap.Term
	Delta float64 `json:"delta"`
}

// ReadLadders returns a file's trades, not yet priced. A trade is all the rows that have its portfolio and id.
func ReadLadders(file producers.File) ([]Trade, error) {
	type key struct{ portfolio, id string }
	var trades []Trade
	indexes := map[key]int{}
	err := ladderLayout.Each(file, func(r *tabular.Reader) {
		part := Part{Currency: r.Field("Currency").Currency(), Bucket: bucket{readTerm(r.Field("Tenor")), Statistic(r.Field("Delta"))}, at: r.At()}
		row := Trade{Portfolio: r.Field("Portfolio").Code(), ID: r.Field("Trade ID").ID(), Package: r.Field("Package").Text(), At: r.At(), mustPrice: true}
		row.TradeDate, _ = r.Field("Trade Date").Date()
		index, seen := indexes[key{row.Portfolio, row.ID}]
		if !seen {
			index = len(trades)
			indexes[key{row.Portfolio, row.ID}] = index
			trades = append(trades, row)
		}
		trade := &trades[index]
		repeats := func(earlier Part) bool {
			return earlier.Currency == part.Currency && earlier.Bucket.Term == part.Bucket.Term
		}
		if i := slices.IndexFunc(trade.Parts, repeats); i >= 0 {
			r.Field("Trade ID").Refuse("line %d has this already", trade.Parts[i].at.Line)
		} else if trade.Package != row.Package {
			r.Field("Package").Refuse("line %d gives this trade another package", trade.At.Line)
		}
		trade.Parts = append(trade.Parts, part)
	})
	if err != nil {
		return nil, err
	}
	return trades, nil
}

// addTo adds the bucket's DV01 and P&L to a trade.
func (b bucket) addTo(t *Trade, c *curve) {
	t.DV01[c.currency] += b.Delta * c.spotFX
	for i, shift := range c.shiftsAt(b.From(c.date)) {
		t.PnL[i] += b.Delta * shift / basisPoint * c.scenarioFX[i]
	}
}
