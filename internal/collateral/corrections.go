package collateral

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// collateralTokens are the file tokens of the firm's collateral sheet and of a live FIXML file.
var collateralTokens = []string{"COLLATERAL", "CVR"}

// isCollateralOf reports whether a file may have values for a submission. A file with no date may be for any.
func isCollateralOf(s store.Submission, f store.File) bool {
	return slices.Contains(collateralTokens, f.Token) && (f.Member == "" || strings.EqualFold(f.Member, s.Firm)) && (f.Date == 0 || f.Date == s.Date)
}

// checkCorrections refuses a report while a file of the firm's collateral is not in the cycle that the values are
// from. Waiting are the files in the inbox that have not been taken in.
func checkCorrections(ctx context.Context, db *store.Reader, s store.Submission, cycle store.Cycle, waiting []store.File) error {
	run := "`cdmlgate run --date " + s.Date.String() + "`"
	for _, f := range waiting {
		if isCollateralOf(s, f) {
			return notTakenIn(f, "waits in the inbox", run)
		}
	}
	if cycle.Intraday {
		run = strings.TrimSuffix(run, "`") + " --intraday`"
	}
	files, err := store.Collect(db.Inbox.Files(ctx, store.Filter{Period: store.On(s.Date)}))
	if err != nil {
		return fmt.Errorf("listing the files of %s: %w", s.Date, err)
	}
	batches, err := db.Parts.Batches(ctx, cycle)
	if err != nil {
		return fmt.Errorf("reading what was translated for %s: %w", cycle, err)
	}
	for _, f := range slices.Backward(files) {
		if !isCollateralOf(s, f) {
			continue
		}
		isTranslated := slices.ContainsFunc(batches, func(b store.Batch) bool { return b.Part.IsFrom(f) })
		switch {
		case f.Status == store.Refused && f.Present:
			return diag.Refusef("no report is written, since %s is refused and the report would lack its values. "+
				"Correct or remove the file, run %s, and report again", f.Path, run)
		case f.Status == store.Pending, f.Status == store.Accepted && !isTranslated:
			return notTakenIn(f, "is archived but not translated", run)
		case f.Status == store.Withdrawn && slices.ContainsFunc(batches, func(b store.Batch) bool { return slices.Contains(b.Part.Arrivals, f.ID) }):
			return notTakenIn(f, "is withdrawn but its values are still in the IM report", run)
		}
	}
	return nil
}

func notTakenIn(f store.File, state, run string) error {
	refusal := diag.Refusef("no report is written, since %s %s. Run %s, and report again", f.Path, state, run)
	// A file whose date is not known yet may never bring a run of this date.
	if f.Date == 0 {
		return refusal
	}
	return notYetError{refusal}
}
