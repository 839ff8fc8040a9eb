package bank

import (
	"context"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// This file decides when two of the bank's entries are the same money.
//
// A bank may report a movement in a notification, in the day's statement, in that
// statement again in another format, and in a reissue. The first report counts.
// Two equal amounts in one statement, or on two pages of it, are two movements.

// movement is an entry that counts, with the later entries that have repeated it.
type movement []*store.BankEntry

// mayRepeat reports whether an entry can be one more report of the movement.
func (m movement) mayRepeat(e *store.BankEntry) bool {
	for _, known := range m {
		if !mayBeSame(known, e) {
			return false
		}
	}
	return true
}

func mayBeSame(known, e *store.BankEntry) bool {
	a, b := known.Statement, e.Statement
	switch {
	case a == b:
		return false
	case a.IsNotification && b.IsNotification:
		return !differ(known.Reference, e.Reference) && !differ(known.BankReference, e.BankReference) && (sharesReference(known, e) || agree(a.BankID, b.BankID))
	case a.IsNotification || b.IsNotification:
		return !differ(known.Reference, e.Reference) || agree(known.BankReference, e.BankReference)
	case a.Date != b.Date:
		return overlap(a, b, sharesReference(known, e)) && !differ(known.BankReference, e.BankReference)
	case a.Format != b.Format:
		return true
	case a.Opening == nil || b.Opening == nil:
		return agree(a.BankID, b.BankID) || sharesReference(known, e)
	}
	return a.Opening.Equal(*b.Opening) && !differ(known.BankReference, e.BankReference)
}

// overlap reports whether statements of two dates cover some of the same days, as a week's statement does those of its days.
func overlap(a, b *store.BankStatement, shareReference bool) bool {
	if a.Date > b.Date {
		a, b = b, a
	}
	if !hasBalances(a) || !hasBalances(b) {
		return shareReference
	}
	return !a.Closing.Equal(*b.Opening) && (shareReference || a.Opening.Equal(*b.Opening))
}

func sharesReference(a, b *store.BankEntry) bool {
	return agree(a.Reference, b.Reference) || agree(a.BankReference, b.BankReference)
}

func agree(a, b string) bool { return a != "" && a == b }

// differ compares only what MT940 keeps of a reference.
func differ(a, b string) bool {
	const kept = 16
	return a != "" && b != "" && !strings.EqualFold(a[:min(kept, len(a))], b[:min(kept, len(b))])
}

// amountKey is an amount on a value date.
type amountKey struct {
	date   cdml.Date
	amount string
}

func keyOf(date cdml.Date, amount decimal.Decimal) amountKey { return amountKey{date, amount.String()} }

// markRepeats finds the entries of a new statement that the store has from another. If isNext is set, none is in an earlier one of its format.
func markRepeats(ctx context.Context, db *store.Reader, s *store.BankStatement, entries []store.BankEntry, isNext bool) error {
	known, err := readMovements(ctx, db, s, entries)
	known = slices.DeleteFunc(known, func(m *movement) bool {
		return isNext && slices.ContainsFunc(*m, func(e *store.BankEntry) bool { return e.Statement.Format == s.Format })
	})
	if err != nil || len(known) == 0 {
		return err
	}
	// The entries that share a reference go first, so that no other takes their place. A notified value date may still change.
	for _, identify := range []func(*store.BankEntry) (cdml.Date, string){
		func(e *store.BankEntry) (cdml.Date, string) { return e.ValueDate, e.Reference },
		func(e *store.BankEntry) (cdml.Date, string) { return e.ValueDate, e.BankReference },
		func(e *store.BankEntry) (cdml.Date, string) { return e.BookingDate, e.Reference },
		func(e *store.BankEntry) (cdml.Date, string) { return e.BookingDate, e.BankReference },
		func(e *store.BankEntry) (cdml.Date, string) { return e.ValueDate, "any" },
	} {
		repeatSingly(known, entries, identify)
	}
	repeatBatches(known, entries)
	return nil
}

func readMovements(ctx context.Context, db *store.Reader, s *store.BankStatement, entries []store.BankEntry) ([]*movement, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	dates := store.On(entries[0].ValueDate)
	for _, e := range entries {
		dates = store.Period{From: min(dates.From, e.ValueDate), To: max(dates.To, e.ValueDate)}
	}
	var all []*movement
	byID := map[int64]*movement{}
	for page, err := range db.Bank.Pages(ctx, store.BankPageFilter{ValueDates: widened(dates)}) {
		if err != nil {
			return nil, err
		}
		if !isSameAccount(s, &page.Statement) {
			continue
		}
		for i := range page.Entries {
			e := &page.Entries[i]
			if e.NeedsMatch() {
				byID[e.ID] = &movement{e}
				all = append(all, byID[e.ID])
			}
			for _, id := range e.Repeats {
				if m := byID[id]; m != nil {
					*m = append(*m, e)
				}
			}
		}
	}
	return all, nil
}

// widened returns a period with the days on which another report of the same entry may have its value date.
func widened(p store.Period) store.Period {
	const days = 7
	if p.From != 0 {
		p.From -= days
	}
	if p.To != 0 {
		p.To += days
	}
	return p
}

// repeatSingly pairs entries with movements of the same date, amount and reference.
func repeatSingly(known []*movement, entries []store.BankEntry, identify func(*store.BankEntry) (cdml.Date, string)) {
	type key struct {
		amountKey
		reference string
	}
	keyOfEntry := func(e *store.BankEntry) key {
		date, reference := identify(e)
		return key{keyOf(date, e.Amount), reference}
	}
	candidates := map[key][]*movement{}
	for _, m := range known {
		if k := keyOfEntry((*m)[0]); k.reference != "" && (*m)[len(*m)-1].Statement != entries[0].Statement {
			candidates[k] = append(candidates[k], m)
		}
	}
	for i := range entries {
		e := &entries[i]
		if !e.NeedsMatch() {
			continue
		}
		k := keyOfEntry(e)
		list := candidates[k]
		if at := slices.IndexFunc(list, func(m *movement) bool { return m.mayRepeat(e) }); at >= 0 {
			list[at].repeatBy(e)
			list[at] = list[0]
			candidates[k] = list[1:]
		}
	}
}

func (m *movement) repeatBy(e *store.BankEntry) {
	e.Repeats = append(e.Repeats, (*m)[0].ID)
	*m = append(*m, e)
}

// repeatBatches pairs a batch's total in one report with its transactions in another.
func repeatBatches(known []*movement, entries []store.BankEntry) {
	var fresh []*store.BankEntry
	for i := range entries {
		if entries[i].NeedsMatch() {
			fresh = append(fresh, &entries[i])
		}
	}
	// A total has the batch's reference, and a transaction its own, so those are not compared.
	mayRepeat := func(m *movement, e *store.BankEntry) bool {
		unnamed := *e
		unnamed.Reference = ""
		return e.NeedsMatch() && m.mayRepeat(&unnamed)
	}
	knownBatches := batchesOf(known, func(m *movement) *store.BankEntry { return (*m)[0] })
	for _, e := range fresh {
		batch := knownBatches[keyOf(e.ValueDate, e.Amount)]
		if batch != nil && !slices.ContainsFunc(batch, func(m *movement) bool { return !mayRepeat(m, e) }) {
			for _, m := range batch {
				m.repeatBy(e)
			}
		}
	}
	freshBatches := batchesOf(fresh, func(e *store.BankEntry) *store.BankEntry { return e })
	for _, m := range known {
		batch := freshBatches[keyOf((*m)[0].ValueDate, (*m)[0].Amount)]
		if batch != nil && !slices.ContainsFunc(batch, func(e *store.BankEntry) bool { return !mayRepeat(m, e) }) {
			for _, e := range batch {
				m.repeatBy(e)
			}
		}
	}
}

// batchesOf groups the entries of a statement that have one bank reference and value date, by their total. It leaves out those that stand alone.
func batchesOf[T any](all []T, entryOf func(T) *store.BankEntry) map[amountKey][]T {
	type batchKey struct {
		statement, reference string
		date                 cdml.Date
	}
	members, sums := map[batchKey][]T{}, map[batchKey]decimal.Decimal{}
	for _, each := range all {
		e := entryOf(each)
		key := batchKey{e.Statement.Digest, e.BankReference, e.ValueDate}
		members[key], sums[key] = append(members[key], each), sums[key].Add(e.Amount)
	}
	batches := map[amountKey][]T{}
	for key, batch := range members {
		if len(batch) > 1 {
			batches[keyOf(key.date, sums[key])] = batch
		}
	}
	return batches
}
