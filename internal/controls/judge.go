package controls

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// judgement collects what bears on the verdicts of a date. Each fact is for a selection of senders.
type judgement struct {
	*evidence
	day   Day
	facts []fact
}

type fact struct {
	selection store.Sender
	apply     func(*Status)
}

func (j *judgement) add(apply func(*Status), selections ...store.Sender) {
	for _, selection := range selections {
		j.facts = append(j.facts, fact{selection, apply})
	}
}

// judge gives each sender its status. Waiting are the files in the inbox that have not been taken in.
func judge(ctx context.Context, e *evidence, controls []Control, waiting []store.File) (Day, error) {
	j := &judgement{evidence: e, day: Day{Date: e.date, Controls: controls}}
	for _, d := range e.deliveries {
		if d.Date == e.date {
			j.add(func(*Status) {}, d.Sender)
		}
	}
	for _, c := range controls {
		if c.IsOpen() {
			j.add(func(s *Status) { s.Controls = append(s.Controls, c) }, c.Sender)
		}
	}
	j.addFiles(waiting)
	for _, read := range []func(context.Context) error{j.addMissing, j.addMessages, j.addBooks, j.addUnbooked} {
		if err := read(ctx); err != nil {
			return Day{}, err
		}
	}
	closings, err := e.db.Books.Closings(ctx, e.date)
	if err != nil {
		return Day{}, err
	}
	for _, sender := range j.senders() {
		status := Status{Date: e.date, Sender: sender, Closing: closings.Of(sender)}
		for _, f := range j.facts {
			if f.selection.Covers(sender) {
				f.apply(&status)
			}
		}
		j.day.Statuses = append(j.day.Statuses, status)
	}
	j.day.Figures, err = e.db.Controls.Figures(ctx, store.Cycle{Date: e.date})
	return j.day, err
}

// senders returns those that any fact names. A CCP stands without a member only if none of its members is known.
func (j *judgement) senders() []store.Sender {
	named, hasMember := map[store.Sender]bool{}, map[string]bool{}
	for _, f := range j.facts {
		named[f.selection] = true
		hasMember[f.selection.CCP] = hasMember[f.selection.CCP] || f.selection.Member != ""
	}
	maps.DeleteFunc(named, func(s store.Sender, _ bool) bool { return s.CCP == "" || (s.Member == "" && hasMember[s.CCP]) })
	return slices.SortedFunc(maps.Keys(named), store.Sender.Compare)
}

func (j *judgement) addFiles(waiting []store.File) {
	for _, f := range slices.Concat(j.files, waiting) {
		cycle, _ := inbox.CycleOf(f)
		isTrouble := (f.Status == store.Refused && f.Present) || (f.Status == store.Pending && !cycle.Intraday)
		isOfCCP, isAccepted := j.Folders.IsCCP(f.Folder), f.Status == store.Accepted
		if !isOfCCP && (isTrouble || isAccepted) {
			j.day.OtherFiles = append(j.day.OtherFiles, f)
		}
		if isTrouble || (isAccepted && isOfCCP && !cycle.Intraday) {
			j.add(func(s *Status) { s.Files = append(s.Files, f) }, j.sendersOf(f)...)
		}
	}
}

func (j *judgement) addMissing(ctx context.Context) error {
	missing, err := j.Expected.Missing(ctx, j.db, j.date)
	for _, m := range missing {
		selection := store.NewSender(m.CCP, m.Member)
		if !j.Folders.IsCCP(m.CCP) {
			selection = store.Sender{}
		}
		j.add(func(s *Status) { s.Missing = append(s.Missing, m) }, selection)
	}
	return err
}

func (j *judgement) addMessages(ctx context.Context) error {
	messages, err := j.db.Messages.Open(ctx, j.date)
	if err != nil {
		return err
	}
	for _, m := range messages {
		if m.Level == diag.Info || m.Step == store.ControlsStep {
			continue
		}
		j.day.Messages = append(j.day.Messages, m)
		// Of the errors with no date, only that of an unreadable file can be about this date's figures.
		if m.Level != diag.Error || (m.Date == 0 && m.Step != inbox.ScanStep) {
			continue
		}
		selections := []store.Sender{store.NewSender(m.CCP, m.Member)}
		// A collateral report may be for a CCP that sends no files. Its error names the firm, and no file.
		namesSender := m.Member != "" && m.File == ""
		if !namesSender && !j.Folders.IsCCP(m.CCP) && !slices.ContainsFunc(j.deliveries, func(d store.Delivery) bool { return d.CCP == m.CCP }) {
			selections = j.sendersAt(m.File)
		}
		j.add(func(s *Status) { s.Errors++ }, selections...)
	}
	slices.SortStableFunc(j.day.Messages, func(a, b store.Message) int { return cmp.Compare(a.Level, b.Level) })
	return nil
}

func (j *judgement) addBooks(ctx context.Context) error {
	counts, err := j.db.Books.TransferCounts(ctx, j.date)
	if err != nil {
		return err
	}
	for _, c := range counts {
		j.add(func(s *Status) { s.Provisional += c.Provisional }, store.NewSender(c.CCP, c.Member))
	}
	j.day.Differences, err = j.db.Controls.Differences(ctx, store.On(j.date), false)
	for _, d := range j.day.Differences {
		j.add(func(s *Status) { s.Differences++ }, d.Sender)
	}
	return err
}

func (j *judgement) addUnbooked(ctx context.Context) error {
	isDue, err := j.db.Queue.NeedsTranslation(ctx, store.Cycle{Date: j.date})
	if err != nil {
		return err
	}
	if isDue {
		j.add(func(s *Status) { s.Unbooked = !s.Closing.Closed }, store.Sender{})
	}
	for _, kind := range store.Kinds {
		latest := j.latest(kind)
		if latest.ID == 0 {
			continue
		}
		j.day.Versions = append(j.day.Versions, latest)
		behind, err := booking.Unbooked(ctx, j.db, latest)
		if err != nil {
			return err
		}
		// This is a fact for all, so that it names nobody: a collateral sheet alone gives its firm no verdict.
		j.add(func(s *Status) { s.Unbooked = s.Unbooked || slices.Contains(behind, s.Sender) }, store.Sender{})
	}
	return nil
}
