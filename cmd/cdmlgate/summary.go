package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

// maxListed is how many files or margin requirements a summary names.
const maxListed = 30

// printOutcome prints a summary of each cycle, and then the messages. The summary has the figures if booked is
// set.
func (c *cli) printOutcome(ctx context.Context, a *app.App, outcome pipeline.Outcome, err error, booked bool) error {
	for i := 0; i < len(outcome.Cycles) && err == nil; i++ {
		if i > 0 {
			fmt.Fprintln(c.stdout)
		}
		err = summarize(ctx, c.stdout, a, outcome.Cycles[i], booked)
	}
	if !outcome.Bank.IsEmpty() {
		fmt.Fprint(c.stdout, choose(len(outcome.Cycles) > 0, "\n", ""))
		summarizeBank(c.stdout, outcome.Bank)
	}
	return cmp.Or(err, c.report(append(outcome.AllMessages(), openControls(outcome)...)))
}

// openControls returns the controls that a run has left open, as warnings.
func openControls(outcome pipeline.Outcome) []diag.Message {
	var open diag.Limited
	for _, cycle := range outcome.Cycles {
		if cycle.Intraday {
			continue
		}
		for _, control := range cycle.Day.OpenControls() {
			open.Add(control.Message())
		}
	}
	return open.Messages()
}

// report prints messages on standard error. It returns errReported if one of them is an error.
func (c *cli) report(messages []diag.Message) error {
	for _, m := range messages {
		fmt.Fprintf(c.stderr, "%s: %s\n", m.Level, listing.Printable(m.Error()))
	}
	if diag.HasError(messages) {
		return errReported
	}
	return nil
}

func summarize(ctx context.Context, w io.Writer, a *app.App, c pipeline.CycleOutcome, booked bool) error {
	title := c.Date.Time().Format("Monday 2006-01-02, ") + choose(c.Intraday, "intraday", "end of day")
	fmt.Fprintf(w, "%s\n%s\n", title, strings.Repeat("=", len(title)))
	summarizeFiles(w, c.Files)
	if len(c.Versions) > 0 {
		fmt.Fprintln(w, "\nReports")
	}
	for _, v := range c.Versions {
		entries := choose(v.Kind == "tv", "trade", "account")
		fmt.Fprintf(w, "  %s version %d (%s), %s\n", strings.ToUpper(string(v.Kind)), v.Version.Version,
			choose(v.New, "new", "unchanged"), count(int(v.Entries), entries))
	}
	if booked {
		if err := summarizeBooks(ctx, w, a, c); err != nil {
			return err
		}
	}
	for i, report := range c.CVRs {
		if i == 0 {
			fmt.Fprintln(w, "\nCollateral Value Reports")
		}
		fmt.Fprintf(w, "  %-10s  %s (%s)\n", choose(report.Unchanged, "unchanged", "written"), report.Path, query.Totals(report.Submission))
	}
	if !c.Intraday {
		if err := printSection(w, "Verdicts", query.StatusFields[1:], c.Day.Statuses); err != nil {
			return err
		}
	}
	levels := map[diag.Level]int{}
	for _, m := range c.Messages {
		levels[m.Level]++
	}
	open := len(c.Day.OpenControls())
	fmt.Fprintf(w, "\n%s, %s%s\n", count(levels[diag.Error], "error"), count(levels[diag.Warning], "warning"),
		choose(open > 0 && !c.Intraday, ", "+count(open, "open control"), ""))
	return nil
}

func summarizeFiles(w io.Writer, files []translate.File) {
	if len(files) == 0 {
		return
	}
	fmt.Fprintln(w, "\nFiles")
	unlisted := 0
	for i, f := range files {
		status := string(f.Status)
		if f.Status == store.Accepted && !f.Changed {
			status = "unchanged"
		}
		if i < maxListed || f.Status == store.Refused {
			fmt.Fprintf(w, "  %-10s  %s\n", status, listing.Printable(f.Path))
		} else {
			unlisted++
		}
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "  and %d more: see `cdmlgate files`\n", unlisted)
	}
}

func summarizeBooks(ctx context.Context, w io.Writer, a *app.App, c pipeline.CycleOutcome) error {
	fmt.Fprintf(w, "\nBooks\n  %s\n", describeChanges(c.Changes))
	if err := printSection(w, "Adjusted", query.DifferenceFields[1:], c.Adjusted); err != nil {
		return err
	}
	for _, status := range []store.TransferStatus{store.Verified, store.Provisional} {
		if c.Intraday || (status == store.Provisional && isAllVerified(c.Day.Statuses)) {
			break
		}
		payments, err := a.Transfers.Payments(ctx, c.Date, status)
		if err != nil {
			return err
		}
		title := choose(status == store.Verified, "Cash", "Provisional cash, not to be paid yet")
		if err := printSection(w, title, query.CashFields, booking.CashLines(payments)); err != nil {
			return err
		}
	}
	calls, err := a.Exposures.WithMarginCall(ctx, c.Cycle)
	if err != nil {
		return err
	}
	if err := printSection(w, "Margin required, before collateral (negative: by the CCP)", query.MarginCallFields, calls[:min(len(calls), maxListed)]); err != nil {
		return err
	}
	if len(calls) > maxListed {
		fmt.Fprintf(w, "  and %d more: see `cdmlgate exposures`\n", len(calls)-maxListed)
	}
	return nil
}

// isAllVerified reports false if there are no statuses to tell.
func isAllVerified(statuses []controls.Status) bool {
	return len(statuses) > 0 && !slices.ContainsFunc(statuses, func(s controls.Status) bool { return s.Provisional > 0 })
}

func describeChanges(c booking.Changes) string {
	var parts []string
	for _, change := range []struct {
		n          int
		noun, verb string
	}{
		{c.Booked, "transfer", "booked"}, {c.Canceled, "transfer", "cancelled"}, {c.Verified, "transfer", "verified"},
		{c.Held, "transfer", "made provisional"}, {c.Marked, "exposure", "marked"},
	} {
		if change.n > 0 {
			parts = append(parts, count(change.n, change.noun)+" "+change.verb)
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing changed")
}

// printSection prints an indented table under a title, unless it has no rows.
func printSection[T any](w io.Writer, title string, fields listing.Fields[T], rows []T) error {
	if len(rows) == 0 {
		return nil
	}
	var table bytes.Buffer
	if err := listing.Write(&table, listing.TableFormat, fields.Slice(title, rows)); err != nil {
		return err
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for line := range strings.Lines(table.String()) {
		fmt.Fprint(w, "  ", line)
	}
	return nil
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
