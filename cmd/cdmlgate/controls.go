package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

func waiveCommand(c *cli) *cobra.Command {
	request := actions.Request{Name: actions.Waive}
	command := &cobra.Command{
		Use:   "waive ID...",
		Short: "Let a control through, with a reason",
		Long: `Let a control through, so that it no longer holds back payment. "controls" lists the ids.
The waiver is for the figures as they are now. If they change, the control is open again.`,
		Example: `  cdmlgate waive 20260320-4f1c09a7be --reason "CME confirmed the restated NPV"`,
		Args:    cobra.MinimumNArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, ids []string) error {
			request.Controls = ids
			return c.act(ctx, a, request, func(result actions.Result, err error) error {
				for _, control := range result.Waived {
					fmt.Fprintf(c.stdout, "The %s control %s of %s is waived.\n", control.Name, control.ID, listing.Printable(fmt.Sprint(control.Sender)))
				}
				return err
			})
		}),
	}
	reasonFlag(command, &request.Reason)
	command.Flags().BoolVar(&request.UntilReport, "until-report", false, "for a silent member: let the waiver last until it reports again")
	return command
}

// checkFlag adds --check to the command status.
func checkFlag(c *cli, command *cobra.Command, q *query.Query, format *listing.Format) {
	command.Flags().Bool("check", false, "exit with 1 unless there are rows, and all are ready or closed")
	command.Example += "\n  cdmlgate status --date 2026-03-19 --ccp CME --check"
	command.RunE = c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
		statuses, err := a.Listings.Statuses(ctx, *q)
		if err != nil {
			return err
		}
		err = c.write(*format, query.StatusFields.Slice("status", statuses))
		switch {
		case err != nil || !isSet(command, "check"):
			return err
		case len(statuses) == 0:
			return errors.New("nothing has come, so nothing is ready")
		case slices.ContainsFunc(statuses, func(s controls.Status) bool { return !s.Verdict().IsClear() }):
			return errReported
		}
		return nil
	})
}
