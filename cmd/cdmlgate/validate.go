package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

func validateCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:     "validate FILE...",
		Short:   "Check a CDML or CVR file against its schema",
		Example: "  cdmlgate validate tv.cdml",
		Args:    cobra.MinimumNArgs(1),
		RunE: c.withoutHome(func(_ context.Context, names []string) (failure error) {
			for _, name := range names {
				problems := translate.Validate(name)
				for _, problem := range problems {
					fmt.Fprintln(c.stderr, "error:", listing.Printable(problem.Error()))
					failure = errReported
				}
				if len(problems) == 0 {
					fmt.Fprintln(c.stdout, name, "is valid")
				}
			}
			return failure
		}),
	}
}
