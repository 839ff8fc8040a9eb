package controls

import (
	"context"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// LookBack is how many days before a date its controls read. That always spans five business days.
const LookBack = 21

// evidence is what the checks of one date share.
type evidence struct {
	db   *store.Reader
	date cdml.Date
	Sources
	totals *totals.Reader

	files   []store.File
	batches []store.Batch
	// deliveries are those of the date and of the days just before it.
	deliveries []store.Delivery
	versions   []store.Version // all of the end of day
	// reporting are the senders that have a trade report on the date.
	reporting []store.Sender
	// unsaved are results that took long to work out, and that the store does not have yet.
	unsaved []func(context.Context, *store.Tx) error
}

func readEvidence(ctx context.Context, db *store.Reader, date cdml.Date, sources Sources) (*evidence, error) {
	e := &evidence{db: db, date: date, Sources: sources, totals: totals.NewReader(db)}
	var err error
	e.files, err = db.Inbox.FilesOn(ctx, date)
	if err != nil {
		return nil, err
	}
	e.batches, err = db.Parts.Batches(ctx, store.Cycle{Date: date})
	if err != nil {
		return nil, err
	}
	e.deliveries, err = db.Reports.Deliveries(ctx, store.Period{From: date - LookBack, To: date}, store.Sender{})
	if err != nil {
		return nil, err
	}
	e.versions, err = store.Collect(db.Reports.Versions(ctx, store.On(date)))
	if err != nil {
		return nil, err
	}
	e.versions = slices.DeleteFunc(e.versions, func(v store.Version) bool { return v.Intraday })
	e.deliveries = slices.DeleteFunc(e.deliveries, func(d store.Delivery) bool { return sources.Folders.IsCollateral(d.CCP) })
	for _, d := range e.deliveries {
		if d.Date == date && d.Trades && !slices.Contains(e.reporting, d.Sender) {
			e.reporting = append(e.reporting, d.Sender)
		}
	}
	return e, nil
}

// latest returns the date's latest version of a type, or the zero value.
func (e *evidence) latest(kind cdml.Kind) store.Version {
	for _, v := range slices.Backward(e.versions) {
		if v.Kind == kind {
			return v
		}
	}
	return store.Version{}
}

// today returns the totals of the date's latest version of a type.
func (e *evidence) today(ctx context.Context, kind cdml.Kind) (totals.Report, error) {
	if latest := e.latest(kind); latest.ID != 0 {
		return e.totals.Report(ctx, latest)
	}
	return totals.Report{}, nil
}

// previousReport returns a sender's last trade report before the date, or the zero value.
func (e *evidence) previousReport(ctx context.Context, s store.Sender) (store.Version, error) {
	dates, err := e.db.Reports.ReportDatesBefore(ctx, s, e.date, 1)
	if err != nil || len(dates) == 0 {
		return store.Version{}, err
	}
	return e.db.Reports.LatestVersion(ctx, store.Cycle{Date: dates[0]}, cdml.TV)
}

// businessDays returns a sender's business days after one date and up to another.
func (e *evidence) businessDays(s store.Sender, after, upTo cdml.Date) []cdml.Date {
	var days []cdml.Date
	for day := after + 1; day <= upTo; day++ {
		if e.Expected.IsBusinessDay(s, day) {
			days = append(days, day)
		}
	}
	return days
}

// sendersOf returns whose a file is. A sender with an empty field stands for all that it covers.
func (e *evidence) sendersOf(f store.File) []store.Sender {
	if !e.Folders.IsCCP(f.Folder) {
		return []store.Sender{{}}
	}
	// The entries tell best, since the member in a file's name need not be that in its rows.
	isAlike := func(other store.File) bool {
		return other.Folder == f.Folder && other.Member == f.Member && (f.Member != "" || store.DirectoryOf(other.Path) == store.DirectoryOf(f.Path))
	}
	var senders []store.Sender
	for _, b := range e.batches {
		if slices.ContainsFunc(e.files, func(other store.File) bool { return isAlike(other) && slices.Contains(b.Part.Files, other.Path) }) {
			senders = append(senders, b.Part.Senders()...)
		}
	}
	if len(senders) == 0 && f.Member == "" {
		for _, d := range e.deliveries {
			if d.Directory == store.DirectoryOf(f.Path) {
				senders = append(senders, d.Sender)
			}
		}
	}
	if len(senders) == 0 {
		return []store.Sender{store.NewSender(f.Folder, f.Member)}
	}
	slices.SortFunc(senders, store.Sender.Compare)
	return slices.Compact(senders)
}

// sendersAt is sendersOf for an inbox path.
func (e *evidence) sendersAt(path string) []store.Sender {
	if i := slices.IndexFunc(e.files, func(f store.File) bool { return f.Path == path }); i >= 0 {
		return e.sendersOf(e.files[i])
	}
	folder, _, _ := strings.Cut(strings.ToUpper(path), "/")
	if !e.Folders.IsCCP(folder) {
		folder = ""
	}
	return []store.Sender{{CCP: folder}}
}
