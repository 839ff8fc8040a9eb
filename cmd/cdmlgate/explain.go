package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

func explainCommand(c *cli) *cobra.Command {
	var id int64
	command := &cobra.Command{
		Use:   "explain transfer ID",
		Short: "Trace a transfer to its trades, files and lines",
		Long: `Show a transfer with its fees and history, and each trade's part in it with the file and
line that it came from. The formats for programs give only the trades.`,
		Example:   "  cdmlgate explain transfer 3\n  cdmlgate explain transfer 3 --format csv",
		ValidArgs: []string{"transfer"},
		Args: func(_ *cobra.Command, args []string) (err error) {
			if len(args) == 2 && args[0] == "transfer" {
				id, err = strconv.ParseInt(args[1], 10, 64)
				if err == nil {
					return nil
				}
			}
			return diag.Usagef("give the word transfer and an id from `cdmlgate transfers`")
		},
	}
	format := formatFlag(command)
	command.RunE = c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
		e, err := a.Transfers.Explain(ctx, id)
		if err != nil {
			return err
		}
		if *format == listing.TableFormat || *format == listing.WideFormat {
			if err := printTransfer(c, e); err != nil {
				return err
			}
		}
		return c.write(*format, query.ShareFields.Table("trades", e.Shares))
	})
	return command
}

func printTransfer(c *cli, e query.Explanation) error {
	t, account := e.Transfer, e.Transfer.Account
	fmt.Fprintf(c.stdout, "Transfer %d, %s, from TV version %d of %s\n", t.ID, t.Status, t.Version, t.Date)
	fmt.Fprintln(c.stdout, listing.Printable(fmt.Sprintf("Account %s (%s) of member %s at %s, service %s",
		account.ID, account.Segregation, account.Member, account.CCP, account.Service)))
	fmt.Fprintf(c.stdout, "Cash %s %s, principal %s, settling on %s\n",
		t.Currency, listing.FormatAmount(t.Cash(), t.Currency), listing.FormatAmount(t.Principal(), t.Currency), t.SettleDate)
	if t.Adjustment {
		fmt.Fprintln(c.stdout, "It adjusts a closed date, so all its amounts are differences.")
	}
	for _, table := range []listing.Table{query.FeeTable(t), query.EventFields.Slice("history", e.History)} {
		fmt.Fprintln(c.stdout)
		if err := c.write(listing.TableFormat, table); err != nil {
			return err
		}
	}
	fmt.Fprintln(c.stdout)
	return nil
}
