package etd

import (
	"cmp"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// reversalSuffix ends the id of the opposite trade that a [Reverse] row books when it names no known trade.
const reversalSuffix = "/CANCEL"

// intake applies the rows of the trade files: it books, amends, cancels or holds back each trade.
type intake struct {
	date, previousDate cdml.Date
	products           productList
	accounts           accounts
	fees               *feeSchedule
	trades             *tradeBook
	canceller          canceller
	log                *messageLog
	// held are the rows that cannot be booked yet. The next day tries them again.
	held []Instruction
}

// applyAll applies the rows that the previous day held back, and then the day's own.
func (in *intake) applyAll(heldBefore, rows []Instruction) error {
	if err := in.trades.loadFinished(append(tradeIDs(rows), tradeIDs(heldBefore)...)...); err != nil {
		return err
	}
	if err := in.retry(heldBefore, rows); err != nil {
		return err
	}
	for _, row := range rows {
		err := in.apply(row)
		if m, invalid := diag.As(err); invalid && row.IsFromRegister {
			in.log.errorf(row.At, "%s. This message of the register is not booked", m.Detail())
		} else if err != nil {
			return err
		}
	}
	for _, row := range in.held {
		if role := in.fees.missingRole(row.Terms); role != "" {
			in.log.errorf(row.At, "trade %s is held back, since no %s fee fits it; add one under etd.fees, or set allow_no_fees", row.ID, role)
		} else if row.Date > in.date {
			in.log.warnf(row.At, "trade %s is held back until its trade date, %s", row.ID, row.Date)
		}
	}
	return nil
}

// tradeIDs returns the ids of all the trades that some rows may be about.
func tradeIDs(rows []Instruction) []string {
	ids := make([]string, 0, len(rows))
	for _, row := range rows {
		ids = append(ids, row.ID)
		if row.Verb == Reverse {
			ids = append(ids, row.ID+reversalSuffix)
		}
	}
	return ids
}

// retry applies the rows that were held back, except those whose id is in a newer row.
// A held row belongs to a closed day, so nobody can edit it. If it has become invalid,
// it stays held and does not stop the day.
func (in *intake) retry(heldBefore, newer []Instruction) error {
	if len(heldBefore) == 0 {
		return nil
	}
	superseded := map[string]bool{}
	for _, row := range newer {
		superseded[row.ID] = true
	}
	for _, row := range heldBefore {
		if superseded[row.ID] {
			in.held = append(in.held, row)
			continue
		}
		err := in.apply(row)
		if m, invalid := diag.As(err); invalid {
			in.held = append(in.held, row)
			in.log.errorf(row.At, "%s; the row stays held back until another has its id", m.Detail())
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (in *intake) apply(row Instruction) error {
	known := in.trades.byID[row.ID]
	if known != nil && in.isOutdated(row, known) {
		if contradicts(row, known) {
			in.log.warnf(row.At, "trade %s was corrected on %s, so this row is not booked; if it is meant, send it in the current file with the Action AMEND", row.ID, known.Corrected)
		}
		return nil
	}
	wasHeld := in.removeHeld(row.ID)
	unknown := known == nil && !wasHeld
	live := known != nil && !known.Canceled
	if unknown && row.CorrectsEarlier {
		in.log.errorf(row.At, "the register corrects trade %s, which the books do not have; if they have it under another id, cancel that", row.ID)
	}
	switch {
	case unknown && (row.Verb == Amend || row.Verb == Cancel):
		return row.errorf("Trade ID", row.ID, "no such trade is booked, so there is nothing to %s", row.Verb)
	case unknown && row.Verb == Reverse:
		row.Verb = Unspecified
		row.ID += reversalSuffix
		return in.apply(row)
	case live && row.OriginalDate != 0 && known.Date != row.OriginalDate && !known.Equal(row.Terms):
		return reusedIDError(row, known)
	case row.HasTerms():
		return in.book(row, known)
	case !live:
		return nil
	}
	if err := in.canceller.cancel(known, row); err != nil {
		return err
	}
	known.At = row.At
	return nil
}

// removeHeld removes any held row that has an id, and reports whether there was one.
func (in *intake) removeHeld(id string) bool {
	before := len(in.held)
	in.held = slices.DeleteFunc(in.held, func(row Instruction) bool { return row.ID == id })
	return len(in.held) < before
}

func reusedIDError(row Instruction, known *Trade) error {
	return row.errorf("Trade ID", row.ID, "a trade of %s has this id (%s); give this one another, or the Action AMEND", known.Date, known.At)
}

// isOutdated reports whether a row would undo a later correction of its trade. That is so if
// the row comes in a late file that is not newer than the correction, or if it repeats a cancelled trade.
// An edit of a file that is already booked is never outdated.
func (in *intake) isOutdated(row Instruction, known *Trade) bool {
	if row.FileDate == 0 {
		return false
	}
	predatesCorrection := row.FileDate <= min(in.previousDate, known.Corrected)
	repeatsCancelled := row.Verb == Unspecified && known.Canceled && known.Equal(row.Terms)
	return predatesCorrection || repeatsCancelled
}

// contradicts reports whether a row says something else of a trade than the books do.
func contradicts(row Instruction, known *Trade) bool {
	if row.HasTerms() {
		return known.Canceled || !known.Equal(row.Terms)
	}
	return !known.Canceled
}

// book books the trade that a row gives. The trade with the same id, known, is nil if there is none.
func (in *intake) book(row Instruction, known *Trade) error {
	terms, namedClient := row.Terms, ""
	if !in.accounts.clients.canHold(terms.Client) && terms.Client != in.accounts.errorAccount {
		// A blank account is stored as a space, because an empty name means that the trade was not moved.
		namedClient = cmp.Or(terms.Client, " ")
		terms.Client = in.accounts.errorAccount
	}
	amends := known != nil && !known.Canceled
	if amends && known.Equal(terms) {
		return nil
	}
	if err := in.validate(row); err != nil {
		return err
	}
	if amends && (row.Verb == New || (row.Verb == Unspecified && known.Date != row.Date)) {
		return reusedIDError(row, known)
	}
	if row.Date > in.date || in.fees.missingRole(terms) != "" {
		if known == nil {
			// The row may amend another held row. When it is tried again, there is nothing left to amend.
			row.Verb = Unspecified
		}
		in.held = append(in.held, row)
		return nil
	}
	if amends {
		if err := in.canceller.cancel(known, row); err != nil {
			return err
		}
	}

	t := in.trades.open(row.ID, terms, row.At, "")
	t.NamedClient = namedClient
	t.Charges = in.fees.fees(t)
	if premium := in.fees.premium(t); premium != nil {
		t.Charges = slices.Concat(premium, t.Charges)
	}
	if amends {
		t.Sequence = known.Sequence
	}
	if known != nil {
		t.Corrected = in.date
	}
	return nil
}

// validate returns an error if the books can have no such trade.
func (in *intake) validate(row Instruction) error {
	p, listed := in.products.find(row.Product)
	switch {
	case !listed:
		return row.errorf("Product", row.Product, "no such product is listed")
	case !in.accounts.counterparties.canHold(row.Counterparty):
		return row.errorf("Counterparty Account", row.Counterparty, "etd.counterparties has no such account that can hold positions")
	case p.Expiry != 0 && row.Date > p.Expiry && !p.ClosedByCCP:
		return row.errorf("Trade Date", row.Date.String(), "%s expired on %s", p.ID, p.Expiry)
	}
	return nil
}
