package store

import (
	"context"
	"iter"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// PaymentFileState says whether a payment file is in the outbox, or may go there.
type PaymentFileState string

// The states of a payment file.
const (
	ToWrite PaymentFileState = "to write"
	Written PaymentFileState = "written"
	// MayBeSent is the state, in a backup, of a file that the original home may have sent since.
	MayBeSent PaymentFileState = "may be sent"
	// SentBefore is that of a file that the bank got before a restore. It never goes out.
	SentBefore PaymentFileState = "sent before"
)

// PaymentFile is a file of payment instructions. Its content is in the archive.
type PaymentFile struct {
	ID   int64
	Date cdml.Date
	Sender
	MessageID string
	Path      string // in the home
	SHA256    string
	State     PaymentFileState
	MadeAt    time.Time
}

func (r PaymentReader) paymentFiles(ctx context.Context, c conditions) iter.Seq2[PaymentFile, error] {
	fields := func(f *PaymentFile) []any {
		return []any{&f.ID, (*day)(&f.Date), &f.CCP, &f.Member, &f.MessageID, &f.Path, &f.SHA256, &f.State, (*instant)(&f.MadeAt)}
	}
	return stream(ctx, r.reader, fields, "SELECT id, date, ccp, member, message_id, path, sha256, state, made_at FROM payment_files"+c.where()+" ORDER BY id", c.args...)
}

// PaymentFiles returns the payment files of a period in order, and only those in a state unless that is "".
// A file that the bank has answered no longer counts as one that [MayBeSent].
func (r PaymentReader) PaymentFiles(ctx context.Context, period Period, state PaymentFileState) ([]PaymentFile, error) {
	var c conditions
	c.within("date", period)
	c.equal("state", string(state))
	if state == MayBeSent {
		c.add("NOT " + isAnswered)
	}
	return Collect(r.paymentFiles(ctx, c))
}

// PaymentFileWith returns the payment file that has a message id.
func (r PaymentReader) PaymentFileWith(ctx context.Context, messageID string) (PaymentFile, error) {
	var c conditions
	c.add("message_id = ?", messageID)
	return first(r.paymentFiles(ctx, c))
}

// AddPaymentFile records a file whose content has been archived.
func (tx PaymentTx) AddPaymentFile(ctx context.Context, f PaymentFile) error {
	return tx.all.exec(ctx, "INSERT INTO payment_files (date, ccp, member, message_id, path, sha256, state, made_at) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
		day(f.Date), f.CCP, f.Member, f.MessageID, f.Path, f.SHA256, string(f.State), instant(tx.all.now))
}

// ReleasePaymentFile lets a file go out that may have been sent before. It counts as made now, and as never pushed.
func (tx PaymentTx) ReleasePaymentFile(ctx context.Context, f PaymentFile) error {
	_, belowOutbox, _ := strings.Cut(f.Path, "/")
	if err := tx.all.exec(ctx, "DELETE FROM remote_files WHERE name = $1", PushKey(belowOutbox)); err != nil {
		return err
	}
	return tx.all.exec(ctx, "UPDATE payment_files SET state = $1, made_at = $2 WHERE id = $3", string(ToWrite), instant(tx.all.now), f.ID)
}

// SetPaymentFileState changes the state of a payment file.
func (tx PaymentTx) SetPaymentFileState(ctx context.Context, id int64, state PaymentFileState) error {
	return tx.all.exec(ctx, "UPDATE payment_files SET state = $1 WHERE id = $2", string(state), id)
}
