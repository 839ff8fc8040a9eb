package headroom

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var noticeActions = map[fpml.Event]otc.Action{
	fpml.Cleared:    otc.ClearingConfirmed,
	fpml.Refused:    otc.ClearingRefused,
	fpml.Terminated: otc.CCPTerminated,
	fpml.Decleared:  otc.CCPDecleared,
}

// notice moves the trades of a confirmation or a refusal.
func (h *handling) notice(ctx context.Context, db *store.Reader, b *cachedBook) (pending, error) {
	if h.Unsupported != "" {
		return pending{}, refuseMessage(diag.Errorf(h.At, "the message reports %s, which is not applied; change the trade with a command such as `cdmlgate otc terminate`", h.Unsupported))
	}
	trades, err := h.noticeTrades(ctx, db, b)
	if err != nil {
		return pending{}, err
	}
	p, err := b.decideOnFork(ctx, db, otc.Order{Action: noticeActions[h.Event], By: h.request.By, Trades: trades})
	if err != nil {
		return pending{}, asMessageError(err)
	}
	for _, a := range p.Answers {
		if a.Repeated && (a.State == otc.Absent || (a.State == otc.Cleared) != (h.Event == fpml.Cleared)) {
			p.Messages = append(p.Messages, diag.Warnf(h.At, "trade %s is %s, so the message changes nothing", a.TradeID, a.State))
		}
	}
	for _, t := range trades {
		if t.Unpriced != "" && h.Event == fpml.Cleared {
			p.Messages = append(p.Messages, diag.Warnf(t.At, "trade %s is not priced, so the margin of %s is incomplete: %s", t.ID, t.Portfolio, t.Unpriced))
		}
	}
	return p, nil
}

// noticeTrades returns the trades that a notice is about, under the ids that the book has for them. Only those that are new are priced.
func (h *handling) noticeTrades(ctx context.Context, db *store.Reader, b *cachedBook) (trades []otc.Trade, err error) {
	approved, err := h.approvedByCorrelation(ctx, db, b)
	if err != nil {
		return nil, err
	}
	var unknown []swap.Trade
	for i := range h.record.Trades {
		ref := &h.record.Trades[i]
		isKnown, err := findInBook(ctx, db, b.book, ref)
		if err != nil {
			return nil, err
		}
		isRequested := func(a tradeRef) bool { return ref.Portfolio == "" || a.Portfolio == ref.Portfolio }
		if j := slices.IndexFunc(approved, isRequested); !isKnown && j >= 0 {
			// The CCP has given the trade a new id since the request. A message of ids only may name both sides of the deal.
			j = min(j+countRenamed(h.record.Trades[:i]), len(approved)-1)
			ref.BookID, ref.Portfolio, isKnown = approved[j].BookID, approved[j].Portfolio, true
		}
		_, status := b.book.State(ref.BookID, ref.Portfolio)
		switch {
		case slices.ContainsFunc(trades, func(t otc.Trade) bool { return t.ID == ref.BookID }):
		case h.Event == fpml.Cleared && h.Trades[i].Portfolio != "" && status != otc.LimitApproved && status != otc.Cleared:
			t := h.Trades[i]
			t.ID = ref.BookID
			unknown = append(unknown, t)
		case isKnown:
			trades = append(trades, otc.Trade{ID: ref.BookID, At: h.Trades[i].At})
		default:
			trades = append(trades, otc.Trade{ID: ref.BookID, Portfolio: h.Trades[i].Portfolio, At: h.Trades[i].At})
		}
	}
	if len(h.Trades) == 0 {
		for _, a := range approved {
			trades = append(trades, otc.Trade{ID: a.BookID, At: h.At})
		}
		if trades == nil {
			return nil, refuseMessage(diag.Errorf(h.At, "the message names no trade, and no approved request has its correlationId %s", h.Correlation.Value))
		}
	}
	priced, err := price(b, unknown)
	return append(trades, priced...), err
}

func countRenamed(refs []tradeRef) (n int) {
	for _, ref := range refs {
		if ref.ID != ref.BookID {
			n++
		}
	}
	return n
}

// findInBook sets the id under which the book has a trade, and reports whether it has it.
func findInBook(ctx context.Context, db *store.Reader, book *otc.Book, ref *tradeRef) (bool, error) {
	var status otc.Status
	if ref.BookID, status = book.State(ref.ID, ref.Portfolio); status != "" {
		return true, nil
	}
	earlier, _, err := findMessage(ctx, db, tradeKey(ref.ID))
	for _, e := range earlier.Trades {
		if _, status := book.State(e.BookID, ""); status != "" && e.ID == ref.ID && (ref.Portfolio == "" || ref.Portfolio == e.Portfolio) {
			ref.BookID, ref.Portfolio = e.BookID, e.Portfolio
			return true, nil
		}
	}
	return false, err
}

// approvedByCorrelation returns the trades of the request that has the message's correlation id, as far as they still wait for clearing.
func (h *handling) approvedByCorrelation(ctx context.Context, db *store.Reader, b *cachedBook) ([]tradeRef, error) {
	if h.Correlation.Value == "" || (h.Event != fpml.Cleared && h.Event != fpml.Refused) {
		return nil, nil
	}
	request, _, err := findMessage(ctx, db, correlationKey(h.Header))
	return slices.DeleteFunc(request.Trades, func(t tradeRef) bool {
		_, status := b.book.State(t.BookID, "")
		return status != otc.LimitApproved
	}), err
}
