package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

// listingCommands returns the commands of the listings under a parent, such as "etd/", or "" for the top level.
func listingCommands(c *cli, parent string) (commands []*cobra.Command) {
	for _, l := range query.All() {
		if prefix, _ := path.Split(l.Name); prefix != parent {
			continue
		}
		command := listingCommand(c, l)
		if l.Name == "translators" {
			command.AddCommand(exportCommand(c))
		}
		commands = append(commands, command)
	}
	return commands
}

func listingCommand(c *cli, l query.Listing) *cobra.Command {
	var q query.Query
	command := &cobra.Command{Use: path.Base(l.Name), Short: l.Summary, Long: strings.TrimSpace(l.Summary + ".\n\n" + l.Help), Args: cobra.NoArgs}
	example := "cdmlgate " + strings.ReplaceAll(l.Name, "/", " ")
	if l.Argument != nil {
		command.Use += " " + strings.ToUpper(l.Argument.Name)
		command.ValidArgs, example = l.Argument.Choices, example+" "+l.Argument.Choices[0]
		command.Args = func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return diag.Usagef("name one %s: %s", l.Argument.Name, strings.Join(l.Argument.Choices, ", "))
			}
			return l.Argument.Set(&q, args[0])
		}
	}
	if slices.ContainsFunc(l.Params, func(p query.Param) bool { return p.Name == "date" }) {
		example += " --date 2026-03-19"
	}
	command.Example = "  " + example + "\n  " + example + " --format xlsx > " + path.Base(l.Name) + ".xlsx"
	for _, param := range l.Params {
		paramFlag(command, param, &q)
	}
	format := formatFlag(command)
	command.PreRun = func(*cobra.Command, []string) {
		// Without this warning, the empty listing of a mistyped home would look like nothing to pay.
		dir := c.options().Home
		if _, err := os.Stat(dir.Path(home.Data)); errors.Is(err, fs.ErrNotExist) {
			fmt.Fprintf(c.stderr, "warning: the home %s has no store yet; is it the right folder?\n", dir)
		}
	}
	command.RunE = c.inHome(func(ctx context.Context, a *app.App, _ []string) error {
		var receiveErr error
		if l.OwnFolder != "" {
			messages, err := a.Receiver.Receive(ctx, inbox.Scan{OwnFolder: l.OwnFolder})
			if err != nil {
				return err
			}
			receiveErr = c.report(messages)
		}
		var warnings []diag.Message
		q.Warn = func(more []diag.Message) { warnings = append(warnings, more...) }
		table, err := l.Open(ctx, a.Listings, q)
		if err != nil {
			return err
		}
		if err := c.write(*format, table); err != nil || l.Remarks == nil {
			return cmp.Or(err, receiveErr)
		}
		remarks, err := l.Remarks(ctx, a.Listings, q)
		return cmp.Or(err, c.report(append(warnings, remarks...)), receiveErr)
	})
	if l.Name == "status" {
		checkFlag(c, command, &q, format)
	}
	return command
}

func paramFlag(command *cobra.Command, param query.Param, q *query.Query) {
	value := &funcValue{kind: "string", set: func(text string) error { return param.Set(q, text) }}
	flag := command.Flags().VarPF(value, param.Name, "", param.Usage)
	switch {
	case param.Type == query.BoolParam:
		value.kind, flag.NoOptDefVal = "bool", "true"
		return
	case param.Type == query.DateParam:
		value.kind = "YYYY-MM-DD"
	case param.Choices != nil:
		value.kind = strings.Join(param.Choices, "|")
	}
	completeFlag(command, param.Name, param.Choices)
}

func (c *cli) write(format listing.Format, table listing.Table) error {
	if format == listing.XLSXFormat && isTerminal(c.stdout) {
		return diag.Usagef("a workbook is not for a terminal: add > %s.xlsx", table.Name)
	}
	return listing.Write(c.stdout, format, table)
}
