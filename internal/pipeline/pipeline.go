// Package pipeline runs the stages in order for a date, and keeps the queue of
// the dates that need a run. The command line, the daemon and the viewer all call it.
//
// An error from a method means that the work could not be done at all, as when
// the store fails. What is wrong with a file or an account is a message in the
// [Outcome], and the rest of the work is done.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

// Pipeline is the stages, in the order in which a file passes them.
type Pipeline struct {
	Queue      *Queue
	Receiver   *inbox.Receiver
	Translator *translate.Translator
	Booker     *booking.Booker
	Deadlines  *inbox.Deadlines
	Schedule   *collateral.Schedule
	Controls   *controls.Checker
	Payer      *pay.Payer
	Bank       *bank.Reconciler
	// RatesFolder is the firm's own folder from which the controls read funding rates, or "" if they read none.
	RatesFolder string
}

// receive takes in the CCPs' files, the files about cash, and the rates without which the controls would leave the interest unchecked.
func (p *Pipeline) receive(ctx context.Context, scan inbox.Scan) (outcome Outcome, err error) {
	outcome.Messages, err = p.Receiver.Receive(ctx, scan)
	if err == nil {
		err = p.receiveCash(ctx, &outcome)
	}
	if err != nil || p.RatesFolder == "" {
		return outcome, err
	}
	own, err := p.Receiver.Receive(ctx, inbox.Scan{OwnFolder: p.RatesFolder})
	for _, m := range own {
		if m.Level == diag.Error {
			m.Level = diag.Warning // A run books nothing from these files, so they do not fail it.
		}
		outcome.Messages = append(outcome.Messages, m)
	}
	return outcome, err
}

// Run takes in the files of a cycle, translates them and books them.
func (p *Pipeline) Run(ctx context.Context, cycle store.Cycle) (Outcome, error) {
	outcome, err := p.receive(ctx, inbox.Scan{Date: cycle.Date})
	if err != nil {
		return Outcome{}, err
	}
	done, err := p.run(ctx, booking.Request{Cycle: cycle})
	outcome.Cycles = []CycleOutcome{done}
	return outcome, err
}

// RunNew takes in all new files, and runs every cycle that is [Queue.Unfinished].
// A cycle that fails does not stop the others.
func (p *Pipeline) RunNew(ctx context.Context, intradayOnly bool) (Outcome, error) {
	outcome, err := p.receive(ctx, inbox.Scan{})
	if err != nil {
		return Outcome{}, err
	}
	cycles, err := p.Queue.Unfinished(ctx)
	if err != nil {
		return outcome, err
	}
	var failures []error
	for _, cycle := range cycles {
		if err := ctx.Err(); err != nil {
			return outcome, errors.Join(append(failures, err)...)
		}
		if intradayOnly && !cycle.Intraday {
			continue
		}
		done, err := p.RunReceived(ctx, cycle)
		outcome.Cycles = append(outcome.Cycles, done)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", cycle, err))
		}
	}
	return outcome, errors.Join(append(failures, p.Deadlines.Recheck(ctx))...)
}

// RunReceived runs a cycle on the files that have been taken in already.
func (p *Pipeline) RunReceived(ctx context.Context, cycle store.Cycle) (CycleOutcome, error) {
	return p.run(ctx, booking.Request{Cycle: cycle, Automatic: true})
}

// run runs a cycle, and then the cycles that depend on what it has changed.
func (p *Pipeline) run(ctx context.Context, request booking.Request) (CycleOutcome, error) {
	outcome, err := p.runOnce(ctx, request)
	if err != nil || outcome.isArchived {
		return outcome, err
	}
	return outcome, p.finish(ctx, &outcome)
}

// finish runs the cycles that an outcome has queued, and then checks its date.
func (p *Pipeline) finish(ctx context.Context, outcome *CycleOutcome) error {
	var dates []cdml.Date
	for queued := outcome.queued; len(queued) > 0; {
		slices.SortFunc(queued, store.Cycle.Compare)
		queued = slices.Compact(queued)
		done, err := p.runOnce(ctx, booking.Request{Cycle: queued[0], Automatic: true})
		if err != nil {
			return fmt.Errorf("running %s again: %w", queued[0], err)
		}
		outcome.addDependent(done)
		queued = append(queued[1:], done.queued...)
		if !done.isArchived {
			dates = append(dates, done.Date)
		}
	}
	for _, date := range slices.Compact(append(dates, outcome.Date)) {
		day, err := p.Controls.Record(ctx, date)
		if err != nil {
			return err
		}
		outcome.Day = day
	}
	return nil
}

// runOnce goes down through the stages once.
func (p *Pipeline) runOnce(ctx context.Context, request booking.Request) (CycleOutcome, error) {
	outcome := CycleOutcome{Cycle: request.Cycle}
	archival, err := p.Queue.store.Archivals.Of(ctx, request.Date)
	if err != nil {
		return outcome, err
	}
	if archival.Covers(request.Date) {
		return p.Queue.runArchived(ctx, request, archival)
	}
	dequeue, err := p.Queue.start(ctx, request.Cycle)
	if err != nil {
		return outcome, err
	}
	request.Sums = p.Booker.NewSums(request.Date)
	translated, err := p.Translator.Translate(ctx, translate.Request{Cycle: request.Cycle, NewObserver: func() translate.Observer { return request.Sums.NewPart() }})
	if err != nil {
		return outcome, err
	}
	outcome.addTranslation(translated)
	if err := p.book(ctx, request, &outcome); err != nil {
		return outcome, err
	}
	late, err := p.Deadlines.Check(ctx, request.Date)
	if err != nil {
		return outcome, err
	}
	if !request.Intraday {
		outcome.Messages = append(outcome.Messages, late...)
	}
	reports, messages, err := p.Schedule.Write(ctx, request.Date)
	outcome.CVRs, outcome.Messages = reports, append(outcome.Messages, messages...)
	if err != nil {
		return outcome, err
	}
	return outcome, dequeue()
}

