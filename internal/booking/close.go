package booking

import (
	"context"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// CloseRequest says what to close or to reopen.
type CloseRequest struct {
	Date cdml.Date
	CCP  string // "" for all
	// Seen keeps a correction that came after the payment from being frozen as paid.
	Seen Seen
}

func (r CloseRequest) selection() store.Sender { return store.Sender{CCP: r.CCP} }

// String names what is closed.
func (r CloseRequest) String() string {
	if r.CCP == "" {
		return r.Date.String()
	}
	return r.CCP + " on " + r.Date.String()
}

// Close freezes a date that has been paid, and warns of what is not booked or not payable.
func (b *Booker) Close(ctx context.Context, request CloseRequest) (Result, error) {
	return b.update(ctx, store.Cycle{Date: request.Date}, request.Seen, func(tx *store.Tx, result *Result) error {
		for _, check := range []func(context.Context, *store.Reader, CloseRequest) ([]diag.Message, error){unreadFiles, unbookedVersions, provisionalTransfers} {
			warnings, err := check(ctx, tx.Reader, request)
			if err != nil {
				return err
			}
			result.Messages = append(result.Messages, warnings...)
		}
		return addClosing(ctx, tx, request.Date, store.Closing{Sender: request.selection(), Closed: true}, result)
	})
}

// Reopen undoes the closing of a date, and queues a run that books whatever has come since.
func (b *Booker) Reopen(ctx context.Context, request CloseRequest) (Result, error) {
	return b.update(ctx, store.Cycle{Date: request.Date}, request.Seen, func(tx *store.Tx, result *Result) error {
		closings, err := tx.Books.Closings(ctx, request.Date)
		if err != nil {
			return err
		}
		if !closings.AnyClosed(request.selection()) {
			return diag.Refusef("%s is not closed", request)
		}
		paid, err := tx.Payments.SendersWithSettlements(ctx, request.Date)
		if err != nil {
			return err
		}
		for _, sender := range paid {
			if sender.CCP != "" && request.selection().Covers(sender) {
				return diag.Refusef("%s has settlements for %s, so it stays closed. A correction is booked as an adjustment", sender, request.Date)
			}
		}
		intraday, err := tx.Controls.Differences(ctx, store.On(request.Date), true)
		if err != nil {
			return err
		}
		if len(intraday) > 0 {
			if err := result.queue(ctx, tx, intraday[0].Cycle); err != nil {
				return err
			}
		}
		if err := result.queue(ctx, tx, store.Cycle{Date: request.Date}); err != nil {
			return err
		}
		return addClosing(ctx, tx, request.Date, store.Closing{Sender: request.selection()}, result)
	})
}

// CloseAsPaid freezes a date for a sender, in the transaction that stores its settlements.
// It returns the cycles that must be run because of that.
func CloseAsPaid(ctx context.Context, tx *store.Tx, date cdml.Date, sender store.Sender) ([]store.Cycle, error) {
	var result Result
	err := addClosing(ctx, tx, date, store.Closing{Sender: sender, Closed: true, Paid: true}, &result)
	return result.Queued, err
}

// addClosing stores a closing or a reopening, and queues the earlier dates whose cumulative cash depends on it.
func addClosing(ctx context.Context, tx *store.Tx, date cdml.Date, closing store.Closing, result *Result) error {
	closings, err := tx.Books.Closings(ctx, date)
	if err != nil {
		return err
	}
	if last := len(closings) - 1; last >= 0 && closings[last].Sender == closing.Sender && closings[last].Closed == closing.Closed {
		return nil
	}
	if err := tx.Books.AddClosing(ctx, date, closing); err != nil {
		return err
	}
	booked, err := tx.Cash.BookedOn(ctx, date)
	if err != nil {
		return err
	}
	for _, cash := range booked {
		if !closing.Covers(cash.Sender) {
			continue
		}
		if err := queueEarlier(ctx, tx, cash, !closing.Closed, result); err != nil {
			return err
		}
	}
	return nil
}

func unreadFiles(ctx context.Context, db *store.Reader, request CloseRequest) ([]diag.Message, error) {
	files, err := db.Inbox.UnreadFiles(ctx)
	var warnings []diag.Message
	for _, f := range files {
		if f.Date == request.Date && f.Cycles != 0 && (request.CCP == "" || f.Folder == request.CCP) {
			warnings = append(warnings, diag.Warnf(cdml.Source{File: f.Path}, "is %s, so it is not in the figures that are frozen", f.Status))
		}
	}
	return warnings, err
}

// unbookedVersions also refuses to close where nothing is booked, since that is most likely a typing error.
func unbookedVersions(ctx context.Context, db *store.Reader, request CloseRequest) ([]diag.Message, error) {
	cycle := store.Cycle{Date: request.Date}
	versions, err := db.Reports.LatestVersions(ctx, cycle)
	if err != nil {
		return nil, err
	}
	deliveries, err := db.Reports.Deliveries(ctx, store.On(request.Date), request.selection())
	if err != nil {
		return nil, err
	}
	var warnings []diag.Message
	anyBooked := false
	for _, latest := range versions {
		booked, err := store.OrZero(db.Books.Booking(ctx, cycle, latest.Kind))
		if err != nil {
			return nil, err
		}
		anyBooked = anyBooked || booked.Version.ID != 0
		if latest.ID != booked.Version.ID {
			warnings = append(warnings, diag.Warnf(diag.NoFile, "version %d of the %s report is not booked. %s", latest.Version, latest.Kind, howToAdjust(cycle, request.CCP)))
		}
	}
	if !anyBooked || (request.CCP != "" && len(deliveries) == 0) {
		return nil, diag.Refusef("nothing is booked for %s, so there is nothing to close", request)
	}
	return warnings, nil
}

func provisionalTransfers(ctx context.Context, db *store.Reader, request CloseRequest) ([]diag.Message, error) {
	filter := store.TransferFilter{Filter: store.Filter{Period: store.On(request.Date), CCP: request.CCP}, Status: store.Provisional}
	provisional, err := store.Collect(db.Books.Transfers(ctx, filter))
	if err != nil || len(provisional) == 0 {
		return nil, err
	}
	return []diag.Message{diag.Warnf(diag.NoFile,
		"%d transfers are PROVISIONAL. When their files have come, `cdmlgate process --date %s --adjust` releases them", len(provisional), request.Date)}, nil
}
