package headroom

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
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
	p.Messages = append(p.Messages, h.warnings...)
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

// noticeTrades returns the trades that a notice is about, under the ids that the book has for them.
func (h *handling) noticeTrades(ctx context.Context, db *store.Reader, b *cachedBook) (trades []otc.Trade, err error) {
	approved, err := h.approvedByCorrelation(ctx, db, b)
	if err != nil {
		return nil, err
	}
	if len(h.Trades) == 0 {
		for _, a := range approved {
			trades = append(trades, otc.Trade{ID: a.BookID, At: h.At})
		}
		if trades == nil {
			return nil, refuseMessage(diag.Errorf(h.At, "the message names no trade, and no approved request has its correlationId %s", h.Correlation.Value))
		}
	}
	h.record.Trades = nil
	for i, named := range h.Trades {
		found, hasEnded, err := findInBook(ctx, db, b.book, named, approved, i)
		if err != nil {
			return nil, err
		}
		if hasEnded && h.Event == fpml.Cleared {
			h.warnings = append(h.warnings, diag.Warnf(named.At, "an earlier message has ended trade %s, so its confirmation changes nothing", named.ID))
			continue
		}
		h.record.Trades = append(h.record.Trades, tradeRef{ID: named.ID, BookID: found.ID, Portfolio: cmp.Or(named.Account, found.Portfolio), Digest: termsDigest(named)})
		// A message of ids only may name both sides of a deal of which we have one.
		if slices.ContainsFunc(trades, func(t otc.Trade) bool { return t.ID == found.ID }) {
			continue
		}
		t, err := h.noticeTrade(b, named, found)
		if err != nil {
			return nil, err
		}
		trades = append(trades, t)
	}
	return trades, nil
}

// noticeTrade prices a confirmed trade, unless the book has it as cleared. The confirmed terms count, whatever was requested.
func (h *handling) noticeTrade(b *cachedBook, named fpml.Trade, found otc.Position) (otc.Trade, error) {
	t := otc.Trade{At: named.At}
	if h.Event == fpml.Cleared && named.HasTerms && found.Status != otc.Cleared {
		named.Portfolio = cmp.Or(named.Account, found.Portfolio, named.Portfolio)
		priced, err := price(b, []fpml.Trade{named})
		if err != nil {
			return t, err
		}
		t = priced[0]
	}
	t.ID = found.ID
	if plain, _, _ := strings.Cut(found.ID, "@"); found.Status == otc.LimitApproved && plain != named.ID {
		t.ClearedAs = named.ID
	}
	return t, nil
}

// findInBook finds the trade at a place of a message: by the request with its correlation id, by its
// id, or by an id that the CCP has given it before. It also reports whether an earlier message has ended it.
func findInBook(ctx context.Context, db *store.Reader, book *otc.Book, named fpml.Trade, approved []tradeRef, place int) (found otc.Position, hasEnded bool, err error) {
	ref := tradeRef{ID: named.ID, Portfolio: named.Account}
	if i := slices.IndexFunc(approved, ref.mayBe); i >= 0 {
		return book.State(approved[i].BookID, ""), false, nil
	}
	found = book.State(named.ID, named.Account)
	switch {
	case found.Status == "" && len(approved) > 0:
		return book.State(approved[min(place, len(approved)-1)].BookID, ""), false, nil
	case named.Account == "" && book.HasOtherSide(named.ID):
		return found, false, refuseMessage(diag.Errorf(named.At, "more than one portfolio has a trade %s, and the message does not give the account", named.ID))
	}
	earlier, _, err := findMessage(ctx, db, tradeKey(named.ID))
	i := slices.IndexFunc(earlier.Trades, ref.mayBe)
	if i < 0 || found.Status != "" {
		return found, false, err
	}
	if renamed := book.State(earlier.Trades[i].BookID, ""); renamed.Status != "" && renamed.ID != named.ID {
		return renamed, false, nil
	}
	return found, earlier.Event == fpml.Terminated || earlier.Event == fpml.Decleared, nil
}

// approvedByCorrelation returns the trades of the request that has the message's correlation id, as far as they still wait for clearing.
func (h *handling) approvedByCorrelation(ctx context.Context, db *store.Reader, b *cachedBook) ([]tradeRef, error) {
	if h.Correlation.Value == "" || (h.Event != fpml.Cleared && h.Event != fpml.Refused) {
		return nil, nil
	}
	request, _, err := findMessage(ctx, db, correlationKey(h.Header))
	return slices.DeleteFunc(request.Trades, func(t tradeRef) bool { return b.book.State(t.BookID, "").Status != otc.LimitApproved }), err
}
