package query

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var statusList = Listing{
	Name:    "status",
	Summary: "Say for each CCP and member whether its cash may be paid",
	Help: "The verdict is the first that fits: adjust (closed, and a figure differs), closed, hold (an error, a refused\n" +
		"file or an open control), incomplete (something is still to come), or ready. With no date it is the latest date's.",
	Params:    dated(ccpParam),
	OfOneDate: true,
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		statuses, err := src.Statuses(ctx, q)
		return StatusFields.Slice("status", statuses), err
	},
}

// Statuses returns the rows of the listing status.
func (src *Sources) Statuses(ctx context.Context, q Query) ([]controls.Status, error) {
	return ofDays(ctx, src, q, func(d controls.Day) []controls.Status {
		return slices.DeleteFunc(d.Statuses, func(s controls.Status) bool { return q.CCP != "" && q.CCP != s.CCP })
	})
}

// ofDays returns the rows of each date of a query, or of the latest date if it names none.
func ofDays[T any](ctx context.Context, src *Sources, q Query, rowsOf func(controls.Day) []T) ([]T, error) {
	dates := []cdml.Date{q.From}
	if q.From == 0 || q.From != q.To {
		var err error
		dates, err = src.stages.Controls.Dates(ctx, q.Period)
		if err != nil {
			return nil, err
		}
	}
	if q.Period == (store.Period{}) && len(dates) > 0 {
		dates = dates[len(dates)-1:]
	}
	var rows []T
	for _, date := range dates {
		day, err := src.stages.Controls.Day(ctx, date)
		if err != nil {
			return nil, err
		}
		rows = append(rows, rowsOf(day)...)
	}
	return rows, nil
}

// StatusFields are the columns of the verdicts.
var StatusFields = listing.Fields[controls.Status]{
	listing.Date("date", func(s controls.Status) cdml.Date { return s.Date }),
	listing.Text("ccp", func(s controls.Status) string { return s.CCP }),
	listing.Text("member", func(s controls.Status) string { return s.Member }),
	listing.Text("verdict", func(s controls.Status) string { return string(s.Verdict()) }),
	listing.Text("reasons", func(s controls.Status) string { return strings.Join(s.Reasons(), "; ") }),
}

var controlList = Listing{
	Name:    "controls",
	Summary: "List what does not tie, and holds back payment",
	Help: "A control clears by itself when the files are corrected. `cdmlgate waive` lets one through.\n" +
		"With no date, the controls are those of the latest date.",
	Params:    dated(ccpParam, accountParam, allParam("add the waived controls")),
	OfOneDate: true,
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		rows, err := ofDays(ctx, src, q, func(d controls.Day) []controls.Control {
			return slices.DeleteFunc(d.Controls, func(c controls.Control) bool {
				return !q.selects(cdml.Account{CCP: c.CCP, ID: c.Account}) || (!q.All && !c.IsOpen())
			})
		})
		return controlFields.Slice("controls", rows), err
	},
}

func waiverOf(c controls.Control) store.Waiver { return *cmp.Or(c.Waiver, &store.Waiver{}) }

var controlFields = listing.Fields[controls.Control]{
	listing.Text("id", func(c controls.Control) string { return c.ID }),
	listing.Date("date", func(c controls.Control) cdml.Date { return c.Date }).Detail(),
	listing.Text("ccp", func(c controls.Control) string { return c.CCP }),
	listing.Text("member", func(c controls.Control) string { return c.Member }),
	listing.Text("control", func(c controls.Control) string { return string(c.Name) }),
	listing.Text("account", func(c controls.Control) string { return c.Account }),
	listing.Text("currency", func(c controls.Control) string { return c.Currency }),
	listing.OptionalAmount("difference", func(c controls.Control) *decimal.Decimal { return c.Difference }),
	listing.Text("text", func(c controls.Control) string { return c.Text }),
	listing.Text("state", controls.Control.State),
	listing.Text("waived_by", func(c controls.Control) string { return waiverOf(c).By }).Detail(),
	listing.Text("reason", func(c controls.Control) string { return waiverOf(c).Reason }).Detail(),
}

var controlTrades = Listing{
	Name:    "control-trades",
	Summary: "List the trades that explain a control",
	Help:    "For roll-forward, before is a trade's NPV in the previous report, and after is its previous NPV in this one.",
	Params:  []Param{textParam("id", "the id of the control", func(q *Query, id string) { q.ID = id })},
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		if q.ID == "" {
			return ControlTradeFields.Slice("control-trades", nil), nil
		}
		_, trades, err := src.stages.Controls.Explain(ctx, q.ID)
		return ControlTradeFields.Slice("control-trades", trades), err
	},
}

// ControlTradeFields are the columns of the trades that explain a control.
var ControlTradeFields = slices.Concat(listing.Fields[controls.Trade]{
	listing.Text("account", func(t controls.Trade) string { return t.Account }),
	listing.Text("trade", func(t controls.Trade) string { return t.ID }),
	listing.Text("currency", func(t controls.Trade) string { return t.Currency }),
	listing.OptionalAmount("before", func(t controls.Trade) *decimal.Decimal { return t.Before }),
	listing.OptionalAmount("after", func(t controls.Trade) *decimal.Decimal { return t.After }),
	listing.OptionalAmount("difference", controls.Trade.Difference),
	listing.Text("note", func(t controls.Trade) string { return t.Note }),
}, listing.Source(func(t controls.Trade) cdml.Source { return t.At }))

var differenceList = Listing{
	Name:    "differences",
	Summary: "List what would change on closed dates, if it were approved",
	Help:    "figure is cash for a transfer, and the measure for an exposure. `cdmlgate process --adjust` books the differences.",
	Params:  dated(ccpParam, intradayParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		rows, err := src.db.Controls.Differences(ctx, q.Period, q.Intraday)
		rows = slices.DeleteFunc(rows, func(d store.Difference) bool { return q.CCP != "" && d.CCP != "" && d.CCP != q.CCP })
		return DifferenceFields.Slice("differences", rows), err
	},
}

// DifferenceFields are the columns of the differences of a closed date.
var DifferenceFields = listing.Fields[store.Difference]{
	listing.Date("date", func(d store.Difference) cdml.Date { return d.Date }),
	listing.Text("ccp", func(d store.Difference) string { return d.CCP }),
	listing.Text("member", func(d store.Difference) string { return d.Member }),
	listing.Text("account", func(d store.Difference) string { return d.Account }),
	listing.Text("figure", func(d store.Difference) string { return d.Figure }),
	listing.Text("currency", func(d store.Difference) string { return d.Currency }),
	listing.Amount("before", func(d store.Difference) decimal.Decimal { return d.Before }),
	listing.Amount("after", func(d store.Difference) decimal.Decimal { return d.After }),
	listing.Amount("difference", func(d store.Difference) decimal.Decimal { return d.After.Sub(d.Before) }),
}
