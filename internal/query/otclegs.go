package query

import (
	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// LegFields are the legs of swaps, each with its running period.
var LegFields = append(listing.Fields[headroom.Leg]{
	listing.Text("trade_id", func(l headroom.Leg) string { return l.ID }),
	listing.Text("portfolio", func(l headroom.Leg) string { return l.Portfolio }),
	listing.Ref("leg", func(l headroom.Leg) int64 { return int64(l.Number) }),
	listing.Text("type", legType),
	listing.Text("currency", func(l headroom.Leg) string { return l.Currency }),
	listing.Text("index", func(l headroom.Leg) string { return legIndex(l).Name }),
	listing.Date("period_start", func(l headroom.Leg) cdml.Date { return l.Start }),
	listing.Date("period_end", func(l headroom.Leg) cdml.Date { return l.End }),
	listing.OptionalNumber("rate", func(l headroom.Leg) *decimal.Decimal {
		if l.Rate == nil {
			return nil
		}
		return new(l.Rate.Shift(2).Round(8))
	}),
	listing.OptionalAmount("accrued", func(l headroom.Leg) *decimal.Decimal { return l.Interest }),
	listing.Text("note", headroom.Leg.Remark),
	listing.Text("tenor", func(l headroom.Leg) string { return legIndex(l).Tenor.String() }).Detail(),
}, listing.Source(func(l headroom.Leg) cdml.Source { return l.At })...)

func legType(l headroom.Leg) string {
	switch {
	case l.Terms == nil:
		return ""
	case l.Terms.Floating == nil:
		return "FIXED"
	}
	return "FLOAT"
}

func legIndex(l headroom.Leg) swap.Index {
	if l.Terms == nil || l.Terms.Floating == nil {
		return swap.Index{}
	}
	return l.Terms.Floating.Index
}
