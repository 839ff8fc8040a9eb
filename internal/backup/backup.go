// Package backup copies a store: into a new home, or from SQLite into PostgreSQL.
package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/outbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/watch"
)

// Writer makes backups of one home.
type Writer struct {
	store *store.Store
	dir   home.Dir
	// settings are the files of the configuration.
	settings []string
}

// NewWriter returns the writer for a home with a configuration.
func NewWriter(db *store.Store, dir home.Dir, cfg *config.Config) *Writer {
	return &Writer{db, dir, cfg.Files}
}

// Write makes a new folder that can be used as a home. It holds a consistent copy of the store, always as SQLite,
// with the settings and the host key. Other work may go on meanwhile. If a file of the store is lost, it copies
// all the rest, and then returns an error.
func (w *Writer) Write(ctx context.Context, folder string) error {
	folder = filepath.Clean(folder)
	present, err := os.ReadDir(folder)
	if len(present) > 0 || (err != nil && !errors.Is(err, fs.ErrNotExist)) {
		return diag.Refusef("%s exists; give a new folder", folder)
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o750); err != nil {
		return fmt.Errorf("preparing the backup: %w", err)
	}
	// The folder gets its final name only when the backup is complete.
	prefix := "." + filepath.Base(folder) + "-"
	partial, err := os.MkdirTemp(filepath.Dir(folder), prefix)
	if err != nil {
		return fmt.Errorf("preparing the backup: %w", err)
	}
	var firstDamage error
	onDamage := func(damage error) error {
		firstDamage = cmp.Or(firstDamage, damage)
		return nil
	}
	if err := w.fillAndRename(ctx, home.Dir(partial), folder, onDamage); err != nil {
		return errors.Join(err, os.RemoveAll(partial))
	}
	removePartial(filepath.Dir(folder), prefix)
	if firstDamage != nil {
		return fmt.Errorf("the backup in %s is made, but it is not complete, because %w; `cdmlgate verify` lists what is lost", folder, firstDamage)
	}
	return nil
}

// removePartial removes what killed attempts at the same backup have left. Their names are a prefix and a number.
func removePartial(parent, prefix string) {
	entries, _ := os.ReadDir(parent) // What stays only takes room.
	for _, entry := range entries {
		number, isAttempt := strings.CutPrefix(entry.Name(), prefix)
		attempt := home.Dir(filepath.Join(parent, entry.Name()))
		if _, err := strconv.ParseUint(number, 10, 32); isAttempt && err == nil && store.HasSQLite(attempt.Path(home.Data)) && !attempt.IsBackup() {
			_ = os.RemoveAll(string(attempt))
		}
	}
}

func (w *Writer) fillAndRename(ctx context.Context, partial home.Dir, folder string, onDamage func(error) error) error {
	if err := partial.Create(); err != nil {
		return err
	}
	target, err := store.Open(ctx, store.Options{Dir: partial.Path(home.Data)})
	if err != nil {
		return fmt.Errorf("creating the store of the backup: %w", err)
	}
	if err := errors.Join(w.copyStore(ctx, target, onDamage), target.Close()); err != nil {
		return fmt.Errorf("copying the store: %w", err)
	}
	if err := w.copyFiles(ctx, partial); err != nil {
		return fmt.Errorf("copying the settings and the loose files: %w", err)
	}
	if err := durable.Write(partial.Path(home.BackupMarker), strings.NewReader("This home is a backup. It uses the SQLite store beside this file.\n"), 0o640); err != nil {
		return err
	}
	if err := os.Remove(folder); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Rename(string(partial), folder)
}

func (w *Writer) copyStore(ctx context.Context, target *store.Store, onDamage func(error) error) error {
	if err := w.store.CopyTo(ctx, target, onDamage); err != nil {
		return err
	}
	return target.Update(ctx, store.BookingLock, func(tx *store.Tx) error { return tx.Payments.MarkAsBackup(ctx) })
}

// loose returns the files that a backup needs besides the store and the translators. The reports
// of the last days are among them, because others may still have to collect them. A payment file never is.
func (w *Writer) loose() ([]string, error) {
	const recent = 7 * 24 * time.Hour
	files := os.DirFS(string(w.dir))
	names, _ := fs.Glob(files, home.HostKeys) // The pattern is well-formed.
	err := fs.WalkDir(files, home.Outbox, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || watch.Temporary(entry.Name()) || outbox.IsPaymentFile(entry.Name()) {
			return err
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) < recent {
			names = append(names, name)
		}
		return nil
	})
	return append(names, w.settings...), err
}

func (w *Writer) copyFiles(ctx context.Context, target home.Dir) error {
	names, err := w.loose()
	if err != nil {
		return err
	}
	// A refused file holds its date only while it is in the inbox.
	unread, err := w.store.Inbox.UnreadFiles(ctx)
	if err != nil {
		return err
	}
	for _, f := range unread {
		if f.Status == store.Refused {
			names = append(names, path.Join(home.Inbox, f.Path))
		}
	}
	err = fs.WalkDir(os.DirFS(w.dir.Path(home.Translators)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			names = append(names, path.Join(home.Translators, name))
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, name := range names {
		content, err := os.Open(w.dir.Path(name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return err
		}
		if err := errors.Join(durable.Write(filepath.Join(string(target), name), content, 0o600), content.Close()); err != nil {
			return err
		}
	}
	return nil
}
