package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
)

func closeCommand(c *cli) *cobra.Command {
	request := actions.Request{Name: actions.Close}
	command := &cobra.Command{
		Use:   "close",
		Short: "Freeze a date that has been paid",
		Long: `Freeze a date that has been paid, for one CCP or for all. Later files still make versions, but book
nothing and raise an error that shows the difference, until "process --adjust" books it.
A date that is not ready is closed too, with a warning.`,
		Example: "  cdmlgate close --date 2026-03-19\n  cdmlgate close --date 2026-03-19 --ccp LCH",
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			// Files that wait in the inbox are taken in first, so that the close warns of them.
			if _, err := a.Receiver.Receive(ctx, inbox.Scan{Date: request.Date}); err != nil {
				return err
			}
			return c.act(ctx, a, request, func(result actions.Result, err error) error {
				if err != nil {
					return err
				}
				fmt.Fprintf(c.stdout, "%s is closed.\n", request.CloseRequest())
				return c.report(result.AllMessages())
			})
		}),
	}
	requiredDateFlag(command, &request.Date)
	ccpFlag(command, &request.CCP, "only this CCP (default: all)")
	return command
}

func reopenCommand(c *cli) *cobra.Command {
	request := actions.Request{Name: actions.Reopen}
	command := &cobra.Command{
		Use:   "reopen",
		Short: "Undo the closing of a date that was not paid",
		Long: `Undo the closing of a date, and book whatever has come since. Use it only if nothing was paid:
a correction then replaces the date's transfers, and is not booked as a difference.`,
		Example: `  cdmlgate reopen --date 2026-03-19 --ccp LCH --reason "closed by mistake"`,
		Args:    cobra.NoArgs,
		RunE: c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
			return c.act(ctx, a, request, func(result actions.Result, err error) error {
				if err == nil {
					fmt.Fprintf(c.stdout, "%s is open again.\n\n", request.CloseRequest())
				}
				return c.printOutcome(ctx, a, result.Outcome, err, true)
			})
		}),
	}
	requiredDateFlag(command, &request.Date)
	ccpFlag(command, &request.CCP, "only this CCP (default: all)")
	reasonFlag(command, &request.Reason)
	return command
}
