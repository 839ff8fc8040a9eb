package collateral

import (
	"context"
	"fmt"
	"os"
	"path"
	"time"

	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// outbox puts the files of stored reports in the home.
type outbox struct {
	store *store.Store
	dir   home.Dir
	now   func() time.Time
}

// assignPath gives a submission the first number that neither the store nor the folder has.
func (o outbox) assignPath(s *store.Submission, earlier []store.Submission) {
	folder := home.Outbox
	if s.Replay {
		folder = home.Replays
	}
	for _, e := range earlier {
		s.Sequence = max(s.Sequence, e.Sequence)
	}
	for {
		s.Sequence++
		s.Path = path.Join(folder, s.BusinessDate.String(), s.Name())
		if _, err := os.Lstat(o.dir.Path(s.Path)); err != nil {
			return
		}
	}
}

// writePending writes the files that are stored but not written yet, in order. It leaves
// out those whose cutoff has passed meanwhile, except the one with the wanted serial.
func (o outbox) writePending(ctx context.Context, wanted int64) error {
	// Most runs have none, and need not wait for the lock.
	pending, err := o.store.Outbox.UnwrittenSubmissions(ctx)
	if err != nil || len(pending) == 0 {
		return err
	}
	return o.store.Update(ctx, store.OutboxLock, func(tx *store.Tx) error {
		pending, err := tx.Outbox.UnwrittenSubmissions(ctx)
		if err != nil {
			return err
		}
		for _, s := range pending {
			if s.Serial != wanted && o.now().After(cvr.Cutoff(s.BusinessDate)) {
				continue
			}
			content, err := tx.Inbox.ReadArchived(ctx, s.SHA256)
			if err != nil {
				return fmt.Errorf("reading %s from the archive: %w", s.Path, err)
			}
			if err := durable.WriteOnce(o.dir.Path(s.Path), content, 0o640); err != nil {
				return fmt.Errorf("%s is stored but could not be written, which the next run does: %w", s.Path, err)
			}
			if err := tx.Outbox.SetWritten(ctx, s.Serial); err != nil {
				return err
			}
		}
		return nil
	})
}
