package journal

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/store"
)

// postBank posts the new entries of our bank accounts. What no match explains goes to the account of unmatched cash,
// and a later match takes it out of there.
func (w *writer) postBank(ctx context.Context) error {
	matches, err := w.db.Bank.MatchesAfter(ctx, w.since.Match)
	if err != nil {
		return err
	}
	byEntry := map[int64][]store.Match{}
	var references []string
	for _, m := range matches {
		byEntry[m.Entry], references = append(byEntry[m.Entry], m), append(references, m.Reference)
	}
	settlements, err := w.db.Payments.SettlementsWith(ctx, references)
	if err != nil {
		return err
	}
	for page, err := range w.db.Bank.Pages(ctx, store.BankPageFilter{Unposted: true}) {
		if err != nil {
			return err
		}
		for i, e := range page.Entries {
			if e.NeedsMatch() {
				w.postEntry(&page.Entries[i], byEntry[e.ID], settlements)
				delete(byEntry, e.ID)
			}
		}
	}
	var page store.BankPage
	for _, id := range slices.Sorted(maps.Keys(byEntry)) {
		if page.Entry(id) == nil {
			page, err = w.db.Bank.PageWith(ctx, id)
			if err != nil {
				return err
			}
		}
		e := page.Entry(id)
		for _, m := range byEntry[id] {
			w.postMatch(e, m, settlements[m.Reference], account(w.ledger.Unmatched, e.Statement.OurAccount))
		}
	}
	return nil
}

func (w *writer) postEntry(e *store.BankEntry, matches []store.Match, settlements map[string]*store.Settlement) {
	bank, rest := account(w.ledger.Bank, e.Statement.OurAccount), e.Amount
	for _, m := range matches {
		w.postMatch(e, m, settlements[m.Reference], bank)
		rest = rest.Sub(m.Amount)
	}
	w.post(store.JournalEntry{Date: e.Statement.Date, ValueDate: e.ValueDate, Debit: bank, Credit: account(w.ledger.Unmatched, e.Statement.OurAccount),
		Currency: e.Statement.Currency, Amount: rest, Source: fmt.Sprint("bank entry ", e.ID)})
}

// postMatch debits an account with money that came in. The settlement is nil if a reason explains the money.
func (w *writer) postMatch(e *store.BankEntry, m store.Match, s *store.Settlement, debit string) {
	credit := cmp.Or(m.LedgerAccount, account(w.ledger.Charges, e.Statement.OurAccount))
	if s != nil {
		credit = w.accountOf(s.CallKey)
	}
	w.post(store.JournalEntry{Date: e.Statement.Date, ValueDate: e.ValueDate, Debit: debit, Credit: credit,
		Currency: e.Statement.Currency, Amount: m.Amount, Source: fmt.Sprintf("bank entry %d, %s", e.ID, cmp.Or(m.Reference, m.Reason))})
}
