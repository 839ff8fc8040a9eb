package query

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var submissions = Listing{
	Name:    "submissions",
	Summary: "List the Collateral Value Reports that were written",
	Help:    "totals are the values after haircuts. version is that of the date's IM report.",
	Params:  dated(ccpParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		wanted := func(s store.Submission) bool { return q.CCP == "" || q.CCP == s.Kind.CCP() }
		return submissionFields.Table("submissions", filterRows(src.db.Outbox.Submissions(ctx, q.Period), wanted)), nil
	},
}

var submissionFields = listing.Fields[store.Submission]{
	listing.Integer("id", func(s store.Submission) int64 { return s.Serial }),
	listing.Date("date", func(s store.Submission) cdml.Date { return s.Date }),
	listing.Date("business_date", func(s store.Submission) cdml.Date { return s.BusinessDate }).Detail(),
	listing.Text("kind", func(s store.Submission) string { return string(s.Kind) }).Detail(),
	listing.Text("firm", func(s store.Submission) string { return s.Firm }).Detail(),
	listing.Text("path", func(s store.Submission) string { return s.Path }),
	listing.Text("session", func(s store.Submission) string { return string(s.Session) }),
	listing.Bool("complete", func(s store.Submission) bool { return !s.Partial }),
	listing.Bool("test", func(s store.Submission) bool { return s.Test }).Detail(),
	listing.Bool("replay", func(s store.Submission) bool { return s.Replay }).Detail(),
	listing.Integer("accounts", func(s store.Submission) int64 { return int64(len(s.Reports)) }),
	listing.Text("totals", Totals),
	listing.Integer("version", func(s store.Submission) int64 { return int64(s.Version) }),
	listing.Time("made_at", func(s store.Submission) time.Time { return s.Time }).Detail(),
	listing.Bool("written", func(s store.Submission) bool { return s.Written }),
	listing.Text("sha256", func(s store.Submission) string { return s.SHA256 }).Detail(),
}

// Totals returns a submission's values after haircuts, such as "EUR 7.00; USD 100.00".
func Totals(s store.Submission) string {
	sums := map[string]decimal.Decimal{}
	for _, report := range s.Reports {
		for _, amount := range report.Amounts {
			if amount.IsValue() {
				sums[amount.Currency] = sums[amount.Currency].Add(amount.Value)
			}
		}
	}
	var totals []string
	for _, currency := range slices.Sorted(maps.Keys(sums)) {
		totals = append(totals, currency+" "+sums[currency].StringFixed(2))
	}
	return strings.Join(totals, "; ")
}

var coverage = Listing{
	Name:    "coverage",
	Summary: "List each client account's collateral against its requirement",
	Help:    "A negative excess is a deficit. Currencies are not converted, so each has a row of its own.",
	Params:  dated(ccpParam, accountParam),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		dates, err := src.db.Reports.Dates(ctx, q.Period)
		if err != nil {
			return listing.Table{}, err
		}
		var lines []collateral.CoverageLine
		for _, date := range dates {
			more, err := src.stages.Coverage.Lines(ctx, date)
			if err != nil {
				return listing.Table{}, err
			}
			lines = append(lines, slices.DeleteFunc(more, func(l collateral.CoverageLine) bool { return !q.selects(l.Account) })...)
		}
		return coverageFields.Slice("coverage", lines), nil
	},
}

var coverageFields = listing.Fields[collateral.CoverageLine]{
	listing.Date("date", func(l collateral.CoverageLine) cdml.Date { return l.Date }),
	listing.Text("ccp", func(l collateral.CoverageLine) string { return l.Account.CCP }),
	listing.Text("member", func(l collateral.CoverageLine) string { return l.Account.Member }),
	listing.Text("account", func(l collateral.CoverageLine) string { return l.Account.ID }),
	listing.Text("service", func(l collateral.CoverageLine) string { return l.Account.Service }).Detail(),
	listing.Text("fund", func(l collateral.CoverageLine) string { return l.Fund }),
	listing.Text("currency", func(l collateral.CoverageLine) string { return l.Currency }),
	listing.OptionalAmount("requirement", func(l collateral.CoverageLine) *decimal.Decimal { return l.Requirement }),
	listing.OptionalAmount("collateral", func(l collateral.CoverageLine) *decimal.Decimal { return l.Collateral }),
	listing.Amount("excess", collateral.CoverageLine.Excess),
	listing.Bool("reported", func(l collateral.CoverageLine) bool { return l.Reported }),
}
