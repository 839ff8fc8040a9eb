package bank

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bankfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// addStatement stores a statement with its entries, unless the same one has come before.
func (u *update) addStatement(ctx context.Context, at cdml.Source, read bankfile.Statement) error {
	at.Line = read.Line
	s := &store.BankStatement{At: at, Format: read.Format, BankID: read.ID, Account: read.Account, Currency: read.Currency, Date: read.Date,
		OurAccount:     u.accounts.find(store.BankAccount{Number: read.Account, Currency: read.Currency}),
		IsNotification: read.IsNotification, IsLastPage: read.IsLastPage, Opening: read.Opening, Closing: read.Closing, Entries: int64(len(read.Entries))}
	entries := entriesOf(s, read)
	for _, e := range entries {
		s.Net = s.Net.Add(e.Amount)
	}
	earlier, err := u.earlierStatements(ctx, s)
	if err != nil {
		return err
	}
	isNext := continuesTheDay(s, earlier)
	s.Digest = digestOf(s, entries, isNext)
	isKnown, err := u.tx.Bank.HasStatement(ctx, s.Digest)
	if err != nil || isKnown {
		return err
	}
	if s.OurAccount == "" {
		u.warnf(at, "the %s account %s is not in settlement.accounts, so its entries settle nothing", s.Currency, s.Account)
	}
	u.checkBalances(s, earlier)
	if err := markRepeats(ctx, u.tx.Reader, s, entries, isNext); err != nil {
		return err
	}
	for i := range entries {
		if entries[i].NeedsMatch() {
			u.result.Entries++
			if s.OurAccount != "" {
				u.added = append(u.added, &entries[i])
			}
		}
	}
	return u.tx.Bank.AddStatement(ctx, *s, entries)
}

// entriesOf gives each transaction of a batch an entry of its own, since each may settle another payment.
func entriesOf(s *store.BankStatement, read bankfile.Statement) []store.BankEntry {
	entries := make([]store.BankEntry, 0, len(read.Entries))
	for _, e := range read.Entries {
		entry := store.BankEntry{Statement: s, Line: e.Line, ValueDate: e.ValueDate, BookingDate: e.BookingDate, Amount: e.Amount, IsReversal: e.IsReversal,
			Reference: e.Reference, BankReference: e.BankReference, Text: e.Text}
		if e.Details == nil {
			entries = append(entries, entry)
		}
		for _, d := range e.Details {
			entry.Line, entry.Amount, entry.Reference, entry.Text = d.Line, d.Amount, d.Reference, cmp.Or(d.Text, e.Text)
			entries = append(entries, entry)
		}
	}
	return entries
}

// digestOf leaves out the bank's id of a statement with balances, because a bank may send one again under a new id.
func digestOf(s *store.BankStatement, entries []store.BankEntry, isNext bool) string {
	hash := sha256.New()
	fmt.Fprintln(hash, bare(s.Account), s.Currency, s.Date, s.IsNotification, s.IsLastPage, s.Opening, s.Closing)
	if !hasBalances(s) || isNext {
		fmt.Fprintln(hash, s.BankID)
	}
	for _, e := range entries {
		fmt.Fprintln(hash, int(e.ValueDate), e.Amount.String(), e.Reference, e.BankReference)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func hasBalances(s *store.BankStatement) bool { return s.Opening != nil && s.Closing != nil }

// earlierStatements returns the recent statements with balances of the same account, up to the same date. There are none if s has no balances.
func (u *update) earlierStatements(ctx context.Context, s *store.BankStatement) ([]store.BankStatement, error) {
	const lookBack = 31
	if !hasBalances(s) {
		return nil, nil
	}
	all, err := store.Collect(u.tx.Bank.Statements(ctx, store.Period{From: s.Date - lookBack, To: s.Date}))
	return slices.DeleteFunc(all, func(other store.BankStatement) bool { return !hasBalances(&other) || !isSameAccount(s, &other) }), err
}

// continuesTheDay reports whether a statement is a further one of its day. It is then new, even if an earlier one had the same figures.
func continuesTheDay(s *store.BankStatement, earlier []store.BankStatement) bool {
	var last *store.BankStatement
	for i, other := range earlier {
		if other.Date == s.Date && other.Format == s.Format {
			if other.BankID == s.BankID {
				return false
			}
			last = &earlier[i]
		}
	}
	return last != nil && last.Closing.Equal(*s.Opening) && !last.Opening.Equal(*s.Opening)
}

// checkBalances warns if a statement does not carry on from one before it, or contradicts another of its day.
func (u *update) checkBalances(s *store.BankStatement, earlier []store.BankStatement) {
	follows := slices.ContainsFunc(earlier, func(other store.BankStatement) bool {
		return other.Closing.Equal(*s.Opening) || (other.Date == s.Date && other.Closing.Equal(*s.Closing))
	})
	if len(earlier) > 0 && !follows {
		previous := earlier[len(earlier)-1]
		u.warnf(s.At, "the statement of account %s opens at %s, but that of %s in %s closed at %s. One may be missing, or the bank has corrected one; "+
			"compare `cdmlgate bank entries` with the bank's", s.Account, listing.FormatAmount(*s.Opening, s.Currency),
			previous.Date, previous.At.File, listing.FormatAmount(*previous.Closing, s.Currency))
	}
}
