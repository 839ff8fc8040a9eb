package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/demo"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
)

func initCommand(c *cli) *cobra.Command {
	var withDemo bool
	command := &cobra.Command{
		Use:     "init",
		Short:   "Make a home, with a commented configuration",
		Long:    "Make a home, with a commented configuration and a folder for each CCP. No file that exists is changed.",
		Example: "  cdmlgate --home /srv/cdmlgate init\n  cdmlgate --home demo init --demo",
		Args:    cobra.NoArgs,
		RunE: c.withoutHome(func(ctx context.Context, _ []string) error {
			options := c.options()
			if err := initialize(ctx, options, withDemo); err != nil {
				return err
			}
			next := "Put the CCPs' files in " + options.Home.Path(home.Inbox)
			if withDemo {
				next = "Its inbox holds sample days"
			}
			fmt.Fprintf(c.stdout, "The home %s is ready. %s. Next:\n  cdmlgate --home %[1]s run\n", options.Home, next)
			return nil
		}),
	}
	command.Flags().BoolVar(&withDemo, "demo", false, "add sample days from every source")
	return command
}

func initialize(ctx context.Context, options app.Options, withDemo bool) error {
	a, err := app.Open(ctx, options)
	if err != nil {
		return err
	}
	defer a.Close()
	if withDemo {
		if err := requireOnlySamples(ctx, a); err != nil {
			return err
		}
		if err := demo.Install(string(options.Home)); err != nil {
			return fmt.Errorf("copying the samples: %w", err)
		}
	}
	return errors.Join(writeTemplate(options.Home.Path(config.FileName)), a.Folders.Create(a.Home))
}

// requireOnlySamples refuses a home with real files, so that the demo's figures never mix with real ones.
func requireOnlySamples(ctx context.Context, a *app.App) error {
	if _, err := a.Receiver.Receive(ctx, inbox.Scan{}); err != nil {
		return err
	}
	for file, err := range a.Files.All(ctx) {
		if err != nil {
			return err
		}
		if !demo.IsSample(file.SHA256) {
			return diag.Usagef("this home has files of its own, such as %s; give the demo a new folder with --home", file.Path)
		}
	}
	return nil
}

func writeTemplate(name string) error {
	if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.WriteFile(name, config.Template(), 0o640)
}
