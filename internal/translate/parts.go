package translate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// partMaker returns parts, and makes each only if the store does not have it yet.
type partMaker struct {
	tx *store.Tx
	// reader reads the archive beside the transaction, because a translator may read from other goroutines.
	reader   *store.Reader
	archive  *inbox.Archive
	registry *producers.Registry
	cycle    store.Cycle
	settings string
	// failures are the errors of translators, by fingerprint. They are not stored.
	failures    map[string]error
	newObserver func() Observer // may be nil
}

// translatorError is a failure of the translator itself, such as an error in a stylesheet.
type translatorError struct{ error }

// ofBatch returns the part of a batch. If a file is bad, the part is empty and has the fault.
func (m *partMaker) ofBatch(ctx context.Context, p plan) (store.Part, error) {
	opener := m.archive.NewOpener(ctx, m.reader)
	inputs := []string{m.settings, p.folder.Name, p.folder.Revision, m.cycle.String(), p.batch.Key}
	batch := p.batch
	batch.Files = nil
	for _, g := range p.groups {
		c := g.Counting()
		batch.Files = append(batch.Files, opener.File(c.File, c.Identity))
		inputs = append(inputs, fmt.Sprint(c.ID))
	}
	key := store.Fingerprint(inputs...)
	part, err := m.tx.Parts.Part(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return part, err
	}
	if failure := m.failures[key]; failure != nil {
		return store.Part{}, failure
	}
	return m.translate(ctx, key, p.folder.Producer, batch, opener)
}

func (m *partMaker) translate(ctx context.Context, key string, producer producers.Producer, batch producers.Batch, opener *inbox.Opener) (store.Part, error) {
	writer, err := m.tx.Parts.NewPart(ctx, batch.Kind)
	if err != nil {
		return store.Part{}, err
	}
	var observer Observer
	if m.newObserver != nil && batch.Kind == cdml.TV {
		observer = m.newObserver()
	}
	result, failure := producers.Run(ctx, producer, batch, func(entry cdml.Entry, digest cdml.Digest) error {
		if observer != nil {
			observer.Add(entry.(*cdml.Trade))
		}
		return opener.Record(writer.Add(ctx, entry, digest))
	})
	if err := opener.Err(); err != nil {
		return store.Part{}, err
	}
	summary := summaryOf(batch, result)
	if failure != nil {
		if err := writer.Discard(ctx); err != nil {
			return store.Part{}, err
		}
		fault, isFault := diag.As(failure)
		if !isFault || !slices.Contains(summary.Files, fault.File) {
			m.failures[key] = translatorError{failure}
			return store.Part{}, m.failures[key]
		}
		summary.Fault = &fault
	}
	list := cashListOf(producer, batch, result)
	summary.Cumulative = len(list.Files) > 0 && failure == nil && !m.cycle.Intraday
	part, err := writer.Finish(ctx, key, summary)
	if err == nil && failure == nil && observer != nil {
		observer.Finish(part.ID)
	}
	if err != nil || !summary.Cumulative {
		return part, err
	}
	return part, m.tx.Cash.SetList(ctx, part.ID, list)
}

// merged returns one part with the entries of several, or a [*cdml.Conflict].
func (m *partMaker) merged(ctx context.Context, kind cdml.Kind, parts []store.Part) (store.Part, error) {
	inputs := []string{"merge", m.settings}
	var streams []cdml.Entries
	for _, part := range parts {
		inputs = append(inputs, fmt.Sprint(part.ID))
		streams = append(streams, m.tx.Parts.PartEntries(ctx, part))
	}
	key := store.Fingerprint(inputs...)
	part, err := m.tx.Parts.Part(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return part, err
	}
	return m.write(ctx, key, kind, cdml.Merge(streams...), store.Summary{})
}
