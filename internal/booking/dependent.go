package booking

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// The trade report of one date can depend on other dates: its cumulative cash is netted against what they
// have booked, and a payment in suspense takes its account from the report before. This file
// records the booked cash, and queues the dates whose reports must be made again.

// ErrStale means that another date's books have changed since the report was made. Translate it again.
var ErrStale = errors.New("the books of another date have changed since this date was translated; run it again")

// queue queues a run of a cycle, and names it in the result.
func (r *Result) queue(ctx context.Context, tx *store.Tx, cycle store.Cycle) error {
	if cycle.Date == 0 || slices.Contains(r.Queued, cycle) {
		return nil
	}
	r.Queued = append(r.Queued, cycle)
	return tx.Queue.Add(ctx, cycle)
}

// bookCash records the cumulative cash of a version as booked, before its transfers are.
func bookCash(ctx context.Context, tx *store.Tx, version store.Version, before store.Booking, f freeze, result *Result) error {
	wanted, err := nettedCash(ctx, tx.Reader, version.Date)
	if err != nil {
		return err
	}
	rows, err := tx.Cash.BookedOn(ctx, version.Date)
	if err != nil {
		return err
	}
	booked := map[store.Sender][]store.BookedCash{}
	for _, row := range rows {
		booked[row.Sender] = append(booked[row.Sender], row)
		if wanted[row.Sender] == nil {
			wanted[row.Sender] = []store.BookedCash{} // Its files are withdrawn.
		}
	}
	for _, s := range slices.SortedFunc(maps.Keys(wanted), store.Sender.Compare) {
		isSame := slices.EqualFunc(booked[s], wanted[s], func(a, b store.BookedCash) bool { return a.CashSpan == b.CashSpan })
		if isSame {
			continue
		}
		if f.isFrozen(s) {
			// Its cash stays, but a first file of a kind changes the opening items of the later dates all the same.
			if err := queueLater(ctx, tx, booked[s], result); err != nil {
				return err
			}
			continue
		}
		if err := tx.Cash.SetBooked(ctx, version.Date, s, wanted[s]); err != nil {
			return err
		}
		// Store format 4 booked this same cash and kept no keys, so nothing changes for the other dates.
		if len(booked[s]) == 0 && before.HeldFor(s).VersionID == version.ID && wanted[s][0].Items > 0 {
			continue
		}
		changed := slices.Concat(booked[s], wanted[s])
		if err := queueLater(ctx, tx, changed, result); err != nil {
			return err
		}
		for _, cash := range changed {
			if err := queueEarlier(ctx, tx, cash, f.closings.Closed(s), result); err != nil {
				return err
			}
		}
	}
	return nil
}

// nettedCash returns the cumulative cash in the latest version of a date, or [ErrStale].
func nettedCash(ctx context.Context, db *store.Reader, date cdml.Date) (map[store.Sender][]store.BookedCash, error) {
	batches, err := db.Parts.Batches(ctx, store.Cycle{Date: date})
	if err != nil {
		return nil, err
	}
	basis, err := db.Cash.Basis(ctx, date)
	if err != nil {
		return nil, err
	}
	cash := map[store.Sender][]store.BookedCash{}
	for _, b := range batches {
		if b.Basis != "" && b.Basis != basis {
			return nil, ErrStale
		}
		for _, span := range b.Part.Cash {
			cash[span.Sender] = append(cash[span.Sender], store.BookedCash{Date: date, PartID: b.Part.ID, CashSpan: span})
		}
	}
	return cash, nil
}

// queueLater queues the later dates that may list some of a date's cash. It looks as far as
// the next file of each kind, because the opening items depend on which file is the first.
func queueLater(ctx context.Context, tx *store.Tx, changed []store.BookedCash, result *Result) error {
	for _, cash := range changed {
		dates, err := tx.Reports.NextDeliveryDates(ctx, cash.Sender, cash.Date)
		if err != nil {
			return err
		}
		others, err := tx.Cash.BookedWithin(ctx, cash.Sender, store.Period{From: cash.Date + 1, To: slices.Max(append(dates, cash.Last))})
		if err != nil {
			return err
		}
		for _, other := range others {
			dates = append(dates, other.Date)
		}
		for _, date := range dates {
			if date <= cash.Date {
				continue
			}
			if err := result.queue(ctx, tx, store.Cycle{Date: date}); err != nil {
				return err
			}
		}
	}
	return nil
}

// queueEarlier queues the earlier dates that may list some of a date's cash. They give way to it while it is closed.
// That can end a difference of theirs. Only a reopening or an adjustment can change one that has none, and then all is set.
func queueEarlier(ctx context.Context, tx *store.Tx, cash store.BookedCash, all bool, result *Result) error {
	differences, err := tx.Controls.Differences(ctx, store.Period{From: cash.First, To: cash.Date - 1}, false)
	if err != nil {
		return err
	}
	closings, err := tx.Books.Closings(ctx, cash.Date)
	if err != nil || len(closings) == 0 {
		return err
	}
	var dates []cdml.Date
	for _, d := range differences {
		if d.Kind == cdml.TV && d.Covers(cash.Sender) {
			dates = append(dates, d.Date)
		}
	}
	others, err := tx.Cash.BookedWithin(ctx, cash.Sender, store.Period{From: cash.First, To: cash.Last})
	if err != nil {
		return err
	}
	for _, other := range others {
		if all && other.Date < cash.Date {
			dates = append(dates, other.Date)
		}
	}
	for _, date := range dates {
		if err := result.queue(ctx, tx, store.Cycle{Date: date}); err != nil {
			return err
		}
	}
	return nil
}

// queueSuspense queues the next report of each sender of a version or of the one that it replaces, if that report has or had payments in suspense.
func queueSuspense(ctx context.Context, tx *store.Tx, version, replaced store.Version, result *Result) error {
	senders, err := tx.Reports.SenderDigests(ctx, version.ID)
	if err != nil {
		return err
	}
	former, err := tx.Reports.SenderDigests(ctx, replaced.ID)
	if err != nil {
		return err
	}
	maps.Copy(senders, former)
	for _, s := range slices.SortedFunc(maps.Keys(senders), store.Sender.Compare) {
		next, err := tx.Reports.ReportDateAfter(ctx, s, version.Date)
		if err != nil {
			return err
		}
		batches, err := tx.Parts.Batches(ctx, store.Cycle{Date: next})
		if err != nil {
			return err
		}
		depends := slices.ContainsFunc(batches, func(b store.Batch) bool {
			hasSuspense := slices.ContainsFunc(b.Part.Accounts, func(a store.AccountKey) bool { return a.ID == cdml.Suspense })
			return (hasSuspense || (b.Part.Base != 0 && len(b.Part.Cash) == 0)) && slices.Contains(b.Part.Senders(), s)
		})
		if !depends {
			continue
		}
		if err := result.queue(ctx, tx, store.Cycle{Date: next}); err != nil {
			return err
		}
	}
	return nil
}
