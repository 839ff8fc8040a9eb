package store

import (
	"context"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Restore says that a store began as a backup.
type Restore struct {
	MadeAt time.Time
	// UsedOn is the first day on which it was asked to pay, or zero. The original home may have paid up to then.
	UsedOn cdml.Date
}

// LastRestore returns the latest backup that the store descends from, or [ErrNotFound].
func (r PaymentReader) LastRestore(ctx context.Context) (Restore, error) {
	fields := func(b *Restore) []any { return []any{(*instant)(&b.MadeAt), (*day)(&b.UsedOn)} }
	return first(stream(ctx, r.reader, fields, "SELECT made_at, used_on FROM restores ORDER BY id DESC LIMIT 1"))
}

// MarkAsBackup makes a copy of a store know that it is one.
func (tx PaymentTx) MarkAsBackup(ctx context.Context) error {
	err := tx.all.exec(ctx, "UPDATE payment_files SET state = $1 WHERE state <> $2 AND NOT "+isAnswered, string(MayBeSent), string(SentBefore))
	if err != nil {
		return err
	}
	return tx.all.exec(ctx, "INSERT INTO restores (made_at, used_on) VALUES ($1, '')", instant(tx.all.now))
}

// SetRestoreUsed records the day on which a backup is first asked to pay.
func (tx PaymentTx) SetRestoreUsed(ctx context.Context, today cdml.Date) error {
	return tx.all.exec(ctx, "UPDATE restores SET used_on = $1 WHERE used_on = ''", day(today))
}
