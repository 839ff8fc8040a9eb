package bank

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// MatchRequest is a person's word on what an entry is.
type MatchRequest struct {
	Entry      int64
	References []string
	// Reason explains the entry or, beside references, the amount by which it differs from them.
	Reason string
	// LedgerAccount takes what the reason explains. It is "" for the account of bank charges.
	LedgerAccount string
	By            string
}

// Match records what explains an entry. An entry that is the opposite of settled settlements is their return, and they become rejected.
func (r *Reconciler) Match(ctx context.Context, request MatchRequest) error {
	switch {
	case len(request.References) == 0 && request.Reason == "":
		return diag.Usagef("name the settlements that the entry pays, or give a reason")
	case request.LedgerAccount != "" && request.Reason == "":
		return diag.Usagef("a ledger account goes with a reason")
	}
	return r.update(ctx, new(Result), func(u *update) error {
		tx := u.tx
		e, err := readEntry(ctx, tx.Reader, request.Entry)
		if err != nil {
			return err
		}
		if err := checkUnmatched(e); err != nil {
			return err
		}
		settlements, err := u.namedSettlements(ctx, e, request.References)
		if err != nil {
			return err
		}
		matches, err := explain(e, settlements, request)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(settlements, func(s *store.Settlement) bool { return s.Status == store.Rejected }) {
			u.returnedOn = e.ValueDate
		}
		if err := tx.Bank.AddMatches(ctx, matches); err != nil {
			return err
		}
		return tx.Payments.SaveStatuses(ctx, settlements)
	})
}

func checkUnmatched(e Entry) error {
	switch {
	case e.Statement.OurAccount == "":
		return diag.Refusef("entry %d is on the account %s, which is not in settlement.accounts", e.ID, e.Statement.Account)
	case len(e.Repeats) > 0:
		return diag.Refusef("entry %d repeats entry %d, and does not count", e.ID, e.Repeats[0])
	case !e.IsUnmatched():
		return diag.Refusef("entry %d needs no match, or has one; `cdmlgate unmatch %[1]d` undoes that", e.ID)
	}
	return nil
}

// namedSettlements lets one through that is on an account which is no longer configured, since that may have been renamed.
func (u *update) namedSettlements(ctx context.Context, e Entry, references []string) ([]*store.Settlement, error) {
	names := slices.Compact(slices.Sorted(slices.Values(strings.Fields(strings.ToUpper(strings.Join(references, " "))))))
	known, err := u.tx.Payments.SettlementsWith(ctx, names)
	if err != nil {
		return nil, err
	}
	var all []*store.Settlement
	for _, name := range names {
		s := known[name]
		switch {
		case s == nil:
			return nil, diag.Refusef("there is no settlement %s; `cdmlgate settlements` lists them", name)
		case !isOfAccount(e.BankEntry, s) && (u.accounts.has(s.OurAccount) || s.Currency != e.Statement.Currency):
			return nil, diag.Refusef("%s is on our account %s, and entry %d on %s", name, s.OurAccount, e.ID, e.Statement.OurAccount)
		}
		all = append(all, s)
	}
	return all, nil
}

// explain returns the matches that add up to an entry, and sets the statuses of its settlements.
func explain(e Entry, settlements []*store.Settlement, request MatchRequest) ([]store.Match, error) {
	var matches []store.Match
	var settled, moved decimal.Decimal
	for _, s := range settlements {
		if s.Status == store.Settled {
			settled = settled.Add(s.Amount)
		}
		m := move(s, e.BankEntry, "returned")
		m.By = request.By
		matches, moved = append(matches, m), moved.Add(m.Amount)
	}
	code, rest := e.Statement.Currency, e.Amount.Sub(moved)
	switch {
	case settled.Sign() == e.Amount.Sign():
		return nil, diag.Refusef("a settlement that you name is settled already, and entry %d does not return it", e.ID)
	case len(matches) > 0 && moved.Sign() != e.Amount.Sign():
		return nil, diag.Refusef("entry %d is for %s %s, and the settlements move money the other way", e.ID, listing.FormatAmount(e.Amount, code), code)
	case rest.IsZero():
		return matches, nil
	case request.Reason == "":
		return nil, diag.Refusef("entry %d is for %s %s, and the settlements for %s. If a charge or the like explains the difference, give that as the reason",
			e.ID, listing.FormatAmount(e.Amount, code), code, listing.FormatAmount(moved, code))
	}
	return append(matches, store.Match{Entry: e.ID, Amount: rest, Reason: request.Reason, LedgerAccount: request.LedgerAccount, By: request.By}), nil
}

