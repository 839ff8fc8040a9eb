// Package headroom holds the use cases of OTC margin. It keeps an [otc.Book] up to date
// with the inbox's files and the stored decisions, and stores each decision before it is answered.
package headroom

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// decisionSeries is a series of documents, each of which has the decisions of one order.
type decisionSeries = store.Documents[[]otc.Decision]

// The names of the series are part of the store's format.
const (
	// tradeDecisions count until newer opening trades come. A document's keys are the ids of the new trades that it answers.
	tradeDecisions = decisionSeries("otc")
	// lastingDecisions are the withdrawals and the suspensions, which still count after newer opening trades come.
	lastingDecisions = decisionSeries("otc standing")
)

var allSeries = []decisionSeries{tradeDecisions, lastingDecisions}

// Checker checks trades against their limits.
type Checker struct {
	store  *store.Store
	inputs inputs
	cache  bookCache
	now    func() time.Time
}

// inputs are what a book's files and rules are read from.
type inputs struct {
	reader    *store.Reader
	folders   *inbox.Folders
	archive   *inbox.Archive
	rules     config.OTC
	limits    producers.Limits
	sheets    *producers.SheetSettings
	calendars *calendar.Set
}

// New returns a checker that reads the files of an archive.
func New(db *store.Store, folders *inbox.Folders, archive *inbox.Archive, cfg *config.Config, calendars *calendar.Set, now func() time.Time) *Checker {
	return &Checker{store: db, now: now, inputs: inputs{reader: db.Reader, folders: folders, archive: archive, rules: cfg.OTC, limits: cfg.Limits, sheets: &cfg.Sheets, calendars: calendars}}
}

// View calls read with a date's book, which read must neither change nor keep.
// A zero date means the latest. If there is no date at all, read is not called.
func (c *Checker) View(ctx context.Context, date cdml.Date, read func(*otc.Book, cdml.Date)) error {
	if date == 0 {
		latest, err := c.latestDate(ctx, 0)
		if err != nil {
			return fmt.Errorf("finding the latest date of OTC margin: %w", err)
		}
		if latest == 0 {
			return nil
		}
		date = latest
	}
	c.cache.Lock()
	defer c.cache.Unlock()
	cached, err := c.cache.get(ctx, c.inputs, c.store.Reader, date)
	if err != nil {
		return err
	}
	read(cached.book, date)
	return nil
}

// latestDate returns the last date that has opening trades or decisions, or zero. Opening trades after upTo do not count, unless that is zero.
func (c *Checker) latestDate(ctx context.Context, upTo cdml.Date) (cdml.Date, error) {
	var latest cdml.Date
	for _, series := range allSeries {
		date, err := series.LastDate(ctx, c.store.Reader)
		if err != nil {
			return 0, err
		}
		latest = max(latest, date)
	}
	folders, err := c.inputs.ccpFolders()
	if err != nil {
		return 0, err
	}
	for _, folder := range append(folders, otcfile.Folder) {
		for f, err := range c.store.Inbox.Files(ctx, store.Filter{CCP: folder, Period: store.Period{From: latest, To: upTo}}) {
			if err != nil {
				return 0, err
			}
			if (isOpening(f.Token) || isSwapReport(f.Token)) && f.Status == store.Accepted {
				latest = max(latest, f.Date)
			}
		}
	}
	return latest, nil
}

// Record is a stored decision. Its trades come without their vectors.
type Record struct {
	otc.Decision
	// OrderID is the same for the decisions of one order, and rises with each order.
	OrderID int64
	Date    cdml.Date
	At      time.Time
}

// Records returns a period's decisions, in the order in which they were made.
func (c *Checker) Records(ctx context.Context, period store.Period) ([]Record, error) {
	var records []Record
	for _, series := range allSeries {
		for document, err := range series.All(ctx, c.store.Reader, period, 0) {
			if err != nil {
				return nil, fmt.Errorf("reading the OTC decisions: %w", err)
			}
			for _, decision := range document.Body {
				for i := range decision.Legs {
					decision.Legs[i].PnL = nil
				}
				records = append(records, Record{Decision: decision, OrderID: document.ID, Date: document.Date, At: document.MadeAt})
			}
		}
	}
	slices.SortStableFunc(records, func(a, b Record) int { return cmp.Compare(a.OrderID, b.OrderID) })
	return records, nil
}
