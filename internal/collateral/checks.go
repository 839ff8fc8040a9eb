package collateral

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/spelling"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// checkOmissions refuses a complete file that would report a client as holding nothing,
// and any file that gives a client's value to another spelling of its account.
func checkOmissions(ctx context.Context, db *store.Reader, s store.Submission, house houseAccounts) error {
	required, err := latestRequirements(ctx, db, s.Date, s.Kind, s.Firm)
	if err != nil {
		return err
	}
	if err := checkSpellings(s.Reports, required); err != nil || s.Partial {
		return err
	}
	sent, err := db.Outbox.SubmissionsInForce(ctx, s.Kind, s.Firm, s.BusinessDate)
	if err != nil {
		return err
	}
	valued := cvr.ValuedHolders{}
	for _, earlier := range sent {
		valued.Apply(earlier.Reports, !earlier.Partial)
	}
	// A house account that was reported by mistake cannot be given a zero, so leaving it out is the way to correct that.
	maps.DeleteFunc(valued, func(holder cvr.Holder, _ bool) bool { return house[holder.Account] != "" })
	var omitted []string
	for _, o := range cvr.Omissions(s.Reports, cvr.Owing(required), valued) {
		reason := ", to which an earlier report gave a value"
		if o.Owes {
			reason = ", which has a margin requirement"
		}
		omitted = append(omitted, o.String()+reason)
	}
	if len(omitted) == 0 {
		return nil
	}
	return diag.Refusef("no report is written, since a complete one would tell %s that these accounts hold nothing: %s. "+
		"Add them to the sheet, with a zero if that is so, or write a partial report", s.Kind.CCP(), strings.Join(omitted, "; "))
}

func checkSpellings(reports []cvr.Report, required []*cdml.Margin) error {
	var known spelling.Known
	for _, margin := range required {
		known.Add(margin.Account.ID)
	}
	for _, report := range reports {
		if err := known.Check(report.Account); err != nil {
			return diag.Refusef("no report is written, since the CCP does not have the account %s: %v", report.Account, err)
		}
	}
	return nil
}

// checkOrder refuses values that would replace those of a later date. Earlier are the submissions
// for the same business date. A replay is sent to nobody, so it replaces nothing.
func checkOrder(s store.Submission, earlier []store.Submission) error {
	for _, e := range slices.Backward(earlier) {
		if !s.Replay && !e.Replay && e.Date > s.Date {
			return diag.Refusef("no report is written, since %s has the values of %s, and the older ones of %s would replace them at %s. "+
				"Correct the sheet of %[2]s, and report that date", e.Path, e.Date, s.Date, s.Kind.CCP())
		}
	}
	return nil
}

// latestIMVersions returns the latest IM version of each cycle of a date, the newer first.
func latestIMVersions(ctx context.Context, db *store.Reader, date cdml.Date) ([]store.Version, error) {
	var versions []store.Version
	for _, intraday := range []bool{false, true} {
		version, err := store.OrZero(db.Reports.LatestVersion(ctx, store.Cycle{Date: date, Intraday: intraday}, cdml.IM))
		if err != nil {
			return nil, err
		}
		if version.ID != 0 {
			versions = append(versions, version)
		}
	}
	slices.SortFunc(versions, func(a, b store.Version) int { return b.Version - a.Version })
	return versions, nil
}

// latestRequirements returns a firm's client margins from the last date, up to the
// given one, that has any. It looks back because the margin file of the day seldom arrives before the cutoff. An
// account that is in both cycles is returned twice, from the newer version first.
func latestRequirements(ctx context.Context, db *store.Reader, date cdml.Date, kind cvr.Kind, firm string) (margins []*cdml.Margin, err error) {
	dates, err := db.Reports.Dates(ctx, store.Period{To: date})
	if err != nil {
		return nil, err
	}
	for _, day := range slices.Backward(dates) {
		versions, err := latestIMVersions(ctx, db, day)
		if err != nil {
			return nil, err
		}
		for _, version := range versions {
			more, err := cvr.Requirements(db.Reports.Entries(ctx, version.ID), kind, firm)
			if err != nil {
				return nil, err
			}
			margins = append(margins, more...)
		}
		if len(margins) > 0 {
			break
		}
	}
	return margins, nil
}
