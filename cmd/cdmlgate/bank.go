package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
)

func bankCommand(c *cli) *cobra.Command {
	command := parentCommand("bank", "List what the bank has reported", "  cdmlgate bank statements\n  cdmlgate bank entries --unmatched")
	command.AddCommand(listingCommands(c, "bank/")...)
	return command
}

func matchCommand(c *cli) *cobra.Command {
	var request bank.MatchRequest
	command := &cobra.Command{
		Use:   "match ENTRY [REFERENCE...]",
		Short: "Say what one of the bank's entries is",
		Long: `Match a bank entry with the settlements that it pays. "bank entries --unmatched" lists the ids.
With --reason, the entry, or the amount by which it differs from the settlements, is posted as a
bank charge. An entry that is the opposite of a settled payment is its return.`,
		Example: "  cdmlgate match 17 CG7M2K9XQ4TB0RVD\n  cdmlgate match 18 --reason \"monthly account fee\"",
		Args:    cobra.MinimumNArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) (err error) {
			request.Entry, err = entryID(args[0])
			if err != nil {
				return err
			}
			request.References, request.Reason, request.By = args[1:], strings.TrimSpace(request.Reason), userName()
			if err := a.Pipeline.Bank.Match(ctx, request); err != nil {
				return err
			}
			_, err = fmt.Fprintf(c.stdout, "Entry %d is matched.\n", request.Entry)
			return err
		}),
	}
	command.Flags().StringVar(&request.Reason, "reason", "", "what the entry is, if no settlement explains all of it")
	command.Flags().StringVar(&request.LedgerAccount, "ledger-account", "", "with --reason: the journal's account for it (default: bank charges)")
	return command
}

func unmatchCommand(c *cli) *cobra.Command {
	command := &cobra.Command{
		Use:     "unmatch ENTRY",
		Short:   "Undo the match of a bank entry",
		Example: `  cdmlgate unmatch 17 --reason "it was the other client's payment"`,
		Args:    cobra.ExactArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
			id, err := entryID(args[0])
			if err != nil {
				return err
			}
			if err := a.Pipeline.Bank.Unmatch(ctx, id, userName()); err != nil {
				return err
			}
			_, err = fmt.Fprintf(c.stdout, "Entry %d is unmatched.\n", id)
			return err
		}),
	}
	reasonFlag(command, new(string))
	return command
}

func rejectCommand(c *cli) *cobra.Command {
	var reason string
	command := &cobra.Command{
		Use:   "reject REFERENCE",
		Short: "Record that an open settlement will not happen",
		Long: `Record that an open settlement will not happen, as when the bank has said so without a status report.
This stops nothing at the bank. The next "pay" of its date settles the call again, under a new reference.`,
		Example: `  cdmlgate reject CG7M2K9XQ4TB0RVD --reason "the bank has deleted the file"`,
		Args:    cobra.ExactArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
			if err := a.Pipeline.Bank.Reject(ctx, args[0], reason); err != nil {
				return err
			}
			_, err := fmt.Fprintf(c.stdout, "%s is rejected.\n", strings.ToUpper(args[0]))
			return err
		}),
	}
	reasonFlag(command, &reason)
	return command
}

func entryID(text string) (int64, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, diag.Usagef("%q is not the id of a bank entry; `cdmlgate bank entries` lists them", text)
	}
	return id, nil
}

func summarizeBank(w io.Writer, r bank.Result) {
	fmt.Fprintf(w, "Bank\n====\n  %s with %d new %s\n  %d settled, %d rejected, %d unmatched\n",
		count(r.Files, "file"), r.Entries, choose(r.Entries == 1, "entry", "entries"), r.Settled, r.Rejected, r.Unmatched)
	if r.Unmatched > 0 {
		fmt.Fprintln(w, "  See `cdmlgate bank entries --unmatched`.")
	}
}
