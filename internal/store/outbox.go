package store

import (
	"context"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// OutboxFile is a report or a payment file that was made for the outbox.
type OutboxFile struct {
	Path, SHA256 string
	MadeAt       time.Time
	// PaymentState is "" for a report. IsAnswered is set if the bank, or a person, has said what became of any payment in it.
	PaymentState PaymentFileState
	IsAnswered   bool
	// HasOpen is set if a payment in it has had no answer.
	HasOpen bool
	// Series is the same for the reports that replace one another at the CCP. IsPartial is set for one that has only some accounts.
	Series    string
	IsPartial bool
}

// Files returns the files since a time: first the reports, and then the payment files, each in the order of their making.
func (r OutboxReader) Files(ctx context.Context, since time.Time) ([]OutboxFile, error) {
	reportFields := func(f *OutboxFile) []any { return []any{&f.Path, &f.SHA256, &f.Series, &f.IsPartial} }
	reports, err := Collect(stream(ctx, r.reader, reportFields, `SELECT path, sha256, kind || ' ' || firm || ' ' || business_date || CASE WHEN test THEN ' test' ELSE '' END, partial
		FROM submissions WHERE written AND NOT replay AND business_date >= $1 ORDER BY id`,
		day(cdml.DateOf(since))))
	if err != nil {
		return nil, err
	}
	fields := func(f *OutboxFile) []any {
		return []any{&f.Path, &f.SHA256, (*instant)(&f.MadeAt), &f.PaymentState, &f.IsAnswered, &f.HasOpen}
	}
	payments, err := Collect(stream(ctx, r.reader, fields, "SELECT path, sha256, made_at, state, "+isAnswered+", "+hasOpen+" FROM payment_files WHERE made_at >= $1 ORDER BY id", instant(since)))
	return append(reports, payments...), err
}

// isAnswered and hasOpen are conditions on payment_files.
const (
	withStatus = "EXISTS (SELECT 1 FROM settlements s WHERE s.date = payment_files.date AND s.file = payment_files.path AND s.status "
	isAnswered = withStatus + "<> '" + string(Released) + "')"
	hasOpen    = withStatus + "= '" + string(Released) + "')"
)
