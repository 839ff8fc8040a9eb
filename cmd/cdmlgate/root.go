package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/home"
)

// version is set by the Makefile.
var version string

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "dev")
	}
	return cmp.Or(version, "dev")
}

// cli is what all commands share.
type cli struct {
	stdout, stderr io.Writer
	home           string // "" if neither the flag nor the environment names one
	// started is set after the command line is parsed. Any earlier error is a usage error.
	started bool
	// changes is set for a command that changes the home.
	changes bool
	// proposal is the id of the proposal that the command has made in place of its action, or zero.
	proposal int64
}

func (c *cli) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "cdmlgate",
		Short: "A gateway from clearing houses' files to CDML, transfers, exposures and marks",
		Long: `cdmlgate reads the files that clearing houses drop in the home's inbox, translates
them into versioned CDML reports, and books transfers, exposures and marks.

Results go to standard output, and messages to standard error. The exit status is
0 if all was done, 1 if something was refused or failed and the rest was done, and
2 for bad usage or configuration.`,
		Example: `  cdmlgate --home demo init --demo
  cdmlgate --home demo run
  cdmlgate --home demo payments --date 2026-03-19`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.PersistentFlags().StringVar(&c.home, "home", os.Getenv("CDMLGATE_HOME"), "the home `folder` (or CDMLGATE_HOME; default .)")
	root.PersistentFlags().Lookup("home").DefValue = "" // its usage gives the default
	must(root.MarkPersistentFlagDirname("home"))
	addGroup(root, "Daily work", initCommand(c), serveCommand(c), runCommand(c), translateCommand(c), processCommand(c), waiveCommand(c), closeCommand(c), reopenCommand(c), cvrCommand(c), withdrawCommand(c))
	addGroup(root, "Settlement", payCommand(c), noticesCommand(c), bankCommand(c), matchCommand(c), unmatchCommand(c), rejectCommand(c))
	addGroup(root, "Reports and files", showCommand(c), diffCommand(c), explainCommand(c), convertCommand(c), validateCommand(c))
	addGroup(root, "Listings", listingCommands(c, "")...)
	addGroup(root, "Our own figures", etdCommand(c), spanCommand(c), otcCommand(c))
	addGroup(root, "Administration", verifyCommand(c), backupCommand(c), archiveCommand(c), migrateCommand(c), passwordCommand(c), tokenCommand(c))
	return root
}

// parentCommand returns a command that only holds subcommands.
func parentCommand(name, short, example string) *cobra.Command {
	return &cobra.Command{Use: name, Short: short, Example: example, Args: cobra.NoArgs, RunE: func(command *cobra.Command, _ []string) error { return command.Help() }}
}

func init() { cobra.EnableCommandSorting = false }

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}

// must panics on an error that only a bug in this program can cause.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

type runFunc = func(*cobra.Command, []string) error

// withoutHome runs a command without opening the home.
func (c *cli) withoutHome(work func(ctx context.Context, args []string) error) runFunc {
	return func(command *cobra.Command, args []string) error {
		c.started = true
		return work(command.Context(), args)
	}
}

// inHome runs a command on the open home.
func (c *cli) inHome(work func(ctx context.Context, a *app.App, args []string) error) runFunc {
	return c.withoutHome(func(ctx context.Context, args []string) error {
		a, err := app.Open(ctx, c.options())
		if err != nil {
			return err
		}
		return errors.Join(work(ctx, a, args), a.Close())
	})
}

func (c *cli) options() app.Options {
	return app.Options{Home: home.Dir(cmp.Or(c.home, ".")), Build: buildVersion(), Progress: progressOn(c.stderr), Prepare: c.changes}
}
