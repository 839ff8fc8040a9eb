package store

import (
	"cmp"
	"context"
	"database/sql"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
)

// TransferStatus is where a transfer stands.
type TransferStatus string

// The statuses of a transfer.
const (
	Provisional TransferStatus = "PROVISIONAL" // an expected file is missing: do not pay
	Verified    TransferStatus = "VERIFIED"
	Canceled    TransferStatus = "CANCELED"
)

// Transfer is a booked transfer. Only its status ever changes.
type Transfer struct {
	ID   int64
	Date cdml.Date
	transfers.Transfer
	Status    TransferStatus
	VersionID int64
	Version   int // the number of that version
	// BaseID is the transfer that this one replaces or, for an adjustment, follows; 0 if none.
	BaseID int64
	// Adjustment marks a difference that was booked on a closed date.
	Adjustment bool
	BookedAt   time.Time
}

// TransferFilter selects transfers.
type TransferFilter struct {
	Filter
	WithCanceled bool
	Status       TransferStatus // "" for any
	// SettlingOn leaves out transfers that have no fee on or after that date.
	SettlingOn cdml.Date
}

// has reports whether a transfer of the filter's period passes it.
func (f TransferFilter) has(t *Transfer) bool {
	return (f.CCP == "" || f.CCP == strings.ToUpper(t.Account.CCP)) && (f.Account == "" || f.Account == t.Account.ID) &&
		(f.Status == "" || f.Status == t.Status) && (f.WithCanceled || t.Status != Canceled) && (f.SettlingOn == 0 || t.lastSettleDate() >= f.SettlingOn)
}

// Transfers streams transfers by date, group and id. It holds one date in memory at a time.
func (r BookReader) Transfers(ctx context.Context, filter TransferFilter) iter.Seq2[Transfer, error] {
	return func(yield func(Transfer, error) bool) {
		var c conditions
		c.within("date", filter.Period)
		c.within("last_settle", Period{From: filter.SettlingOn})
		dates, err := Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT date FROM transfer_pages"+c.where()+" ORDER BY date", c.args...))
		for _, date := range dates {
			var d transferDay
			d, err = r.transferDay(ctx, date)
			if err != nil {
				break
			}
			wanted := slices.DeleteFunc(d.transfers, func(t *Transfer) bool { return !filter.has(t) })
			slices.SortStableFunc(wanted, func(a, b *Transfer) int { return a.Compare(b.Group) })
			for _, t := range wanted {
				if !yield(*t, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(Transfer{}, err)
		}
	}
}

// TransferCount is how many of a member's live transfers are provisional.
type TransferCount struct {
	CCP, Member string
	Provisional int
}

// TransferCounts returns a count for each member that has a live transfer on a date.
func (r BookReader) TransferCounts(ctx context.Context, date cdml.Date) (counts []TransferCount, _ error) {
	d, err := r.readTransferDay(ctx, date, func(events *pageEvents) sql.Scanner { return pageStatuses{events} })
	for _, t := range d.transfers {
		if t.Status == Canceled {
			continue
		}
		i := slices.IndexFunc(counts, func(c TransferCount) bool { return c.CCP == t.Account.CCP && c.Member == t.Account.Member })
		if i < 0 {
			i, counts = len(counts), append(counts, TransferCount{CCP: t.Account.CCP, Member: t.Account.Member})
		}
		if t.Status == Provisional {
			counts[i].Provisional++
		}
	}
	return counts, err
}

// Transfer returns a transfer by its id.
func (r BookReader) Transfer(ctx context.Context, id int64) (Transfer, error) {
	date, err := first(stream(ctx, r.reader, onlyDate, "SELECT date FROM transfer_pages WHERE last_id >= $1 AND last_id > 0 ORDER BY last_id LIMIT 1", id))
	if err != nil {
		return Transfer{}, err
	}
	d, err := r.transferDay(ctx, date)
	if t := d.withID(id); t != nil {
		return *t, nil
	}
	return Transfer{}, cmp.Or(err, ErrNotFound)
}

// TransferChange gives a transfer a status. It books the transfer if that has no id yet.
type TransferChange struct {
	Transfer *Transfer
	Status   TransferStatus
}

const lastTransferID = "SELECT COALESCE(MAX(last_id), 0) FROM transfer_pages"

// ChangeTransfers stores changes that a version has led to, in their order. It needs the [BookingLock], under which ids count without gaps.
func (tx BookTx) ChangeTransfers(ctx context.Context, version Version, changes []TransferChange) error {
	lastEvent, err := tx.LastEventID(ctx)
	if err != nil {
		return err
	}
	lastID, err := first(stream(ctx, tx.reader, only[int64], lastTransferID))
	if err != nil {
		return err
	}
	for some := range slices.Chunk(changes, eventsPerPage) {
		page := transferPage{firstEvent: lastEvent + 1, date: version.Date, at: tx.all.now, events: make(pageEvents, len(some))}
		for i, change := range some {
			page.events[i] = pageEvent{transferID: change.Transfer.ID, status: change.Status, previous: change.Transfer.Status}
			if change.Transfer.ID == 0 {
				lastID++
				page.events[i] = pageEvent{transferID: lastID, status: change.Status, booked: *change.Transfer}
				page.events[i].booked.VersionID, page.events[i].booked.Version = version.ID, version.Version
			}
		}
		if err := tx.addTransferPage(ctx, page); err != nil {
			return err
		}
		lastEvent += int64(len(some))
	}
	return nil
}
