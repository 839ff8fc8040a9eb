package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/producers"
)

// onOTCFile runs work on the file that is the command's argument, after the files of inbox/OTC are taken in.
// A refused file among those sets the exit status, but the work is still done.
func onOTCFile(c *cli, work func(context.Context, *app.App, producers.File) error) func(context.Context, *app.App, []string) error {
	return func(ctx context.Context, a *app.App, args []string) error {
		file, err := localFile(c.stderr, args[0])
		if err != nil {
			return err
		}
		messages, err := receiveOTC(ctx, a)
		if err != nil {
			return err
		}
		receiveErr := c.report(messages)
		return cmp.Or(work(ctx, a, file), receiveErr)
	}
}

func legsCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{Use: "legs FILE", Short: "List the legs of the swaps in a file, with their accrued interest", Args: cobra.ExactArgs(1),
		Long: "List the legs of the swaps in a file, each with its running period and its accrued interest.\n" +
			"The file is our own sheet, CME's register, LCH's REP00084 or FpML. No curves are needed. The rate is in percent.",
		Example: "  cdmlgate otc legs --date 2026-03-20 IRSTR_999_20260320_EOD.csv"}
	requiredDateFlag(command, &date)
	format := formatFlag(command)
	command.RunE = c.inHome(onOTCFile(c, func(ctx context.Context, a *app.App, file producers.File) error {
		legs, err := a.Headroom.Legs(ctx, date, file)
		if err != nil {
			return err
		}
		return c.write(*format, query.LegFields.Slice("legs", legs))
	}))
	return command
}

func consentCommand(c *cli) *cobra.Command {
	var message headroom.Message
	command := &cobra.Command{Use: "consent FILE", Short: "Answer an FpML request for consent, or apply a clearing confirmation", Args: cobra.ExactArgs(1),
		Long: "Answer an FpML requestConsent, or apply a clearingConfirmed or a clearingRefused.\n" +
			"The answer is stored before it is printed. A refusal is a result, so the exit status is 0.",
		Example: "  cdmlgate otc consent --date 2026-03-20 request.xml > answer.xml"}
	requiredDateFlag(command, &message.Date)
	command.Flags().BoolVar(&message.WhatIf, "what-if", false, "answer, but change nothing")
	format := formatFlag(command)
	command.RunE = c.changingHome(onOTCFile(c, func(ctx context.Context, a *app.App, file producers.File) error {
		message.File, message.By = file, userName()
		reply, err := a.Headroom.Handle(ctx, message)
		if err != nil {
			return err
		}
		if reply.XML != nil {
			_, err = c.stdout.Write(reply.XML)
		} else {
			err = c.write(*format, query.AnswerFields.Slice("answers", reply.Answers))
		}
		return cmp.Or(err, c.report(reply.Messages))
	}))
	return command
}

// receiveOTC archives the files that a decision is made from, and returns the messages about those of inbox/OTC.
func receiveOTC(ctx context.Context, a *app.App) ([]diag.Message, error) {
	if a.Config.OTC.OpeningFromCCP {
		if _, err := a.Receiver.Receive(ctx, inbox.Scan{}); err != nil {
			return nil, err
		}
	}
	return a.Receiver.Receive(ctx, inbox.Scan{OwnFolder: otcfile.Folder})
}
