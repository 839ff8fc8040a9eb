package query

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/balances"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var callList = Listing{
	Name:    "calls",
	Summary: "List what is due with each CCP and client",
	Help: "A positive amount is received by the firm. VM is variation margin and other cash. IM is initial margin, less the\n" +
		"collateral that is held and in flight. If amount is blank, reason says why. With no date it is the latest date's.",
	Params:    []Param{oneDateParam, ccpParam, partyParam},
	OwnFolder: balances.Folder, OfOneDate: true,
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		day, err := src.Calls(ctx, q)
		if q.Warn != nil {
			q.Warn(day.Warnings)
		}
		return CallFields.Slice("calls", day.Calls), err
	},
	Remarks: func(ctx context.Context, src *Sources, q Query) ([]diag.Message, error) {
		date, err := src.callDate(ctx, q)
		if date == 0 {
			return nil, err
		}
		return paymentRemarks(ctx, src, Query{Filter: store.Filter{Period: store.On(date), CCP: q.CCP}})
	},
}

var partyParam = textParam("party", "only this CCP or client", func(q *Query, party string) { q.Account = party })

// callDate returns the date of a query or, if it has none, the latest with a report or with listed books.
func (src *Sources) callDate(ctx context.Context, q Query) (cdml.Date, error) {
	date, err := dateOrLatest(ctx, src, q.To)
	if err != nil || q.To != 0 {
		return date, err
	}
	day, err := src.stages.Listed.Day(ctx, 0)
	if day != nil {
		date = max(date, day.Date)
	}
	return date, err
}

// Calls returns the rows of the listing calls.
func (src *Sources) Calls(ctx context.Context, q Query) (calls.Day, error) {
	date, err := src.callDate(ctx, q)
	if date == 0 {
		return calls.Day{}, err
	}
	day, err := src.stages.Calls.Day(ctx, src.db, date)
	day.Calls = where(day.Calls, func(c calls.Call) bool { return q.selects(cdml.Account{CCP: c.CCP, ID: c.Party}) })
	return day, err
}

// CallFields are the columns of calls.
var CallFields = listing.Fields[calls.Call]{
	listing.Date("date", func(c calls.Call) cdml.Date { return c.Date }).Detail(),
	listing.Text("side", func(c calls.Call) string { return string(c.Side) }),
	listing.Text("party", func(c calls.Call) string { return c.Party }),
	listing.Text("kind", func(c calls.Call) string { return string(c.Kind) }),
	listing.Text("contract", func(c calls.Call) string { return c.Contract }).Detail(),
	listing.Text("ccp", func(c calls.Call) string { return c.CCP }),
	listing.Text("member", func(c calls.Call) string { return c.Member }).Detail(),
	listing.Text("segregation", func(c calls.Call) string { return c.Segregation }),
	listing.Text("currency", func(c calls.Call) string { return c.Currency }),
	listing.OptionalAmount("requirement", func(c calls.Call) *decimal.Decimal { return c.Requirement }),
	listing.OptionalAmount("held", func(c calls.Call) *decimal.Decimal { return c.Held }),
	listing.OptionalAmount("in_flight", func(c calls.Call) *decimal.Decimal { return c.InFlight }),
	listing.OptionalAmount("amount", func(c calls.Call) *decimal.Decimal { return c.Amount }),
	listing.Date("settle_date", func(c calls.Call) cdml.Date { return c.SettleDate }),
	listing.Text("reason", func(c calls.Call) string { return c.Reason }),
	listing.Text("held_from", func(c calls.Call) string { return c.HeldFrom }).Detail(),
}

