package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// funcValue is a flag value that a function parses.
type funcValue struct {
	kind, text string
	set        func(string) error
}

func (p *funcValue) Type() string   { return p.kind }
func (p *funcValue) String() string { return p.text }

func (p *funcValue) Set(text string) error {
	p.text = text
	return p.set(text)
}

func completeFlag(command *cobra.Command, flag string, choices []string) {
	must(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func dateFlag(command *cobra.Command, date *cdml.Date, usage string) {
	namedDateFlag(command, "date", date, usage)
}

func namedDateFlag(command *cobra.Command, name string, date *cdml.Date, usage string) {
	command.Flags().Var(&funcValue{kind: "YYYY-MM-DD", set: func(text string) (err error) {
		*date, err = cdml.ParseDate(text)
		return err
	}}, name, usage)
	completeFlag(command, name, nil)
}

func requiredDateFlag(command *cobra.Command, date *cdml.Date) {
	dateFlag(command, date, "the report date (required)")
	must(command.MarkFlagRequired("date"))
}

func cycleFlags(command *cobra.Command, cycle *store.Cycle) {
	requiredDateFlag(command, &cycle.Date)
	intradayFlag(command, &cycle.Intraday)
}

func intradayFlag(command *cobra.Command, intraday *bool) {
	command.Flags().BoolVar(intraday, "intraday", false, "the intraday cycle, not the end of day")
}

// choiceFlag adds a flag that takes one of the choices, in any letter case.
func choiceFlag[T ~string](command *cobra.Command, value *T, name, usage string, choices ...string) {
	command.Flags().Var(&funcValue{kind: strings.Join(choices, "|"), text: string(*value), set: func(text string) error {
		i := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, text) })
		if i < 0 {
			return fmt.Errorf("use one of %s", strings.Join(choices, ", "))
		}
		*value = T(choices[i])
		return nil
	}}, name, usage)
	completeFlag(command, name, choices)
}

func formatFlag(command *cobra.Command) *listing.Format {
	format := listing.TableFormat
	choiceFlag(command, &format, "format", "the output's format; wide is the table with every column", listing.Formats()...)
	return &format
}

// kindArgument makes a command take im or tv.
func kindArgument(command *cobra.Command) {
	command.ValidArgs = []string{string(cdml.IM), string(cdml.TV)}
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 || !slices.Contains(command.ValidArgs, args[0]) {
			return diag.Usagef("name the type of report: im or tv")
		}
		return nil
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func ccpFlag(command *cobra.Command, ccp *string, usage string) {
	command.Flags().Var(&funcValue{kind: "string", set: func(text string) error {
		*ccp = strings.ToUpper(strings.TrimSpace(text))
		if *ccp == "" {
			return errors.New("name a CCP, or leave the flag out")
		}
		return nil
	}}, "ccp", usage)
}

func reasonFlag(command *cobra.Command, reason *string) {
	command.Flags().Var(&funcValue{kind: "TEXT", set: func(text string) error {
		*reason = strings.TrimSpace(text)
		if *reason == "" {
			return errors.New("say why")
		}
		return nil
	}}, "reason", "why, for the audit trail (required)")
	must(command.MarkFlagRequired("reason"))
}
