package query

import (
	"context"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	consumer "github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var transferList = Listing{
	Name:    "transfers",
	Summary: "List clearing transfers",
	Help: "cash is what settles, and is positive if the member receives it. principal is the sum\n" +
		"of all fees, which counts the variation twice where a CCP also reports it as a flow.",
	Params: dated(ccpParam, accountParam, currencyParam, settleParam,
		textParam("segregation", "only this segregation account, such as C or H", func(q *Query, code string) { q.Segregation = code }),
		allParam("add the cancelled transfers")),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		rows := src.db.Books.Transfers(ctx, store.TransferFilter{Filter: q.Filter, WithCanceled: q.All, SettlingOn: q.SettleDate})
		return TransferFields.Table("transfers", filterRows(rows, func(t store.Transfer) bool {
			return (q.Currency == "" || q.Currency == t.Currency) && (q.Segregation == "" || strings.EqualFold(q.Segregation, t.Account.Segregation))
		})), nil
	},
}

// TransferFields are the columns of a transfer.
var TransferFields = listing.Fields[store.Transfer]{
	listing.Integer("id", func(t store.Transfer) int64 { return t.ID }),
	listing.Date("date", func(t store.Transfer) cdml.Date { return t.Date }),
	listing.Text("ccp", func(t store.Transfer) string { return t.Account.CCP }),
	listing.Text("service", func(t store.Transfer) string { return t.Account.Service }).Detail(),
	listing.Text("member", func(t store.Transfer) string { return t.Account.Member }),
	listing.Text("account", func(t store.Transfer) string { return t.Account.ID }),
	listing.Text("segregation", func(t store.Transfer) string { return t.Account.Segregation }),
	listing.Text("currency", func(t store.Transfer) string { return t.Currency }),
	listing.Amount("cash", store.Transfer.Cash),
	listing.Amount("principal", store.Transfer.Principal),
	listing.Date("settle_date", func(t store.Transfer) cdml.Date { return t.SettleDate }),
	listing.Text("status", func(t store.Transfer) string { return string(t.Status) }),
	listing.Integer("trades", func(t store.Transfer) int64 { return int64(t.Trades) }).Detail(),
	listing.Integer("version", func(t store.Transfer) int64 { return int64(t.Version) }).Detail(),
	listing.Bool("adjustment", func(t store.Transfer) bool { return t.Adjustment }).Detail(),
	listing.Ref("follows", func(t store.Transfer) int64 { return t.BaseID }).Detail(),
	listing.Time("booked_at", func(t store.Transfer) time.Time { return t.BookedAt }).Detail(),
}

var fees = Listing{
	Name:    "fees",
	Summary: "List the fees of live transfers",
	Help:    "A fee is a transfer's flows of one type and settle date. cash is the part of it that settles.",
	Params:  dated(ccpParam, accountParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		return feeFields.Table("fees", flatMap(src.db.Books.Transfers(ctx, store.TransferFilter{Filter: q.Filter}), feesOf)), nil
	},
}

type fee struct {
	consumer.Fee
	transfer *store.Transfer
}

func feesOf(t store.Transfer) (rows []fee) {
	for _, f := range t.Fees {
		rows = append(rows, fee{f, &t})
	}
	return rows
}

var feeFields = listing.Fields[fee]{
	listing.Integer("transfer_id", func(f fee) int64 { return f.transfer.ID }),
	listing.Date("date", func(f fee) cdml.Date { return f.transfer.Date }).Detail(),
	listing.Text("ccp", func(f fee) string { return f.transfer.Account.CCP }),
	listing.Text("account", func(f fee) string { return f.transfer.Account.ID }),
	listing.Text("currency", func(f fee) string { return f.transfer.Currency }),
	listing.Text("type", func(f fee) string { return f.Type }),
	listing.Amount("amount", func(f fee) decimal.Decimal { return f.Amount }),
	listing.Amount("cash", func(f fee) decimal.Decimal { return f.Cash }),
	listing.Date("settle_date", func(f fee) cdml.Date { return f.SettleDate }),
}
