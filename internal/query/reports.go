package query

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var reports = Listing{
	Name:    "reports",
	Summary: "List the stored versions of the CDML reports",
	Params:  dated(),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		return reportFields.Table("reports", src.db.Reports.Versions(ctx, q.Period)), nil
	},
}

var reportFields = listing.Fields[store.Version]{
	listing.Date("date", func(v store.Version) cdml.Date { return v.Date }),
	listing.Text("type", func(v store.Version) string { return string(v.Kind) }),
	listing.Integer("version", func(v store.Version) int64 { return int64(v.Version) }),
	listing.Bool("intraday", func(v store.Version) bool { return v.Intraday }),
	listing.Time("generated_at", func(v store.Version) time.Time { return v.GeneratedAt }),
	listing.Integer("entries", func(v store.Version) int64 { return v.Entries }),
}

// ChangeFields are the columns of the difference between two versions.
var ChangeFields = listing.Fields[cdml.Change]{
	listing.Text("change", func(c cdml.Change) string { return string(c.Action) }),
	listing.Text("ccp", func(c cdml.Change) string { return c.Key.CCP }),
	listing.Text("service", func(c cdml.Change) string { return c.Key.Service }).Detail(),
	listing.Text("member", func(c cdml.Change) string { return c.Key.Member }).Detail(),
	listing.Text("account", func(c cdml.Change) string { return c.Key.Account }),
	listing.Text("trade", func(c cdml.Change) string { return c.Key.Trade }),
	listing.Text("part", func(c cdml.Change) string { return c.Part }),
	listing.Text("type", func(c cdml.Change) string { return c.Type }),
	listing.Text("currency", func(c cdml.Change) string { return c.Currency }),
	listing.Date("settle_date", func(c cdml.Change) cdml.Date { return c.SettleDate }).Detail(),
	listing.OptionalAmount("old", func(c cdml.Change) *decimal.Decimal { return optional(c.Old) }),
	listing.OptionalAmount("new", func(c cdml.Change) *decimal.Decimal { return optional(c.New) }),
	listing.Text("note", func(c cdml.Change) string { return c.Note }),
	listing.Text("file", func(c cdml.Change) string { return c.Source.File }).Detail(),
	listing.Ref("line", func(c cdml.Change) int64 { return int64(c.Source.Line) }),
	listing.Text("sha256", func(c cdml.Change) string { return c.Source.SHA256 }).Detail(),
}

func optional(amount *cdml.Amount) *decimal.Decimal {
	if amount == nil {
		return nil
	}
	return new(amount.Decimal())
}
