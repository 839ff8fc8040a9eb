package store

import (
	"context"
	"iter"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// BankStatement is a statement of one account, one page of it, or a notification.
type BankStatement struct {
	ID     int64
	Digest string // the same whenever the statement comes again
	At     cdml.Source
	Format string
	BankID string
	// Account is as the bank wrote it. OurAccount is its id in the configuration, or "" if it has none.
	Account, OurAccount        string
	Currency                   string
	Date                       cdml.Date
	IsNotification, IsLastPage bool
	Opening, Closing           *decimal.Decimal // nil if the bank gave none
	Entries                    int64
	Net                        decimal.Decimal
	Posted                     bool // its entries are in the journal
}

const statementColumns = `digest, file, sha256, line, format, bank_id, account, our_account, currency, date,
	notification, last_page, opening, closing, entries, net, posted`

func (s *BankStatement) fields() []any {
	return []any{&s.ID, &s.Digest, &s.At.File, &s.At.SHA256, &s.At.Line, &s.Format, &s.BankID, &s.Account, &s.OurAccount, &s.Currency, (*day)(&s.Date),
		&s.IsNotification, &s.IsLastPage, asJSON(&s.Opening), asJSON(&s.Closing), &s.Entries, &s.Net, &s.Posted}
}

// Statements streams the statements of a period by date and arrival.
func (r BankReader) Statements(ctx context.Context, period Period) iter.Seq2[BankStatement, error] {
	var c conditions
	c.within("date", period)
	return stream(ctx, r.reader, (*BankStatement).fields, "SELECT id, "+statementColumns+" FROM bank_statements"+c.where()+" ORDER BY date, id", c.args...)
}

// HasStatement reports whether a statement with a digest is stored.
func (r BankReader) HasStatement(ctx context.Context, digest string) (bool, error) {
	return first(stream(ctx, r.reader, only[bool], "SELECT EXISTS (SELECT 1 FROM bank_statements WHERE digest = $1)", digest))
}

// LastStatementDates returns, for each of our accounts, the latest day whose whole statement is in.
func (r BankReader) LastStatementDates(ctx context.Context) (map[string]cdml.Date, error) {
	fields := func(s *BankStatement) []any { return []any{&s.OurAccount, (*day)(&s.Date)} }
	dates := map[string]cdml.Date{}
	for s, err := range stream(ctx, r.reader, fields, "SELECT our_account, MAX(date) FROM bank_statements WHERE last_page AND NOT notification GROUP BY our_account") {
		if err != nil {
			return nil, err
		}
		dates[s.OurAccount] = s.Date
	}
	return dates, nil
}

// BankAccount is an account as a bank wrote it.
type BankAccount struct {
	Number, Currency string
	OurAccount       string // the id that its statements have, or ""
}

// Accounts returns the accounts that have statements.
func (r BankReader) Accounts(ctx context.Context) ([]BankAccount, error) {
	fields := func(a *BankAccount) []any { return []any{&a.Number, &a.Currency, &a.OurAccount} }
	return Collect(stream(ctx, r.reader, fields, "SELECT DISTINCT account, currency, our_account FROM bank_statements ORDER BY account, currency"))
}

// SetOurAccount gives the statements of an account another id, and so the settlements that have its old one.
func (tx BankTx) SetOurAccount(ctx context.Context, a BankAccount, id string) error {
	err := tx.all.exec(ctx, "UPDATE settlements SET our_account = $1 WHERE our_account = $2", id, a.OurAccount)
	if err != nil {
		return err
	}
	return tx.all.exec(ctx, "UPDATE bank_statements SET our_account = $1 WHERE our_account = $2 AND account = $3 AND currency = $4", id, a.OurAccount, a.Number, a.Currency)
}

// AddStatement stores a statement with its entries, which it numbers. It needs the [BookingLock].
func (tx BankTx) AddStatement(ctx context.Context, s BankStatement, entries []BankEntry) error {
	id, err := tx.all.insert(ctx, "INSERT INTO bank_statements ("+statementColumns+") VALUES "+placeholders(1, 17),
		s.Digest, s.At.File, s.At.SHA256, s.At.Line, s.Format, storable(s.BankID), storable(s.Account), s.OurAccount, s.Currency, day(s.Date),
		s.IsNotification, s.IsLastPage, asJSON(&s.Opening), asJSON(&s.Closing), s.Entries, s.Net, false)
	if err != nil {
		return err
	}
	return tx.addEntries(ctx, id, entries)
}

// HasUnpostedStatements reports whether a statement of one of our accounts is not in the journal yet.
func (r BankReader) HasUnpostedStatements(ctx context.Context) (bool, error) {
	return first(stream(ctx, r.reader, only[bool], "SELECT EXISTS (SELECT 1 FROM bank_statements WHERE NOT posted AND our_account <> '')"))
}

// SetStatementsPosted records that the journal has the entries of all statements of our accounts.
func (tx BankTx) SetStatementsPosted(ctx context.Context) error {
	return tx.all.exec(ctx, "UPDATE bank_statements SET posted = TRUE WHERE NOT posted AND our_account <> ''")
}

// UnreadFiles returns the good files of a folder whose content has not been read, in the order of arrival.
func (r BankReader) UnreadFiles(ctx context.Context, folder string) ([]File, error) {
	return Collect(r.reader.Inbox.files(ctx, "id", func(c *conditions) {
		c.add("folder = ? AND status IN (?, ?)", folder, string(Accepted), string(Superseded))
		c.add("NOT EXISTS (SELECT 1 FROM bank_files b WHERE b.sha256 = f.sha256)")
	}))
}

// AddFile records that some content is read, and reports false if it had been already. It needs the [BookingLock].
func (tx BankTx) AddFile(ctx context.Context, sha256 string) (bool, error) {
	isKnown, err := first(stream(ctx, tx.reader, only[bool], "SELECT EXISTS (SELECT 1 FROM bank_files WHERE sha256 = $1)", sha256))
	if err != nil || isKnown {
		return false, err
	}
	return true, tx.all.exec(ctx, "INSERT INTO bank_files (sha256) VALUES ($1)", sha256)
}
