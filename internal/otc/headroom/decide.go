package headroom

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Request is an order for a date's book.
type Request struct {
	otc.Order
	Date cdml.Date
	// File, if set, has the order's trades: as vectors, swaps or ladders.
	File *producers.File
}

// Outcome is the answers to a request, with any warnings.
type Outcome struct {
	Answers  []otc.Answer
	Messages []diag.Message
}

// pending is a request that was decided on a fork of a book. It has not changed the book itself.
// If it needed no book, it has none.
type pending struct {
	Outcome
	cached    *cachedBook
	fork      *otc.Book
	decisions []otc.Decision
	// nearLimit has each node that the decisions change, and whether it has reached the level of warning.
	nearLimit map[string]bool
	// storeMore, if set, stores what else belongs in the transaction of the decisions.
	storeMore func(context.Context, *store.Tx) error
}

// Decide answers a request. Unless it is a what-if, the decisions are stored first. Requests
// are decided one at a time, across processes too, so together they never exceed a limit.
func (c *Checker) Decide(ctx context.Context, request Request) (Outcome, error) {
	if request.Action.IsFromCCP() {
		return Outcome{}, diag.Refusef("%s is asked for by an FpML message", request.Action)
	}
	return c.decide(ctx, request.WhatIf, func(db *store.Reader) (pending, error) {
		b, err := c.cache.get(ctx, c.inputs, db, request.Date)
		if err != nil {
			return pending{}, err
		}
		if request.File != nil {
			request.File.Limits, request.File.Sheets = b.limits, b.sheets
			request.Trades, err = otcfile.ReadTrades(*request.File, b.market)
			if err != nil {
				return pending{}, diag.Refuse(err)
			}
		}
		return b.decideOnFork(ctx, db, request.Order)
	})
}

// decide stores and commits what onFork has decided, unless it is a what-if.
func (c *Checker) decide(ctx context.Context, whatIf bool, onFork func(*store.Reader) (pending, error)) (Outcome, error) {
	c.cache.Lock()
	defer c.cache.Unlock()
	if whatIf {
		p, err := onFork(c.store.Reader)
		return p.Outcome, err
	}
	var p pending
	var stored lastDocuments
	err := c.store.Update(ctx, tradeDecisions.Lock(), func(tx *store.Tx) (err error) {
		p, err = onFork(tx.Reader)
		if err == nil && p.storeMore != nil {
			err = p.storeMore(ctx, tx)
		}
		if err != nil || p.fork == nil {
			return err
		}
		stored, err = p.cached.storeDecisions(ctx, tx, p.decisions)
		if err != nil {
			return err
		}
		return p.cached.storeWarnings(ctx, tx, p.nearLimit)
	})
	if err != nil {
		// If the transaction was committed despite the error, the next request replays its decisions.
		return Outcome{}, err
	}
	if p.fork != nil {
		p.fork.Commit()
		p.cached.applied = stored
		maps.Copy(p.cached.warned, p.nearLimit)
	}
	return p.Outcome, nil
}

func (b *cachedBook) decideOnFork(ctx context.Context, db *store.Reader, order otc.Order) (_ pending, err error) {
	order.Earlier, err = b.earlierAnswers(ctx, db, order.Trades)
	if err != nil {
		return pending{}, fmt.Errorf("looking up earlier answers: %w", err)
	}
	p := pending{cached: b, fork: b.book.Fork()}
	p.decisions, p.Answers, err = p.fork.Decide(order)
	if err != nil {
		return pending{}, diag.Refuse(err)
	}

	if b.opening.since == 0 {
		p.Messages = append(p.Messages, diag.Warnf(diag.NoFile, "there is no file of opening trades, so every portfolio starts empty"))
	}
	p.nearLimit = b.nearLimit(p.decisions)
	for _, node := range slices.Sorted(maps.Keys(p.nearLimit)) {
		if p.nearLimit[node] {
			p.Messages = append(p.Messages, b.warning(node))
		}
	}
	return p, nil
}

