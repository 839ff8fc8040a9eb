package controls

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// silenceGrace is how long after the end of its date, in UTC, a missing file is still only on its way.
const silenceGrace = 6 * time.Hour

// Record returns the state of a date, and stores its open controls as warnings for the notifier.
// It does the same for the later dates whose controls this one can raise or clear.
func (c *Checker) Record(ctx context.Context, date cdml.Date) (Day, error) {
	day, err := c.record(ctx, date)
	if err != nil {
		return Day{}, err
	}
	later, err := c.store.MessageLog().DatesWith(ctx, store.ControlsStep, date+1)
	if err != nil {
		return Day{}, err
	}
	later = slices.DeleteFunc(later, func(d cdml.Date) bool { return d > date+LookBack })
	for _, s := range day.Statuses {
		next, err := c.store.Reports.ReportDateAfter(ctx, s.Sender, date)
		if err != nil {
			return Day{}, err
		}
		later = append(later, next)
	}
	for _, other := range slices.Compact(slices.Sorted(slices.Values(later))) {
		if other == 0 {
			continue
		}
		if _, err := c.record(ctx, other); err != nil {
			return Day{}, err
		}
	}
	return day, nil
}

// RecordRecent records the last days. Without it, nobody would hear of a day on which no file came at all.
func (c *Checker) RecordRecent(ctx context.Context) error {
	const days = 7
	archival, err := c.store.Archivals.Last(ctx)
	if err != nil {
		return err
	}
	today := cdml.DateOf(c.now().UTC())
	for date := max(today-days, archival.FirstKept); date <= today; date++ {
		if _, err := c.record(ctx, date); err != nil {
			return err
		}
	}
	return nil
}

func (c *Checker) record(ctx context.Context, date cdml.Date) (Day, error) {
	day, e, err := c.view(ctx, date)
	if err != nil {
		return Day{}, err
	}
	if e.totals.HasUnsaved() {
		e.unsaved = append(e.unsaved, e.totals.Save)
	}
	for _, save := range e.unsaved {
		if err := c.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) error { return save(ctx, tx) }); err != nil {
			return Day{}, fmt.Errorf("storing the totals of %s: %w", date, err)
		}
	}
	mayStillCome := c.now().Before((date + 1).Time().Add(silenceGrace))
	var messages []diag.Message
	for _, control := range day.OpenControls() {
		if !mayStillCome || !day.awaitsFileFor(control) {
			messages = append(messages, control.Message())
		}
	}
	return day, c.store.MessageLog().Replace(ctx, store.Scope{Date: date, Step: store.ControlsStep}, messages)
}

// awaitsFileFor reports whether a file that has not come yet may clear a control. A member's
// report can be several files, and each evening would otherwise bring an alert between the first and the last.
func (d Day) awaitsFileFor(c Control) bool {
	if !slices.Contains([]Name{Silent, RollForward, Suspense, Break}, c.Name) {
		return false
	}
	return slices.ContainsFunc(d.Statuses, func(s Status) bool {
		return s.Sender == c.Sender && (len(s.Missing) > 0 || s.countControls(Silent) > 0)
	})
}
