package query

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var feed = Listing{
	Name:    "feed",
	Summary: "List every booking and cancellation in order, for a ledger",
	Help: "Cursors count from 1 without gaps, and a row never changes. Store the last cursor with what\n" +
		"you post, and ask for what came after it. posting is the change in verified cash.",
	Params: []Param{afterParam},
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		last, err := src.db.Books.LastEventID(ctx)
		if err != nil {
			return listing.Table{}, err
		}
		if err := checkCursor(q.After, last); err != nil {
			return listing.Table{}, err
		}
		return feedFields.Table("feed", src.db.Books.Events(ctx, q.After)), nil
	},
}

var afterParam = Param{Name: "after", Usage: "only what came after this cursor", Type: TextParam, Set: func(q *Query, value string) (err error) {
	q.After, err = strconv.ParseInt(value, 10, 64)
	if err != nil || q.After < 0 {
		return fmt.Errorf("%q is not a cursor", value)
	}
	return nil
}}

var feedFields = listing.Fields[store.Event]{
	listing.Integer("cursor", func(e store.Event) int64 { return e.ID }),
	listing.Time("at", func(e store.Event) time.Time { return e.At }).Detail(),
	listing.Integer("transfer_id", func(e store.Event) int64 { return e.Transfer.ID }),
	listing.Text("status", func(e store.Event) string { return string(e.Status) }),
	listing.Text("previous", func(e store.Event) string { return string(e.Previous) }),
	listing.Date("date", func(e store.Event) cdml.Date { return e.Transfer.Date }),
	listing.Text("ccp", func(e store.Event) string { return e.Transfer.Account.CCP }),
	listing.Text("service", func(e store.Event) string { return e.Transfer.Account.Service }).Detail(),
	listing.Text("member", func(e store.Event) string { return e.Transfer.Account.Member }).Detail(),
	listing.Text("account", func(e store.Event) string { return e.Transfer.Account.ID }),
	listing.Text("segregation", func(e store.Event) string { return e.Transfer.Account.Segregation }).Detail(),
	listing.Text("currency", func(e store.Event) string { return e.Transfer.Currency }),
	listing.Amount("cash", func(e store.Event) decimal.Decimal { return e.Transfer.Cash() }),
	listing.Amount("posting", posting),
	listing.Date("settle_date", func(e store.Event) cdml.Date { return e.Transfer.SettleDate }),
	listing.Bool("adjustment", func(e store.Event) bool { return e.Transfer.Adjustment }).Detail(),
}

func posting(e store.Event) decimal.Decimal {
	switch store.Verified {
	case e.Status:
		return e.Transfer.Cash()
	case e.Previous:
		return e.Transfer.Cash().Neg()
	}
	return decimal.Zero
}

// checkCursor refuses a cursor that this store has never given. Rows that came later would otherwise be skipped in silence.
func checkCursor(after, last int64) error {
	if after > last {
		return diag.Refusef("the cursor %d is past the last one, %d. The store may have been restored from a backup, "+
			"and the ledger is then ahead of it. Compare the two before you post more", after, last)
	}
	return nil
}
