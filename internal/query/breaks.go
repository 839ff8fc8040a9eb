package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/breaks"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var breakList = Listing{
	Name:    "breaks",
	Summary: "List where our own figures differ from the CCP's or the bank's",
	Help: "difference is ours less the CCP's. A figure is unchecked if one side has not given it at all.\n" +
		"In the book cash, theirs is the bank's, and the date is the day on which the cash moves. With no date, it has every open break.",
	Params: []Param{oneDateParam, ccpParam, accountParam,
		{Name: "tolerance", Usage: "the largest difference of an amount that is no break (default: the configuration's)", Type: TextParam, Set: setTolerance},
		allParam("add the figures that match")},
	OwnFolder: otcfile.Folder, OfOneDate: true,
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		tolerance := src.config.Breaks
		if q.Tolerance != nil {
			tolerance = config.Breaks{Tolerance: *q.Tolerance}
		}
		lines, err := compareBooks(ctx, src, q, func(l breaks.Line) bool {
			// A line without a kind is about a whole book, so the account filter does not apply to it.
			return (l.Kind == "" || q.selects(cdml.Account{CCP: l.CCP, ID: l.Account})) && (q.All || l.Status(tolerance) != breaks.Matched)
		})
		if err != nil {
			return listing.Table{}, err
		}
		cash, err := src.stages.Bank.Breaks(ctx, q.Period)
		lines = append(lines, where(cash, func(l breaks.Line) bool { return q.selects(cdml.Account{CCP: l.CCP, ID: l.Account}) })...)
		return breakFields(tolerance).Slice("breaks", lines), err
	},
}

func compareBooks(ctx context.Context, src *Sources, q Query, wanted func(breaks.Line) bool) ([]breaks.Line, error) {
	date, err := dateOrLatest(ctx, src, q.To)
	if date == 0 {
		return nil, err
	}
	etdBreaks, err := src.stages.Listed.Breaks(ctx, date)
	if err != nil {
		return nil, err
	}
	otcBreaks, err := src.stages.Variation.Breaks(ctx, date, q.Filter, wanted)
	return append(where(etdBreaks, wanted), otcBreaks...), err
}

// dateOrLatest returns the date or, if it is zero, the latest date with a report. It returns zero if there is
// none.
func dateOrLatest(ctx context.Context, src *Sources, date cdml.Date) (cdml.Date, error) {
	if date != 0 {
		return date, nil
	}
	dates, err := src.db.Reports.Dates(ctx, store.Period{})
	if len(dates) == 0 {
		return 0, err
	}
	return dates[len(dates)-1], nil
}

func setTolerance(q *Query, text string) error {
	amount, err := cdml.ParseAmount(text)
	if err != nil || amount.Sign() < 0 {
		return fmt.Errorf("%q is not an amount of 0 or more", text)
	}
	q.Tolerance = new(amount.Decimal())
	return nil
}

func breakFields(tolerance config.Breaks) listing.Fields[breaks.Line] {
	return slices.Concat(listing.Fields[breaks.Line]{
		listing.Date("date", func(l breaks.Line) cdml.Date { return l.Date }).Detail(),
		listing.Text("book", func(l breaks.Line) string { return l.Book }).Detail(),
		listing.Text("status", func(l breaks.Line) string { return l.Status(tolerance) }),
		listing.Text("ccp", func(l breaks.Line) string { return l.CCP }),
		listing.Text("account", func(l breaks.Line) string { return l.Account }),
		listing.Text("kind", func(l breaks.Line) string { return l.Kind }),
		listing.Text("subject", func(l breaks.Line) string { return l.Subject }),
		listing.Text("currency", func(l breaks.Line) string { return l.Currency }),
		listing.OptionalAmount("ours", func(l breaks.Line) *decimal.Decimal { return l.Ours }),
		listing.OptionalAmount("theirs", func(l breaks.Line) *decimal.Decimal { return l.Theirs }),
		listing.OptionalAmount("difference", breaks.Line.Difference),
		listing.Text("reason", func(l breaks.Line) string { return l.Note }),
	}, listing.Source(func(l breaks.Line) cdml.Source { return l.At }))
}
