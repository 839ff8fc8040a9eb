package daemon

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// worker archives new files and runs their dates, one cycle at a time. All the files
// that have arrived for a cycle since its last run are handled in one run.
//
// It works in rounds. A round runs each cycle that is due once, and then checks the
// deadlines. So a date that keeps getting files cannot hold up other work.
type worker struct {
	*services
	round          []store.Cycle
	pastFirstRound bool
	nextScan       time.Time // when to scan the inbox; zero to wait until it changes
	receiveRetry   backoff
	failing        map[store.Cycle]*backoff
	storeRetry     backoff
	listedDays     *listed.Scheduler
	logged         map[diag.Message]bool
}

func runScope(cycle store.Cycle) store.Scope {
	return store.Scope{Date: cycle.Date, Step: jobStepPrefix + "run " + cycle.String()}
}

func newWorker(s *services) *worker {
	return &worker{services: s, nextScan: time.Now(), failing: map[store.Cycle]*backoff{}, listedDays: s.Listed.Scheduler()}
}

func (w *worker) run(ctx context.Context) {
	for ctx.Err() == nil {
		w.busySince.Store(new(time.Now()))
		if !w.nextScan.IsZero() && !time.Now().Before(w.nextScan) {
			w.receive(ctx)
		}
		wait, err := w.step(ctx)
		w.recordAttempt(ctx, "work", &w.storeRetry, wrap("the store failed, and is tried again", err))
		if err != nil {
			wait = w.storeRetry.wait
		}
		if !w.nextScan.IsZero() {
			wait = min(wait, time.Until(w.nextScan))
		}
		w.busySince.Store(nil)
		w.isFailing.Store(err != nil || w.receiveRetry.wait > 0 || len(w.failing) > 0)
		w.wakeSenders()
		select {
		case <-w.inbox.Changes():
			w.nextScan = time.Now()
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
}

// recordAttempt records the result of a job, and backs off while the job fails.
func (w *worker) recordAttempt(ctx context.Context, job string, retry *backoff, failure error) {
	w.daemon.recordJob(ctx, job, failure)
	if failure == nil {
		*retry = backoff{}
		return
	}
	retry.failed(time.Now())
	w.daemon.metrics.failures.WithLabelValues(job).Inc()
}

// receive archives the files that are complete. If it fails, the files that were archived earlier are still run.
func (w *worker) receive(ctx context.Context) {
	messages, err := recoverPanic(func() (all []diag.Message, err error) {
		for _, folder := range append([]string{""}, w.Folders.Own()...) {
			messages, failure := w.Receiver.Receive(ctx, inbox.Scan{OwnFolder: folder, Ready: w.inbox.Ready})
			all, err = append(all, messages...), cmp.Or(err, failure)
		}
		return all, err
	})
	w.recordAttempt(ctx, "intake", &w.receiveRetry, wrap("the inbox's files could not be archived, and are tried again", err))
	w.logNew(ctx, messages)
	w.nextScan = w.receiveRetry.next
	if err == nil {
		w.daemon.outage.Store(nil)
	}
	// No event says when an unreadable file becomes readable, so the inbox is scanned again later.
	if err == nil && slices.ContainsFunc(messages, func(m diag.Message) bool { return m.Level == diag.Error && m.SHA256 == "" }) {
		w.nextScan = time.Now().Add(w.Config.Watch.Rescan)
	}
}

// step runs one cycle, and returns how long the worker may then sleep.
func (w *worker) step(ctx context.Context) (wait time.Duration, err error) {
	w.answerFpML(ctx) // A CCP waits only seconds for consent, so this comes before any run.
	if len(w.round) == 0 {
		w.round, err = w.due(ctx)
		if err != nil {
			return 0, err
		}
	}
	if len(w.round) > 0 {
		w.runCycle(ctx, w.round[0])
		w.round = w.round[1:]
		if len(w.round) > 0 {
			return 0, nil
		}
	} else {
		// An idle worker still polls the store, because another process may have left work, or a deadline may have passed.
		wait = min(w.Config.Watch.Rescan, 30*time.Second)
		for _, retry := range w.failing {
			wait = min(wait, time.Until(retry.next))
		}
	}
	w.bookListed(ctx)
	w.settle(ctx)
	late, err := w.Pipeline.CheckDeadlines(ctx, w.Clock.Today())
	w.logNew(ctx, late)
	return wait, err
}

// answerFpML handles the FpML messages that have come. If that fails, the next step tries again.
func (w *worker) answerFpML(ctx context.Context) {
	messages, err := recoverPanic(func() ([]diag.Message, error) { return w.Responder.HandleNew(ctx) })
	w.daemon.recordJob(ctx, "fpml", wrap("the FpML messages could not be handled, and are tried again", err))
	w.logNew(ctx, messages)
	w.wakeSenders()
}

// bookListed books the days of the listed books whose files have come. If that fails, the next round tries again.
func (w *worker) bookListed(ctx context.Context) {
	if len(w.Config.ETD.Expect) == 0 {
		return
	}
	messages, err := recoverPanic(func() ([]diag.Message, error) { return w.listedDays.RunDue(ctx, w.Clock.Today()) })
	w.daemon.recordJob(ctx, "etd", wrap("the listed books could not be run, and are tried again", err))
	w.logNew(ctx, messages)
}

// settle reads the bank's files. If that fails, the next round tries again.
func (w *worker) settle(ctx context.Context) {
	result, err := recoverPanic(func() (bank.Result, error) { return w.Pipeline.Settle(ctx) })
	w.daemon.recordJob(ctx, "settle", wrap("the payment files or the bank's files could not be dealt with, and are tried again", err))
	w.logNew(ctx, result.Messages)
	if !result.IsEmpty() {
		w.daemon.Log.Info("read the bank's files", "files", result.Files, "settled", result.Settled, "rejected", result.Rejected, "unmatched", result.Unmatched)
	}
}

func (w *worker) runCycle(ctx context.Context, cycle store.Cycle) {
	started := time.Now()
	outcome, err := recoverPanic(func() (pipeline.CycleOutcome, error) { return w.Pipeline.RunReceived(ctx, cycle) })
	if ctx.Err() != nil {
		return
	}
	w.daemon.metrics.observeRun(outcome, err, time.Since(started), w.Clock.Now())
	w.daemon.recordResult(ctx, runScope(cycle), wrap("the run of "+cycle.String()+" failed, and is tried again", err))
	if err != nil {
		if w.failing[cycle] == nil {
			w.failing[cycle] = &backoff{}
		}
		w.failing[cycle].failed(time.Now())
		return
	}
	delete(w.failing, cycle)
	w.daemon.outage.Store(nil)
	for _, m := range outcome.Messages {
		w.log(ctx, m)
	}
	c := outcome.Changes
	w.daemon.Log.Info("ran", "date", cycle.Date.String(), "intraday", cycle.Intraday, "booked", c.Booked, "canceled", c.Canceled,
		"verified", c.Verified, "marked", c.Marked, "took", time.Since(started).Round(time.Millisecond).String())
}

// recoverPanic turns a panic into an error, so that a bug that one date triggers does not stop the other dates.
func recoverPanic[T any](work func() (T, error)) (result T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a defect in cdmlgate: %v", cause)
		}
	}()
	return work()
}

// logNew logs only the messages that it has not logged before, because each scan repeats them.
func (w *worker) logNew(ctx context.Context, messages []diag.Message) {
	const maxLogged = 100_000
	if w.logged == nil || len(w.logged) > maxLogged {
		w.logged = map[diag.Message]bool{}
	}
	for _, m := range messages {
		if !w.logged[m] {
			w.logged[m] = true
			w.log(ctx, m)
		}
	}
}

func (w *worker) log(ctx context.Context, m diag.Message) {
	level := map[diag.Level]slog.Level{diag.Warning: slog.LevelWarn, diag.Error: slog.LevelError}[m.Level]
	var attributes []slog.Attr
	if m.File != "" {
		attributes = []slog.Attr{slog.String("file", m.File), slog.Int("line", m.Line)}
	}
	w.daemon.Log.LogAttrs(ctx, level, m.Detail(), attributes...)
}