// earlierAnswers returns the answers that the trades' ids got before the date of the opening trades.
func (b *cachedBook) earlierAnswers(ctx context.Context, db *store.Reader, trades []otc.Trade) (map[string]otc.Answer, error) {
	if b.opening.since == 0 {
		return nil, nil
	}
	var ids []string
	for _, t := range trades {
		ids = append(ids, t.ID, otc.OtherSide(t.ID, t.Portfolio))
	}
	documentOf, err := tradeDecisions.Find(ctx, db, store.Period{To: b.opening.since - 1}, ids)
	if err != nil {
		return nil, err
	}
	answers := map[string]otc.Answer{}
	for _, id := range slices.Compact(slices.Sorted(maps.Values(documentOf))) {
		document, err := tradeDecisions.Get(ctx, db, id)
		if err != nil {
			return nil, err
		}
		for _, decision := range document.Body {
			for _, answer := range decision.Answers() {
				if documentOf[answer.TradeID] == id {
					answers[answer.TradeID] = answer
				}
			}
		}
	}
	return answers, nil
}

// storeDecisions adds an order's decisions to their series, and returns the last document of each.
func (b *cachedBook) storeDecisions(ctx context.Context, tx *store.Tx, decisions []otc.Decision) (last lastDocuments, err error) {
	last = b.applied
	if len(decisions) == 0 {
		return last, nil
	}
	if err := b.checkNoLaterDecisions(ctx, tx.Reader); err != nil {
		return last, err
	}
	var ofTrades, lasting []otc.Decision
	var answeredIDs []string
	for _, decision := range decisions {
		if decision.OutlastsOpening() {
			lasting = append(lasting, decision)
			continue
		}
		ofTrades = append(ofTrades, decision)
		if (decision.Action == otc.New || decision.Action == otc.Backload || decision.Action == otc.Consent) && decision.Answer != otc.Waiting {
			for _, leg := range decision.Legs {
				answeredIDs = append(answeredIDs, leg.ID)
			}
		}
	}
	if ofTrades != nil {
		last.trades, err = tradeDecisions.Add(ctx, tx, b.date, ofTrades, answeredIDs)
		if err != nil {
			return last, fmt.Errorf("storing the decisions: %w", err)
		}
	}
	if lasting != nil {
		last.lasting, err = lastingDecisions.Add(ctx, tx, b.date, lasting, nil)
		if err != nil {
			return last, fmt.Errorf("storing the decision: %w", err)
		}
	}
	return last, nil
}

// checkNoLaterDecisions refuses a decision on the book's date if a later date has one, since that was checked without it.
func (b *cachedBook) checkNoLaterDecisions(ctx context.Context, db *store.Reader) error {
	for _, series := range allSeries {
		latest, err := series.LastDate(ctx, db)
		if err != nil {
			return fmt.Errorf("finding the date of the last decision: %w", err)
		}
		if latest > b.date {
			return diag.Refusef("%s has decisions already, so %s takes no more; a what-if can still be asked", latest, b.date)
		}
	}
	return nil
}

func (b *cachedBook) nearLimit(decisions []otc.Decision) map[string]bool {
	near := map[string]bool{}
	for _, decision := range decisions {
		if decision.Answer != otc.Accepted {
			continue
		}
		for _, f := range decision.Figures {
			state := f.State(b.rules.Warning)
			near[f.Node] = state == otc.LimitWarning || state == otc.LimitBreach
		}
	}
	return near
}

func (b *cachedBook) warning(node string) diag.Message {
	return diag.Warnf(diag.NoFile, "%s has used %s%% or more of a limit on OTC margin", node, b.rules.Warning)
}

// storeWarnings raises or resolves the message of each node that has crossed the level of warning.
func (b *cachedBook) storeWarnings(ctx context.Context, tx *store.Tx, nearLimit map[string]bool) error {
	for node, near := range nearLimit {
		if warned, known := b.warned[node]; known && warned == near {
			continue
		}
		var messages []diag.Message
		if near {
			messages = append(messages, b.warning(node))
		}
		if err := tx.Messages.Replace(ctx, store.Scope{Date: b.date, Step: store.LimitStep + " " + node}, messages); err != nil {
			return fmt.Errorf("storing the warning about %s: %w", node, err)
		}
	}
	return nil
}
