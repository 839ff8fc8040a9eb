package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/backup"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

func verifyCommand(c *cli) *cobra.Command {
	var date cdml.Date
	command := &cobra.Command{
		Use:     "verify",
		Short:   "Check the archive's hashes, and that the books match their reports",
		Example: "  cdmlgate verify\n  cdmlgate verify --date 2026-03-19",
		Args:    cobra.NoArgs,
		RunE: c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
			v, err := a.Verifier.Verify(ctx, store.On(date))
			if err != nil {
				return err
			}
			finding := "no fault"
			if diag.HasError(v.Messages) {
				finding = "faults"
			}
			fmt.Fprintf(c.stdout, "Checked %s, %s, %s and %s, and found %s.\n", count(v.Files, "file"),
				count(v.Versions, "version"), count(v.Transfers, "transfer"), count(v.Exposures, "exposure"), finding)
			if v.Files+v.Versions == 0 && date == 0 {
				v.Messages = append(v.Messages, diag.Warnf(diag.NoFile, "there was no file to check. Is %s the right home?", a.Home))
			}
			return c.report(v.Messages)
		}),
	}
	dateFlag(command, &date, "only this report date")
	return command
}

func backupCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FOLDER",
		Short: "Copy the store and the settings into a new folder, while work goes on",
		Long: `Copy one state of the store, with the archive, the configuration, the translators and the SFTP
host key, into a new folder. That folder is a home: to restore, use it as one.`,
		Example: "  cdmlgate backup /backups/2026-03-19\n  cdmlgate --home /backups/2026-03-19 verify",
		Args:    cobra.ExactArgs(1),
		RunE: c.inHome(func(ctx context.Context, a *app.App, args []string) error {
			err := a.Backups.Write(ctx, args[0])
			if err == nil {
				fmt.Fprintln(c.stdout, args[0])
			}
			return err
		}),
	}
}

func archiveCommand(c *cli) *cobra.Command {
	var before cdml.Date
	command := &cobra.Command{
		Use:   "archive --before DATE FOLDER",
		Short: "Move closed and settled dates into a backup",
		Long: `Write a backup into a new folder and verify it. Then remove from this home the files and the reports
of the dates before DATE. Each of those dates must be closed and settled. The folder is a home, in
which you can read them. Keep it safe, because it is their only copy.`,
		Example: "  cdmlgate archive --before 2026-01-01 /archive/2025\n  cdmlgate --home /archive/2025 payments --date 2025-03-19",
		Args:    cobra.ExactArgs(1),
		RunE: c.changingHome(func(ctx context.Context, a *app.App, args []string) error {
			dates, err := a.Archival.Move(ctx, before, args[0])
			if dates > 0 {
				fmt.Fprintf(c.stdout, "Moved %s before %s to %s.\n", count(dates, "date"), before, args[0])
			}
			return err
		}),
	}
	namedDateFlag(command, "before", &before, "the first date that stays")
	must(command.MarkFlagRequired("before"))
	return command
}

func migrateCommand(c *cli) *cobra.Command {
	var url string
	command := &cobra.Command{
		Use:   "migrate",
		Short: "Copy the home's SQLite store into PostgreSQL",
		Long: `Copy the home's SQLite store into an empty PostgreSQL database, whole or not at all. Stop the
daemon first. The SQLite store stays as it is.`,
		Example: "  cdmlgate migrate\n  cdmlgate migrate --to postgres://cdmlgate@db/cdmlgate",
		Args:    cobra.NoArgs,
		RunE: c.withoutHome(func(ctx context.Context, _ []string) error {
			err := backup.Migrate(ctx, c.options().Home, url)
			if err == nil {
				fmt.Fprintln(c.stdout, "The store is copied. With database set in cdmlgate.yaml, check it with `cdmlgate verify`.")
			}
			return err
		}),
	}
	command.Flags().StringVar(&url, "to", "", "the database's `URL` (default: database in cdmlgate.yaml)")
	return command
}
