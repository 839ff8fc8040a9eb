package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/serve/web"
)

const (
	minPasswordLength = 10
	maxPasswordBytes  = 72 // bcrypt reads no more
)

func passwordCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:     "password",
		Short:   "Hash a password, for http.users in the configuration",
		Long:    "Ask for a password, or read it from standard input, and print its hash for http.users in the configuration.",
		Example: "  cdmlgate password",
		Args:    cobra.NoArgs,
		RunE: c.withoutHome(func(context.Context, []string) error {
			password, err := readPassword(c)
			if err != nil {
				return fmt.Errorf("reading the password: %w", err)
			}
			if utf8.RuneCount(password) < minPasswordLength || len(password) > maxPasswordBytes {
				return diag.Usagef("a password needs at least %d characters, and at most %d bytes", minPasswordLength, maxPasswordBytes)
			}
			hash, err := web.HashPassword(password)
			if err != nil {
				return fmt.Errorf("hashing the password: %w", err)
			}
			fmt.Fprintf(c.stdout, "password_hash: %q\n", hash)
			return nil
		}),
	}
}

func readPassword(c *cli) ([]byte, error) {
	if input := int(os.Stdin.Fd()); term.IsTerminal(input) {
		fmt.Fprint(c.stderr, "Password: ")
		defer fmt.Fprintln(c.stderr)
		return term.ReadPassword(input)
	}
	line, err := bufio.NewReader(os.Stdin).ReadBytes('\n')
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return bytes.TrimRight(line, "\r\n"), err
}

func tokenCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:     "token",
		Short:   "Make an API token, and its hash for the configuration",
		Example: "  cdmlgate token",
		Args:    cobra.NoArgs,
		RunE: c.withoutHome(func(context.Context, []string) error {
			token, hash := web.NewToken()
			_, err := fmt.Fprintf(c.stdout, "# Give the caller this token, which is kept nowhere: %s\ntoken_hashes: [%q]\n", token, hash)
			return err
		}),
	}
}
