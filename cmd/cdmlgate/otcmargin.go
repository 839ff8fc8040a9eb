package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
)

var fileMarginFields = listing.Fields[otcfile.Margin]{
	listing.Text("portfolio", func(m otcfile.Margin) string { return m.Portfolio }),
	listing.Amount("im", func(m otcfile.Margin) decimal.Decimal { return m.IM }),
}

// marginOfFile adds --pnl to the command otc margin. With it, the command measures a file of vectors and needs no home.
func marginOfFile(c *cli, command *cobra.Command) {
	var measure config.Measure
	path, name, flags := "", "es", command.Flags()
	command.Long += "\n\nWith --pnl it needs no home, and lists only portfolio and im."
	command.Example += "\n  cdmlgate otc margin --pnl pnl.csv --measure var --confidence 99.7"
	flags.StringVar(&path, "pnl", "", "measure this `file` of P&L vectors")
	choiceFlag(command, &name, "measure", "with --pnl: expected shortfall, or value at risk", "es", "var")
	flags.IntVar(&measure.Worst, "worst", config.Default().OTC.Worst, "with es: how many of the worst losses to take the mean of")
	flags.Var(&funcValue{kind: "PERCENT", set: func(text string) error {
		confidence, valid := config.ParseConfidence(text)
		if !valid {
			return errors.New("give a percentage of at least 50 and below 100, such as 99.7")
		}
		measure.Confidence = confidence
		return nil
	}}, "confidence", "with var")
	runOnFile := c.withoutHome(func(context.Context, []string) error {
		isVaR := name == "var"
		if flags.Changed("confidence") != isVaR || (flags.Changed("worst") && isVaR) || measure.Worst < 1 {
			return diag.Usagef("give --measure es with --worst of 1 or more, or --measure var with --confidence")
		}
		if isVaR {
			measure.Worst = 0
		}
		file, err := localFile(c.stderr, path)
		if err != nil {
			return err
		}
		margins, err := otcfile.Margins(file, measure)
		if err != nil {
			return err
		}
		return c.write(listing.Format(strings.ToLower(flags.Lookup("format").Value.String())), fileMarginFields.Slice("margin", margins))
	})
	checkHome, runInHome := command.PreRun, command.RunE
	command.PreRun = nil
	command.RunE = func(command *cobra.Command, args []string) error {
		switch hasFile := flags.Changed("pnl"); {
		case hasFile && !flags.Changed("date") && !flags.Changed("portfolio"):
			return runOnFile(command, args)
		case hasFile || slices.ContainsFunc([]string{"measure", "worst", "confidence"}, flags.Changed):
			return diag.Usagef("--pnl takes a measure and no filter; a home has its measure in %s", config.FileName)
		}
		checkHome(command, args)
		return runInHome(command, args)
	}
}
