package query

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var payments = Listing{
	Name:    "payments",
	Summary: "List the cash to pay and to receive, by settle date",
	Help: "This is what treasury pays from. Negative cash is paid by the member. Provisional transfers are left out.\n" +
		"An adjustment of a closed date has rows of its own, with its transfer's id under adjustment.",
	Params:  dated(ccpParam, accountParam, settleParam),
	Remarks: paymentRemarks,
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		return paymentFields.Table("payments", booking.StreamPayments(ctx, src.db, q.Filter, store.Verified, q.SettleDate)), nil
	},
}

var paymentFields = listing.Fields[booking.Payment]{
	listing.Date("date", func(p booking.Payment) cdml.Date { return p.Date }),
	listing.Text("ccp", func(p booking.Payment) string { return p.CCP }),
	listing.Text("member", func(p booking.Payment) string { return p.Member }),
	listing.Text("account", func(p booking.Payment) string { return p.Account }),
	listing.Text("segregation", func(p booking.Payment) string { return p.Segregation }),
	listing.Text("currency", func(p booking.Payment) string { return p.Currency }),
	listing.Date("settle_date", func(p booking.Payment) cdml.Date { return p.SettleDate }),
	listing.Amount("cash", func(p booking.Payment) decimal.Decimal { return p.Cash }),
	listing.Ref("adjustment", func(p booking.Payment) int64 { return p.Adjustment }),
}

// CashFields are the columns of a day's summary of cash.
var CashFields = listing.Fields[booking.CashLine]{
	listing.Text("currency", func(l booking.CashLine) string { return l.Currency }),
	listing.Date("settle_date", func(l booking.CashLine) cdml.Date { return l.SettleDate }),
	listing.Text("ccp", func(l booking.CashLine) string { return l.CCP }),
	listing.Text("member", func(l booking.CashLine) string { return l.Member }),
	listing.Text("segregation", func(l booking.CashLine) string { return l.Segregation }),
	listing.Amount("pay", func(l booking.CashLine) decimal.Decimal { return l.Pay }),
	listing.Amount("receive", func(l booking.CashLine) decimal.Decimal { return l.Receive }),
	listing.Amount("net", booking.CashLine.Net),
	listing.Text("note", func(l booking.CashLine) string {
		if l.IsAdjustment {
			return "adjustment"
		}
		return ""
	}),
}
