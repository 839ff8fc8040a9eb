// Package archival moves old dates out of a home, into a backup that is itself a home.
package archival

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/backup"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Mover archives the dates of one home.
type Mover struct {
	Store    *store.Store
	Receiver *inbox.Receiver
	Backups  *backup.Writer
	// Verify checks the home in a folder.
	Verify func(ctx context.Context, folder string) ([]diag.Message, error)
	Listed *listed.Books
	OTC    config.OTC
	// Pays is set if the home makes payments, and so knows whether an adjustment is paid.
	Pays bool
}

// Move copies the whole store to a new folder and verifies the copy. Only then does it remove the
// files and the reports of the dates before one. Each of those must be closed and settled. It returns how many there were.
func (m *Mover) Move(ctx context.Context, before cdml.Date, folder string) (dates int, err error) {
	folder, err = filepath.Abs(folder)
	if err != nil {
		return 0, err
	}
	// A correction that waits in the inbox must keep its date here.
	if _, err := m.Receiver.Receive(ctx, inbox.Scan{}); err != nil {
		return 0, err
	}
	// An earlier call may have been killed before it gave the room back.
	last, err := m.Store.Archivals.Last(ctx)
	if err == nil && last.FirstKept == before {
		err = m.Store.Shrink(ctx)
	}
	if err != nil {
		return 0, err
	}
	state, err := m.Store.Archivals.StateBefore(ctx, before)
	if err != nil {
		return 0, err
	}
	dates, err = m.checkFinished(ctx, m.Store.Reader, before)
	if err != nil {
		return 0, err
	}
	removal, err := m.removal(ctx, store.Archival{FirstKept: before, Folder: folder})
	if err != nil {
		return 0, err
	}
	if err := m.Backups.Write(ctx, folder); err != nil {
		return 0, err
	}
	messages, err := m.Verify(ctx, folder)
	if i := slices.IndexFunc(messages, func(m diag.Message) bool { return m.Level == diag.Error }); i >= 0 {
		err = messages[i]
	}
	if err != nil {
		return 0, fmt.Errorf("the copy in %s does not pass `cdmlgate verify`, so nothing is removed: %w", folder, err)
	}
	err = m.Store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		if err := tx.Lock(ctx, store.InboxLock); err != nil {
			return err
		}
		if now, err := tx.Archivals.StateBefore(ctx, before); err != nil || now != state {
			return cmp.Or(err, diag.Refusef("a date before %s has changed while it was copied, so nothing is removed; delete %s and try again", before, folder))
		}
		if _, err := m.checkFinished(ctx, tx.Reader, before); err != nil {
			return err
		}
		return tx.Archivals.Remove(ctx, removal)
	})
	if err != nil {
		return 0, err
	}
	if err := m.Store.Shrink(ctx); err != nil {
		return dates, fmt.Errorf("the dates are archived, but the store's file could not be made smaller: %w", err)
	}
	return dates, nil
}

// removal adds what the controls of later dates and the firm's own books still need.
func (m *Mover) removal(ctx context.Context, a store.Archival) (store.Removal, error) {
	removal := store.Removal{Archival: a, NeededFrom: a.FirstKept - controls.LookBack}
	if m.OTC.OpeningFromCCP || slices.ContainsFunc(m.OTC.Nodes, func(n config.Node) bool { return n.CCP != "" }) {
		removal.NeededFrom = min(removal.NeededFrom, a.FirstKept-cdml.Date(m.OTC.MaxDaysBack))
	}
	revision, err := listed.LastRevision(ctx, m.Store.Reader)
	if err == nil && revision != 0 {
		removal.NeededFolders, err = m.Listed.CCPs()
	}
	return removal, err
}

// checkFinished refuses unless all the dates before one are closed and settled, and returns how many are not archived yet.
func (m *Mover) checkFinished(ctx context.Context, db *store.Reader, before cdml.Date) (int, error) {
	earlier, err := db.Archivals.Last(ctx)
	if err != nil {
		return 0, err
	}
	dates, err := db.Inbox.DatesWithFiles(ctx, earlier.Kept(store.Period{To: before - 1}))
	if err != nil {
		return 0, err
	}
	if len(dates) == 0 {
		return 0, diag.Refusef("there is no date before %s to archive", before)
	}
	// An archived date takes no file, so a mistyped date must not lock out the days to come.
	last, err := db.Inbox.LastFileDate(ctx)
	if err != nil {
		return 0, err
	}
	if before > last+1 {
		return 0, diag.Refusef("the last date with files is %s, so --before may be %s at the latest", last, last+1)
	}
	for _, date := range dates {
		reason, err := m.whyUnfinished(ctx, db, date)
		if err != nil {
			return 0, err
		}
		if reason != "" {
			return 0, diag.Refusef("%s %s, so nothing is archived; finish that date, or give --before %[1]s", date, reason)
		}
	}
	return len(dates), nil
}

func (m *Mover) whyUnfinished(ctx context.Context, db *store.Reader, date cdml.Date) (string, error) {
	closings, closingsErr := db.Books.Closings(ctx, date)
	deliveries, deliveriesErr := db.Reports.Deliveries(ctx, store.On(date), store.Sender{})
	counts, countsErr := db.Books.TransferCounts(ctx, date)
	differences, differencesErr := db.Controls.Differences(ctx, store.On(date), false)
	settlements, settlementsErr := store.Collect(db.Payments.Settlements(ctx, store.SettlementFilter{Filter: store.Filter{Period: store.On(date)}}))
	work, workErr := db.Queue.LastID(ctx, store.Cycle{Date: date})
	switch err := cmp.Or(closingsErr, deliveriesErr, countsErr, differencesErr, settlementsErr, workErr); {
	case err != nil:
		return "", err
	case work != 0:
		return "waits for a run", nil
	case slices.ContainsFunc(deliveries, func(d store.Delivery) bool { return !closings.Closed(d.Sender) }),
		slices.ContainsFunc(counts, func(c store.TransferCount) bool { return !closings.Closed(store.NewSender(c.CCP, c.Member)) }):
		return "is not closed", nil
	case slices.ContainsFunc(counts, func(c store.TransferCount) bool { return c.Provisional > 0 }):
		return "has provisional transfers", nil
	case len(differences) > 0:
		return "has a correction that is not booked", nil
	case slices.ContainsFunc(settlements, store.Settlement.IsOpen):
		return "has settlements that are still open", nil
	case !m.Pays:
		return "", nil
	}
	return unpaidAdjustment(ctx, db, date, closings, settlements)
}

// unpaidAdjustment finds an adjustment that was booked after its date was last paid or closed.
func unpaidAdjustment(ctx context.Context, db *store.Reader, date cdml.Date, closings store.Closings, settlements []store.Settlement) (string, error) {
	lastPaid := map[store.Sender]time.Time{}
	for _, s := range settlements {
		lastPaid[s.Sender] = s.MadeAt
	}
	for t, err := range db.Books.Transfers(ctx, store.TransferFilter{Filter: store.Filter{Period: store.On(date)}}) {
		if err != nil {
			return "", err
		}
		sender := store.SenderOf(t.Account)
		if t.Adjustment && !t.Cash().IsZero() && t.ID > closings.Of(sender).LastTransfer && t.BookedAt.After(lastPaid[sender]) {
			return "has an adjustment that is not paid", nil
		}
	}
	return "", nil
}
