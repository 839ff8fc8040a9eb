package store

import (
	"context"
	"database/sql"
	"time"
)

// Tx is a transaction. It is for one goroutine, and one query at a time. Each field reads and writes the tables of one subject.
type Tx struct {
	*Reader
	Inbox     InboxTx
	Parts     PartTx
	Reports   ReportTx
	Cash      CashTx
	Books     BookTx
	Controls  ControlTx
	Payments  PaymentTx
	Bank      BankTx
	Journal   JournalTx
	Proposals ProposalTx
	Outbox    OutboxTx
	Messages  MessageTx
	Queue     QueueTx
	Archivals ArchivalTx

	raw         *sql.Tx
	beforeWrite func() error
	now         time.Time
	statements  map[string]*sql.Stmt
	blobFiles   blobFiles
}

func newTx(raw *sql.Tx) *Tx {
	r := newReader(raw, nil, "")
	tx := &Tx{Reader: r, raw: raw, statements: map[string]*sql.Stmt{}, blobFiles: blobFiles{removed: map[string]bool{}}}
	tx.Inbox = InboxTx{r.Inbox, tx}
	tx.Parts = PartTx{r.Parts, tx}
	tx.Reports = ReportTx{r.Reports, tx}
	tx.Cash = CashTx{r.Cash, tx}
	tx.Books = BookTx{r.Books, tx}
	tx.Controls = ControlTx{r.Controls, tx}
	tx.Payments = PaymentTx{r.Payments, tx}
	tx.Bank = BankTx{r.Bank, tx}
	tx.Journal = JournalTx{r.Journal, tx}
	tx.Proposals = ProposalTx{r.Proposals, tx}
	tx.Outbox = OutboxTx{r.Outbox, tx}
	tx.Messages = MessageTx{r.Messages, tx}
	tx.Queue = QueueTx{r.Queue, tx}
	tx.Archivals = ArchivalTx{r.Archivals, tx}
	return tx
}

// Lock takes a further lock. Only the holder of [BookingLock] does so, which keeps locks from waiting for each other.
func (tx *Tx) Lock(ctx context.Context, lock Lock) error { return tx.dialect.lock(ctx, tx.raw, lock) }

func (tx *Tx) mayWrite() error {
	if tx.beforeWrite == nil {
		return nil
	}
	return tx.beforeWrite()
}

// statement returns a text prepared, or nil if the engine does not prepare. Each text is prepared once, since a day books thousands of rows.
func (tx *Tx) statement(ctx context.Context, text string) (*sql.Stmt, error) {
	if err := tx.mayWrite(); err != nil || tx.dialect == nil || !tx.dialect.prepares() {
		return nil, err
	}
	if prepared := tx.statements[text]; prepared != nil {
		return prepared, nil
	}
	prepared, err := tx.raw.PrepareContext(ctx, text)
	if err != nil {
		return nil, err
	}
	tx.statements[text] = prepared
	return prepared, nil
}

func (tx *Tx) exec(ctx context.Context, text string, args ...any) error {
	prepared, err := tx.statement(ctx, text) //nolint:sqlclosecheck // the transaction closes it
	switch {
	case err != nil:
	case prepared == nil:
		_, err = tx.raw.ExecContext(ctx, text, args...)
	default:
		// The transaction ends with its context; watching it for each row as well is slow.
		_, err = prepared.ExecContext(context.WithoutCancel(ctx), args...)
	}
	return err
}

// insert runs an INSERT and returns the new row's id.
func (tx *Tx) insert(ctx context.Context, text string, args ...any) (id int64, err error) {
	text += " RETURNING id"
	prepared, err := tx.statement(ctx, text) //nolint:sqlclosecheck // the transaction closes it
	switch {
	case err != nil:
	case prepared == nil:
		err = tx.raw.QueryRowContext(ctx, text, args...).Scan(&id)
	default:
		err = prepared.QueryRowContext(context.WithoutCancel(ctx), args...).Scan(&id)
	}
	return id, err
}
