package booking

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/marks"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Comparison is what [Booker.Recompute] looked at, and what it found.
type Comparison struct {
	Transfers, Exposures int
	Messages             []diag.Message
}

// Recompute works out the books of a booked version again, and compares them with what is stored.
// A difference that a changed calendar or configuration explains is only a warning.
func (b *Booker) Recompute(ctx context.Context, db *store.Reader, booked store.Booking) (Comparison, error) {
	switch {
	case booked.Version.Kind == cdml.IM:
		return b.exposures.recompute(ctx, db, booked)
	case booked.Version.Intraday:
		return Comparison{}, nil
	}
	return b.transfers.recompute(ctx, db, booked)
}

func (b *transferBooker) recompute(ctx context.Context, db *store.Reader, booked store.Booking) (Comparison, error) {
	version := booked.Version
	live, err := liveTransfers(ctx, db, version.Date)
	if err != nil {
		return Comparison{}, err
	}
	day, err := newTransferBuilder(db, b.calendars, version.Date).build(ctx, db.Books.BookedEntries(ctx, booked, everySender))
	if err != nil {
		return Comparison{}, err
	}
	differences, err := db.Controls.Differences(ctx, store.On(version.Date), false)
	if err != nil {
		return Comparison{}, err
	}
	c := Comparison{Transfers: len(live)}
	for _, change := range reconcile(live, day.Transfers, nil, everySender) {
		left := change.difference
		onlyDated := !slices.ContainsFunc(left.Fees, func(f transfers.Fee) bool { return !transfers.IsDatedType(f.Type) })
		isKnown := slices.ContainsFunc(differences, func(d store.Difference) bool { return d.Covers(change.sender()) })
		switch {
		case len(left.Fees) == 0:
		case onlyMovesFees(left):
			c.Messages = append(c.Messages, diag.Warnf(diag.NoFile, "by %s and today's calendars, %s", version.Title(), change.describe()))
		case isKnown && onlyDated:
			c.Messages = append(c.Messages, diag.Warnf(diag.NoFile, "by %s %s, which waits for an adjustment", version.Title(), change.describe()))
		default:
			c.Messages = append(c.Messages, diag.Errorf(diag.NoFile, "the books do not match %s: %s", version.Title(), change.describe()))
		}
	}
	return c, nil
}

// onlyMovesFees reports whether a difference only moves fees between settle dates, as a changed calendar does.
func onlyMovesFees(difference transfers.Transfer) bool {
	return difference.Cash().IsZero() && !slices.ContainsFunc(marks.OfTransfer(difference), func(m marks.Mark) bool { return !m.Amount.IsZero() })
}

func (b *exposureBooker) recompute(ctx context.Context, db *store.Reader, booked store.Booking) (Comparison, error) {
	r, err := b.revise(ctx, db, booked.Version, db.Books.BookedEntries(ctx, booked, everySender))
	if err != nil {
		return Comparison{}, err
	}
	c, title := Comparison{Exposures: len(r.booked)}, booked.Version.Title()
	for _, change := range r.changes {
		if change.AddsOnly(toBeSettled) {
			continue
		}
		if booked.Fingerprint == b.settings {
			c.Messages = append(c.Messages, diag.Errorf(diag.NoFile, "the books do not match %s, by which %s", title, describeRevision(change)))
		} else {
			c.Messages = append(c.Messages, diag.Warnf(diag.NoFile,
				"by %s and today's configuration, which is not the one it was booked under, %s", title, describeRevision(change)))
		}
	}
	return c, nil
}

func everySender(store.Sender) bool { return true }
