package query

import (
	"context"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

func daily(l Listing) Listing {
	l.IsDaily = true
	return unarchived(l)
}

// unarchived returns a listing that leaves out the archived dates, and says so. It refuses a period that
// is all archived. What settles on a given day is listed from any date.
func unarchived(whole Listing) Listing {
	l := whole
	l.Open = func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		q, _, err := src.withoutArchived(ctx, q)
		if err != nil {
			return listing.Table{}, err
		}
		return whole.Open(ctx, src, q)
	}
	l.Remarks = func(ctx context.Context, src *Sources, q Query) ([]diag.Message, error) {
		q, leftOut, err := src.withoutArchived(ctx, q)
		if err != nil || whole.Remarks == nil {
			return leftOut, err
		}
		others, err := whole.Remarks(ctx, src, q)
		return append(leftOut, others...), err
	}
	return l
}

func (src *Sources) withoutArchived(ctx context.Context, q Query) (_ Query, remarks []diag.Message, _ error) {
	archival, err := src.db.Archivals.Last(ctx)
	if err != nil || q.SettleDate != 0 || q.From >= archival.FirstKept {
		return q, nil, err
	}
	if archival.Covers(q.To) {
		return q, nil, src.db.Archivals.RefuseArchived(ctx, q.To)
	}
	q.Period = archival.Kept(q.Period)
	return q, []diag.Message{diag.Warnf(diag.NoFile, "%s, so they are left out", archival)}, nil
}
