package statement

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// The columns here serve the listings as well as the statement.

func lots[T any](name string, get func(T) int64) listing.Field[T] {
	return listing.Number(name, func(row T) decimal.Decimal { return decimal.NewFromInt(get(row)) })
}

func holding[T any](get func(T) etd.Holding) listing.Fields[T] {
	return listing.Fields[T]{
		listing.Text("client_account", func(row T) string { return get(row).Client }),
		listing.Text("counterparty_account", func(row T) string { return get(row).Counterparty }),
		listing.Text("product", func(row T) string { return get(row).Product }),
	}
}

// PositionFields are the columns of a day's open trades.
func PositionFields(day *etd.Day) listing.Fields[*etd.Trade] {
	return slices.Concat(holding(func(t *etd.Trade) etd.Holding { return t.Holding }), listing.Fields[*etd.Trade]{
		listing.Text("trade_id", func(t *etd.Trade) string { return t.ID }),
		listing.Date("trade_date", func(t *etd.Trade) cdml.Date { return t.Date }),
		lots("open_quantity", func(t *etd.Trade) int64 { return t.Open }),
		listing.Number("price", func(t *etd.Trade) decimal.Decimal { return t.Price }),
		listing.Number("closing_price", func(t *etd.Trade) decimal.Decimal { return day.Prices[t.Product].Value }),
		listing.Text("currency", func(t *etd.Trade) string { return day.Products[t.Product].Currency }),
		listing.Amount("value", day.Value),
		listing.Text("ccp", func(t *etd.Trade) string { return day.Products[t.Product].CCP }).Detail(),
		listing.Bool("covered", func(t *etd.Trade) bool { return t.Covered }).Detail(),
	}, listing.Source(func(t *etd.Trade) cdml.Source { return t.At }))
}

// ConfirmationFields are the columns of what a day did to trades.
var ConfirmationFields = slices.Concat(listing.Fields[etd.Confirmation]{
	listing.Text("kind", func(c etd.Confirmation) string { return c.Kind }),
	listing.Text("trade_id", func(c etd.Confirmation) string { return c.ID }),
	listing.Date("trade_date", func(c etd.Confirmation) cdml.Date { return c.Date }),
}, holding(func(c etd.Confirmation) etd.Holding { return c.Holding }), listing.Fields[etd.Confirmation]{
	lots("quantity", func(c etd.Confirmation) int64 { return c.Quantity }),
	listing.Number("price", func(c etd.Confirmation) decimal.Decimal { return c.Price }),
	listing.Text("origin", func(c etd.Confirmation) string { return c.Origin }).Detail(),
}, listing.Source(func(c etd.Confirmation) cdml.Source { return c.At }))

// ClosureFields are the columns of the lots that a day closed.
func ClosureFields(day *etd.Day) listing.Fields[*etd.Closure] {
	return slices.Concat(listing.Fields[*etd.Closure]{listing.Text("kind", func(c *etd.Closure) string {
		if c.Undone {
			return "cancelled " + c.Kind
		}
		return c.Kind
	})}, holding(func(c *etd.Closure) etd.Holding { return c.Holding }), listing.Fields[*etd.Closure]{
		listing.Text("trade_id", func(c *etd.Closure) string { return c.Trade }),
		listing.Text("closed_by", func(c *etd.Closure) string { return c.With }),
		lots("quantity", func(c *etd.Closure) int64 { return c.Quantity }),
		listing.Number("price", func(c *etd.Closure) decimal.Decimal { return c.Price }),
		listing.Number("close_price", func(c *etd.Closure) decimal.Decimal { return c.ClosePrice }),
		listing.Text("currency", func(c *etd.Closure) string { return day.Products[c.Product].Currency }),
		listing.Amount("amount", func(c *etd.Closure) decimal.Decimal { return c.Amount }),
	})
}

// PostingFields are the columns of a posting.
var PostingFields = slices.Concat(holding(func(p etd.Posting) etd.Holding { return p.Holding }), listing.Fields[etd.Posting]{
	listing.Text("trade_id", func(p etd.Posting) string { return p.Trade }),
	listing.Text("type", func(p etd.Posting) string { return p.Type }),
	listing.Text("currency", func(p etd.Posting) string { return p.Currency }),
	listing.Amount("amount", func(p etd.Posting) decimal.Decimal { return p.Amount }),
	listing.Date("settle_date", func(p etd.Posting) cdml.Date { return p.Settles }),
	listing.Text("note", func(p etd.Posting) string { return p.Note }),
}, listing.Source(func(p etd.Posting) cdml.Source { return p.At }))

var depositFields = listing.Fields[etd.Deposit]{
	listing.Text("client_account", func(d etd.Deposit) string { return d.Client }),
	listing.Text("security", func(d etd.Deposit) string { return d.Security }),
	listing.Text("currency", func(d etd.Deposit) string { return d.Currency }),
	listing.Amount("value", func(d etd.Deposit) decimal.Decimal { return d.Value }),
	listing.Number("haircut_percent", func(d etd.Deposit) decimal.Decimal { return d.Haircut }),
	listing.Amount("net_value", etd.Deposit.Net),
}
