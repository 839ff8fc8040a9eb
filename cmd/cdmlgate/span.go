package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/span"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/producers"
)

var spanClasses = map[string]span.Class{"hedger": span.Hedger, "speculator": span.Speculator, "member": span.Member}

func spanCommand(c *cli) *cobra.Command {
	var paramsPath, positionsPath string
	class := "hedger"
	command := &cobra.Command{
		Use:   "span",
		Short: "Work out the SPAN margin of a table of positions",
		Long: `List the SPAN margin of each account and combined commodity. It needs no home and
stores nothing.

The positions have the columns Exchange, Product Code, Contract Type (F, C or P),
Strike Price, Expiry Date (the risk file's period code), Quantity and, optionally,
Account. An account is left out, with an error, if the risk file lacks one of its
contracts or margins it by a method that is not implemented.`,
		Example: "  cdmlgate span --params cme.20260319.s.pa2.zip --positions positions.csv",
		Args:    cobra.NoArgs,
	}
	command.Flags().StringVar(&paramsPath, "params", "", "the risk parameter `file`: SPAN XML or .pa2, packed or not (required)")
	command.Flags().StringVar(&positionsPath, "positions", "", "the `file` of positions: CSV or XLSX (required)")
	must(command.MarkFlagRequired("params"))
	must(command.MarkFlagRequired("positions"))
	choiceFlag(command, &class, "class", "the class of the accounts", "hedger", "speculator", "member")
	format := formatFlag(command)
	command.RunE = c.withoutHome(func(context.Context, []string) error {
		var (
			params     *span.Params
			portfolios []span.Portfolio
			reading    errgroup.Group
		)
		reading.Go(func() error { return readLocal(c.stderr, paramsPath, span.Load, &params) })
		reading.Go(func() error { return readLocal(c.stderr, positionsPath, span.ReadPortfolios, &portfolios) })
		if err := reading.Wait(); err != nil {
			return err
		}
		table, refusals := params.Listing(portfolios, spanClasses[class])
		for _, err := range refusals {
			fmt.Fprintln(c.stderr, "error:", listing.Printable(err.Error()))
		}
		if len(refusals) > 0 && len(refusals) == len(portfolios) {
			return errReported // an empty listing would read as no margin
		}
		if err := c.write(*format, table); err != nil {
			return err
		}
		if len(refusals) > 0 {
			return errReported
		}
		return nil
	})
	return command
}

func readLocal[T any](stderr io.Writer, path string, read func(producers.File) (T, error), into *T) error {
	file, err := localFile(stderr, path)
	if err != nil {
		return err
	}
	*into, err = read(file)
	return err
}

// localFile returns a file that a flag names, whose reader prints its warnings.
func localFile(stderr io.Writer, path string) (producers.File, error) {
	file, err := producers.LocalFile(path)
	file.Warn = func(at cdml.Source, text string) {
		fmt.Fprintln(stderr, "warning:", listing.Printable(diag.Warnf(at, "%s", text).Error()))
	}
	return file, err
}
