package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

func runCommand(c *cli) *cobra.Command {
	var cycle store.Cycle
	command := &cobra.Command{
		Use:   "run",
		Short: "Translate and book a date, or every date with new files",
		Long: `Translate a date's files, book the reports, and print a summary. Without --date, do so
for every date with new files. A run may be repeated: it books nothing twice.`,
		Example: "  cdmlgate run\n  cdmlgate run --date 2026-03-19\n  cdmlgate run --date 2026-03-19 --intraday",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			if cycle.Date != 0 {
				outcome, err := a.Pipeline.Run(ctx, cycle)
				return c.printOutcome(ctx, a, outcome, err, true)
			}
			outcome, err := a.Pipeline.RunNew(ctx, cycle.Intraday)
			if err == nil && len(outcome.Cycles) == 0 && outcome.Bank.IsEmpty() {
				fmt.Fprintln(c.stdout, "No date has new files.")
			}
			return c.printOutcome(ctx, a, outcome, err, true)
		}),
	}
	dateFlag(command, &cycle.Date, "the report date (default: every date with new files)")
	intradayFlag(command, &cycle.Intraday)
	return command
}

func translateCommand(c *cli) *cobra.Command {
	var request translate.Request
	command := &cobra.Command{
		Use:   "translate",
		Short: "Store new CDML versions of a date",
		Long: `Archive a date's files, translate them, and store a new version of each report whose
content has changed. CDML files that lie directly in the inbox are always loaded.`,
		Example: "  cdmlgate translate --date 2026-03-19\n  cdmlgate translate --date 2026-03-19 --import-only",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			outcome, err := a.Pipeline.Translate(ctx, request)
			return c.printOutcome(ctx, a, outcome, err, false)
		}),
	}
	cycleFlags(command, &request.Cycle)
	command.Flags().BoolVar(&request.ImportOnly, "import-only", false, "run no translator, and keep what they last gave")
	command.Flags().BoolVar(&request.Force, "force", false, "make versions even if nothing has changed")
	return command
}

func processCommand(c *cli) *cobra.Command {
	request := booking.Request{Kind: "all"}
	command := &cobra.Command{
		Use:     "process",
		Short:   "Book the latest versions of a date",
		Example: "  cdmlgate process --date 2026-03-19\n  cdmlgate process --date 2026-03-19 --ccp LCH --adjust",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			if request.Kind == "all" {
				request.Kind = ""
			}
			if request.CCP != "" && !request.Adjust {
				return diag.Usagef("--ccp goes with --adjust")
			}
			if request.Adjust {
				return c.actAndSummarize(ctx, a, actions.Request{Name: actions.Adjust, Date: request.Date, Intraday: request.Intraday, CCP: request.CCP, Kind: request.Kind})
			}
			outcome, err := a.Pipeline.Process(ctx, request)
			return c.printOutcome(ctx, a, outcome, err, true)
		}),
	}
	cycleFlags(command, &request.Cycle)
	choiceFlag(command, &request.Kind, "type", "the reports to book", "im", "tv", "all")
	command.Flags().BoolVar(&request.Adjust, "adjust", false, "on a closed date, book the difference as new transfers")
	ccpFlag(command, &request.CCP, "with --adjust: only this CCP (default: all)")
	return command
}

func withdrawCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{
		Use:   "withdraw PATH",
		Short: "Take an accepted file out of a date's sources",
		Long: `Take a file out of a date's sources, and run the date without it. Removing a file from
the inbox does not do that, since sources come from the archive. PATH is as "files" lists it.`,
		Example: "  cdmlgate withdraw --date 2026-03-19 CME/IRSTR_777_20260319_EOD.csv",
		Args:    cobra.ExactArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
			path := strings.TrimPrefix(filepath.ToSlash(args[0]), home.Inbox+"/")
			return c.actAndSummarize(ctx, a, actions.Request{Name: actions.Withdraw, Date: date, Path: path})
		}),
	}
	requiredDateFlag(command, &date)
	return command
}
