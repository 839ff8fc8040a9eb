package backup

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Migrate copies the SQLite store of a home into the PostgreSQL database at a URL.
// If the URL is "", it uses the configured database. The database must be empty.
func Migrate(ctx context.Context, dir home.Dir, url string) error {
	cfg, err := config.Load(string(dir))
	if err != nil {
		return diag.Misconfigured(err)
	}
	url = cmp.Or(url, cfg.Database)
	if url == "" {
		return diag.Usagef("set database in cdmlgate.yaml to the postgres:// URL, or give it with --to")
	}
	data := dir.Path(home.Data)
	if !store.HasSQLite(data) {
		return diag.Refusef("%s has no SQLite store to copy", data)
	}
	source, err := store.Open(ctx, store.Options{Dir: data})
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := store.Open(ctx, store.Options{Dir: data, URL: url})
	if err != nil {
		return err
	}
	defer target.Close()
	if err := source.CopyTo(ctx, target, func(damage error) error { return damage }); err != nil || !dir.IsBackup() {
		return err
	}
	return os.Remove(dir.Path(home.BackupMarker))
}

// CheckMigrated refuses an empty database beside a SQLite store that is in use.
// To work on that database would book every file a second time.
func CheckMigrated(ctx context.Context, database *store.Store, dir home.Dir) error {
	data := dir.Path(home.Data)
	if !store.HasSQLite(data) {
		return nil
	}
	empty, err := database.Empty(ctx)
	if err != nil || !empty {
		return err
	}
	old, err := store.Open(ctx, store.Options{Dir: data})
	if err != nil {
		return err
	}
	defer old.Close()
	empty, err = old.Empty(ctx)
	if err != nil || empty {
		return err
	}
	return diag.Misconfigured(fmt.Errorf("the database is empty, but %s holds a SQLite store: run `cdmlgate migrate`, or move that store away to start afresh", data))
}
