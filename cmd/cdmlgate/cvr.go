package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

func cvrCommand(c *cli) *cobra.Command {
	request := collateral.Request{Heading: cvr.Heading{Kind: cvr.LSOC, Session: cvr.EndOfDay}}
	var preview bool
	command := &cobra.Command{
		Use:   "cvr",
		Short: "Write a Collateral Value Report, and print its path",
		Long: `Write a Collateral Value Report to the outbox from the date's collateral, and print its path.
The report is refused if it would leave out a client, include a house account, miss a
corrected sheet, or replace the values of a later date. If an earlier file of the date says
the same, nothing is written and that file's path is printed.`,
		Example: "  cdmlgate cvr --date 2026-03-20 --firm 4Q0\n  cdmlgate cvr --date 2026-03-20 --firm 4Q0 --session ITD --partial --preview",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			if preview {
				report, err := a.Reporter.Preview(ctx, request)
				return printCVR(c, report, string(report.Content), err)
			}
			action := actions.Request{Name: actions.CVR, Date: request.Date, Heading: request.Heading, At: request.At}
			return c.act(ctx, a, action, func(result actions.Result, err error) error {
				return printCVR(c, result.Report, a.Home.Path(result.Report.Path)+"\n", err)
			})
		}),
	}
	flags := command.Flags()
	requiredDateFlag(command, &request.Date)
	flags.Var(&funcValue{kind: "ID", set: func(text string) error {
		firm, valid := config.ParseFirm(text)
		if !valid {
			return errors.New("a firm's id has only letters and digits")
		}
		request.Firm = firm
		return nil
	}}, "firm", "the clearing firm (required)")
	must(command.MarkFlagRequired("firm"))
	choiceFlag(command, &request.Session, "session", "start of day, intraday or end of day", "SOD", "ITD", "EOD")
	choiceFlag(command, &request.Kind, "kind", "lsoc for CME, or icav for CME Clearing Europe", "lsoc", "icav")
	flags.BoolVar(&request.Partial, "partial", false, "say nothing of the accounts that are left out")
	flags.BoolVar(&request.Test, "test", false, "mark the file as a test")
	flags.BoolVar(&preview, "preview", false, "print the report instead of writing it")
	flags.Var(&funcValue{kind: "TIME", set: func(text string) (err error) {
		request.At, err = time.Parse(time.RFC3339, text)
		if err != nil {
			return errors.New("give a time with its offset, such as 2026-03-20T17:30:00-04:00")
		}
		return nil
	}}, "at", "the time of submission, which the cutoff goes by (default: now)")
	return command
}

// printCVR prints some output and the messages of a report, unless making it has failed.
func printCVR(c *cli, report collateral.Report, output string, err error) error {
	if err != nil {
		return err
	}
	if report.Unchanged {
		report.Messages = append(report.Messages, diag.Message{Level: diag.Info, Text: "nothing has changed since " + report.Name()})
	}
	_, err = io.WriteString(c.stdout, output)
	return errors.Join(err, c.report(report.Messages))
}
