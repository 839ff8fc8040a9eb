package translate

import (
	"cmp"
	"context"
	"errors"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// A translator sees only one date's files. Two things in a trade report need other dates as well: the
// cash of cumulative files, and the accounts of payments in suspense. For those, a second part is derived from the translator's.

// derive replaces the parts of an attempt that depend on other dates, and collects the notes of all.
func (t *translation) derive(ctx context.Context, a *attempt) error {
	var batches []store.Batch
	for _, b := range a.batches {
		part, err := t.parts.derived(ctx, b)
		if failure, ok := errors.AsType[translatorError](err); ok {
			a.messages = append(a.messages, diag.Errorf(cdml.Source{File: b.Part.Files[0]}, "%v. What was last translated stays in force.", failure))
			if old, had := t.previous[batchName{b.Folder, b.Name}]; had {
				batches = append(batches, old)
			}
			continue
		}
		if err != nil {
			return err
		}
		if a.translated[b.Part.ID] {
			a.messages = append(a.messages, part.Notes...)
		}
		b.Part = part
		batches = append(batches, b)
	}
	a.batches = batches
	return nil
}

func (m *partMaker) derived(ctx context.Context, b store.Batch) (store.Part, error) {
	base, err := m.baseOf(ctx, b.Part)
	if err != nil {
		return store.Part{}, err
	}
	if base.Cumulative {
		return m.netted(ctx, b.Folder, base)
	}
	base, err = m.withKnownMember(ctx, base)
	if err != nil {
		return store.Part{}, err
	}
	return m.withoutSuspense(ctx, base)
}

// baseOf returns the translator's own part.
func (m *partMaker) baseOf(ctx context.Context, part store.Part) (store.Part, error) {
	if part.Base == 0 {
		return part, nil
	}
	return m.tx.Parts.PartWithID(ctx, part.Base)
}

// write stores a part that is made from other parts.
func (m *partMaker) write(ctx context.Context, key string, kind cdml.Kind, entries cdml.Entries, summary store.Summary) (store.Part, error) {
	writer, err := m.tx.Parts.NewPart(ctx, kind)
	if err != nil {
		return store.Part{}, err
	}
	for entry, failure := range entries {
		if failure == nil {
			failure = writer.Add(ctx, entry, cdml.DigestOf(entry))
		}
		if failure != nil {
			return store.Part{}, cmp.Or(writer.Discard(ctx), failure)
		}
	}
	return writer.Finish(ctx, key, summary)
}