// book books a cycle. If another date was booked since its translation, it translates it again first.
func (p *Pipeline) book(ctx context.Context, request booking.Request, outcome *CycleOutcome) error {
	const attempts = 10
	booked, err := p.Booker.Book(ctx, request)
	for i := 1; i < attempts && errors.Is(err, booking.ErrStale); i++ {
		var translated translate.Result
		translated, err = p.Translator.Translate(ctx, translate.Request{Cycle: request.Cycle})
		if err != nil {
			return err
		}
		if request.Adjust && slices.ContainsFunc(translated.Versions, func(v translate.Version) bool { return v.New }) {
			return diag.Refusef("the difference of %s has changed with the books of another date, so nothing is booked; run the date, and check it again", request.Cycle)
		}
		outcome.Versions = translated.Versions
		booked, err = p.Booker.Book(ctx, request)
	}
	outcome.addBooking(booked)
	return err
}

// Translate takes in the files of a cycle and stores new versions, but books nothing.
func (p *Pipeline) Translate(ctx context.Context, request translate.Request) (Outcome, error) {
	messages, err := p.Receiver.Receive(ctx, inbox.Scan{Date: request.Date, ImportOnly: request.ImportOnly})
	if err != nil {
		return Outcome{}, err
	}
	translated, err := p.Translator.Translate(ctx, request)
	if err != nil {
		return Outcome{Messages: messages}, err
	}
	done := CycleOutcome{Cycle: request.Cycle}
	done.addTranslation(translated)
	if len(done.Files)+len(done.Versions) == 0 {
		done.Messages = append(done.Messages, diag.Warnf(diag.NoFile, "there are no files for %s", request.Cycle))
	}
	return Outcome{Messages: messages, Cycles: []CycleOutcome{done}}, nil
}

// Process books the latest versions of a cycle.
func (p *Pipeline) Process(ctx context.Context, request booking.Request) (Outcome, error) {
	done := CycleOutcome{Cycle: request.Cycle}
	err := p.book(ctx, request, &done)
	if err == nil {
		err = p.finish(ctx, &done)
	}
	return Outcome{Cycles: []CycleOutcome{done}}, err
}

// Withdraw takes an inbox path out of the sources of a date, and runs the date without it.
func (p *Pipeline) Withdraw(ctx context.Context, date cdml.Date, path string) (Outcome, error) {
	if err := p.Receiver.Withdraw(ctx, date, path); err != nil {
		return Outcome{}, err
	}
	cycles, err := p.Queue.WithNewFiles(ctx)
	if err != nil {
		return Outcome{}, err
	}
	var outcome Outcome
	for _, cycle := range cycles {
		if cycle.Date != date {
			continue
		}
		done, err := p.RunReceived(ctx, cycle)
		outcome.Cycles = append(outcome.Cycles, done)
		if err != nil {
			return outcome, err
		}
	}
	return outcome, nil
}

// WithdrawSeen is [Pipeline.Withdraw], unless the figures of the date have changed since a person saw them.
func (p *Pipeline) WithdrawSeen(ctx context.Context, date cdml.Date, path string, seen booking.Seen) (Outcome, error) {
	if err := p.Booker.CheckSeen(ctx, store.Cycle{Date: date}, seen); err != nil {
		return Outcome{}, err
	}
	return p.Withdraw(ctx, date, path)
}

// Upload puts a file at an inbox path, and runs the cycle that it is for.
func (p *Pipeline) Upload(ctx context.Context, path string, content io.Reader) (Outcome, error) {
	file, messages, err := p.Receiver.Upload(ctx, path, content)
	if err == nil && file.Folder == bank.Folder {
		outcome := Outcome{Messages: messages}
		err := p.settle(ctx, &outcome)
		return outcome, err
	}
	cycle, hasCycle := inbox.CycleOf(file)
	if err != nil || !hasCycle {
		return Outcome{Messages: messages}, err
	}
	done, err := p.RunReceived(ctx, cycle)
	return Outcome{Messages: messages, Cycles: []CycleOutcome{done}}, err
}

// CheckDeadlines raises the errors that only the passing of time brings: expected files
// that are late, and accounts that are not reported near today's cutoff. It returns all that are open.
func (p *Pipeline) CheckDeadlines(ctx context.Context, today cdml.Date) ([]diag.Message, error) {
	late, err := p.Deadlines.CheckRecent(ctx)
	if err != nil {
		return nil, err
	}
	if err := p.Controls.RecordRecent(ctx); err != nil {
		return nil, err
	}
	unreported, err := p.Schedule.CheckCutoff(ctx, today)
	return append(late, unreported...), err
}
