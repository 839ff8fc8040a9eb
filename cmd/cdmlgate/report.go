package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

func showCommand(c *cli) *cobra.Command {
	var cycle store.Cycle
	var number uint16
	var traced bool
	command := &cobra.Command{
		Use:     "show im|tv",
		Short:   "Print a stored CDML report",
		Example: "  cdmlgate show im --date 2026-03-19\n  cdmlgate show tv --date 2026-03-19 --version 1 --sources",
		RunE: c.inHome(func(ctx context.Context, a *app.App, args []string) error {
			version, err := a.Reports.Version(ctx, cycle, cdml.Kind(args[0]), int(number))
			if err != nil {
				return err
			}
			return a.Reports.Write(ctx, c.stdout, version, traced)
		}),
	}
	kindArgument(command)
	cycleFlags(command, &cycle)
	command.Flags().Uint16Var(&number, "version", 0, "the version's `number` (default: the cycle's latest)")
	sourcesFlag(command, &traced)
	return command
}

func sourcesFlag(command *cobra.Command, traced *bool) {
	command.Flags().BoolVar(traced, "sources", false, "note each entry's file and line in a processing instruction")
}

func diffCommand(c *cli) *cobra.Command {
	var cycle store.Cycle
	var from, to uint16
	command := &cobra.Command{
		Use:     "diff im|tv",
		Short:   "Show what changed between two versions",
		Example: "  cdmlgate diff tv --date 2026-03-19\n  cdmlgate diff im --date 2026-03-19 --from 1 --to 3 --format csv",
	}
	kindArgument(command)
	cycleFlags(command, &cycle)
	command.Flags().Uint16Var(&from, "from", 0, "the earlier version's `number` (default: the one before --to in its cycle)")
	command.Flags().Uint16Var(&to, "to", 0, "the later version's `number` (default: the cycle's latest)")
	format := formatFlag(command)
	command.RunE = c.inHome(func(ctx context.Context, a *app.App, args []string) error {
		comparison, err := a.Reports.Diff(ctx, cycle, cdml.Kind(args[0]), int(from), int(to))
		if err != nil {
			return err
		}
		if comparison.From.ID == 0 {
			fmt.Fprintf(c.stderr, "info: version %d is its cycle's first, so all of it is added\n", comparison.To.Version)
		} else {
			fmt.Fprintf(c.stderr, "info: from version %d to version %d\n", comparison.From.Version, comparison.To.Version)
		}
		return c.write(*format, query.ChangeFields.Table("diff", comparison.Changes))
	})
	return command
}
