package pipeline

import (
	"context"
	"fmt"
	"math"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// runArchived stands in for the run of an archived date. It refuses the files that have come for it since.
// Their errors have no date, so that the board of every date shows them.
func (q *Queue) runArchived(ctx context.Context, request booking.Request, archival store.Archival) (CycleOutcome, error) {
	outcome := CycleOutcome{Cycle: request.Cycle, isArchived: true}
	err := q.store.Update(ctx, store.DateLock(request.Date), func(tx *store.Tx) error {
		files, err := tx.Inbox.FilesOn(ctx, request.Date)
		if err != nil {
			return err
		}
		for _, f := range files {
			if f.Status != store.Pending {
				continue
			}
			m := diag.Errorf(cdml.Source{File: f.Path, SHA256: f.SHA256}, "is for %s, but %s, so it is not booked. "+
				"To see what it changes, run it in a copy of that home; then settle the difference by hand, and acknowledge this message", f.Date, archival)
			outcome.Messages = append(outcome.Messages, m)
			if err := tx.Inbox.SetFileStatus(ctx, f.ID, store.Refused); err != nil {
				return err
			}
			if err := tx.Messages.Replace(ctx, store.Scope{Step: fmt.Sprint("archived ", f.ID)}, []diag.Message{m}); err != nil {
				return err
			}
		}
		return tx.Queue.Finish(ctx, request.Cycle, math.MaxInt64)
	})
	if err == nil && !request.Automatic && outcome.Messages == nil {
		err = q.store.Archivals.RefuseArchived(ctx, request.Date)
	}
	return outcome, err
}
