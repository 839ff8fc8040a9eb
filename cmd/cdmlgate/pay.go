package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/settlement/balances"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

func payCommand(c *cli) *cobra.Command {
	request := actions.Request{Name: actions.Pay}
	var preview bool
	command := &cobra.Command{
		Use:   "pay",
		Short: "Settle the calls of a date, and write the payment files",
		Long: `Turn the calls of each CCP and member that is ready into settlements, close the date for it, and
write the payment files to the outbox. It may be repeated: it pays only what is new.
It leaves out a member that is not ready, says why, and exits with 1.`,
		Example: "  cdmlgate pay --date 2026-03-19 --preview\n  cdmlgate pay --date 2026-03-19 --ccp CME",
		Args:    cobra.NoArgs,
	}
	requiredDateFlag(command, &request.Date)
	ccpFlag(command, &request.CCP, "only this CCP (default: all)")
	command.Flags().BoolVar(&preview, "preview", false, "show the settlements, and change nothing")
	choiceFlag(command, &request.AfterRestore, "after-restore", "in a restored backup: send if the bank does not have the payments, record if it has",
		string(pay.Send), string(pay.Record))
	format := formatFlag(command)
	command.RunE = c.changingHome(func(ctx context.Context, a *app.App, _ []string) error {
		received, err := a.Receiver.Receive(ctx, inbox.Scan{OwnFolder: balances.Folder})
		if err != nil {
			return err
		}
		if preview {
			plan, err := a.Pipeline.Payer.Preview(ctx, request.PayRequest())
			if err != nil {
				return err
			}
			return printPlan(c, *format, plan, true, append(received, plan.Messages...))
		}
		return c.act(ctx, a, request, func(result actions.Result, err error) error {
			if err != nil {
				return err
			}
			return printPlan(c, *format, result.Plan, false, append(received, result.Messages...))
		})
	})
	return command
}

// printPlan prints the settlements and, for a person, what becomes of the files.
func printPlan(c *cli, format listing.Format, plan pay.Plan, isPreview bool, messages []diag.Message) error {
	isForPerson := format == listing.TableFormat || format == listing.WideFormat
	if len(plan.Settlements) > 0 || !isForPerson {
		if err := c.write(format, query.SettlementFields.Slice("settlements", plan.Settlements)); err != nil {
			return err
		}
	}
	if !isForPerson {
		return c.report(messages)
	}
	fmt.Fprintf(c.stdout, "%s%s.\n", choose(len(plan.Settlements) > 0, "\n", ""), listing.Label(plan.Summary()))
	if isPreview {
		fmt.Fprintln(c.stdout, "This is a preview, so nothing is paid.")
		return c.report(messages)
	}
	for _, f := range plan.Files {
		fmt.Fprintln(c.stdout, choose(f.State == store.SentBefore, "Recorded as sent before:", "Released"), f.Path)
	}
	for _, sender := range plan.Closes {
		fmt.Fprintf(c.stdout, "%s is closed.\n", listing.Printable(sender.String()))
	}
	return c.report(messages)
}

func noticesCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{
		Use:     "notices",
		Short:   "Write a call notice for each client of a paid date, and print the paths",
		Example: "  cdmlgate notices --date 2026-03-19",
		Args:    cobra.NoArgs,
		RunE: c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
			paths, err := a.Notices.Save(ctx, date)
			for _, path := range paths {
				fmt.Fprintln(c.stdout, path)
			}
			return err
		}),
	}
	requiredDateFlag(command, &date)
	return command
}
