package query

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Transfers reads the booked transfers.
type Transfers struct{ db *store.Reader }

// NewTransfers returns the transfers of a store.
func NewTransfers(db *store.Reader) *Transfers { return &Transfers{db} }

// Payments returns the cash of a date's transfers that have a status.
func (s *Transfers) Payments(ctx context.Context, date cdml.Date, status store.TransferStatus) ([]booking.Payment, error) {
	return booking.Payments(ctx, s.db, store.Filter{Period: store.On(date)}, status, 0)
}

// Explanation is a transfer with its history and the trades that make it up.
type Explanation struct {
	Transfer store.Transfer
	History  []store.Event
	// Shares add up to the transfer. For an adjustment they are the trades' differences.
	Shares iter.Seq2[Share, error]
}

// Share is one trade's part in a transfer.
type Share struct {
	TradeID string
	transfers.Transfer
	Sources []cdml.Source
}

// Explain returns the explanation of a transfer.
func (s *Transfers) Explain(ctx context.Context, id int64) (Explanation, error) {
	transfer, err := s.db.Books.Transfer(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return Explanation{}, store.NotFoundf("there is no transfer %d", id)
	}
	if err != nil {
		return Explanation{}, err
	}
	history, err := s.db.Books.History(ctx, transfer)
	if err != nil {
		return Explanation{}, err
	}
	e := Explanation{transfer, history, s.shares(ctx, transfer)}
	if transfer.Adjustment && transfer.BaseID != 0 {
		base, err := s.db.Books.Transfer(ctx, transfer.BaseID)
		if err != nil {
			return Explanation{}, err
		}
		e.Shares = differences(s.shares(ctx, base), e.Shares)
	}
	return e, nil
}

// shares streams each trade's part in the total of the transfer's account and currency, in the transfer's version.
func (s *Transfers) shares(ctx context.Context, t store.Transfer) iter.Seq2[Share, error] {
	return func(yield func(Share, error) bool) {
		for entry, err := range s.db.Reports.EntriesWhere(ctx, t.VersionID, func(trade *cdml.Trade) bool { return trade.Account == t.Account }) {
			if err != nil {
				yield(Share{}, err)
				return
			}
			trade := entry.(*cdml.Trade)
			if share := t.Share(trade); len(share.Fees) > 0 && !yield(Share{trade.ID, share, slices.Clone(trade.Sources)}, nil) {
				return
			}
		}
	}
}

// differences streams each trade's share after minus its share before, and skips the trades that did not change.
func differences(before, after iter.Seq2[Share, error]) iter.Seq2[Share, error] {
	return func(yield func(Share, error) bool) {
		earlier := map[string]Share{}
		for share, err := range before {
			if err != nil {
				yield(share, err)
				return
			}
			earlier[share.TradeID] = share
		}
		for share, err := range after {
			share.Transfer = share.Minus(earlier[share.TradeID].Transfer)
			delete(earlier, share.TradeID)
			if (err != nil || len(share.Fees) > 0) && (!yield(share, err) || err != nil) {
				return
			}
		}
		for _, id := range slices.Sorted(maps.Keys(earlier)) {
			removed := earlier[id]
			removed.Transfer = transfers.Transfer{Group: removed.Group}.Minus(removed.Transfer)
			if len(removed.Fees) > 0 && !yield(removed, nil) {
				return
			}
		}
	}
}
