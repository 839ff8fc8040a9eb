package booking

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// transferBooker books the transfers and the trade marks of TV reports.
type transferBooker struct {
	calendars  *calendar.Set
	expected   *inbox.Expected
	pricingEnv string
	// settings stands for the release and the configuration.
	settings string
}

// book books the transfers of a version, and then those of the other dates that
// repeat its dated payments. So each payment is booked once, on its earliest
// date, in whatever order the days were processed.
func (b *transferBooker) book(ctx context.Context, tx *store.Tx, version store.Version, sums *Sums, f freeze, result *Result) error {
	before, err := store.OrZero(tx.Books.Booking(ctx, version.Cycle(), cdml.TV))
	if err != nil {
		return err
	}
	if err := bookCash(ctx, tx, version, before, f, result); err != nil {
		return err
	}
	if before.Version.ID != version.ID {
		if err := queueSuspense(ctx, tx, version, before.Version, result); err != nil {
			return err
		}
	} else if f.adjusted == nil {
		done, err := b.repeatIfBooked(ctx, tx, before, f, result)
		if err != nil || done {
			return err
		}
	}
	dependent, err := b.bookDate(ctx, tx, version, sums, f, result)
	if err != nil {
		return err
	}
	for len(dependent) > 0 {
		more, err := b.rebook(ctx, tx, dependent[0], result)
		if err != nil {
			return fmt.Errorf("booking %s again: %w", dependent[0], err)
		}
		dependent = slices.Compact(slices.Sorted(slices.Values(append(dependent[1:], more...))))
	}
	return nil
}

// repeatIfBooked reports whether a booking was made under the same settings and closings, and with
// the same files missing. Then the report need not be read, and only its messages are repeated.
func (b *transferBooker) repeatIfBooked(ctx context.Context, tx *store.Tx, booked store.Booking, f freeze, result *Result) (bool, error) {
	cycle := booked.Version.Cycle()
	missing, err := b.expected.Missing(ctx, tx.Reader, cycle.Date)
	if err != nil || booked.Fingerprint != b.fingerprint(booked.Version, missing, f) {
		return false, err
	}
	messages, err := tx.Messages.Current(ctx, cycle.Scope(transfersStep))
	if err != nil {
		return false, err
	}
	return true, result.finishStep(ctx, tx, cycle, transfersStep, messages)
}

func (b *transferBooker) fingerprint(version store.Version, missing []inbox.MissingFile, f freeze) string {
	return store.Fingerprint(b.settings, fmt.Sprint(version.ID), fmt.Sprint(missing), f.String())
}

func (b *transferBooker) rebook(ctx context.Context, tx *store.Tx, date cdml.Date, result *Result) ([]cdml.Date, error) {
	if err := tx.Lock(ctx, store.DateLock(date)); err != nil {
		return nil, err
	}
	if archival, err := tx.Archivals.Last(ctx); err != nil || archival.Covers(date) {
		return nil, err
	}
	// A newer version is left to the date's own run, which also checks and records its cumulative cash.
	booked, err := tx.Books.Booking(ctx, store.Cycle{Date: date}, cdml.TV)
	if err != nil {
		return nil, err
	}
	f, err := freezeOf(ctx, tx.Reader, Request{Cycle: store.Cycle{Date: date}})
	if err != nil {
		return nil, err
	}
	before := result.Changes
	dependent, err := b.bookDate(ctx, tx, booked.Version, nil, f, result)
	if result.Changes != before {
		result.Messages = append(result.Messages, diag.Warnf(diag.NoFile,
			"%s was rebooked too, since it repeats a dated payment that has changed; see its payments again", date))
	}
	return dependent, err
}

// bookDate books one date, and returns the dates that depend on what has changed.
func (b *transferBooker) bookDate(ctx context.Context, tx *store.Tx, version store.Version, sums *Sums, f freeze, result *Result) ([]cdml.Date, error) {
	missing, err := b.expected.Missing(ctx, tx.Reader, version.Date)
	if err != nil {
		return nil, err
	}
	wanted, err := b.build(ctx, tx, version, sums, f)
	if err != nil {
		return nil, err
	}
	live, err := liveTransfers(ctx, tx.Reader, version.Date)
	if err != nil {
		return nil, err
	}
	var allowed, waiting []groupChange
	for _, change := range reconcile(live, wanted.transfers, missing, f.closings.Closed) {
		if f.isFrozen(change.sender()) {
			waiting = append(waiting, change)
		} else {
			allowed = append(allowed, change)
		}
	}
	if err := applyChanges(ctx, tx, version, allowed, &result.Changes); err != nil {
		return nil, err
	}
	messages := wanted.warnings
	for _, m := range missing {
		messages = append(messages, diag.Warnf(diag.NoFile,
			"%s has no accepted %s file for %s, so its transfers are PROVISIONAL and not to be paid", m.Sender(), m.Token, version.Date))
	}
	next := store.Booking{Version: version, PricingEnv: b.pricingEnv, Fingerprint: b.fingerprint(version, missing, f)}
	if err := recordBooking(ctx, tx, next, f, waiting, messages, result); err != nil {
		return nil, err
	}
	return tx.Books.SetClaims(ctx, version.Date, wanted.claims)
}

