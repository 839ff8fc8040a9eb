package store

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"
)

// Match says what explains a bank entry, or a part of it.
type Match struct {
	ID        int64
	Entry     int64
	Reference string // of a settlement; "" if a reason explains the entry
	Amount    decimal.Decimal
	Reason    string
	// LedgerAccount takes an entry that a reason explains. It is "" for the usual one.
	LedgerAccount string
	By            string // "" if no person made it
	Live          bool   // false if it has been undone, or undoes another
}

const matchColumns = "id, entry, reference, amount, reason, ledger_account, actor, live"

func (r BankReader) matches(ctx context.Context, clause string, args ...any) ([]Match, error) {
	fields := func(m *Match) []any {
		return []any{&m.ID, &m.Entry, &m.Reference, &m.Amount, &m.Reason, &m.LedgerAccount, &m.By, &m.Live}
	}
	return Collect(stream(ctx, r.reader, fields, "SELECT "+matchColumns+" FROM bank_matches WHERE "+clause+" ORDER BY id", args...))
}

// MatchesOf returns the matches of a range of entries, by entry. It includes those that were undone.
func (r BankReader) MatchesOf(ctx context.Context, firstEntry, lastEntry int64) (map[int64][]Match, error) {
	all, err := r.matches(ctx, "entry BETWEEN $1 AND $2", firstEntry, lastEntry)
	byEntry := map[int64][]Match{}
	for _, m := range all {
		byEntry[m.Entry] = append(byEntry[m.Entry], m)
	}
	return byEntry, err
}

// MatchesAfter returns the matches that were made after one, in order.
func (r BankReader) MatchesAfter(ctx context.Context, id int64) ([]Match, error) {
	return r.matches(ctx, "id > $1", id)
}

// LastMatchID returns the id of the newest match, or zero.
func (r BankReader) LastMatchID(ctx context.Context) (int64, error) {
	return r.reader.lastID(ctx, "bank_matches")
}

// LiveMatchesWith returns the matches in force of a settlement, in order.
func (r BankReader) LiveMatchesWith(ctx context.Context, reference string) ([]Match, error) {
	return r.matches(ctx, "reference = $1 AND live", reference)
}

// AddMatches stores all the matches of some entries that had none in force. It needs the [BookingLock].
func (tx BankTx) AddMatches(ctx context.Context, matches []Match) error {
	if len(matches) == 0 {
		return nil
	}
	before, err := tx.addMatches(ctx, matches, true)
	if err != nil {
		return err
	}
	return tx.all.exec(ctx, `UPDATE bank_pages SET unmatched = unmatched -
		(SELECT COUNT(DISTINCT entry) FROM bank_matches WHERE entry BETWEEN first_entry AND last_entry AND id + 0 > $1) WHERE unmatched > 0`, before)
}

// UndoMatches takes back all the matches in force of one entry. It needs the [BookingLock].
func (tx BankTx) UndoMatches(ctx context.Context, matches []Match, by string) error {
	entry := matches[0].Entry
	if err := tx.all.exec(ctx, "UPDATE bank_matches SET live = FALSE WHERE entry = $1", entry); err != nil {
		return err
	}
	opposite := slices.Clone(matches)
	for i, m := range matches {
		opposite[i].Amount, opposite[i].By = m.Amount.Neg(), by
	}
	if _, err := tx.addMatches(ctx, opposite, false); err != nil {
		return err
	}
	return tx.all.exec(ctx, "UPDATE bank_pages SET unmatched = unmatched + 1 WHERE first_entry <= $1 AND last_entry >= $1", entry)
}

// addMatches returns the id of the last match before the new ones.
func (tx BankTx) addMatches(ctx context.Context, matches []Match, live bool) (int64, error) {
	before, err := tx.all.lastID(ctx, "bank_matches")
	if err != nil {
		return 0, err
	}
	id := before
	return before, insertRows(ctx, tx.all, "bank_matches", matchColumns, matches, func(m Match) []any {
		id++
		return []any{id, m.Entry, m.Reference, m.Amount.String(), storable(m.Reason), storable(m.LedgerAccount), m.By, live}
	})
}
