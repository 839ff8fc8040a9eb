package query

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
)

var portfolioParam = textParam("portfolio", "only this portfolio or node", func(q *Query, id string) { q.Account = id })

func (q Query) selectsPortfolio(portfolio string) bool {
	return q.Account == "" || q.Account == portfolio
}

// otcListing defines a listing of a date's book. Each row gets the currency, the date and a note as its last columns.
func otcListing[T any](name, summary, help string, rows func(*otc.Book, Query) []T, fields func(warning decimal.Decimal) listing.Fields[T], note func(T) string) Listing {
	return Listing{Name: "otc/" + name, Summary: summary, Help: help, Params: []Param{oneDateParam, portfolioParam}, OwnFolder: otcfile.Folder, OfOneDate: true,
		Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
			var found []T
			err := src.stages.Headroom.View(ctx, q.To, func(book *otc.Book, date cdml.Date) { found, q.To = rows(book, q), date })
			if err != nil {
				return listing.Table{}, err
			}
			rules := src.config.OTC
			return append(fields(rules.Warning), listing.Text("currency", func(T) string { return rules.Currency }).Detail(),
				listing.Date("date", func(T) cdml.Date { return q.To }).Detail(), listing.Text("note", note)).Slice(name, found), nil
		}}
}

func otcListings() []Listing {
	return []Listing{
		otcListing("margin", "List each node's initial margin against its limits", "The IM is an estimate of a CCP's, and does not replicate it. utilisation is in percent.",
			func(book *otc.Book, q Query) []otc.NodeMargin {
				return where(book.Margins(), func(m otc.NodeMargin) bool { return q.selectsPortfolio(m.Node) })
			}, nodeMarginFields, marginNote),
		otcListing("trades", "List the OTC trades, each with where it stands", "standalone_im is the measure of the trade alone.",
			func(book *otc.Book, q Query) []otc.Position {
				return book.Positions(q.Account)
			}, positionFields, positionNote),
		otcDecisions, otcVariation,
	}
}

// marginNote names the first of the trades that make a node's margin incomplete.
func marginNote(m otc.NodeMargin) string {
	const named = 10
	switch n := len(m.Unknown); {
	case n == 0:
		return ""
	case n > named:
		return fmt.Sprintf("without the risk of %s and %d more", strings.Join(m.Unknown[:named], ", "), n-named)
	}
	return "without the risk of " + strings.Join(m.Unknown, ", ")
}

func positionNote(p otc.Position) string {
	switch {
	case p.Unpriced != "":
		return "not priced: " + p.Unpriced
	case p.RiskUnknown:
		return "its vector is not of the opening trades' scenarios; declear it, and send it with a new id"
	}
	return p.Note
}

func unless(isUnknown bool, amount decimal.Decimal) *decimal.Decimal {
	if isUnknown {
		return nil
	}
	return &amount
}

func nodeMarginFields(warning decimal.Decimal) listing.Fields[otc.NodeMargin] {
	return listing.Fields[otc.NodeMargin]{
		listing.Text("portfolio", func(m otc.NodeMargin) string { return m.Node }),
		listing.Text("parent", func(m otc.NodeMargin) string { return m.Parent }),
		listing.Integer("trades", func(m otc.NodeMargin) int64 { return int64(m.Exposure.Trades) }),
		listing.Amount("im", func(m otc.NodeMargin) decimal.Decimal { return m.IM }),
		listing.Amount("base_im", func(m otc.NodeMargin) decimal.Decimal { return m.Exposure.Base }).Detail(),
		listing.Amount("liquidity", func(m otc.NodeMargin) decimal.Decimal { return m.Exposure.Liquidity }).Detail(),
		listing.Amount("add_on", func(m otc.NodeMargin) decimal.Decimal { return m.Exposure.AddOn }).Detail(),
		listing.Amount("owed", func(m otc.NodeMargin) decimal.Decimal { return m.Owed }).Detail(),
		listing.Amount("collateral", func(m otc.NodeMargin) decimal.Decimal { return m.Collateral }),
		listing.Amount("headroom_limit", func(m otc.NodeMargin) decimal.Decimal { return m.HeadroomLimit }),
		listing.OptionalAmount("im_limit", func(m otc.NodeMargin) *decimal.Decimal { return m.IMLimit }),
		listing.Amount("headroom", otc.NodeMargin.Headroom),
		listing.OptionalNumber("utilisation", otc.NodeMargin.Utilisation),
		listing.Text("status", func(m otc.NodeMargin) string { return m.State(warning) }),
		listing.Bool("suspended", func(m otc.NodeMargin) bool { return m.Suspended }).Detail(),
	}
}

