package inbox

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// recordArrival records that a path holds a file. It is a new arrival unless it repeats a known one.
func recordArrival(ctx context.Context, tx *store.Tx, file store.File, stamp string, isOwn bool) error {
	history, err := tx.Inbox.FilesAt(ctx, file.Path)
	if err != nil {
		return err
	}
	entry, err := store.OrZero(tx.Inbox.Entry(ctx, file.Path))
	if err != nil {
		return err
	}
	file, isKnown := knownArrival(file, history, entry)
	if !isKnown {
		file.ID, err = tx.Inbox.AddFile(ctx, file)
		if err != nil {
			return err
		}
	}
	if isOwn && file.Status == store.Pending {
		if err := acceptOwnFile(ctx, tx, file); err != nil {
			return err
		}
	}
	for _, f := range append(history, file) {
		// A refused file calls for a run when it comes back, and when it is replaced.
		refusalChanged := f.Status == store.Refused && f.Present != (f.ID == file.ID)
		if refusalChanged || (f.ID == file.ID && !isKnown) {
			if err := queueRun(ctx, tx, f); err != nil {
				return err
			}
		}
	}
	return tx.Inbox.SetEntry(ctx, file.Path, stamp, file.ID)
}

// knownArrival returns the arrival that a file repeats, or the file itself. The same
// content at the same path is ignored, even after the inbox was emptied or a bad file
// was there. A restored copy must not overturn a correction that came under another name.
func knownArrival(file store.File, history []store.File, entry store.InboxEntry) (store.File, bool) {
	i := slices.IndexFunc(history, func(old store.File) bool {
		return old.SHA256 == file.SHA256 && old.Date == file.Date && (old.Fault == nil) == (file.Fault == nil)
	})
	if i < 0 || (history[i].Status == store.Withdrawn && !history[i].Present) {
		return file, false
	}
	// Content that comes back after it was replaced is a correction of its own,
	// unless this gateway shares the store and merely has an old copy in its inbox.
	replaced := slices.ContainsFunc(history[:i], func(later store.File) bool { return later.Status != store.Refused })
	if replaced && entry.FileID != 0 && entry.FileID != history[i].ID {
		return file, false
	}
	return history[i], true
}

// acceptOwnFile sets the statuses of a good file in one of the firm's own folders, and of those that it replaces.
func acceptOwnFile(ctx context.Context, tx *store.Tx, file store.File) error {
	files, err := tx.Inbox.FilesOn(ctx, file.Date)
	if err != nil {
		return err
	}
	var candidates []*Candidate
	for _, f := range files {
		if f.Folder == file.Folder && (f.ID == file.ID || f.Status == store.Accepted) {
			candidates = append(candidates, candidateOf(f))
		}
	}
	for _, group := range Rank(candidates) {
		for _, c := range group {
			status := store.Superseded
			if c == group.Counting() {
				status = store.Accepted
			}
			if status == c.Status {
				continue
			}
			if err := tx.Inbox.SetFileStatus(ctx, c.ID, status); err != nil {
				return err
			}
		}
	}
	return nil
}

// queueRun queues the cycles that a file is for.
func queueRun(ctx context.Context, tx *store.Tx, file store.File) error {
	cycle, hasCycle := CycleOf(file)
	if !hasCycle {
		return nil
	}
	if err := tx.Queue.Add(ctx, cycle); err != nil {
		return err
	}
	if producers.Cycles(file.Cycles) != producers.EOD|producers.ITD {
		return nil
	}
	// A file that serves both cycles keeps an intraday report up to date, but does not start one.
	cycle.Intraday = true
	batches, err := tx.Parts.Batches(ctx, cycle)
	if err != nil || len(batches) == 0 {
		return err
	}
	return tx.Queue.Add(ctx, cycle)
}

// CycleOf returns the cycle that a file is for: the end of day, unless it is only intraday.
// It reports false for a file that no run reads.
func CycleOf(file store.File) (store.Cycle, bool) {
	cycle := store.Cycle{Date: file.Date, Intraday: producers.Cycles(file.Cycles) == producers.ITD}
	return cycle, file.Date != 0 && file.Cycles != 0
}
