package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

func exportCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:   "export NAME",
		Short: "Copy a built-in translator's definition into the home, for editing",
		Long: `Copy a built-in translator's definition into the home's translators folder, where it
overrides the built-in one. Delete what you do not change, so that later releases can improve it.`,
		Example:   "  cdmlgate translators export EUREX",
		Args:      cobra.ExactArgs(1),
		ValidArgs: translate.BuiltinNames(),
		RunE: c.changingHome(func(_ context.Context, a *app.App, args []string) error {
			folder, err := translate.Export(a.Home, args[0])
			if err == nil {
				fmt.Fprintln(c.stdout, folder)
			}
			return err
		}),
	}
}
