package booking

import (
	"context"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// transferBuilder works out the transfers of one report date, and collects the warnings.
type transferBuilder struct {
	db        *store.Reader
	calendars *calendar.Set
	date      cdml.Date

	settleDates       map[string]cdml.Date
	noCalendar        []diag.Message
	repeated, changed diag.Limited
}

func newTransferBuilder(db *store.Reader, calendars *calendar.Set, date cdml.Date) *transferBuilder {
	return &transferBuilder{db: db, calendars: calendars, date: date, settleDates: map[string]cdml.Date{}}
}

func (b *transferBuilder) build(ctx context.Context, entries cdml.Entries) (transfers.Day, error) {
	return transfers.Build(entries, transfers.Rules{
		SettleDate: b.settleDate,
		Elsewhere: func(settles cdml.Date) ([]transfers.Claim, error) {
			return b.db.Books.ClaimsBefore(ctx, b.date, settles)
		},
		OnRepeat: b.warnOfRepeat,
	})
}

// include adds transfers that were built elsewhere, and have no dated payments, to a day.
func (b *transferBuilder) include(day *transfers.Day, more []transfers.Transfer) {
	for _, t := range more {
		b.settleDate(t.Currency) // It warns if the currency has no calendar.
	}
	day.Transfers = append(day.Transfers, more...)
	slices.SortFunc(day.Transfers, func(x, y transfers.Transfer) int { return x.Compare(y.Group) })
}

func (b *transferBuilder) settleDate(currency string) cdml.Date {
	if date, known := b.settleDates[currency]; known {
		return date
	}
	date, covered := b.calendars.SettleDate(currency, b.date)
	b.settleDates[currency] = date
	if !covered {
		b.noCalendar = append(b.noCalendar, diag.Warnf(diag.NoFile, "there is no %s calendar for %d, so its settle date %s skips "+
			"only weekends; list the holidays under currencies in cdmlgate.yaml", currency, date.Time().Year(), date))
	}
	return date
}

func (b *transferBuilder) warnOfRepeat(r transfers.Repeat) {
	m := diag.Warnf(r.Trade.Sources[0], "trade %s: the %s of %s %s settling on %s is skipped, since it was booked on %s",
		r.Trade.ID, r.Flow.Type, r.Flow.Amount, r.Flow.Currency, r.Flow.SettleDate, r.BookedOn)
	if r.SameAmount {
		b.repeated.Add(m)
		return
	}
	m.Text += ", but with another amount: if this one is right, correct that date's file"
	b.changed.Add(m)
}

func (b *transferBuilder) warnings() []diag.Message {
	return slices.Concat(b.noCalendar, b.changed.Messages(), b.repeated.Messages())
}

// claims returns the dated payments that the date holds after a booking. They are those that it
// books now, and those that its frozen senders booked before. Waiting is what those would book.
func (b *transferBuilder) claims(ctx context.Context, booked, waiting transfers.Day, before store.Booking, f freeze) (map[cdml.Date]transfers.Payments, error) {
	claims := maps.Clone(booked.Payments)
	for settleDate := range waiting.Payments {
		claims[settleDate] = booked.Payments[settleDate] // Even an empty claim ties the date to the others.
	}
	old, err := b.db.Books.ClaimsOf(ctx, b.date)
	if err != nil || len(old) == 0 {
		return claims, err
	}
	listed, err := transfers.Build(b.db.Books.BookedEntries(ctx, before, f.isFrozen), transfers.Rules{SettleDate: b.settleDate})
	if err != nil {
		return nil, err
	}
	for _, claim := range old {
		if payments, isListed := listed.Payments[claim.SettleDate]; isListed {
			claims[claim.SettleDate] = claims[claim.SettleDate].Union(claim.Payments.Intersect(payments))
		}
	}
	return claims, nil
}
