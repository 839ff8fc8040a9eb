package web

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

const (
	messagesOnBoard = 8
	controlsOnBoard = 8
)

// boardDate returns the date in the URL. Without one, it returns the latest date with reports, or else the latest
// with files, or else today.
func boardDate(r *request) (date cdml.Date, withReports []cdml.Date, err error) {
	withReports, err = r.app.Reports.Dates(r.Context(), store.Period{})
	if err != nil {
		return 0, nil, err
	}
	date, err = dateOf(r.query.Get("date"))
	if date != 0 || err != nil {
		return date, withReports, err
	}
	if len(withReports) > 0 {
		return withReports[len(withReports)-1], withReports, nil
	}
	archival, err := r.app.Reports.Archival(r.Context())
	if err != nil {
		return 0, nil, err
	}
	date, err = r.app.Files.LastDate(r.Context())
	return max(cmp.Or(date, r.app.Clock.Today()), archival.FirstKept), nil, err
}

type boardData struct {
	controls.Day
	CCPs           []ccpVerdicts
	All            []offer // the actions for all CCPs
	Open, Waived   []controlView
	MoreControls   int
	Submissions    []store.Submission
	Earlier, Later cdml.Date // the nearest dates with reports
	Cutoff         string
	Due, Reported  int // client accounts
	Acknowledge    *acknowledgement
	MoreMessages   int
	isOperator     bool
}

// fileList is some files of the board, with the link that withdraws each.
type fileList []fileItem

type fileItem struct {
	store.File
	Withdraw string
}

// FileList returns some of the date's files, with those that are refused or waiting first.
func (d boardData) FileList(files []store.File) (list fileList) {
	for _, f := range files {
		list = append(list, fileItem{f, when(d.isOperator, withdrawLink(f, d.Figures))})
	}
	rank := map[store.FileStatus]int{store.Refused: -2, store.Pending: -1}
	slices.SortStableFunc(list, func(x, y fileItem) int { return cmp.Compare(rank[x.Status], rank[y.Status]) })
	return list
}

func (d *boardData) addControls() {
	for _, c := range d.Controls {
		switch {
		case c.IsOpen() && len(d.Open) < controlsOnBoard:
			d.Open = append(d.Open, controlView{c})
		case !c.IsOpen() && len(d.Waived) < controlsOnBoard:
			d.Waived = append(d.Waived, controlView{c})
		default:
			d.MoreControls++
		}
	}
}

func boardPage(r *request) error {
	date, dates, err := boardDate(r)
	if err != nil {
		return err
	}
	day, err := r.app.Controls.Day(r.Context(), date)
	if err != nil {
		return err
	}
	submissions, err := r.app.Reports.Submissions(r.Context(), date)
	if err != nil {
		return err
	}
	coverage, err := r.app.Coverage.Lines(r.Context(), date)
	if err != nil {
		return err
	}
	tables, err := boardTables(r.Context(), r.app, day)
	if err != nil {
		return err
	}
	proposals, err := proposalsTable(r, store.On(date))
	if err != nil {
		return err
	}
	tables = append(tables, proposals)
	d := boardData{Day: day, Submissions: submissions, Acknowledge: r.acknowledgement(), Cutoff: untilCutoff(date, r.app.Clock.Now())}
	d.Due, d.Reported = collateral.CountAccounts(coverage)
	d.isOperator = r.user.role == operator
	pays := r.app.Config.Settlement.Pays()
	d.CCPs = verdictsByCCP(day, pays)
	if len(d.CCPs) > 1 {
		d.All = offers(day, "", pays)
	}
	d.addControls()
	for _, other := range dates {
		if other < date {
			d.Earlier = other
		} else if other > date && d.Later == 0 {
			d.Later = other
		}
	}
	d.MoreMessages = len(d.Messages) - messagesOnBoard
	d.Messages = d.Messages[:min(len(d.Messages), messagesOnBoard)]
	return r.show(page{template: "board", Title: date.Time().Format("Monday 2006-01-02"), Section: "/", Date: date, Data: d, Tables: tables, Refresh: true})
}

func boardTables(ctx context.Context, a *app.App, day controls.Day) ([]*table, error) {
	tables, err := cashTables(ctx, a, day.Date, "")
	if err != nil {
		return nil, err
	}
	called, err := a.Listings.Calls(ctx, query.Query{Filter: store.Filter{Period: store.On(day.Date)}})
	if err != nil {
		return nil, err
	}
	// The table of cash has the variation already.
	margin := slices.DeleteFunc(called.Calls, func(c calls.Call) bool { return !c.IsForBalance() })
	return append(tables, &table{
		Key: "calls", Title: "Margin calls, after collateral", Size: 15, links: callLink, Empty: "No margin is booked for this date.",
		Note:   "A positive amount is received by the firm. A blank one is not called, because the collateral is not known.",
		source: marginCallFields.Slice("calls", margin),
	}), nil
}

var marginCallFields = query.CallFields.Showing("party", "ccp", "segregation", "currency", "requirement", "held", "in_flight", "amount")

// cashTables returns the verified and the provisional cash of a date, for one CCP or, if that is "", for all.
func cashTables(ctx context.Context, a *app.App, date cdml.Date, ccp string) ([]*table, error) {
	cashLink := func(line row, column string) string {
		return when(column == "net", link("/transfers", "date", date.String(), "ccp", line.get("ccp"), "currency", line.get("currency"),
			"segregation", line.get("segregation"), "settle-date", line.get("settle_date"), "q", line.get("member")))
	}
	tables := []*table{
		{Key: "cash", Title: "Cash to pay and receive", Size: 30, links: cashLink, Empty: "No verified cash settles for this date."},
		{Key: "provisional", Title: "Provisional cash, not to be paid yet", Size: 30, links: cashLink},
	}
	for i, status := range []store.TransferStatus{store.Verified, store.Provisional} {
		payments, err := a.Transfers.Payments(ctx, date, status)
		if err != nil {
			return nil, err
		}
		payments = slices.DeleteFunc(payments, func(p booking.Payment) bool { return ccp != "" && p.CCP != ccp })
		tables[i].source = query.CashFields.Slice(tables[i].Key, booking.CashLines(payments))
	}
	return tables, nil
}

func untilCutoff(date cdml.Date, now time.Time) string {
	left := cvr.Cutoff(date).Sub(now)
	if left < 0 {
		return "The cutoff, 20:00 in New York, has passed."
	}
	return fmt.Sprintf("%d h %02d min to the cutoff, 20:00 in New York.", int(left.Hours()), int(left.Minutes())%60)
}
