package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"
)

// migrations holds one file for each format version, numbered from 1 without
// gaps. A released file is never changed.
//
//go:embed migrations/*.sql
var migrations embed.FS

func migrationFiles() []string {
	names, _ := fs.Glob(migrations, "migrations/*.sql") // the pattern is well-formed
	return names
}

// upgrade migrates the store unless it is current, which one query tells.
func (s *Store) upgrade(ctx context.Context) error {
	var have int
	// An error means that there is no store yet, or else the migration will meet it too.
	_ = s.readers.QueryRowContext(ctx, "SELECT MAX(version_id) FROM goose_db_version").Scan(&have)
	switch want := len(migrationFiles()); {
	case have > want:
		return fmt.Errorf("it has format version %d, and this cdmlgate knows only up to %d; use the newer release", have, want)
	case have < want:
		return s.dialect.migrate(ctx, s.writers)
	}
	return nil
}

func applyMigrations(ctx context.Context, db *sql.DB, dialect goose.Dialect, types *strings.Replacer) error {
	var steps []*goose.Migration
	for i, name := range migrationFiles() {
		text, err := migrations.ReadFile(name)
		if err != nil {
			return err
		}
		up := func(ctx context.Context, tx *sql.Tx) error {
			if err := runMigration(ctx, tx, types.Replace(string(text))); err != nil {
				return err
			}
			// The store's own code fits only the current format, so it runs with the last migration.
			if i+1 < len(migrationFiles()) {
				return nil
			}
			return newTx(tx).Reports.backfillDeliveries(ctx)
		}
		steps = append(steps, goose.NewGoMigration(int64(i+1), &goose.GoFunc{RunTx: up}, nil))
	}
	provider, err := goose.NewProvider(dialect, db, nil, goose.WithGoMigrations(steps...))
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// runMigration runs the statements of a file, with the one step among them that SQL cannot do.
func runMigration(ctx context.Context, tx *sql.Tx, text string) error {
	before, after, movesTransfers := strings.Cut(text, "{move transfers to pages}")
	if _, err := tx.ExecContext(ctx, before); err != nil || !movesTransfers {
		return err
	}
	if err := newTx(tx).Books.moveTransfersToPages(ctx); err != nil {
		return fmt.Errorf("moving the transfers to pages: %w", err)
	}
	_, err := tx.ExecContext(ctx, after)
	return err
}
