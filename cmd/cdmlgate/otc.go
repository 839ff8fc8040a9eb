package main

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

// orderSpec describes a command that sends an order to the OTC book.
type orderSpec struct {
	action              otc.Action
	use, short, example string
	args                cobra.PositionalArgs
}

var (
	checkOrders = []orderSpec{
		{otc.New, "check FILE", "Accept or reject new trades, by their limits", "--what-if requests.csv", cobra.ExactArgs(1)},
		{otc.Withdraw, "withdraw", "Accept or reject a withdrawal of collateral", "--id W1 --portfolio ALDER --amount 250000", cobra.NoArgs},
		{otc.Suspend, "suspend", "Make requests wait", "", cobra.NoArgs},
		{otc.Resume, "resume", "Decide the requests that wait, and those that follow", "", cobra.NoArgs},
	}
	lifecycleOrders = []orderSpec{
		{otc.Resubmit, "resubmit ID", "Check a rejected request again", "T7", cobra.ExactArgs(1)},
		{otc.Force, "force ID", "Accept a rejected request, whatever the limits", "T7", cobra.ExactArgs(1)},
		{otc.Abandon, "abandon ID", "Give up a rejected request", "T7", cobra.ExactArgs(1)},
		{otc.Declear, "declear ID...", "Take trades out of clearing", "T1 T2", cobra.MinimumNArgs(1)},
		{otc.Terminate, "terminate ID...", "End trades, in full or in part", "--remaining 0.25 T1", cobra.MinimumNArgs(1)},
		{otc.Transfer, "transfer ID...", "Move trades to another portfolio", "--to BIRCH T1", cobra.MinimumNArgs(1)},
		{otc.Backload, "backload FILE", "Clear older trades, all or none", "old.csv", cobra.ExactArgs(1)},
		{otc.PortfolioTransfer, "portfolio-transfer", "Move all of a portfolio's trades to another", "--portfolio ALDER --to BIRCH", cobra.NoArgs},
		{otc.Compress, "compress ID...", "Replace trades with fewer, or with none", "--into new.csv T1 T2 T3", cobra.MinimumNArgs(1)},
	}
)

func otcCommand(c *cli) *cobra.Command {
	command := parentCommand("otc", "Estimate OTC margin, and check trades against their limits", "  cdmlgate otc margin --date 2026-03-20\n  cdmlgate otc check --date 2026-03-20 --what-if requests.csv")
	commands := func(specs []orderSpec) (all []*cobra.Command) {
		for _, o := range specs {
			all = append(all, orderCommand(c, o))
		}
		return all
	}
	listings := listingCommands(c, "otc/")
	marginOfFile(c, listings[0])
	addGroup(command, "Checks", append(commands(checkOrders), consentCommand(c))...)
	addGroup(command, "Lifecycle", commands(lifecycleOrders)...)
	addGroup(command, "Listings", append(listings, legsCommand(c))...)
	return command
}

func orderCommand(c *cli, o orderSpec) *cobra.Command {
	request, path := headroom.Request{Order: otc.Order{Action: o.action}}, ""
	command := &cobra.Command{Use: o.use, Short: o.short, Args: o.args, Long: o.short + ". The decision is stored before it is printed.\nA rejection is a result, so the exit status is 0."}
	command.Example = strings.TrimRight("  cdmlgate otc "+command.Name()+" --date 2026-03-20 "+o.example, " ")
	requiredDateFlag(command, &request.Date)
	command.Flags().BoolVar(&request.WhatIf, "what-if", false, "answer, but change nothing")
	orderFlags(command, &request.Order, &path)
	format := formatFlag(command)
	command.RunE = c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
		request.By = userName()
		if o.action == otc.New || o.action == otc.Backload {
			path = args[0]
		} else {
			request.IDs = args
		}
		if path != "" {
			file, err := localFile(c.stderr, path)
			if err != nil {
				return err
			}
			request.File = &file
		}
		messages, err := receiveOTC(ctx, a)
		if err != nil {
			return err
		}
		// A refused file sets the exit status, but the request is still decided.
		receiveErr := c.report(messages)
		outcome, err := a.Headroom.Decide(ctx, request)
		if err != nil {
			return err
		}
		err = c.write(*format, query.AnswerFields.Slice("answers", outcome.Answers))
		return cmp.Or(err, c.report(outcome.Messages), receiveErr)
	})
	return command
}

func orderFlags(command *cobra.Command, order *otc.Order, path *string) {
	required := func(value *string, name, usage string) {
		command.Flags().StringVar(value, name, "", usage+" (required)")
		must(command.MarkFlagRequired(name))
	}
	switch order.Action {
	case otc.Withdraw:
		required(&order.Reference, "id", "names the withdrawal, so that it counts once however often it is sent")
		required(&order.Portfolio, "portfolio", "whose collateral it is")
		positiveFlag(command, &order.Amount, "amount", "in otc.currency (required)")
		must(command.MarkFlagRequired("amount"))
	case otc.Terminate:
		positiveFlag(command, &order.Remaining, "remaining", "the fraction of each trade that stays (default: none)")
	case otc.PortfolioTransfer:
		required(&order.Portfolio, "portfolio", "the portfolio that they leave")
		fallthrough
	case otc.Transfer:
		required(&order.To, "to", "the portfolio that they go to")
	case otc.Compress:
		command.Flags().StringVar(path, "into", "", "the `file` of the trades that replace them")
	default:
	}
}

func positiveFlag(command *cobra.Command, value *decimal.Decimal, name, usage string) {
	command.Flags().Var(&funcValue{kind: "X", set: func(text string) error {
		amount, err := cdml.ParseAmount(text)
		if err != nil || amount.Sign() <= 0 {
			return errors.New("give a number above 0")
		}
		*value = amount.Decimal()
		return nil
	}}, name, usage)
}
