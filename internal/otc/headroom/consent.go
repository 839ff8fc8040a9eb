package headroom

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Message is an FpML message for a date's book.
type Message struct {
	File producers.File
	// Date may be zero. The book is then that of the message's own date, or the latest if that is later.
	Date   cdml.Date
	By     string
	WhatIf bool
}

// Reply is what a message has led to.
type Reply struct {
	Outcome
	// XML is the answer to a request for consent, and nil for any other message.
	XML []byte
}

// handledMessage is the record of a message. Its JSON form is part of the store's format.
type handledMessage struct {
	Event fpml.Event `json:"event"`
	// Digest stands for the message's trades, so that an id which is used again for other trades is noticed.
	Digest string     `json:"digest"`
	Trades []tradeRef `json:"trades"`
	Answer string     `json:"answer,omitzero"`
}

// tradeRef is a trade of a message. BookID is its id in the book, which differs if the CCP has renamed the trade.
type tradeRef struct {
	ID        string `json:"id"`
	BookID    string `json:"book_id"`
	Portfolio string `json:"portfolio"`
	Digest    string `json:"digest"`
}

// mayBe reports whether two references have the same id, and do not name different portfolios.
func (r tradeRef) mayBe(other tradeRef) bool {
	return r.ID == other.ID && (r.Portfolio == other.Portfolio || r.Portfolio == "" || other.Portfolio == "")
}

// handledMessages are found by their own ids, by their correlation ids if they are requests, and by the ids of their trades.
const handledMessages = store.Documents[handledMessage]("otc fpml")

func messageKey(h fpml.Header) string { return "message " + h.SentBy.Value + " " + h.ID.Value }
func correlationKey(h fpml.Header) string {
	return "request " + h.SentBy.Value + " " + h.Correlation.Value
}
func tradeKey(id string) string { return "trade " + id }

// messageError is a fault of a message itself, which trying again cannot mend.
type messageError struct{ error }

func (e messageError) Unwrap() error { return e.error }

// IsFaultOfMessage reports whether an error of [Checker.Handle] would come again, whatever else is put right.
func IsFaultOfMessage(err error) bool {
	_, found := errors.AsType[messageError](err)
	return found
}

func refuseMessage(err error) error { return diag.Refuse(messageError{err}) }

// Handle applies an FpML message to the book. A message that was handled before gets its first answer, and changes nothing.
func (c *Checker) Handle(ctx context.Context, request Message) (Reply, error) {
	request.File.Limits = c.inputs.limits
	message, err := fpml.Read(request.File)
	if err != nil {
		return Reply{}, refuseMessage(err)
	}
	if message.Event == fpml.NoEvent {
		return Reply{}, refuseMessage(diag.Errorf(message.At, "it is not a requestConsent, a clearingConfirmed or a clearingRefused"))
	}
	if request.Date == 0 {
		today := cdml.DateOf(c.now())
		latest, err := c.latestDate(ctx, today)
		if err != nil {
			return Reply{}, fmt.Errorf("finding the latest date of OTC margin: %w", err)
		}
		request.Date = max(min(message.CreatedOn, today), latest)
	}
	h := handling{Message: message, request: request, now: c.now}
	outcome, err := c.decide(ctx, request.WhatIf, func(db *store.Reader) (pending, error) {
		isRepeat, err := h.findEarlier(ctx, db)
		if err != nil || isRepeat {
			return pending{Outcome: Outcome{Messages: []diag.Message{diag.Infof(message.At, "message %s was handled before, so it changes nothing", message.ID.Value)}}}, err
		}
		b, err := c.cache.get(ctx, c.inputs, db, request.Date)
		if err != nil {
			return pending{}, err
		}
		return h.decide(ctx, db, b)
	})
	if err != nil {
		return Reply{}, err
	}
	reply := Reply{Outcome: outcome}
	if h.record.Answer != "" {
		reply.XML = []byte(h.record.Answer)
	}
	return reply, nil
}

// handling is one message on its way through the book.
type handling struct {
	*fpml.Message
	request  Message
	now      func() time.Time
	record   handledMessage
	warnings []diag.Message
}

// findEarlier starts the message's record, or loads the one that it has already.
func (h *handling) findEarlier(ctx context.Context, db *store.Reader) (isRepeat bool, err error) {
	h.record = handledMessage{Event: h.Event}
	all := string(h.Event)
	for _, t := range h.Trades {
		ref := tradeRef{ID: t.ID, BookID: t.ID, Portfolio: cmp.Or(t.Account, t.Portfolio), Digest: termsDigest(t)}
		h.record.Trades, all = append(h.record.Trades, ref), fmt.Sprintln(all, ref)
	}
	h.record.Digest = digest(all)
	earlier, found, err := findMessage(ctx, db, messageKey(h.Header))
	if err != nil || !found {
		return false, err
	}
	if earlier.Digest != h.record.Digest {
		m := diag.Errorf(h.At, "an earlier message from %s has this id, but says something else; a new message needs a new id", h.SentBy.Value)
		m.Column, m.Value = "messageId", h.ID.Value
		return false, refuseMessage(m)
	}
	h.record = earlier
	return true, nil
}

func termsDigest(t fpml.Trade) string {
	terms, _ := json.Marshal(t.Swap) // Its dates have been checked, and nothing else can fail.
	return digest(string(terms))
}

func digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// findMessage returns the last message that has a key.
func findMessage(ctx context.Context, db *store.Reader, key string) (handledMessage, bool, error) {
	ids, err := handledMessages.Find(ctx, db, store.Period{}, []string{key})
	if err != nil || ids[key] == 0 {
		return handledMessage{}, false, err
	}
	document, err := handledMessages.Get(ctx, db, ids[key])
	return document.Body, err == nil, err
}

func (h *handling) decide(ctx context.Context, db *store.Reader, b *cachedBook) (p pending, err error) {
	if h.Event == fpml.ConsentRequested {
		p, err = h.consent(ctx, db, b)
	} else {
		p, err = h.notice(ctx, db, b)
	}
	p.storeMore = h.store
	return p, err
}

func (h *handling) store(ctx context.Context, tx *store.Tx) error {
	keys := []string{messageKey(h.Header)}
	if h.Event == fpml.ConsentRequested && h.Correlation.Value != "" {
		keys = append(keys, correlationKey(h.Header))
	}
	for _, t := range h.record.Trades {
		keys = append(keys, tradeKey(t.ID))
	}
	_, err := handledMessages.Add(ctx, tx, h.request.Date, h.record, keys)
	return err
}

// price returns the trades of a message with their risk.
func price(b *cachedBook, named []fpml.Trade) ([]otc.Trade, error) {
	swaps := make([]swap.Trade, len(named))
	for i, t := range named {
		swaps[i] = t.Trade
	}
	trades, err := otcfile.Price(pricing.Swaps(swaps), b.market)
	for i := range trades {
		trades[i].Portfolio = b.book.NodeOf(trades[i].Portfolio)
	}
	if err != nil {
		return nil, diag.Refuse(err)
	}
	return trades, nil
}

// consent checks the trades of a request together, and makes the answer.
func (h *handling) consent(ctx context.Context, db *store.Reader, b *cachedBook) (p pending, err error) {
	if b.book.Suspended() && !h.request.WhatIf {
		return p, diag.Refusef("checks are suspended, so message %s cannot be answered; it can be after `cdmlgate otc resume`", h.ID.Value)
	}
	answer := fpml.Answer{Request: h.Header, ID: "CGA" + strings.ToUpper(digest(messageKey(h.Header))[:24]), MadeAt: h.now(), ReasonCode: "NotSupported"}
	answer.Refusal, err = h.refusalWithoutCheck(ctx, db, b)
	if err != nil {
		return p, err
	}
	if answer.Refusal != "" {
		h.record.Trades = nil // The request has no effect on the book, so no later message may find its trades.
		p.Messages = []diag.Message{diag.Warnf(h.At, "consent is refused: %s", answer.Refusal)}
	} else {
		trades, err := price(b, h.Trades)
		if err != nil {
			return p, err
		}
		for i := range trades {
			if len(trades) > 1 {
				trades[i].Package = h.ID.Value
			}
		}
		p, err = b.decideOnFork(ctx, db, otc.Order{Action: otc.Consent, By: h.request.By, WhatIf: h.request.WhatIf, Trades: trades})
		if err != nil {
			return p, asMessageError(err)
		}
		for i, a := range p.Answers {
			h.record.Trades[i].BookID = a.TradeID
			if answer.Refusal == "" {
				answer.ReasonCode, answer.Refusal = refusalOf(a, trades[i])
			}
		}
	}
	text, err := answer.XML()
	h.record.Answer = string(text)
	return p, err
}

// asMessageError marks the book's refusal of a trade as final.
func asMessageError(err error) error {
	if diag.IsRefusal(err) {
		return refuseMessage(err)
	}
	return err
}

// refusalWithoutCheck returns why a request cannot even be checked, or "".
func (h *handling) refusalWithoutCheck(ctx context.Context, db *store.Reader, b *cachedBook) (string, error) {
	if h.Unsupported != "" {
		return "consent to " + h.Unsupported + " is not given by this system", nil
	}
	for i, t := range h.Trades {
		if !t.HasTerms {
			return fmt.Sprintf("trade %s cannot be priced: %s", t.ID, t.Unpriced), nil
		}
		earlier, _, err := findMessage(ctx, db, tradeKey(t.ID))
		if err != nil {
			return "", err
		}
		ref := h.record.Trades[i]
		j := slices.IndexFunc(earlier.Trades, ref.mayBe)
		if j >= 0 && earlier.Event != fpml.ConsentRequested && earlier.Event != fpml.Cleared {
			return fmt.Sprintf("the CCP has refused or ended trade %s already; a new trade needs a new id", t.ID), nil
		}
		if (j >= 0 && earlier.Trades[j].Digest != ref.Digest) || (j < 0 && b.book.State(t.ID, t.Portfolio).Status != "") {
			return fmt.Sprintf("trade %s is known already, and may have other terms; a new trade needs a new id", t.ID), nil
		}
	}
	return "", nil
}

func refusalOf(a otc.Answer, t otc.Trade) (code, reason string) {
	switch {
	case a.Status != otc.Accepted && t.Unpriced != "":
		return "NotSupported", a.Reason
	case a.Status != otc.Accepted:
		return "LimitCheckFailed", a.Reason
	case a.State != otc.LimitApproved && a.State != otc.Cleared:
		// Its risk is not in the book any more, so the first check says nothing about today.
		return "NotSupported", fmt.Sprintf("trade %s was approved before, and is now %s; a new trade needs a new id", a.TradeID, a.State)
	}
	return "", ""
}
