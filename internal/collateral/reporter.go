// Package collateral sets each client's collateral against its requirement, and
// writes the Collateral Value Reports (CVR) that tell the CCP of it.
package collateral

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/xsd"
)

// Reporter makes Collateral Value Reports.
type Reporter struct {
	store    *store.Store
	outbox   outbox
	receiver *inbox.Receiver
	accounts []config.Account
	clock    *Clock
}

// NewReporter returns the reporter of a home.
func NewReporter(db *store.Store, dir home.Dir, receiver *inbox.Receiver, accounts []config.Account, clock *Clock) *Reporter {
	return &Reporter{db, outbox{db, dir, clock.Now}, receiver, accounts, clock}
}

// Request says which report to make.
type Request struct {
	cvr.Heading
	Date cdml.Date
	At   time.Time // zero for now
	// Approved, if it is not zero, is the id of the IM version whose preview the person has seen.
	Approved int64

	// automatic is set for a report that the configuration asks for.
	automatic bool
	// waiting are the files in the inbox that have not been taken in.
	waiting []store.File
}

// Report is a report that was made, or that would be.
type Report struct {
	store.Submission
	Content   []byte
	Unchanged bool // an earlier file has the same values, and this is that file
	Messages  []diag.Message
}

// noCollateralError is the refusal of a date that has nothing to report.
type noCollateralError struct{ error }

func (e noCollateralError) Unwrap() error { return e.error }

// notYetError is a refusal that needs nobody's action if the report is automatic: a later run writes it.
type notYetError struct{ error }

func (e notYetError) Unwrap() error { return e.error }

// Preview returns what [Reporter.Write] would write.
func (r *Reporter) Preview(ctx context.Context, request Request) (Report, error) {
	request, err := r.withWaiting(ctx, request)
	if err != nil {
		return Report{}, err
	}
	return r.draft(ctx, r.store.Reader, request, 0)
}

// withWaiting must come before the store is read, so that a file that is taken in meanwhile is seen in one of the two.
func (r *Reporter) withWaiting(ctx context.Context, request Request) (Request, error) {
	waiting, err := r.receiver.Waiting(ctx, request.Date)
	if err != nil {
		return request, fmt.Errorf("looking for corrections in the inbox: %w", err)
	}
	request.waiting = waiting
	return request, nil
}

// Write writes a report, unless an earlier one has the same values. A report that
// fails a safety check or the schema is refused, and is not written at all.
func (r *Reporter) Write(ctx context.Context, request Request) (Report, error) {
	request, err := r.withWaiting(ctx, request)
	if err != nil {
		return Report{}, err
	}
	var report Report
	// The report is stored before its file is written, so that the store knows every file in the outbox.
	err = r.store.Update(ctx, store.OutboxLock, func(tx *store.Tx) error {
		serial, err := tx.Outbox.NextSerial(ctx)
		if err != nil {
			return fmt.Errorf("numbering the report: %w", err)
		}
		report, err = r.draft(ctx, tx.Reader, request, serial)
		if err != nil || report.Unchanged {
			return err
		}
		report.SHA256, _, err = tx.Inbox.Archive(ctx, bytes.NewReader(report.Content))
		if err != nil {
			return fmt.Errorf("archiving the report: %w", err)
		}
		return tx.Outbox.AddSubmission(ctx, report.Submission)
	})
	if err != nil || report.Written {
		return report, err
	}
	return report, r.outbox.writePending(ctx, report.Serial)
}

func (r *Reporter) draft(ctx context.Context, db *store.Reader, request Request, serial int64) (Report, error) {
	if request.At.IsZero() {
		request.At = r.clock.Now()
	}
	var report Report
	report.File = cvr.File{Heading: request.Heading, Serial: serial, Time: request.At.Truncate(time.Second)}
	report.Date = request.Date
	report.BusinessDate, report.Replay = r.clock.businessDate(request.Date, request.At)
	if err := r.collectValues(ctx, db, &report.Submission, request.waiting); err != nil {
		return report, err
	}
	if request.automatic && report.BusinessDate != report.Date {
		return report, notYetError{diag.Refusef("no report is written, since %s is not a business day of the clearing calendar. "+
			"To report its values for %s, use `cdmlgate cvr`", report.Date, report.BusinessDate)}
	}
	if request.Approved != 0 && report.VersionID > request.Approved {
		return report, diag.Refusef("the collateral has changed since the preview, so nothing is written; look at it again")
	}
	report.Messages = r.timingMessages(report.Submission)
	// Even unchanged values are checked, because the CCP's margin report may have come after they were sent.
	if err := r.checkAccounts(ctx, db, report.Submission); err != nil {
		return report, err
	}
	earlier, err := db.Outbox.SubmissionsFor(ctx, report.Kind, report.Firm, report.BusinessDate)
	if err != nil {
		return report, err
	}
	earlier = slices.DeleteFunc(earlier, func(s store.Submission) bool { return s.Test != report.Test })
	if err := checkOrder(report.Submission, earlier); err != nil {
		return report, err
	}
	if same, found := findDuplicate(report.Submission, earlier, request.automatic); found {
		report.Submission, report.Unchanged = same, true
		report.Content, err = db.Inbox.ReadArchived(ctx, same.SHA256)
		return report, err
	}
	r.outbox.assignPath(&report.Submission, earlier)
	report.Content, err = render(report.File)
	return report, err
}

