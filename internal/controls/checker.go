package controls

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/variation"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Sources are what the controls read besides the store.
type Sources struct {
	Folders   *inbox.Folders
	Receiver  *inbox.Receiver
	Expected  *inbox.Expected
	Listed    *listed.Books
	Variation *variation.Checker
}

// Checker works out the controls and the verdicts of a date.
type Checker struct {
	store   *store.Store
	sources Sources
	breaks  breakChecker
	now     func() time.Time
}

// New returns a checker. Build names the release.
func New(db *store.Store, sources Sources, cfg *config.Config, build string, now func() time.Time) *Checker {
	breaks := breakChecker{listed: sources.Listed, variation: sources.Variation, tolerance: cfg.Breaks,
		isFunded: len(cfg.OTC.Funding) > 0, settings: build + " " + cfg.Digest}
	return &Checker{db, sources, breaks, now}
}

// Day is the state of a date.
type Day struct {
	Date     cdml.Date
	Statuses []Status  // by CCP and member
	Controls []Control // the waived ones too
	// Messages are the open errors and then the open warnings, without those of the controls.
	Messages []store.Message
	// OtherFiles are the files that are no CCP's, such as the firm's collateral sheet.
	OtherFiles  []store.File
	Versions    []store.Version // the latest of each type at the end of day
	Differences []store.Difference
	// Figures stands for the figures of the date, as in [booking.Seen].
	Figures string
}

// OpenControls returns the controls that are not waived.
func (d Day) OpenControls() []Control {
	return slices.DeleteFunc(slices.Clone(d.Controls), func(c Control) bool { return !c.IsOpen() })
}

// Day returns the controls and the verdicts of a date. It changes nothing, and waits for no writer.
func (c *Checker) Day(ctx context.Context, date cdml.Date) (Day, error) {
	day, _, err := c.view(ctx, date)
	return day, err
}

// DayIn is [Checker.Day] within a caller's transaction. Waiting is what [inbox.Receiver.Waiting] gave before that began.
func (c *Checker) DayIn(ctx context.Context, db *store.Reader, date cdml.Date, waiting []store.File) (Day, error) {
	day, _, err := c.read(ctx, db, date, waiting)
	return day, err
}

func (c *Checker) view(ctx context.Context, date cdml.Date) (day Day, e *evidence, err error) {
	// The inbox comes first. A file that is taken in meanwhile is then seen in both places, and never in neither.
	waiting, err := c.sources.Receiver.Waiting(ctx, date)
	if err != nil {
		return Day{}, nil, err
	}
	err = c.store.View(ctx, func(db *store.Reader) (err error) {
		day, e, err = c.read(ctx, db, date, waiting)
		return err
	})
	if err != nil {
		return Day{}, nil, fmt.Errorf("checking %s: %w", date, err)
	}
	return day, e, nil
}

func (c *Checker) read(ctx context.Context, db *store.Reader, date cdml.Date, waiting []store.File) (Day, *evidence, error) {
	if err := db.Archivals.RefuseArchived(ctx, date); err != nil {
		return Day{}, nil, err
	}
	e, err := readEvidence(ctx, db, date, c.sources)
	if err != nil {
		return Day{}, nil, err
	}
	controls, err := c.raise(ctx, e)
	if err != nil {
		return Day{}, nil, err
	}
	day, err := judge(ctx, e, controls, waiting)
	return day, e, err
}

// raise runs every check, and gives each control its id and its waiver.
func (c *Checker) raise(ctx context.Context, e *evidence) ([]Control, error) {
	var all []Control
	for _, check := range []func(context.Context, *evidence) ([]Control, error){
		rollForward, gaps, silent, shrunk, lostMargins, duplicateTrades, duplicatePayments, findings, suspense, c.breaks.check, adjustments,
	} {
		raised, err := check(ctx, e)
		if err != nil {
			return nil, err
		}
		all = append(all, raised...)
	}
	var names []string
	for i := range all {
		all[i].Date = e.date
		all[i].ID = all[i].makeID()
		names = append(names, all[i].waiverName())
		if all[i].CanLast() {
			names = append(names, all[i].silence)
		}
	}
	waivers, err := e.db.Controls.Waivers(ctx, names)
	if err != nil {
		return nil, err
	}
	for i, control := range all {
		if w, found := waivers[control.waiverName()]; found {
			all[i].Waiver = &w
		} else if w, found := waivers[control.silence]; found && w.Date <= e.date {
			all[i].Waiver = &w
		}
	}
	slices.SortFunc(all, Control.compare)
	return slices.CompactFunc(all, func(a, b Control) bool { return a.ID == b.ID }), nil
}

// Explain returns a control with the trades behind it, if it has any.
func (c *Checker) Explain(ctx context.Context, id string) (Control, []Trade, error) {
	date, err := DateOf(id)
	if err != nil {
		return Control{}, nil, err
	}
	day, err := c.Day(ctx, date)
	if err != nil {
		return Control{}, nil, err
	}
	i := slices.IndexFunc(day.Controls, func(c Control) bool { return c.ID == id })
	if i < 0 {
		return Control{}, nil, store.NotFoundf("%s", gone(id, date))
	}
	control := day.Controls[i]
	if !control.HasTrades() {
		return control, nil, nil
	}
	trades, err := control.trades(ctx, c.store.Reader)
	return control, trades, err
}

func gone(id string, date cdml.Date) string {
	return fmt.Sprintf("there is no control %s. It may have cleared, or its figures may have changed; see `cdmlgate controls --date %s`", id, date)
}

// Dates returns the dates of a period that may have a verdict: those with a file or a report, and those that a report has skipped.
func (c *Checker) Dates(ctx context.Context, period store.Period) ([]cdml.Date, error) {
	archival, err := c.store.Archivals.Last(ctx)
	if err != nil {
		return nil, err
	}
	known, err := c.store.Inbox.DatesWithFiles(ctx, archival.Kept(period))
	if err != nil || len(known) == 0 {
		return nil, err
	}
	var dates []cdml.Date
	for i, date := range known {
		dates = append(dates, date)
		end := date
		if i+1 < len(known) {
			end = known[i+1] - 1
		}
		for skipped := date + 1; skipped <= min(end, date+LookBack); skipped++ {
			dates = append(dates, skipped)
		}
	}
	return dates, nil
}
