package inbox

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// lateStep is the step under which the errors of late files are stored.
const lateStep = "late"

// Deadlines raises an error for each expected file whose time has passed.
type Deadlines struct {
	store    *store.Store
	expected *Expected
	now      func() time.Time
}

// NewDeadlines returns the deadlines of the expected files, by a clock.
func NewDeadlines(db *store.Store, expected *Expected, now func() time.Time) *Deadlines {
	return &Deadlines{db, expected, now}
}

// Check stores and returns the errors of a date's late files.
func (d *Deadlines) Check(ctx context.Context, date cdml.Date) ([]diag.Message, error) {
	missing, err := d.expected.Missing(ctx, d.store.Reader, date)
	if err != nil {
		return nil, err
	}
	var messages []diag.Message
	for _, m := range missing {
		if !m.Due.IsZero() && d.now().After(m.Due) {
			messages = append(messages, diag.Errorf(diag.NoFile, "the %s file of %s for %s is late: it was due by %s",
				m.Token, m.Sender(), date, m.Due.Format("2006-01-02 15:04 MST")).Of(m.CCP, m.Member))
		}
	}
	return messages, d.store.MessageLog().Replace(ctx, store.Scope{Date: date, Step: lateStep}, messages)
}

// CheckRecent checks the recent dates, and any older date that has a late file already.
func (d *Deadlines) CheckRecent(ctx context.Context) ([]diag.Message, error) {
	dates, err := d.recentDates(ctx)
	if err != nil {
		return nil, fmt.Errorf("finding the dates to check for late files: %w", err)
	}
	var messages []diag.Message
	for _, date := range dates {
		late, err := d.Check(ctx, date)
		if err != nil {
			return nil, err
		}
		messages = append(messages, late...)
	}
	return messages, nil
}

// Recheck checks only the dates that have a late file already, since a new setting may have excused it.
func (d *Deadlines) Recheck(ctx context.Context) error {
	dates, err := d.lateDates(ctx)
	for _, date := range dates {
		if _, err := d.Check(ctx, date); err != nil {
			return err
		}
	}
	return err
}

func (d *Deadlines) lateDates(ctx context.Context) (dates []cdml.Date, err error) {
	failing, err := d.store.MessageLog().ScopesWithErrors(ctx)
	for _, scope := range failing {
		if scope.Step == lateStep {
			dates = append(dates, scope.Date)
		}
	}
	return dates, err
}

// recentDates looks far enough back to span an outage, but not to before the gateway was in use.
func (d *Deadlines) recentDates(ctx context.Context) ([]cdml.Date, error) {
	const longestOutage = 14
	today := cdml.DateOf(d.now().UTC())
	reported, err := d.store.Reports.Dates(ctx, store.Period{To: today})
	if err != nil {
		return nil, err
	}
	from := today - 1
	if len(reported) > 0 {
		from = min(from, max(reported[0], today-longestOutage))
	}
	var dates []cdml.Date
	// Far to the east it is tomorrow already.
	for date := from; date <= today+1; date++ {
		dates = append(dates, date)
	}
	late, err := d.lateDates(ctx)
	return slices.Compact(slices.Sorted(slices.Values(append(dates, late...)))), err
}
