package bank

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/settlement/reference"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// matcher pairs entries with settlements.
type matcher struct {
	// known has the open settlements, and all that an entry names, by reference.
	known map[string]*candidate
	open  []*candidate

	matches []store.Match
	changed []*candidate
}

// candidate is a settlement that an entry may match.
type candidate struct {
	store.Settlement
	// Once it is matched, before is its earlier status, and entry is that with which it was last matched.
	before store.SettlementStatus
	entry  *store.BankEntry
}

// earlyDays is how long before its settle date a settlement's money is looked for among the older entries.
const earlyDays = 7

// returnDays is how long after a payment its money may come back.
const returnDays = 60

// match matches the new entries, and the older ones that an open settlement may explain.
func (u *update) match(ctx context.Context) error {
	m := &matcher{}
	// What has come back may be one of two debits, and then the other settles it again.
	since := u.returnedOn
	for _, e := range u.added {
		if e.IsReversal {
			since = min(cmp.Or(since, e.ValueDate), e.ValueDate)
		}
	}
	if since != 0 {
		since -= returnDays
	}
	for s, err := range u.tx.Payments.OpenCash(ctx) {
		if err != nil {
			return err
		}
		m.open = append(m.open, &candidate{Settlement: s})
		since = min(cmp.Or(since, s.SettleDate), s.SettleDate)
	}
	m.known = make(map[string]*candidate, len(m.open))
	for _, s := range m.open {
		m.known[s.Reference] = s
	}
	var entries []*store.BankEntry
	if since != 0 {
		var err error
		entries, err = u.olderEntries(ctx, since-earlyDays)
		if err != nil {
			return err
		}
	}
	entries = append(entries, u.added...)
	named := make([][]string, len(entries))
	var others []string
	for i, e := range entries {
		named[i] = referencesOf(e)
		for _, name := range named[i] {
			if m.known[name] == nil {
				others = append(others, name)
			}
		}
	}
	closed, err := u.tx.Payments.SettlementsWith(ctx, others)
	if err != nil {
		return err
	}
	for name, s := range closed {
		m.known[name] = &candidate{Settlement: *s}
	}
	m.matches = make([]store.Match, 0, min(len(entries), len(m.known)))
	m.match(entries, named)
	return u.save(ctx, m)
}

// olderEntries returns the stored entries that have never been matched. One whose match a person has undone is left to that person.
func (u *update) olderEntries(ctx context.Context, since cdml.Date) ([]*store.BankEntry, error) {
	filter := store.BankPageFilter{ValueDates: store.Period{From: since}, Unmatched: true}
	if len(u.added) > 0 {
		filter.Before = u.added[0].ID
	}
	var entries []*store.BankEntry
	for e, err := range readEntries(ctx, u.tx.Reader, filter) {
		if err != nil {
			return nil, err
		}
		if e.NeedsMatch() && len(e.history) == 0 && (filter.Before == 0 || e.ID < filter.Before) {
			entries = append(entries, e.BankEntry)
		}
	}
	return entries, nil
}

func (u *update) save(ctx context.Context, m *matcher) error {
	u.result.Unmatched += len(u.added)
	for i, match := range m.matches {
		// The matches of one entry stand together, and the new entries have the highest ids.
		if len(u.added) > 0 && match.Entry >= u.added[0].ID && (i == 0 || m.matches[i-1].Entry != match.Entry) {
			u.result.Unmatched--
		}
	}
	var notable diag.Limited
	changed := make([]*store.Settlement, len(m.changed))
	for i, c := range m.changed {
		s := &c.Settlement
		changed[i] = s
		u.count(s)
		switch {
		case s.Status == store.Rejected:
			notable.Add(rejection(s, c.entry.Source()))
		case c.before == store.Rejected:
			notable.Add(diag.Warnf(c.entry.Source(), "%s was rejected, but the money has moved. If it was sent again, it has been paid twice", describe(s)))
		}
	}
	if warnings := notable.Messages(); len(warnings) > 0 {
		u.result.Messages = append(u.result.Messages, warnings...)
		if err := u.tx.Messages.Replace(ctx, store.Scope{Step: fmt.Sprint(store.BankStep, " entry ", m.matches[0].Entry)}, warnings); err != nil {
			return err
		}
	}
	if err := u.tx.Bank.AddMatches(ctx, m.matches); err != nil {
		return err
	}
	return u.tx.Payments.SaveStatuses(ctx, changed)
}

// referencesOf returns our references in an entry. Its text counts only if its reference has none.
func referencesOf(e *store.BankEntry) []string {
	if found := reference.Find(e.Reference); found != nil {
		return found
	}
	return reference.Find(e.Text)
}