// wantedTransfers is what a version gives.
type wantedTransfers struct {
	transfers []transfers.Transfer
	claims    map[cdml.Date]transfers.Payments
	warnings  []diag.Message
}

// build reads a version once, for its transfers and for the totals that the controls need. It does not read the parts that have sums.
func (b *transferBooker) build(ctx context.Context, tx *store.Tx, version store.Version, sums *Sums, f freeze) (wantedTransfers, error) {
	builder, counter := newTransferBuilder(tx.Reader, b.calendars, version.Date), totals.NewCounter(version)
	parts, err := tx.Reports.VersionParts(ctx, version.ID)
	if err != nil {
		return wantedTransfers{}, err
	}
	summed, isSummed := sums.take(parts, f)
	allowed, err := builder.build(ctx, counter.Count(tx.Reports.EntriesOf(ctx, version.ID, func(s store.Sender) bool { return f.mayChange(s) && !isSummed[s] })))
	if err != nil {
		return wantedTransfers{}, err
	}
	waiting, err := builder.build(ctx, counter.Count(tx.Reports.EntriesOf(ctx, version.ID, f.isFrozen)))
	if err != nil {
		return wantedTransfers{}, err
	}
	for _, part := range summed {
		counter.Absorb(part.counter)
		builder.include(&allowed, part.day().Transfers)
	}
	if err := counter.Save(ctx, tx); err != nil {
		return wantedTransfers{}, err
	}
	before, err := store.OrZero(tx.Books.Booking(ctx, version.Cycle(), cdml.TV))
	if err != nil {
		return wantedTransfers{}, err
	}
	wanted := wantedTransfers{transfers: append(allowed.Transfers, waiting.Transfers...), warnings: builder.warnings()}
	wanted.claims, err = builder.claims(ctx, allowed, waiting, before, f)
	return wanted, err
}

// bookTradeMarks books an intraday TV report, which moves no cash.
func (b *transferBooker) bookTradeMarks(ctx context.Context, tx *store.Tx, version store.Version, f freeze, result *Result) error {
	return recordBooking(ctx, tx, store.Booking{Version: version, PricingEnv: b.pricingEnv}, f, nil, nil, result)
}

func liveTransfers(ctx context.Context, db *store.Reader, date cdml.Date) ([]store.Transfer, error) {
	return store.Collect(db.Books.Transfers(ctx, store.TransferFilter{Filter: store.Filter{Period: store.On(date)}}))
}

func applyChanges(ctx context.Context, tx *store.Tx, version store.Version, changes []groupChange, counts *Changes) error {
	counters := map[store.TransferStatus]*int{store.Canceled: &counts.Canceled, store.Verified: &counts.Verified, store.Provisional: &counts.Held}
	all := make([]store.TransferChange, 0, len(changes))
	for _, change := range changes {
		for i := range change.existing {
			all = append(all, store.TransferChange{Transfer: &change.existing[i], Status: change.status})
			*counters[change.status]++
		}
		if change.book != nil {
			all = append(all, store.TransferChange{Transfer: change.book, Status: change.book.Status})
			counts.Booked++
		}
	}
	return tx.Books.ChangeTransfers(ctx, version, all)
}

// recordBooking records what the books hold, and says what would change if the frozen senders were not closed.
func recordBooking(ctx context.Context, tx *store.Tx, next store.Booking, f freeze, waiting []groupChange, messages []diag.Message, result *Result) error {
	version := next.Version
	before, err := store.OrZero(tx.Books.Booking(ctx, version.Cycle(), cdml.TV))
	if err != nil {
		return err
	}
	next, behind, err := advance(ctx, tx.Reader, before, next, f.isFrozen)
	if err != nil {
		return err
	}
	if err := tx.Books.Book(ctx, next); err != nil {
		return err
	}
	if len(waiting) == 0 && len(behind) > 0 {
		messages = append(messages, diag.Warnf(diag.NoFile, "%s is closed, and TV version %d changes no cash, but may change trade marks. %s",
			version.Date, version.Version, howToAdjust(version.Cycle(), "")))
	}
	var errs diag.Limited
	var differences []store.Difference
	for _, change := range waiting {
		errs.Add(differenceError(version, change.sender(), change.describe()))
		differences = append(differences, store.Difference{Sender: change.sender(), Account: change.difference.Account.ID,
			Currency: change.difference.Currency, Figure: "cash", Before: change.paid, After: transfers.Transfer{Fees: change.wanted}.Cash()})
	}
	if err := tx.Controls.SetDifferences(ctx, version, differences); err != nil {
		return err
	}
	return result.finishStep(ctx, tx, version.Cycle(), transfersStep, append(messages, errs.Messages()...))
}
