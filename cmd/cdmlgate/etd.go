package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

func etdCommand(c *cli) *cobra.Command {
	command := parentCommand("etd", "Keep the firm's own books of listed derivatives", "  cdmlgate etd eod --date 2026-03-19\n  cdmlgate etd positions --date 2026-03-19")
	addGroup(command, "Daily work", eodCommand(c), statementCommand(c))
	addGroup(command, "Actions on the open day", mergeCommand(c), splitCommand(c), assignCommand(c), exerciseCommand(c), expireCommand(c), revertCommand(c))
	addGroup(command, "Listings", listingCommands(c, "etd/")...)
	return command
}

func eodCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{
		Use:   "eod",
		Short: "Book a day's files, offset, charge fees, value and margin",
		Long: `Book a day's files, offset, charge fees, value and margin. It may be repeated until a later
date has been run, which closes the day. If a file is bad or a price is missing, nothing changes.`,
		Example: "  cdmlgate etd eod --date 2026-03-19",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			messages, err := a.Listed.Receive(ctx)
			if err != nil {
				return err
			}
			if err := c.report(messages); err != nil {
				return err
			}
			outcome, err := a.Listed.EndOfDay(ctx, date)
			if err != nil {
				return err
			}
			if day := outcome.Day; day != nil {
				result := "unchanged"
				if outcome.Changed {
					result = "booked"
				}
				fmt.Fprintf(c.stdout, "The listed books of %s are %s: %s, %s and %s.\n", date, result,
					count(len(day.Confirmations), "trade"), count(len(day.Closures), "closure"), count(len(day.Lots()), "open lot"))
			}
			return c.report(outcome.Messages)
		}),
	}
	requiredDateFlag(command, &date)
	return command
}

func statementCommand(c *cli) *cobra.Command {
	var date cdml.Date
	account, format := "", "html"
	command := &cobra.Command{
		Use:     "statement",
		Short:   "Print a client's statement, or write every client's",
		Long:    "Print an account's statement. With no account, write them all to " + listed.StatementsFolder + "/DATE/ in the home, and print their paths.",
		Example: "  cdmlgate etd statement --date 2026-03-19\n  cdmlgate etd statement --date 2026-03-19 --account BIRCH --format xlsx > birch.xlsx",
		Args:    cobra.NoArgs,
		RunE: c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
			if account == "" {
				paths, warnings, err := a.Listed.SaveStatements(ctx, a.Home, date, format)
				for _, path := range paths {
					if _, err := fmt.Fprintln(c.stdout, path); err != nil {
						return err
					}
				}
				if err != nil {
					return err
				}
				return c.report(warnings)
			}
			if format == string(listing.XLSXFormat) && isTerminal(c.stdout) {
				return diag.Usagef("a workbook is not for a terminal: add > statement.xlsx")
			}
			warnings, err := a.Listed.WriteStatement(ctx, c.stdout, date, account, format)
			if err != nil {
				return err
			}
			return c.report(warnings)
		}),
	}
	requiredDateFlag(command, &date)
	command.Flags().StringVar(&account, "account", "", "a standard or a parent account")
	choiceFlag(command, &format, "format", "the statement's format", "html", "xlsx")
	return command
}
