package inbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Receiver takes the inbox's files into the archive.
type Receiver struct {
	store    *store.Store
	dir      home.Dir
	folders  *Folders
	archiver archiver
	// doneSuffix ends the names of marker files, which are not read.
	doneSuffix string
}

// NewReceiver returns the receiver of a home's inbox. Build names the release.
func NewReceiver(db *store.Store, dir home.Dir, archive *Archive, cfg *config.Config, build string) *Receiver {
	return &Receiver{store: db, dir: dir, folders: archive.folders, doneSuffix: cfg.Watch.DoneSuffix,
		archiver: archiver{store: db, archive: archive, settings: build + " " + cfg.Digest}}
}

// Scan says which of the inbox's files to take in.
type Scan struct {
	Date       cdml.Date // zero for all; a file whose name has no date is always taken
	ImportOnly bool      // only the CDML files
	OwnFolder  string    // only this one of the firm's own folders; "" for the CCPs' folders
	Ready      Readiness
}

// Readiness reports whether an inbox file is complete. If it is nil, all are.
type Readiness func(path string, info fs.FileInfo) bool

// Receive archives the new files and queues the runs that they call for.
// It returns messages about the files that cannot be read.
func (r *Receiver) Receive(ctx context.Context, scan Scan) ([]diag.Message, error) {
	w, err := r.walk(ctx, scan, false)
	if err != nil {
		return nil, err
	}
	unreadable, warnings, err := r.archiver.archiveAll(ctx, w.found)
	if err != nil {
		return nil, err
	}
	messages := slices.Compact(append(w.messages, unreadable...))
	messages, err = r.finish(ctx, scan.OwnFolder, slices.Sorted(maps.Keys(w.unvisited)), messages)
	return append(messages, warnings...), err
}

// walk looks through the inbox. If onlyChanged is set, it does not even read the name of a file that is as it was.
func (r *Receiver) walk(ctx context.Context, scan Scan, onlyChanged bool) (*walker, error) {
	if _, err := r.folders.Registry(); err != nil {
		return nil, err
	}
	known, err := r.store.Inbox.Entries(ctx)
	if err != nil {
		return nil, fmt.Errorf("reading what the inbox held before: %w", err)
	}
	maps.DeleteFunc(known, func(path string, _ store.InboxEntry) bool { return r.folders.ownFolderOf(path).Name != scan.OwnFolder })
	w := &walker{dir: r.dir, folders: r.folders, doneSuffix: r.doneSuffix, settings: r.archiver.settings, scan: scan, onlyChanged: onlyChanged, unvisited: known}
	w.folder("", 0)
	return w, nil
}

// ScanStep is the step under which the messages of a scan of the CCPs' folders are stored.
const ScanStep = "inbox"

// finish records the paths that have gone and stores the scan's messages. To
// those it adds the errors of refused files that no run of a date would report.
func (r *Receiver) finish(ctx context.Context, ownFolder string, unvisited []string, messages []diag.Message) ([]diag.Message, error) {
	err := r.store.Update(ctx, store.InboxLock, func(tx *store.Tx) error {
		unread, err := tx.Inbox.UnreadFiles(ctx)
		if err != nil {
			return err
		}
		gone, err := r.recordGone(ctx, tx, unvisited)
		if err != nil {
			return err
		}
		for _, file := range unread {
			switch {
			case file.Status != store.Refused || r.folders.ownFolderOf(file.Path).Name != ownFolder:
			case gone[file.Path]:
				// The next run lifts the refusal.
				if err := queueRun(ctx, tx, file); err != nil {
					return err
				}
			case file.Date == 0 || ownFolder != "":
				messages = append(messages, RefusalOf(*file.Fault))
			}
		}
		return tx.Messages.Replace(ctx, store.Scope{Step: strings.TrimSpace(ScanStep + " " + ownFolder)}, messages)
	})
	if err != nil {
		return nil, fmt.Errorf("recording the scan of the inbox: %w", err)
	}
	return messages, nil
}

func (r *Receiver) recordGone(ctx context.Context, tx *store.Tx, unvisited []string) (map[string]bool, error) {
	gone := map[string]bool{}
	for _, name := range unvisited {
		// A folder that could not be listed has not lost its files.
		if _, err := os.Stat(r.dir.InboxPath(name)); !errors.Is(err, fs.ErrNotExist) {
			continue
		}
		gone[name] = true
		if err := tx.Inbox.SetAbsent(ctx, name); err != nil {
			return nil, err
		}
	}
	return gone, nil
}

// Withdraw takes every content of an inbox path out of a date's sources, and
// queues the date. The archive keeps them. Removing a file from the inbox does not do this.
func (r *Receiver) Withdraw(ctx context.Context, date cdml.Date, path string) error {
	return r.store.Update(ctx, store.DateLock(date), func(tx *store.Tx) error {
		if err := tx.Archivals.RefuseArchived(ctx, date); err != nil {
			return err
		}
		files, err := tx.Inbox.FilesAt(ctx, path)
		if err != nil {
			return err
		}
		files = slices.DeleteFunc(files, func(f store.File) bool { return f.Date != date || f.Status == store.Withdrawn })
		if len(files) == 0 {
			return diag.Refusef("%s is not a source of %s; `cdmlgate files --date %[2]s` lists them", path, date)
		}
		for _, file := range files {
			if err := tx.Inbox.SetFileStatus(ctx, file.ID, store.Withdrawn); err != nil {
				return err
			}
			if err := queueRun(ctx, tx, file); err != nil {
				return err
			}
		}
		return nil
	})
}
