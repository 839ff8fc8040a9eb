package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/convert"
	"github.com/cdmlgate/cdmlgate/internal/home"
)

func convertCommand(c *cli) *cobra.Command {
	var conversion convert.Request
	command := &cobra.Command{
		Use:   "convert FILE...",
		Short: "Turn CCP files into CDML on standard output",
		Long: `Turn the files of one date into CDML on standard output. It needs no home and stores
nothing. With --home, that home's configuration and plug-ins apply.`,
		Example: "  cdmlgate convert IRSTR_4Q0_20260319_EOD.csv\n  cdmlgate convert --type im inbox/CME/*_20260319* > im.xml",
		Args:    cobra.MinimumNArgs(1),
		RunE: c.withoutHome(func(ctx context.Context, files []string) error {
			options := c.options()
			options.Home, conversion.Files = home.Dir(c.home), files
			messages, err := convert.Convert(ctx, options, conversion, c.stdout)
			return cmp.Or(err, c.report(messages))
		}),
	}
	choiceFlag(command, &conversion.Kind, "type", "the report to write, where the files give both", "im", "tv")
	command.Flags().StringVar(&conversion.CCP, "ccp", "", "whose files they are (default: told from their folders and names)")
	sourcesFlag(command, &conversion.Traced)
	return command
}