// match tries the surest rule on all entries before the next rule. Named has the references of each entry.
func (m *matcher) match(entries []*store.BankEntry, named [][]string) {
	var unnamed []*store.BankEntry
	var waiting []int
	for i, e := range entries {
		if named[i] != nil {
			waiting = append(waiting, i)
		} else if !e.IsReversal {
			unnamed = append(unnamed, e)
		}
	}
	// A payment may be booked, reversed and booked again, in any order of the entries.
	for before := -1; len(waiting) != before; {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return m.byReference(entries[i], named[i]) })
	}
	if len(unnamed) > 0 {
		m.byParty(m.byAmount(unnamed))
	}
}

func isOfAccount(e *store.BankEntry, s *store.Settlement) bool {
	return s.OurAccount == e.Statement.OurAccount && s.Currency == e.Statement.Currency
}

// byReference reports whether it has matched an entry with the settlements that it names.
func (m *matcher) byReference(e *store.BankEntry, references []string) bool {
	var all []*candidate
	var sum decimal.Decimal
	for _, name := range references {
		s := m.known[name]
		if s == nil || !isOfAccount(e, &s.Settlement) || (s.Status == store.Settled) != e.IsReversal {
			return false
		}
		all, sum = append(all, s), sum.Add(s.Amount)
	}
	if e.IsReversal {
		sum = sum.Neg()
	}
	if sum.Equal(e.Amount) {
		m.pair(e, all)
	}
	return sum.Equal(e.Amount)
}

// pair settles some settlements by an entry or, if it is a reversal, makes them rejected.
func (m *matcher) pair(e *store.BankEntry, all []*candidate) {
	for _, s := range all {
		if s.entry == nil {
			m.changed, s.before = append(m.changed, s), s.Status
		}
		s.entry = e
		m.matches = append(m.matches, move(&s.Settlement, e, "reversed by the bank"))
	}
}

// move settles a settlement by an entry. If it is settled already, the entry takes its money back, for a reason.
func move(s *store.Settlement, e *store.BankEntry, reason string) store.Match {
	match := store.Match{Entry: e.ID, Reference: s.Reference, Amount: s.Amount}
	if s.Status == store.Settled {
		s.Status, s.Reason, match.Amount = store.Rejected, reason, s.Amount.Neg()
	} else {
		s.Status, s.Reason, s.ValueDate = store.Settled, "", e.ValueDate
	}
	return match
}

// cashKey is an amount on one of our accounts on a day.
type cashKey struct {
	account, currency string
	amountKey
}

func cashKeyOf(e *store.BankEntry) cashKey {
	return cashKey{e.Statement.OurAccount, e.Statement.Currency, keyOf(e.ValueDate, e.Amount)}
}

// byAmount settles the entries that one settlement fits, and returns those that none fits.
func (m *matcher) byAmount(entries []*store.BankEntry) (rest []*store.BankEntry) {
	fitting := make(map[cashKey][]*candidate, min(len(m.open), len(entries)))
	for _, s := range m.open {
		if s.IsOpen() {
			key := cashKey{s.OurAccount, s.Currency, keyOf(s.SettleDate, s.Amount)}
			fitting[key] = append(fitting[key], s)
		}
	}
	for _, e := range entries {
		switch key := cashKeyOf(e); len(fitting[key]) {
		case 0:
			rest = append(rest, e)
		case 1:
			m.pair(e, fitting[key])
			delete(fitting, key)
		}
	}
	return rest
}

// byParty settles the entries that are the sum of all that one party has open on their day.
func (m *matcher) byParty(entries []*store.BankEntry) {
	type partyKey struct {
		account, currency, party string
		date                     cdml.Date
	}
	open, sums := map[partyKey][]*candidate{}, map[partyKey]decimal.Decimal{}
	for _, s := range m.open {
		if s.IsOpen() {
			key := partyKey{s.OurAccount, s.Currency, s.Party, s.SettleDate}
			open[key], sums[key] = append(open[key], s), sums[key].Add(s.Amount)
		}
	}
	fitting := map[cashKey][]partyKey{}
	for party, sum := range sums {
		key := cashKey{party.account, party.currency, keyOf(party.date, sum)}
		fitting[key] = append(fitting[key], party)
	}
	for _, e := range entries {
		if key := cashKeyOf(e); len(fitting[key]) == 1 {
			m.pair(e, open[fitting[key][0]])
			delete(fitting, key)
		}
	}
}