func (r *Reporter) checkAccounts(ctx context.Context, db *store.Reader, s store.Submission) error {
	house, err := findHouseAccounts(ctx, db, r.accounts, s)
	if err != nil {
		return err
	}
	if err := house.check(s.Reports); err != nil {
		return err
	}
	return checkOmissions(ctx, db, s, house)
}

func render(file cvr.File) ([]byte, error) {
	var content bytes.Buffer
	if err := file.Write(&content); err != nil {
		return nil, fmt.Errorf("writing the report: %w", err)
	}
	if err := xsd.Validate(bytes.NewReader(content.Bytes()), 0); err != nil {
		return nil, diag.Refusef("the report would not be valid, so it is not written: %w", err)
	}
	return content.Bytes(), nil
}

func (r *Reporter) timingMessages(s store.Submission) []diag.Message {
	switch {
	case s.Replay:
		return []diag.Message{diag.Warnf(diag.NoFile, "the cutoffs of %s and of the next business day have passed, so this is a replay: "+
			"it goes to %s/, and is not for the CCP", s.Date, home.Replays)}
	case !r.clock.isClearingDay(s.Date):
		return []diag.Message{diag.Infof(diag.NoFile, "%s is not a business day, so the report is for %s", s.Date, s.BusinessDate)}
	case s.BusinessDate != s.Date:
		return []diag.Message{diag.Infof(diag.NoFile, "the cutoff of %s has passed, so the report is for %s", s.Date, s.BusinessDate)}
	}
	return nil
}

// collectValues fills in the account reports of a submission, and the version that they are from.
func (r *Reporter) collectValues(ctx context.Context, db *store.Reader, s *store.Submission, waiting []store.File) error {
	versions, err := latestIMVersions(ctx, db, s.Date)
	if err != nil {
		return err
	}
	versions = slices.DeleteFunc(versions, func(v store.Version) bool { return v.Intraday && s.Session == cvr.EndOfDay })
	cycle := store.Cycle{Date: s.Date, Intraday: len(versions) > 0 && versions[0].Intraday}
	if err := checkCorrections(ctx, db, *s, cycle, waiting); err != nil {
		return err
	}
	profiles, err := profilesOf(ctx, db, r.accounts, s.Heading, cycle)
	if err != nil {
		return err
	}
	if len(versions) > 0 {
		s.VersionID, s.Version = versions[0].ID, versions[0].Version
		s.Reports, err = cvr.Collect(db.Reports.Entries(ctx, s.VersionID), s.Kind, s.Firm, profiles)
	}
	switch {
	case errors.As(err, new(cvr.ValueError)):
		return diag.Refusef("no report is written: %s", strings.ReplaceAll(err.Error(), "\n", "; "))
	case err == nil && len(s.Reports) == 0:
		return noCollateralError{diag.Refusef("the IM report of %s has no collateral of the firm %s at %s; put its sheet in %s/COLLATERAL and run the date",
			s.Date, s.Firm, s.Kind.CCP(), home.Inbox)}
	}
	return err
}

// findDuplicate finds an earlier file with the same heading and values, if no later file has given other values.
// An automatic report looks only at files with its own heading. Otherwise two automatic reports could trigger each
// other for ever. Equal values of another date are no duplicate: [checkOrder] must find that this date was reported.
func findDuplicate(s store.Submission, earlier []store.Submission, automatic bool) (store.Submission, bool) {
	for _, e := range slices.Backward(earlier) {
		sameHeading := e.Heading == s.Heading
		if e.Replay != s.Replay || (automatic && !sameHeading) {
			continue
		}
		if e.Date != s.Date || !slices.EqualFunc(e.Reports, s.Reports, cvr.Report.Equal) {
			break
		}
		if sameHeading {
			return e, true
		}
	}
	return store.Submission{}, false
}
