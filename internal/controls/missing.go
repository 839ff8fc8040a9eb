package controls

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// recentDays is for how many business days a member's last report is remembered, and how many reports make a habit.
const recentDays = 5

// gaps finds the business days between a sender's previous report and this one.
func gaps(ctx context.Context, e *evidence) ([]Control, error) {
	var raised []Control
	for _, s := range e.reporting {
		previous, err := e.previousReport(ctx, s)
		if err != nil {
			return nil, err
		}
		if previous.ID == 0 {
			continue
		}
		skipped := e.businessDays(s, previous.Date, e.date-1)
		if len(skipped) == 0 {
			continue
		}
		var names []string
		for _, day := range skipped {
			names = append(names, day.String())
		}
		raised = append(raised, Control{Sender: s, Name: Gap, Earlier: skipped[0], figures: fmt.Sprint(skipped),
			Text: fmt.Sprintf("There is no trade report for %s, so that cash is not booked. "+
				"Get the files from the CCP. If the CCP was closed, list the day under expect, holidays, or waive this.", someOf(names))})
	}
	return raised, nil
}

// silent finds the senders that have reported lately, and have not sent today what they usually do.
func silent(ctx context.Context, e *evidence) ([]Control, error) {
	lastReport := map[store.Sender]cdml.Date{}
	for _, d := range e.deliveries {
		if d.Trades && d.Member != "" {
			lastReport[d.Sender] = d.Date
		}
	}
	var raised []Control
	for s, last := range lastReport {
		if !e.Expected.IsBusinessDay(s, e.date) || len(e.businessDays(s, last, e.date)) >= recentDays {
			continue
		}
		if last < e.date {
			raised = append(raised, Control{Sender: s, Name: Silent, Earlier: last, silence: store.Fingerprint("silence", s.String(), last.String()),
				Text: fmt.Sprintf("No trade report has come for this date. The last one is of %s. "+
					"Wait for it, or ask the CCP. If the member has left, waive this until it reports again.", last)})
			continue
		}
		lacking, err := lackingKinds(ctx, e, s)
		if err != nil {
			return nil, err
		}
		for _, token := range lacking {
			raised = append(raised, Control{Sender: s, Name: Silent, figures: token,
				Text: fmt.Sprintf("A %s file is missing for this date, although it came on each of several days before. "+
					"Wait for it, or ask the CCP. If there is none today, waive this.", token)})
		}
	}
	return raised, nil
}

// lackingKinds returns the kinds of file that a sender usually sends, and of which it has sent fewer on this date.
func lackingKinds(ctx context.Context, e *evidence, s store.Sender) ([]string, error) {
	dates, err := e.db.Reports.ReportDatesBefore(ctx, s, e.date, 2*recentDays-1)
	if err != nil || len(dates) < 2 {
		return nil, err
	}
	deliveries, err := e.db.Reports.Deliveries(ctx, store.Period{From: dates[len(dates)-1], To: e.date}, s)
	if err != nil {
		return nil, err
	}
	counts := map[string]fileCounts{}
	for _, d := range deliveries {
		if counts[d.Token] == nil {
			counts[d.Token] = fileCounts{}
		}
		counts[d.Token][d.Date]++
	}
	var lacking []string
	for token, count := range counts {
		if count.isShort(e.date, dates) && !e.Folders.ComesOnEvent(s.CCP, token) {
			lacking = append(lacking, token)
		}
	}
	return lacking, nil
}

// fileCounts are how many files of a kind came on each date. A member may get one for each of its clients.
type fileCounts map[cdml.Date]int

// isShort reports whether a date has fewer files than each of the last report dates, which come latest first.
// Files that came on five dates running are missed on the next five, and not only on the first.
func (c fileCounts) isShort(date cdml.Date, before []cdml.Date) bool {
	hasNoMore := func(other cdml.Date) bool { return c[other] <= c[date] }
	since := slices.IndexFunc(before, func(other cdml.Date) bool { return !hasNoMore(other) })
	if since < 0 || (since > 0 && len(before) < since+recentDays) {
		return false
	}
	return !slices.ContainsFunc(before[since:min(since+recentDays, len(before))], hasNoMore)
}
