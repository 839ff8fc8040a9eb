package query

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// remarkDates is how many of a listing's dates have their verdicts checked.
const remarkDates = 31

// paymentRemarks says what the listing payments leaves out, and which of its cash may not be paid yet.
func paymentRemarks(ctx context.Context, src *Sources, q Query) ([]diag.Message, error) {
	provisional, err := booking.Payments(ctx, src.db, q.Filter, store.Provisional, q.SettleDate)
	if err != nil {
		return nil, err
	}
	var leftOut, held diag.Limited
	for _, l := range booking.CashLines(provisional) {
		leftOut.Add(diag.Warnf(diag.NoFile, "%s %s of %s %s (%s) on %s is left out, because it is provisional",
			listing.FormatAmount(l.Net(), l.Currency), l.Currency, l.CCP, l.Member, l.Segregation, l.Date))
	}
	dates, err := paymentDates(ctx, src, q)
	if err != nil {
		return nil, err
	}
	if len(dates) > remarkDates {
		dates = dates[len(dates)-remarkDates:]
		held.Add(diag.Infof(diag.NoFile, "the verdicts before %s were not checked; see `cdmlgate status --date`", dates[0]))
	}
	archival, err := src.db.Archivals.Last(ctx)
	if err != nil {
		return nil, err
	}
	for _, date := range slices.DeleteFunc(dates, archival.Covers) {
		statuses, err := src.Statuses(ctx, Query{Filter: store.Filter{Period: store.On(date), CCP: q.CCP}})
		if err != nil {
			return nil, err
		}
		for _, s := range statuses {
			if !s.Verdict().IsClear() {
				held.Add(diag.Warnf(diag.NoFile, "%s", s.Sentence()))
			}
		}
	}
	return append(leftOut.Messages(), held.Messages()...), nil
}

// paymentDates returns the report dates that a query of payments is about.
func paymentDates(ctx context.Context, src *Sources, q Query) ([]cdml.Date, error) {
	if q.SettleDate == 0 && q.From != 0 && q.From == q.To {
		return []cdml.Date{q.From}, nil
	}
	if q.SettleDate == 0 {
		return src.stages.Controls.Dates(ctx, q.Period)
	}
	payments, err := booking.Payments(ctx, src.db, q.Filter, store.Verified, q.SettleDate)
	var dates []cdml.Date
	for _, p := range payments {
		dates = append(dates, p.Date)
	}
	return slices.Compact(dates), err
}
