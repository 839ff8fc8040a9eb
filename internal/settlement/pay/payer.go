// Package pay turns calls into settlements, and writes the payment files.
//
// The settlements of a date, its payment files and its closing are stored in one transaction, and only then does a
// file go to the outbox. Each payment is a call less what is stored for it. So nothing is paid twice.
package pay

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Sources are what a payer reads besides the store.
type Sources struct {
	Receiver *inbox.Receiver
	Controls *controls.Checker
	Calls    *calls.Calculator
	Listed   *listed.Books
}

// Payer pays the calls of a home.
type Payer struct {
	store        *store.Store
	dir          home.Dir
	sources      Sources
	firm         config.Firm
	instructions Instructions
	calendars    *calendar.Set
	clock        *collateral.Clock
}

// New returns the payer of a home.
func New(db *store.Store, dir home.Dir, sources Sources, settings config.Settlement, calendars *calendar.Set, clock *collateral.Clock) *Payer {
	return &Payer{db, dir, sources, settings.Firm, NewInstructions(settings), calendars, clock}
}

// Request says what to pay.
type Request struct {
	Date cdml.Date
	CCP  string // "" for all
	// Figures, unless it is "", are the [Plan.Figures] that a person has seen.
	Figures      string
	AfterRestore Confirmation
}

// Preview returns what [Payer.Pay] would do.
func (p *Payer) Preview(ctx context.Context, request Request) (plan Plan, err error) {
	waiting, err := p.sources.Receiver.Waiting(ctx, request.Date)
	if err != nil {
		return Plan{}, err
	}
	err = p.store.View(ctx, func(db *store.Reader) (err error) {
		plan, err = p.plan(ctx, db, request, waiting)
		return err
	})
	return plan, err
}

// Pay stores the settlements of a date, closes it, and writes its files. It also returns the cycles that must be run because the date is closed.
func (p *Payer) Pay(ctx context.Context, request Request) (plan Plan, queued []store.Cycle, err error) {
	if err := p.markRestoreUsed(ctx); err != nil {
		return Plan{}, nil, err
	}
	waiting, err := p.sources.Receiver.Waiting(ctx, request.Date)
	if err != nil {
		return Plan{}, nil, err
	}
	err = p.store.Update(ctx, store.BookingLock, func(tx *store.Tx) (err error) {
		if err := tx.Lock(ctx, store.DateLock(request.Date)); err != nil {
			return err
		}
		plan, err = p.plan(ctx, tx.Reader, request, waiting)
		if err != nil {
			return err
		}
		queued, err = p.save(ctx, tx, request.Date, plan)
		return err
	})
	if err != nil {
		return Plan{}, nil, err
	}
	// The settlements are stored, so this is no failure of the whole.
	if err := p.WritePending(ctx); err != nil {
		plan.Messages = append(plan.Messages, diag.Errorf(diag.NoFile, "%v", err))
	}
	return plan, queued, nil
}

func (p *Payer) plan(ctx context.Context, db *store.Reader, request Request, waiting []store.File) (Plan, error) {
	checked, err := p.sources.Controls.DayIn(ctx, db, request.Date, waiting)
	if err != nil {
		return Plan{}, err
	}
	called, err := p.sources.Calls.Day(ctx, db, request.Date)
	if err != nil {
		return Plan{}, err
	}
	dues, err := duesOf(ctx, db, request.Date, called.Calls)
	if err != nil {
		return Plan{}, err
	}
	bySender := groupBySender(dues)
	planner := planner{instructions: p.instructions, firm: p.firm, calendars: p.calendars, today: p.clock.Today(),
		plan: Plan{Messages: called.Warnings}}
	selected := slices.DeleteFunc(slices.Clone(checked.Statuses), func(s controls.Status) bool { return request.CCP != "" && s.CCP != request.CCP })
	if len(selected) == 0 && (request.CCP != "" || len(called.Calls) == 0) {
		return Plan{}, diag.Refusef("nothing has come for %s, so there is nothing to pay", booking.CloseRequest{Date: request.Date, CCP: request.CCP})
	}
	for _, status := range selected {
		planner.addSender(status, bySender[status.Sender])
	}
	if listedDues := bySender[store.Sender{}]; request.CCP == "" && listedDues != nil {
		ccps, err := p.sources.Listed.CCPs()
		if err != nil {
			return Plan{}, err
		}
		planner.addListed(listedDues, slices.DeleteFunc(selected, func(s controls.Status) bool { return !slices.Contains(ccps, s.CCP) }))
	}
	plan := planner.finish()
	if err := p.guardRestore(ctx, db, request, &plan); err != nil {
		return Plan{}, err
	}
	if request.Figures != "" && request.Figures != plan.Figures() {
		return Plan{}, diag.Refusef("the payments of %s have changed since you looked, so nothing is paid; check them again", request.Date)
	}
	return plan, nil
}

func (p *Payer) save(ctx context.Context, tx *store.Tx, date cdml.Date, plan Plan) (queued []store.Cycle, err error) {
	for _, file := range plan.Files {
		if err := file.save(ctx, tx, p.clock.Now()); err != nil {
			return nil, err
		}
	}
	if err := tx.Payments.AddSettlements(ctx, plan.Settlements); err != nil {
		return nil, fmt.Errorf("storing the settlements: %w", err)
	}
	for _, sender := range plan.Closes {
		cycles, err := booking.CloseAsPaid(ctx, tx, date, sender)
		if err != nil {
			return nil, fmt.Errorf("closing %s: %w", sender, err)
		}
		queued = append(queued, cycles...)
	}
	return queued, nil
}
