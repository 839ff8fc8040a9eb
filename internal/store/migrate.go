package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3/database"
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
	have, _ := formatOf(ctx, s.readers)
	switch want := len(migrationFiles()); {
	case have > want:
		return fmt.Errorf("it has format version %d, and this cdmlgate knows only up to %d; use the newer release", have, want)
	case have < want:
		return s.dialect.migrate(ctx, s.writers)
	}
	return nil
}

// applyMigrations brings the store up to date in one transaction. So after a failure, the earlier release still opens it.
// The caller keeps other processes from doing the same.
func applyMigrations(ctx context.Context, db *sql.DB, dialect database.Dialect, types *strings.Replacer) error {
	versions, err := database.NewStore(dialect, "goose_db_version")
	if err != nil {
		return err
	}
	have, isNew := formatOf(ctx, db)
	if have >= len(migrationFiles()) {
		return nil
	}
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // after a commit it does nothing
	if isNew {
		if err := versions.CreateVersionTable(ctx, tx); err != nil {
			return err
		}
	}
	for i, name := range migrationFiles()[have:] {
		text, _ := migrations.ReadFile(name) // it is embedded
		if err := runMigration(ctx, tx, types.Replace(string(text))); err != nil {
			return fmt.Errorf("migrating to format %d: %w", have+i+1, err)
		}
		if err := versions.Insert(ctx, tx, database.InsertRequest{Version: int64(have + i + 1)}); err != nil {
			return err
		}
	}
	// The store's own code fits only the current format, so it runs last.
	if err := newTx(tx).Reports.backfillDeliveries(ctx); err != nil {
		return err
	}
	return tx.Commit()
}

// formatOf returns the store's format version. If the query fails there is no store yet, or else the migration will fail too.
func formatOf(ctx context.Context, db *sql.DB) (version int, isNew bool) {
	err := db.QueryRowContext(ctx, "SELECT COALESCE(MAX(version_id), 0) FROM goose_db_version").Scan(&version)
	return version, err != nil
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
