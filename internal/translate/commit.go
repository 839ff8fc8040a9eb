package translate

import (
	"context"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Step is the name under which this stage stores its messages and its retries.
const Step = "translate"

// commit stores the statuses of the files, the batches, the versions and the messages.
func commit(ctx context.Context, tx *store.Tx, request Request, groups []*group, last *attempt) (Result, error) {
	var result Result
	for _, g := range groups {
		result.Messages = append(result.Messages, g.refusals()...)
		for _, file := range g.statuses() {
			if file.Changed {
				if err := tx.Inbox.SetFileStatus(ctx, file.ID, file.Status); err != nil {
					return Result{}, err
				}
			}
			if file.Changed || file.Status != store.Superseded {
				result.Files = append(result.Files, file)
			}
		}
	}
	result.Messages = append(result.Messages, last.messages...)
	if err := storeBatches(ctx, tx, request.Cycle, last); err != nil {
		return Result{}, err
	}
	for _, kind := range store.Kinds {
		parts, hasSource := last.parts[kind]
		if !hasSource {
			continue
		}
		version, isNew, err := tx.Reports.AddVersion(ctx, request.Cycle, kind, parts, request.Force)
		if err != nil {
			return Result{}, err
		}
		result.Versions = append(result.Versions, Version{version, isNew})
	}
	return result, storeMessages(ctx, tx, request, result.Messages)
}

// storeMessages also keeps the messages of the translators that did not run.
func storeMessages(ctx context.Context, tx *store.Tx, request Request, messages []diag.Message) error {
	if request.ImportOnly {
		current, err := tx.Messages.Current(ctx, request.Scope(Step))
		if err != nil {
			return err
		}
		ofTranslators := slices.DeleteFunc(current, func(m diag.Message) bool { return !strings.Contains(m.File, "/") })
		messages = append(ofTranslators, messages...)
	}
	return tx.Queue.FinishStep(ctx, request.Cycle, Step, messages)
}

// storeBatches records with each netted batch what it was netted against, so that booking can tell if that has changed.
func storeBatches(ctx context.Context, tx *store.Tx, cycle store.Cycle, a *attempt) error {
	for i, b := range a.batches {
		if len(b.Part.Cash) > 0 {
			a.batches[i].Basis = a.basis
		}
	}
	return tx.Parts.SetBatches(ctx, cycle, a.batches)
}
