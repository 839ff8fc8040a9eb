package booking

import (
	"context"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Seen says which figures a person saw when they asked for an action. If
// the figures have changed since, the action is refused. The zero value accepts any.
type Seen struct {
	Version int64  // the id of the newest version
	Figures string // as [store.ControlReader.Figures] gave it
}

// CheckSeen refuses if the figures of a cycle are no longer those that a person saw.
func (b *Booker) CheckSeen(ctx context.Context, cycle store.Cycle, seen Seen) error {
	return seen.check(ctx, b.store.Reader, cycle)
}

func (s Seen) check(ctx context.Context, db *store.Reader, cycle store.Cycle) error {
	versions, err := db.Reports.LatestVersions(ctx, cycle)
	if err != nil {
		return err
	}
	for _, v := range versions {
		if s.Version != 0 && v.ID > s.Version {
			return diag.Refusef("version %d of the %s report has come since you looked, so nothing is done; check the figures again", v.Version, v.Kind)
		}
	}
	if s.Figures == "" {
		return nil
	}
	figures, err := db.Controls.Figures(ctx, cycle)
	if err == nil && figures != s.Figures {
		return diag.Refusef("the figures of %s have changed since you looked, so nothing is done; check them again", cycle)
	}
	return err
}
