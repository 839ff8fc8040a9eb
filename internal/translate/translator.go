// Package translate is the second stage. It runs the translators over the files
// that count, and stores a new version of each CDML report that has changed.
//
// A translator plans its files into batches. The entries of one batch are stored
// as a part, and a version is a list of parts. So a late file costs only its own translation.
package translate

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Translator translates the archived files of a cycle.
type Translator struct {
	store    *store.Store
	folders  *inbox.Folders
	archive  *inbox.Archive
	expected *inbox.Expected
	// settings stands for the release and the limits. A change of either translates every file again.
	settings string
}

// New returns a translator. Build names the release.
func New(db *store.Store, folders *inbox.Folders, archive *inbox.Archive, expected *inbox.Expected, build string, limits producers.Limits) *Translator {
	return &Translator{db, folders, archive, expected, store.Fingerprint(build, fmt.Sprint(limits))}
}

// Request says what to translate.
type Request struct {
	store.Cycle
	ImportOnly bool // run no translator, and only load CDML files
	Force      bool // make a version even if its content is unchanged
	// NewObserver, if set, is called for each part of trades that a translator makes.
	NewObserver func() Observer
}

// Observer sees the trades of one part while it is made. It must not keep them.
type Observer interface {
	Add(*cdml.Trade)
	// Finish is called only if the part is stored, with all the trades that were added.
	Finish(partID int64)
}

// Result is what a translation did.
type Result struct {
	Files    []File
	Versions []Version
	Messages []diag.Message
}

// File is a file that counts, is refused or is waiting.
type File struct {
	store.File
	Changed bool // this translation gave it its status
}

// Version is the cycle's latest version of one type.
type Version struct {
	store.Version
	New bool
}

// Translate translates a cycle in one transaction. What is wrong with a file is
// a message in the result, and the other files are translated all the same.
func (t *Translator) Translate(ctx context.Context, request Request) (Result, error) {
	registry, err := t.folders.Registry()
	if err != nil {
		return Result{}, err
	}
	var result Result
	err = t.store.Update(ctx, store.DateLock(request.Date), func(tx *store.Tx) error {
		if err := tx.Archivals.RefuseArchived(ctx, request.Date); err != nil {
			return err
		}
		lastWork, err := tx.Queue.LastID(ctx, request.Cycle)
		if err != nil {
			return err
		}
		var damaged []store.Part
		if request.Force {
			damaged, err = tx.Parts.ForgetDamaged(ctx, request.Date)
			if err != nil {
				return err
			}
		}
		result, err = t.translate(ctx, tx, registry, request)
		if err != nil {
			return err
		}
		if err := tx.Parts.Mend(ctx, request.Date, damaged); err != nil || request.ImportOnly {
			return err
		}
		return tx.Queue.SetTranslated(ctx, request.Cycle, lastWork)
	})
	if err != nil {
		return Result{}, fmt.Errorf("translating: %w", err)
	}
	return result, nil
}

func (t *Translator) translate(ctx context.Context, tx *store.Tx, registry *producers.Registry, request Request) (Result, error) {
	basis, err := tx.Cash.Basis(ctx, request.Date)
	if err != nil {
		return Result{}, err
	}
	files, err := tx.Inbox.FilesOn(ctx, request.Date)
	if err != nil {
		return Result{}, err
	}
	previous, err := tx.Parts.Batches(ctx, request.Cycle)
	if err != nil {
		return Result{}, err
	}
	parts := &partMaker{tx: tx, reader: t.store.Reader, archive: t.archive, registry: registry, cycle: request.Cycle, settings: t.settings, failures: map[string]error{},
		newObserver: request.NewObserver}
	run := newTranslation(request, registry, files, previous, parts)
	last, err := run.tryUntilNoneIsRefused(ctx)
	if err != nil {
		return Result{}, err
	}
	last.basis = basis
	last.messages = slices.Concat(last.messages, absentFiles(run.groups, request.Cycle, t.expected), withdrawnFiles(files))
	return commit(ctx, tx, request, run.groups, last)
}

func withdrawnFiles(files []store.File) []diag.Message {
	var messages []diag.Message
	for _, f := range files {
		if f.Status == store.Withdrawn && f.Present {
			messages = append(messages, diag.Infof(cdml.Source{File: f.Path},
				"is withdrawn. To use this content after all, remove the file, run, and put it back"))
		}
	}
	return messages
}