var settlementList = Listing{
	Name:    "settlements",
	Summary: "List the payments that were made for calls, with their status",
	Help: "A positive amount is received by the firm. RELEASED is in a payment file, and EXPECTED is moved by the other\n" +
		"side. The bank's answers make a settlement ACCEPTED or REJECTED, and its statement makes it SETTLED.",
	Params: dated(ccpParam, partyParam, settleParam, choiceParam("status", "only this status",
		[]string{string(store.Released), string(store.Expected), string(store.AcceptedByBank), string(store.Rejected), string(store.Settled)},
		func(q *Query, status string) { q.Status = status })),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		filter := store.SettlementFilter{Filter: q.Filter, Settling: store.On(q.SettleDate), Status: store.SettlementStatus(q.Status)}
		return SettlementFields.Table("settlements", src.db.Payments.Settlements(ctx, filter)), nil
	},
}

// SettlementFields are the columns of settlements.
var SettlementFields = listing.Fields[store.Settlement]{
	listing.Text("reference", func(s store.Settlement) string { return s.Reference }),
	listing.Date("date", func(s store.Settlement) cdml.Date { return s.Date }).Detail(),
	listing.Text("side", func(s store.Settlement) string { return string(s.Side) }).Detail(),
	listing.Text("party", func(s store.Settlement) string { return s.Party }),
	listing.Text("kind", func(s store.Settlement) string { return string(s.Kind) }),
	listing.Text("ccp", func(s store.Settlement) string { return s.CCP }),
	listing.Text("member", func(s store.Settlement) string { return s.Member }).Detail(),
	listing.Text("segregation", func(s store.Settlement) string { return s.Segregation }).Detail(),
	listing.Text("our_account", func(s store.Settlement) string { return s.OurAccount }),
	listing.Text("currency", func(s store.Settlement) string { return s.Currency }),
	listing.Amount("amount", func(s store.Settlement) decimal.Decimal { return s.Amount }),
	listing.Date("settle_date", func(s store.Settlement) cdml.Date { return s.SettleDate }),
	listing.Text("status", func(s store.Settlement) string { return string(s.Status) }),
	listing.Text("file", func(s store.Settlement) string { return s.File }).Detail(),
	listing.Text("reason", func(s store.Settlement) string { return s.Reason }),
	listing.Text("contract", func(s store.Settlement) string { return s.Contract }).Detail(),
	listing.Bool("adjustment", func(s store.Settlement) bool { return s.Adjustment }).Detail(),
}

var todayList = Listing{
	Name:    "today",
	Summary: "List the cash of each bank account: overdue, today, and in the next five business days",
	Help: "A positive amount is received by the firm. unpaid_out and unpaid_in are calls that `cdmlgate pay` has not settled yet.\n" +
		"released is in payment files, and expected is moved by the other side. open is the sum of those four.",
	Params: []Param{dateParam("date", "the day that counts as today", func(q *Query, date cdml.Date) { q.Period = store.On(date) })},
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		today := cmp.Or(q.To, src.stages.Clock.Today())
		movements, err := src.stages.Payer.Outlook(ctx, today)
		return MovementFields(today).Slice("today", movements), err
	},
}

// MovementFields returns the columns of the outlook of a day.
func MovementFields(today cdml.Date) listing.Fields[pay.Movement] {
	return listing.Fields[pay.Movement]{
		listing.Text("when", func(m pay.Movement) string {
			return []string{"overdue", "today", "later"}[1+cmp.Compare(m.SettleDate, today)]
		}),
		listing.Date("settle_date", func(m pay.Movement) cdml.Date { return m.SettleDate }),
		listing.Text("currency", func(m pay.Movement) string { return m.Currency }),
		listing.Text("our_account", func(m pay.Movement) string { return m.OurAccount }),
		listing.Text("segregation", func(m pay.Movement) string { return m.Segregation }),
		listing.Amount("unpaid_out", func(m pay.Movement) decimal.Decimal { return m.UnpaidOut }),
		listing.Amount("unpaid_in", func(m pay.Movement) decimal.Decimal { return m.UnpaidIn }),
		listing.Amount("released", func(m pay.Movement) decimal.Decimal { return m.Released }),
		listing.Amount("expected", func(m pay.Movement) decimal.Decimal { return m.Expected }),
		listing.Amount("open", pay.Movement.Open),
		listing.Amount("settled", func(m pay.Movement) decimal.Decimal { return m.Settled }),
	}
}
