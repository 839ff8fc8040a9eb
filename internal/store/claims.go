package store

import (
	"context"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
)

func (r BookReader) claims(ctx context.Context, where string, args ...any) ([]transfers.Claim, error) {
	fields := func(c *transfers.Claim) []any {
		return []any{(*day)(&c.ReportDate), (*day)(&c.SettleDate), binaryColumn{&c.Payments}}
	}
	return Collect(stream(ctx, r.reader, fields, "SELECT date, settle_date, payments FROM claims WHERE "+where+" ORDER BY date", args...))
}

// ClaimsBefore returns the claims on a settle date to which a report date must give
// way: those of earlier dates, and those of later dates for the senders that are closed.
func (r BookReader) ClaimsBefore(ctx context.Context, reportDate, settleDate cdml.Date) ([]transfers.Claim, error) {
	claims, err := r.claims(ctx, "settle_date = $1 AND date <> $2 AND (date < $2 OR date IN (SELECT date FROM closings))", day(settleDate), day(reportDate))
	if err != nil {
		return nil, err
	}
	for i, claim := range claims {
		if claim.ReportDate < reportDate {
			continue
		}
		closings, err := r.Closings(ctx, claim.ReportDate)
		if err != nil {
			return nil, err
		}
		claims[i].Covers = func(a cdml.Account) bool { return closings.Closed(SenderOf(a)) }
	}
	return claims, nil
}

// ClaimsOf returns the claims of a report date.
func (r BookReader) ClaimsOf(ctx context.Context, reportDate cdml.Date) ([]transfers.Claim, error) {
	return r.claims(ctx, "date = $1", day(reportDate))
}

// SetClaims replaces a report date's claims. It returns the other dates whose
// transfers may depend on what changed.
func (tx BookTx) SetClaims(ctx context.Context, reportDate cdml.Date, payments map[cdml.Date]transfers.Payments) ([]cdml.Date, error) {
	before, err := tx.ClaimsOf(ctx, reportDate)
	if err != nil {
		return nil, err
	}
	changed := map[cdml.Date]bool{}
	for settleDate := range payments {
		changed[settleDate] = true
	}
	for _, claim := range before {
		now, kept := payments[claim.SettleDate]
		changed[claim.SettleDate] = !kept || !now.Equal(claim.Payments)
	}
	var affected []cdml.Date
	for _, settleDate := range slices.Sorted(maps.Keys(changed)) {
		if !changed[settleDate] {
			continue
		}
		if err := tx.setClaim(ctx, reportDate, settleDate, payments); err != nil {
			return nil, err
		}
		// Earlier dates give way to this one only if it has been closed.
		others, err := Collect(stream(ctx, tx.reader, onlyDate, `SELECT date FROM claims WHERE settle_date = $1 AND date <> $2
			AND (date > $2 OR EXISTS (SELECT 1 FROM closings WHERE date = $2))`, day(settleDate), day(reportDate)))
		if err != nil {
			return nil, err
		}
		affected = append(affected, others...)
	}
	slices.Sort(affected)
	return slices.Compact(affected), nil
}

func (tx BookTx) setClaim(ctx context.Context, reportDate, settleDate cdml.Date, payments map[cdml.Date]transfers.Payments) error {
	err := tx.all.exec(ctx, "DELETE FROM claims WHERE settle_date = $1 AND date = $2", day(settleDate), day(reportDate))
	if claimed, kept := payments[settleDate]; kept && err == nil {
		err = tx.all.exec(ctx, "INSERT INTO claims (settle_date, date, payments) VALUES ($1, $2, $3)", day(settleDate), day(reportDate), binaryColumn{&claimed})
	}
	return err
}