// Unmatch undoes the match of an entry. The entry is then never matched again without a person.
func (r *Reconciler) Unmatch(ctx context.Context, id int64, by string) error {
	return r.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		e, err := readEntry(ctx, tx.Reader, id)
		if err != nil {
			return err
		}
		if len(e.Matches()) == 0 {
			return diag.Refusef("entry %d is not matched", id)
		}
		settlements, err := tx.Payments.SettlementsWith(ctx, e.Settles())
		if err != nil {
			return err
		}
		for _, s := range settlements {
			if err := stepBack(ctx, tx.Reader, s, id); err != nil {
				return err
			}
		}
		if err := tx.Bank.UndoMatches(ctx, e.Matches(), by); err != nil {
			return err
		}
		return tx.Payments.SaveStatuses(ctx, slices.Collect(maps.Values(settlements)))
	})
}

// stepBack gives a settlement the status that it has without an entry, which must be its last.
func stepBack(ctx context.Context, db *store.Reader, s *store.Settlement, entry int64) error {
	matches, err := db.Bank.LiveMatchesWith(ctx, s.Reference)
	if err != nil {
		return err
	}
	if last := matches[len(matches)-1].Entry; last != entry {
		return diag.Refusef("entry %d has been matched with %s since; unmatch that first", last, s.Reference)
	}
	switch {
	case s.Status == store.Rejected:
		s.Status, s.Reason = store.Settled, ""
	case len(matches) > 1:
		s.Status, s.Reason = store.Rejected, "returned"
	default:
		s.Status = s.FirstStatus()
	}
	return nil
}

// Reject records a person's word that an open settlement will not happen, as when the bank has said so by telephone.
func (r *Reconciler) Reject(ctx context.Context, reference, reason string) error {
	reference = strings.ToUpper(reference)
	return r.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		known, err := tx.Payments.SettlementsWith(ctx, []string{reference})
		switch s := known[reference]; {
		case err != nil:
			return err
		case s == nil:
			return store.NotFoundf("there is no settlement %s; `cdmlgate settlements` lists them", reference)
		case !s.IsOpen():
			return diag.Refusef("%s is %s already", reference, s.Status)
		default:
			s.Status, s.Reason = store.Rejected, reason
			return tx.Payments.SaveStatuses(ctx, []*store.Settlement{s})
		}
	})
}

// Candidates returns the settlements that a person may match an entry with, the likeliest first.
func (r *Reconciler) Candidates(ctx context.Context, e Entry) ([]store.Settlement, error) {
	all, err := store.Collect(r.store.Payments.Settlements(ctx, store.SettlementFilter{OnlyOpen: true}))
	if err != nil {
		return nil, err
	}
	references := referencesOf(e.BankEntry)
	named, err := r.store.Payments.SettlementsWith(ctx, references)
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(all, func(s store.Settlement) bool { return named[s.Reference] != nil })
	slices.SortStableFunc(all, func(a, b store.Settlement) int { return a.Amount.Sub(e.Amount).Abs().Cmp(b.Amount.Sub(e.Amount).Abs()) })
	for _, name := range references {
		if s := named[name]; s != nil {
			all = slices.Insert(all, 0, *s)
		}
	}
	return slices.DeleteFunc(all, func(s store.Settlement) bool { return !isOfAccount(e.BankEntry, &s) }), nil
}