func positionFields(decimal.Decimal) listing.Fields[otc.Position] {
	return append(listing.Fields[otc.Position]{
		listing.Text("portfolio", func(p otc.Position) string { return p.Portfolio }),
		listing.Text("trade_id", func(p otc.Position) string { return p.ID }),
		listing.Text("state", func(p otc.Position) string { return string(p.Status) }),
		listing.Text("package", func(p otc.Position) string { return p.Package }),
		listing.Date("trade_date", func(p otc.Position) cdml.Date { return p.Date }).Detail(),
		listing.OptionalAmount("npv", func(p otc.Position) *decimal.Decimal { return unless(p.Unpriced != "", p.NPV) }),
		listing.OptionalAmount("standalone_im", func(p otc.Position) *decimal.Decimal { return unless(p.RiskUnknown, p.IM) }),
	}, listing.Source(func(p otc.Position) cdml.Source { return p.At })...)
}

// AnswerFields are what the sender of a request is told.
var AnswerFields = listing.Fields[otc.Answer]{
	listing.Text("trade_id", func(a otc.Answer) string { return a.TradeID }),
	listing.Text("portfolio", func(a otc.Answer) string { return a.Portfolio }),
	listing.Amount("im_before", func(a otc.Answer) decimal.Decimal { return a.IMBefore }),
	listing.Amount("im_after", func(a otc.Answer) decimal.Decimal { return a.IM }),
	listing.Text("status", func(a otc.Answer) string { return string(a.Status) }),
	listing.Text("reason", func(a otc.Answer) string { return a.Reason }),
	listing.Text("state", func(a otc.Answer) string { return string(a.State) }),
	listing.OptionalNumber("utilisation", otc.Answer.Utilisation),
	listing.Text("package", func(a otc.Answer) string { return a.Package }).Detail(),
	listing.Bool("repeated", func(a otc.Answer) bool { return a.Repeated }).Detail(),
}

// decisionRow is a decision with the figures of one node that it was checked at.
type decisionRow struct {
	*headroom.Record
	node otc.Figures
}

var otcDecisions = Listing{Name: "otc/decisions", Summary: "List the stored decisions, with the figures that each was made on",
	Help: "A decision has a row for each node that it was checked at. The decisions of one request have the same order.", Params: dated(portfolioParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		records, err := src.stages.Headroom.Records(ctx, q.Period)
		if err != nil {
			return listing.Table{}, err
		}
		var rows []decisionRow
		for _, r := range records {
			if r.Figures == nil {
				r.Figures = []otc.Figures{{}}
			}
			for _, node := range where(r.Figures, func(f otc.Figures) bool { return q.selectsPortfolio(f.Node) }) {
				rows = append(rows, decisionRow{Record: &r, node: node})
			}
		}
		return decisionFields.Slice("decisions", rows), nil
	}}

var decisionFields = listing.Fields[decisionRow]{
	listing.Integer("order", func(d decisionRow) int64 { return d.OrderID }).Detail(),
	listing.Date("date", func(d decisionRow) cdml.Date { return d.Date }).Detail(),
	listing.Time("time", func(d decisionRow) time.Time { return d.At }),
	listing.Text("user", func(d decisionRow) string { return d.By }).Detail(),
	listing.Text("action", func(d decisionRow) string { return string(d.Action) }),
	listing.Text("trades", func(d decisionRow) string { return d.Subject() }),
	listing.Text("status", func(d decisionRow) string { return string(d.Answer) }),
	listing.Text("portfolio", func(d decisionRow) string { return d.node.Node }),
	listing.Amount("im_before", func(d decisionRow) decimal.Decimal { return d.node.IMBefore }),
	listing.Amount("im_after", func(d decisionRow) decimal.Decimal { return d.node.IM }),
	listing.Amount("owed", func(d decisionRow) decimal.Decimal { return d.node.Owed }).Detail(),
	listing.Amount("withdrawal", func(d decisionRow) decimal.Decimal { return d.Amount }).Detail(),
	listing.Amount("collateral", func(d decisionRow) decimal.Decimal { return d.node.Collateral }).Detail(),
	listing.Amount("headroom_limit", func(d decisionRow) decimal.Decimal { return d.node.HeadroomLimit }).Detail(),
	listing.OptionalAmount("im_limit", func(d decisionRow) *decimal.Decimal { return d.node.IMLimit }).Detail(),
	listing.Bool("checked", func(d decisionRow) bool { return d.node.Checked }).Detail(),
	listing.Text("reason", func(d decisionRow) string { return d.Reason }),
}
