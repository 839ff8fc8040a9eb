package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// actionCommand gives a command the flags and the code that add an action to the open day.
// prepare completes the action from the arguments. show prints the result; if it is nil, the action's id is printed.
func actionCommand(c *cli, command *cobra.Command, action *etd.Action, prepare func(args []string) error, show func(etd.Action) error) *cobra.Command {
	var date cdml.Date
	var again bool
	requiredDateFlag(command, &date)
	if action.Kind != etd.Merge && action.Kind != etd.Split {
		command.Flags().BoolVar(&again, "again", false, "do it even if the day has the same action")
		command.Flags().StringVar(&action.Product, "product", "", "the option (required)")
		command.Flags().Int64Var(&action.Quantity, "quantity", 0, "how many lots (required)")
		command.Flags().StringVar(&action.Counterparty, "counterparty-account", "", "our account at the CCP")
		must(errors.Join(command.MarkFlagRequired("product"), command.MarkFlagRequired("quantity")))
	} else {
		command.Flags().BoolVar(&action.CopyFees, "copy-fees", false, "keep the fees that were charged, and do not work them out anew")
	}
	command.RunE = c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
		if err := prepare(args); err != nil {
			return diag.Usagef("%w", err)
		}
		done, outcome, err := a.Listed.Act(ctx, date, *action, again)
		if err != nil {
			return err
		}
		if show != nil {
			err = show(done)
		} else {
			_, err = fmt.Fprintln(c.stdout, done.ID)
		}
		return errors.Join(err, c.report(outcome.Messages))
	})
	return command
}

func mergeCommand(c *cli) *cobra.Command {
	action := &etd.Action{Kind: etd.Merge}
	command := &cobra.Command{Use: "merge ID...", Short: "Merge some of the day's trades into one, and print its id", Args: cobra.MinimumNArgs(2),
		Example: "  cdmlgate etd merge --date 2026-03-19 --average 101 102 103"}
	command.Flags().BoolVar(&action.Average, "average", false, "at their average price, to 6 places")
	return actionCommand(c, command, action, func(ids []string) error { action.Trades = ids; return nil }, nil)
}

func splitCommand(c *cli) *cobra.Command {
	action := &etd.Action{Kind: etd.Split}
	command := &cobra.Command{Use: "split ID ACCOUNT=LOTS...", Short: "Split one of the day's trades among accounts of the same owner", Args: cobra.MinimumNArgs(3),
		Example: "  cdmlgate etd split --date 2026-03-19 101 FUND_A=11 FUND_B=21"}
	return actionCommand(c, command, action, func(args []string) error {
		action.Trades = args[:1]
		for _, arg := range args[1:] {
			client, text, _ := strings.Cut(arg, "=")
			lots, err := strconv.ParseInt(text, 10, 32)
			if err != nil || lots < 1 {
				return fmt.Errorf("%q is not an account, =, and a number of lots with no sign", arg)
			}
			action.Shares = append(action.Shares, etd.Share{Client: client, Quantity: lots})
		}
		return nil
	}, nil)
}

func exerciseCommand(c *cli) *cobra.Command {
	return closeLongCommand(c, "exercise", etd.Exercise, "Exercise some of a client's long options")
}

func expireCommand(c *cli) *cobra.Command {
	return closeLongCommand(c, "expire", etd.Expiry, "Let some of a client's long options lapse, even in the money")
}

func closeLongCommand(c *cli, name, kind, short string) *cobra.Command {
	action := &etd.Action{Kind: kind}
	command := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs,
		Example: "  cdmlgate etd " + name + " --date 2026-03-19 --account BIRCH --product OGC-2000 --quantity 5"}
	command.Flags().StringVar(&action.Client, "account", "", "the client's account (required)")
	must(command.MarkFlagRequired("account"))
	return actionCommand(c, command, action, func([]string) error { return nil }, nil)
}

var shareFields = listing.Fields[etd.Share]{
	listing.Text("client_account", func(s etd.Share) string { return s.Client }),
	listing.Integer("assigned", func(s etd.Share) int64 { return s.Quantity }),
}

func assignCommand(c *cli) *cobra.Command {
	action, method := &etd.Action{Kind: etd.Assignment}, ""
	command := &cobra.Command{Use: "assign", Short: "Share the CCP's assignment of an option among the clients who are short", Args: cobra.NoArgs,
		Example: "  cdmlgate etd assign --date 2026-03-19 --product OGC-2000 --counterparty-account A1 --quantity 11 --method random"}
	choiceFlag(command, &method, "method", "Eurex's random method, or pro rata (required)", listed.Random, listed.ProRata)
	command.Flags().Var(&funcValue{kind: "X", set: func(text string) (err error) {
		action.Draw, err = listed.ParseDraw(text)
		return err
	}}, "draw", "the random number, which is stored (default: a new one)")
	format := formatFlag(command)
	actionCommand(c, command, action, func([]string) (err error) {
		action.Draw, err = listed.DrawFor(method, action.Draw)
		return err
	}, func(done etd.Action) error { return c.write(*format, shareFields.Slice("assignment", done.Shares)) })
	command.Flags().Lookup("counterparty-account").Usage += " (required)"
	must(errors.Join(command.MarkFlagRequired("method"), command.MarkFlagRequired("counterparty-account")))
	return command
}

func revertCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{
		Use:     "revert ID",
		Short:   "Take back a merge, a split or another action of the open day",
		Example: "  cdmlgate etd revert --date 2026-03-19 MERGE-20260319-1",
		Args:    cobra.ExactArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
			outcome, err := a.Listed.Revert(ctx, date, args[0])
			if err != nil {
				return err
			}
			return c.report(outcome.Messages)
		}),
	}
	requiredDateFlag(command, &date)
	return command
}
