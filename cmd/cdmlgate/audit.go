package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// auditVia is how the audit trail names the command line.
const auditVia = "command"

// changingHome runs a command on the open home, and puts it in the audit trail under the login's name.
// A preview changes nothing, and is left out.
func (c *cli) changingHome(work func(ctx context.Context, a *app.App, args []string) error) runFunc {
	return func(command *cobra.Command, args []string) error {
		if isSet(command, "preview") || isSet(command, "what-if") {
			return c.inHome(work)(command, args)
		}
		c.changes = true
		return c.inHome(func(ctx context.Context, a *app.App, args []string) error {
			err := work(ctx, a, args)
			record := auditRecord(command, args, err)
			if c.proposal != 0 {
				record = record.AsProposal(c.proposal)
			}
			record.At = a.Clock.Now()
			auditErr := a.Audit.Add(context.WithoutCancel(ctx), record)
			if auditErr != nil && (err == nil || errors.Is(err, errReported)) {
				return fmt.Errorf("the work is done, but it could not be put in the audit trail: %w", auditErr)
			}
			return err
		})(command, args)
	}
}

func isSet(command *cobra.Command, name string) bool {
	on, _ := command.Flags().GetBool(name) // A flag that the command lacks is not set.
	return on
}

// auditRecord names the action as the API does, and keeps the flags as its detail.
func auditRecord(command *cobra.Command, args []string, failure error) store.AuditRecord {
	record := store.AuditRecord{User: userName(), Via: auditVia, OK: failure == nil}
	record.Action = strings.Join(strings.Fields(command.CommandPath())[1:], "-")
	if isSet(command, "adjust") {
		record.Action = "adjust"
	}
	var object, detail []string
	command.Flags().Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "home", "format", "adjust":
		case "date":
			object = append(object, flag.Value.String())
		default:
			detail = append(detail, flag.Name+": "+flag.Value.String())
		}
	})
	if errors.Is(failure, errReported) {
		detail = append(detail, "done, with errors")
	} else if failure != nil {
		detail = append(detail, failure.Error())
	}
	record.Object, record.Detail = strings.Join(append(object, args...), " "), strings.Join(detail, "; ")
	return record
}

// userName returns the login that runs the program.
func userName() string {
	current, err := user.Current()
	if err != nil {
		return fmt.Sprint("uid ", os.Getuid())
	}
	return current.Username
}
