package main

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/serve/daemon"
)

func serveCommand(c *cli) *cobra.Command {
	var options daemon.Options
	logFormat := "text"
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the daemon: viewer, API, SFTP, and every date with new files",
		Long: `Watch the inbox and run every date that gets new files. Serve the viewer and the API, and
SFTP if asked. SIGTERM stops it, and SIGHUP reloads the configuration.`,
		Example: "  cdmlgate serve\n  cdmlgate serve --http 127.0.0.1:8080 --sftp :2222 --log-format json",
		Args:    cobra.NoArgs,
		RunE: c.withoutHome(func(ctx context.Context, _ []string) error {
			options.App, options.Reload = c.options(), reloadOnSIGHUP(ctx)
			options.App.Progress = nil
			options.Log = slog.New(slog.NewTextHandler(c.stderr, nil))
			if logFormat == "json" {
				options.Log = slog.New(slog.NewJSONHandler(c.stderr, nil))
			}
			if err := daemon.Run(ctx, options); ctx.Err() == nil {
				return err
			}
			return nil
		}),
	}
	addressFlag(command, &options.HTTP, "http", "where to serve the viewer (default: http.listen, or 127.0.0.1:8080)")
	addressFlag(command, &options.SFTP, "sftp", "where to serve SFTP (default: sftp.listen, or off)")
	choiceFlag(command, &logFormat, "log-format", "the format of the log, on standard error", "text", "json")
	return command
}

func addressFlag(command *cobra.Command, address *string, name, usage string) {
	command.Flags().Var(&funcValue{kind: "HOST:PORT", set: func(text string) error {
		*address = text
		if !config.IsAddress(text) {
			return errors.New("give a host and a port, such as 127.0.0.1:8080")
		}
		return nil
	}}, name, usage)
}

func reloadOnSIGHUP(ctx context.Context) <-chan struct{} {
	signals, reload := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, syscall.SIGHUP)
	go func() {
		for range signals {
			select {
			case reload <- struct{}{}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return reload
}
