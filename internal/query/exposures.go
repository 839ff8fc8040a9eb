package query

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var exposureList = Listing{
	Name:    "exposures",
	Summary: "List collateral exposures and their margin calls",
	Help:    "A client-facing margin call is what the client owes. A CCP-facing one is negative: the member owes it.",
	Params:  dated(ccpParam, accountParam, intradayParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		return ExposureFields.Table("exposures", src.db.Books.Exposures(ctx, store.ExposureFilter{Filter: q.Filter, Intraday: q.Intraday})), nil
	},
}

// ExposureFields are the columns of an exposure.
var ExposureFields = listing.Fields[store.Exposure]{
	listing.Integer("id", func(e store.Exposure) int64 { return e.ID }),
	listing.Date("date", func(e store.Exposure) cdml.Date { return e.Date }),
	listing.Text("contract", func(e store.Exposure) string { return e.Contract }),
	listing.Text("side", func(e store.Exposure) string { return string(e.Side) }),
	listing.Text("currency", func(e store.Exposure) string { return e.Currency }),
	listing.Amount("margin_call", func(e store.Exposure) decimal.Decimal { return e.Amount(exposures.MarginCall) }),
	listing.Text("ccp", func(e store.Exposure) string { return e.CCP }).Detail(),
	listing.Text("member", func(e store.Exposure) string { return e.Member }).Detail(),
	listing.Text("account", func(e store.Exposure) string { return e.Reference }).Detail(),
	listing.Integer("version", func(e store.Exposure) int64 { return int64(e.Version) }).Detail(),
}

// MarginCallFields are the columns of a day's summary of margin calls.
var MarginCallFields = append(listing.Fields[store.Exposure]{ExposureFields[0].Detail()}, ExposureFields[2:6]...)

// MarginCallChangeFields are the columns of the changes in margin calls since the date before.
var MarginCallChangeFields = listing.Fields[MarginCallChange]{
	listing.Integer("id", func(m MarginCallChange) int64 { return m.ID }).Detail(),
	listing.Text("contract", func(m MarginCallChange) string { return m.Contract }),
	listing.Text("currency", func(m MarginCallChange) string { return m.Currency }),
	listing.Amount("before", func(m MarginCallChange) decimal.Decimal { return m.Before }),
	listing.Amount("margin_call", func(m MarginCallChange) decimal.Decimal { return m.After }),
	listing.Amount("move", MarginCallChange.Change),
}

// ExposurePointFields are the columns of an exposure's history.
var ExposurePointFields = listing.Fields[ExposurePoint]{
	listing.Date("date", func(p ExposurePoint) cdml.Date { return p.Date }),
	listing.Text("currency", func(p ExposurePoint) string { return p.Currency }),
	listing.Amount("margin", func(p ExposurePoint) decimal.Decimal { return p.Margin }),
	listing.OptionalAmount("collateral", func(p ExposurePoint) *decimal.Decimal { return p.Collateral }),
}
