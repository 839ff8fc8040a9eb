package query

import (
	"context"
	"iter"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	consumer "github.com/cdmlgate/cdmlgate/consumers/marks"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var marks = Listing{
	Name:    "marks",
	Summary: "List the marks of exposures, transfers and trades",
	Help:    "owner is the contract's name, the transfer's id or the trade's id.",
	Params: dated(ccpParam, accountParam, intradayParam, allParam("add the earlier values"),
		choiceParam("kind", "only this kind of mark", []string{"exposure", "transfer", "trade"}, func(q *Query, kind string) { q.Kind = kind })),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		bookings, err := store.Collect(src.db.Books.Bookings(ctx, q.Period, q.Intraday, cdml.TV))
		wants := func(kind string) bool { return q.Kind == "" || q.Kind == kind }
		var streams []iter.Seq2[mark, error]
		if wants("exposure") {
			streams = append(streams, exposureMarks(ctx, src, q))
		}
		if wants("transfer") && !q.Intraday {
			streams = append(streams, transferMarks(ctx, src, q, bookings))
		}
		for i, booking := range bookings {
			isLast := i+1 == len(bookings) || bookings[i+1].Version.Date != booking.Version.Date
			switch {
			case !wants("trade"):
			case isLast:
				streams = append(streams, tradeMarks(ctx, src, q, booking, true, func(store.Sender) bool { return true }))
			case q.All:
				// What the next booking still holds is listed with that one.
				isReplaced := func(s store.Sender) bool { return bookings[i+1].HeldFor(s) != booking.HeldFor(s) }
				streams = append(streams, tradeMarks(ctx, src, q, booking, false, isReplaced))
			}
		}
		return markFields.Table("marks", concatRows(streams...)), err
	},
}

type mark struct {
	*markOwner
	consumer.Mark
}

type markOwner struct {
	date                cdml.Date
	kind, name          string
	ccp, account        string
	pricingEnv, comment string
	version             int
	live                bool
}

func (o markOwner) rows(values []consumer.Mark) []mark {
	marks := make([]mark, len(values))
	for i, value := range values {
		marks[i] = mark{&o, value}
	}
	return marks
}

func exposureMarks(ctx context.Context, src *Sources, q Query) iter.Seq2[mark, error] {
	filter := store.ExposureFilter{Filter: q.Filter, Intraday: q.Intraday, WithEarlier: q.All}
	return flatMap(src.db.Books.Exposures(ctx, filter), func(e store.Exposure) []mark {
		var values []consumer.Mark
		for _, m := range e.Marks {
			values = append(values, consumer.Mark{Currency: e.Currency, Measure: m.Measure, Amount: m.Amount})
		}
		return markOwner{e.Date, "exposure", e.Contract, e.CCP, e.Reference, e.PricingEnv, e.Comment, e.Version, e.Live}.rows(values)
	})
}

func transferMarks(ctx context.Context, src *Sources, q Query, bookings []store.Booking) iter.Seq2[mark, error] {
	inForce := map[cdml.Date]store.Booking{}
	for _, booking := range bookings {
		inForce[booking.Version.Date] = booking
	}
	return flatMap(src.db.Books.Transfers(ctx, store.TransferFilter{Filter: q.Filter, WithCanceled: q.All}), func(t store.Transfer) []mark {
		return markOwner{t.Date, "transfer", strconv.FormatInt(t.ID, 10), t.Account.CCP, t.Account.ID,
			inForce[t.Date].HeldFor(store.SenderOf(t.Account)).PricingEnv, "", t.Version, t.Status != store.Canceled}.rows(consumer.OfTransfer(t.Transfer))
	})
}

// tradeMarks reads the marks from the booked report. They are not stored as rows, because each trade has about
// eight.
func tradeMarks(ctx context.Context, src *Sources, q Query, booking store.Booking, live bool, wanted func(store.Sender) bool) iter.Seq2[mark, error] {
	version, comment := booking.Version, ""
	if version.Intraday {
		comment = "ITD"
	}
	return flatMap(src.db.Books.BookedEntries(ctx, booking, wanted), func(entry cdml.Entry) []mark {
		trade := entry.(*cdml.Trade)
		if !q.selects(trade.Account) {
			return nil
		}
		held := booking.HeldFor(store.SenderOf(trade.Account))
		return markOwner{version.Date, "trade", trade.ID, trade.Account.CCP, trade.Account.ID,
			held.PricingEnv, comment, held.Version, live}.rows(consumer.OfTrade(trade))
	})
}

var markFields = listing.Fields[mark]{
	listing.Date("date", func(m mark) cdml.Date { return m.date }),
	listing.Text("kind", func(m mark) string { return m.kind }),
	listing.Text("owner", func(m mark) string { return m.name }),
	listing.Text("currency", func(m mark) string { return m.Currency }),
	listing.Text("measure", func(m mark) string { return m.Measure }),
	listing.Amount("amount", func(m mark) decimal.Decimal { return m.Amount }),
	listing.Text("pricing_env", func(m mark) string { return m.pricingEnv }),
	listing.Text("comment", func(m mark) string { return m.comment }),
	listing.Integer("version", func(m mark) int64 { return int64(m.version) }),
	listing.Text("ccp", func(m mark) string { return m.ccp }).Detail(),
	listing.Text("account", func(m mark) string { return m.account }).Detail(),
	listing.Bool("live", func(m mark) bool { return m.live }).Detail(),
}
