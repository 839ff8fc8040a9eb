package store

import (
	"context"
	"database/sql"
)

// Reader reads the store, or what a transaction sees of it. Each field reads the tables of one subject.
type Reader struct {
	Inbox     InboxReader
	Parts     PartReader
	Reports   ReportReader
	Cash      CashReader
	Books     BookReader
	Controls  ControlReader
	Payments  PaymentReader
	Bank      BankReader
	Journal   JournalReader
	Proposals ProposalReader
	Outbox    OutboxReader
	Messages  MessageReader
	Queue     QueueReader
	Archivals ArchivalReader

	db      querier
	dialect dialect // nil during a migration
	node    string  // which gateway this is, among those that share the database
}

// querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

func newReader(db querier, dialect dialect, node string) *Reader {
	r := &Reader{db: db, dialect: dialect, node: node}
	r.Inbox.reader = r
	r.Parts.reader = r
	r.Reports.reader = r
	r.Cash.reader = r
	r.Books.reader = r
	r.Controls.reader = r
	r.Payments.reader = r
	r.Bank.reader = r
	r.Journal.reader = r
	r.Proposals.reader = r
	r.Outbox.reader = r
	r.Messages.reader = r
	r.Queue.reader = r
	r.Archivals.reader = r
	return r
}

// InboxReader reads the files that arrived, and their archived content.
type InboxReader struct{ reader *Reader }

// PartReader reads the entries that translators made of each batch of files.
type PartReader struct{ reader *Reader }

// ReportReader reads the versions of the reports.
type ReportReader struct{ reader *Reader }

// CashReader reads the cash that cumulative files list, and what was booked of it.
type CashReader struct{ reader *Reader }

// BookReader reads transfers, exposures, marks and closings.
type BookReader struct{ reader *Reader }

// ControlReader reads waivers, and the differences that controls found.
type ControlReader struct{ reader *Reader }

// PaymentReader reads settlements and payment files.
type PaymentReader struct{ reader *Reader }

// BankReader reads the bank's statements, and their matches.
type BankReader struct{ reader *Reader }

// JournalReader reads the journal.
type JournalReader struct{ reader *Reader }

// ProposalReader reads the actions that wait for approval.
type ProposalReader struct{ reader *Reader }

// OutboxReader reads Collateral Value Reports, and the files that are to be sent.
type OutboxReader struct{ reader *Reader }

// MessageReader reads errors, warnings and notes.
type MessageReader struct{ reader *Reader }

// QueueReader reads the work that is still to do.
type QueueReader struct{ reader *Reader }

// ArchivalReader reads the record of the dates that were moved to another home.
type ArchivalReader struct{ reader *Reader }
