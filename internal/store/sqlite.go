package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/pressly/goose/v3/database"
	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

const sqliteFile = "cdmlgate.db"

const usualCache = "PRAGMA cache_size = -2000" // in KiB

type sqliteDialect struct{ dir string }

func openSQLite(dir string) (*Store, error) {
	path, err := filepath.Abs(filepath.Join(dir, sqliteFile))
	if err != nil {
		return nil, err
	}
	source := (&url.URL{Scheme: "file", Path: path}).String()
	// A writer waits in short spells, so that begin can notice a cancelled context.
	writers, err := sql.Open("sqlite", source+"?_txlock=immediate&_pragma=busy_timeout(250)"+
		"&_pragma=foreign_keys(1)&_pragma=synchronous(FULL)&_pragma=journal_size_limit(67108864)")
	if err != nil {
		return nil, err
	}
	writers.SetMaxOpenConns(1)
	readers, err := sql.Open("sqlite", source+"?_pragma=busy_timeout(30000)&_pragma=query_only(1)")
	if err != nil {
		return nil, errors.Join(err, writers.Close())
	}
	return &Store{Reader: newReader(readers, sqliteDialect{dir}, ""), readers: readers, writers: writers}, nil
}

func (sqliteDialect) begin(ctx context.Context, db *sql.DB, _ Lock) (*sql.Tx, error) {
	for limit := time.Now().Add(lockLimit); time.Now().Before(limit); {
		tx, err := db.BeginTx(ctx, nil)
		if cause, ok := errors.AsType[*sqlite.Error](err); !ok || cause.Code()&0xff != codes.SQLITE_BUSY {
			return tx, err
		}
	}
	return nil, errLockLimit
}

func (sqliteDialect) listed(placeholder string) string {
	return "SELECT value FROM json_each(" + placeholder + ")"
}

func (d sqliteDialect) blobFolder() string { return filepath.Join(d.dir, blobsFolder) }

// rows numbers no placeholder, because SQLite searches all the names for each value.
func (sqliteDialect) rows(count, columns int) string {
	row := "(?" + strings.Repeat(", ?", columns-1) + ")"
	return row + strings.Repeat(", "+row, count-1)
}

// growCache is not the rule, because the pages of a large file would fill the cache to no purpose.
func (sqliteDialect) growCache(ctx context.Context, tx *sql.Tx) (func(), error) {
	_, err := tx.ExecContext(ctx, "PRAGMA cache_size = -65536")
	// If this fails, the cache only stays larger.
	return func() { _, _ = tx.ExecContext(ctx, usualCache) }, err
}

func (sqliteDialect) prepares() bool { return true }

func (d sqliteDialect) migrate(ctx context.Context, db *sql.DB) error {
	lock, err := lockFile(filepath.Join(d.dir, "migrate.lock"))
	if err != nil {
		return err
	}
	defer lock.Close()
	_, err = db.ExecContext(ctx, "PRAGMA busy_timeout = 60000; PRAGMA page_size = 8192; PRAGMA journal_mode = WAL")
	if err != nil {
		return err
	}
	types := strings.NewReplacer("{serial}", "INTEGER PRIMARY KEY AUTOINCREMENT", "{text}", "TEXT", "{bytes}", "BLOB")
	if err := applyMigrations(ctx, db, database.DialectSQLite3, types); err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "PRAGMA busy_timeout = 250; "+usualCache) // The cache is counted in pages, whose size may have changed.
	return err
}

func (sqliteDialect) lock(context.Context, *sql.Tx, Lock) error { return nil }

func (sqliteDialect) resumeNumbering(context.Context, *sql.Tx, string) error { return nil }

func (d sqliteDialect) explain(err error) error {
	if !d.cannotWrite(err) {
		return err
	}
	return fmt.Errorf("the store in %s cannot be written: is its disk full, or read-only? "+
		"Nothing is half stored, and the next run completes the work: %w", d.dir, err)
}

func (d sqliteDialect) cannotWrite(err error) bool {
	if cause, ok := errors.AsType[*sqlite.Error](err); ok {
		return slices.Contains([]int{codes.SQLITE_FULL, codes.SQLITE_IOERR, codes.SQLITE_READONLY, codes.SQLITE_CANTOPEN}, cause.Code()&0xff)
	}
	cause, ok := errors.AsType[*fs.PathError](err)
	return ok && strings.HasPrefix(cause.Path, d.blobFolder())
}

// isNotWritten reports whether SQLite could not write a commit to its log, as on a full disk.
func isNotWritten(err error) bool {
	cause, ok := errors.AsType[*sqlite.Error](err)
	return ok && (cause.Code() == codes.SQLITE_FULL || cause.Code() == codes.SQLITE_IOERR_WRITE)
}

// HasSQLite reports whether a data folder holds a SQLite store.
func HasSQLite(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, sqliteFile))
	return err == nil
}

// lockFile opens a file, which it creates if need be, for this process alone until it is closed.
func lockFile(name string) (*os.File, error) {
	file, err := os.OpenFile(name, os.O_CREATE|os.O_RDWR, 0o640)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
