package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Queue is the cycles that need a run. It is kept in the store, apart from the
// messages, so acknowledging an error does not change what is run again.
type Queue struct{ store *store.Store }

// NewQueue returns the queue of a store.
func NewQueue(db *store.Store) *Queue { return &Queue{db} }

// WithNewFiles returns the cycles with files that no run has finished with, in the order to run them.
func (q *Queue) WithNewFiles(ctx context.Context) ([]store.Cycle, error) {
	cycles, err := q.store.Queue.Work(ctx)
	if err != nil {
		return nil, fmt.Errorf("reading the queue: %w", err)
	}
	return cycles, nil
}

// Unfinished adds the cycles that a changed setting may mend: those whose
// last run ended with an error, and those with a refused or a waiting file.
func (q *Queue) Unfinished(ctx context.Context) ([]store.Cycle, error) {
	cycles, err := q.WithNewFiles(ctx)
	if err != nil {
		return nil, err
	}
	retries, err := q.store.Queue.Retries(ctx)
	if err != nil {
		return nil, fmt.Errorf("reading the queue: %w", err)
	}
	cycles = append(cycles, retries...)
	unread, err := q.store.Inbox.UnreadFiles(ctx)
	if err != nil {
		return nil, fmt.Errorf("listing the refused and waiting files: %w", err)
	}
	archival, err := q.store.Archivals.Last(ctx)
	if err != nil {
		return nil, err
	}
	for _, file := range unread {
		if cycle, hasCycle := inbox.CycleOf(file); hasCycle && !archival.Covers(cycle.Date) {
			cycles = append(cycles, cycle)
		}
	}
	slices.SortFunc(cycles, store.Cycle.Compare)
	return slices.Compact(cycles), nil
}

// start is called before a run. It returns the function that takes the cycle off
// the queue afterwards. A file that comes during the run keeps the cycle queued.
func (q *Queue) start(ctx context.Context, cycle store.Cycle) (finish func() error, err error) {
	last, err := q.store.Queue.LastID(ctx, cycle)
	if err != nil {
		return nil, fmt.Errorf("reading the queue: %w", err)
	}
	return func() error {
		if last == 0 {
			return nil
		}
		return q.store.Update(ctx, store.InboxLock, func(tx *store.Tx) error { return tx.Queue.Finish(ctx, cycle, last) })
	}, nil
}
