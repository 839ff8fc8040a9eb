package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/settlement/journal"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var bankStatements = Listing{
	Name:    "bank/statements",
	Summary: "List the bank's statements and notifications",
	Help:    "account is as the bank wrote it. our_account is blank if settlement.accounts does not have it.",
	Params:  datedBy("date of the statement"),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		return bankStatementFields.Table("statements", src.db.Bank.Statements(ctx, q.Period)), nil
	},
}

var bankStatementFields = listing.Fields[store.BankStatement]{
	listing.Text("file", func(s store.BankStatement) string { return s.At.File }),
	listing.Text("account", func(s store.BankStatement) string { return s.Account }),
	listing.Text("currency", func(s store.BankStatement) string { return s.Currency }),
	listing.Date("date", func(s store.BankStatement) cdml.Date { return s.Date }),
	listing.OptionalAmount("opening", func(s store.BankStatement) *decimal.Decimal { return s.Opening }),
	listing.OptionalAmount("closing", func(s store.BankStatement) *decimal.Decimal { return s.Closing }),
	listing.Integer("entries", func(s store.BankStatement) int64 { return s.Entries }),
	listing.Amount("net", func(s store.BankStatement) decimal.Decimal { return s.Net }),
	listing.Text("our_account", func(s store.BankStatement) string { return s.OurAccount }),
	listing.Text("format", func(s store.BankStatement) string { return s.Format }).Detail(),
	listing.Text("sha256", func(s store.BankStatement) string { return s.At.SHA256 }).Detail(),
}

var bankEntries = Listing{
	Name:    "bank/entries",
	Summary: "List the bank's entries, with the settlements that they pay",
	Help:    "A positive amount is a credit on our account. `cdmlgate match` takes the id.",
	Params: append(datedBy("value date"),
		boolParam("unmatched", "only those that nothing explains", func(q *Query, on bool) { q.Unmatched = on }),
		allParam("add those that repeat an earlier entry")),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		entries := filterRows(src.stages.Bank.Entries(ctx, q.Period, q.Unmatched), func(e bank.Entry) bool { return q.All || len(e.Repeats) == 0 })
		return BankEntryFields.Table("entries", entries), nil
	},
}

// BankEntryFields are the columns of the bank's entries.
var BankEntryFields = slices.Concat(listing.Fields[bank.Entry]{
	listing.Integer("id", func(e bank.Entry) int64 { return e.ID }),
	listing.Text("account", func(e bank.Entry) string { return e.Statement.Account }),
	listing.Text("our_account", func(e bank.Entry) string { return e.Statement.OurAccount }).Detail(),
	listing.Text("currency", func(e bank.Entry) string { return e.Statement.Currency }),
	listing.Date("value_date", func(e bank.Entry) cdml.Date { return e.ValueDate }),
	listing.Amount("amount", func(e bank.Entry) decimal.Decimal { return e.Amount }),
	listing.Text("reference", func(e bank.Entry) string { return e.Reference }),
	listing.Text("text", func(e bank.Entry) string { return e.Text }),
	listing.Text("settles", func(e bank.Entry) string { return strings.Join(e.Settles(), " ") }),
	listing.Text("note", entryNote),
}, listing.Source(func(e bank.Entry) cdml.Source { return e.Source() }))

func entryNote(e bank.Entry) string {
	matches := e.Matches()
	switch {
	case len(e.Repeats) > 0:
		return fmt.Sprint("repeats entry ", e.Repeats[0])
	case e.IsUnmatched():
		return "unmatched"
	case len(matches) == 0 || matches[0].By == "":
		return ""
	}
	last := matches[len(matches)-1]
	return strings.TrimSuffix("matched by "+last.By+": "+last.Reason, ": ")
}

var journalList = Listing{
	Name:    "journal",
	Summary: "List the double-entry journal in order, for a ledger",
	Help: "Cursors count from 1 without gaps, and a row never changes. Each entry has two rows, a debit and then a credit\n" +
		"of the same amount. Store the last cursor with what you post, and ask for what came after it.",
	Params: []Param{afterParam},
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		lines, last, err := src.stages.Journal.Lines(ctx, q.After)
		if err != nil {
			return listing.Table{}, err
		}
		return journalFields.Table("journal", lines), checkCursor(q.After, last)
	},
}

var journalFields = listing.Fields[journal.Line]{
	listing.Integer("cursor", func(l journal.Line) int64 { return l.Cursor }),
	listing.Integer("entry", func(l journal.Line) int64 { return l.ID }),
	listing.Date("date", func(l journal.Line) cdml.Date { return l.Date }),
	listing.Date("value_date", func(l journal.Line) cdml.Date { return l.ValueDate }),
	listing.Text("ledger_account", journal.Line.Account),
	listing.Text("currency", func(l journal.Line) string { return l.Currency }),
	listing.OptionalAmount("debit", amountOnSide(true)),
	listing.OptionalAmount("credit", amountOnSide(false)),
	listing.Text("source", func(l journal.Line) string { return l.Source }),
}

func amountOnSide(isDebit bool) func(journal.Line) *decimal.Decimal {
	return func(l journal.Line) *decimal.Decimal {
		if l.IsDebit != isDebit {
			return nil
		}
		return &l.Amount
	}
}
