package translate

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// cashOwner is a sender with its cumulative files of the date that is translated.
type cashOwner struct {
	folder string
	sender store.Sender
	files  []store.CashFile
}

// longestWeekend is how many days after its own date an item can be new: that of a Saturday is new on Monday.
const longestWeekend = 2

// bookedCash returns, by date and key, what may have been booked of the items of a period.
// Of the later dates it has only those that are closed, because the open ones give way.
func (m *partMaker) bookedCash(ctx context.Context, owner cashOwner, period store.Period) (map[cdml.Date]map[string]decimal.Decimal, error) {
	period.To += longestWeekend
	rows, err := m.tx.Cash.BookedWithin(ctx, owner.sender, period)
	if err != nil {
		return nil, err
	}
	partsOn := map[cdml.Date][]int64{}
	for _, f := range owner.files {
		dates, err := m.tx.Cash.FileDates(ctx, owner.folder, f, period)
		if err != nil {
			return nil, err
		}
		for _, date := range dates {
			partsOn[date] = nil
		}
	}
	for _, row := range rows {
		partsOn[row.Date] = append(partsOn[row.Date], row.PartID)
	}
	booked := map[cdml.Date]map[string]decimal.Decimal{}
	for date, parts := range partsOn {
		closings, err := m.tx.Books.Closings(ctx, date)
		if err != nil {
			return nil, err
		}
		switch {
		case date > m.cycle.Date && !closings.Closed(owner.sender):
		case len(parts) > 0:
			booked[date], err = m.netCashOf(ctx, owner.sender, parts)
		default:
			booked[date], err = m.bookedByDateWindow(ctx, owner, date)
		}
		if err != nil {
			return nil, err
		}
	}
	return booked, nil
}

func (m *partMaker) netCashOf(ctx context.Context, sender store.Sender, parts []int64) (map[string]decimal.Decimal, error) {
	amounts := map[string]decimal.Decimal{}
	for _, id := range parts {
		cash, err := m.tx.Cash.Net(ctx, id)
		if err != nil {
			return nil, err
		}
		for _, c := range cash {
			if c.Sender == sender {
				maps.Copy(amounts, c.Amounts)
			}
		}
	}
	return amounts, nil
}

// bookedByDateWindow returns what a date booked in store format 4, which kept no keys. That format
// booked the rows that were new on the date, so the files that the books came from are read again.
func (m *partMaker) bookedByDateWindow(ctx context.Context, owner cashOwner, date cdml.Date) (map[string]decimal.Decimal, error) {
	files, err := m.bookedFiles(ctx, owner, date)
	if err != nil || len(files) == 0 {
		return nil, err
	}
	opener := m.archive.NewOpener(ctx, m.reader)
	batch := producers.Batch{Kind: cdml.TV}
	for _, f := range files {
		batch.Files = append(batch.Files, opener.File(f, inbox.IdentityOf(f)))
	}
	var result producers.Result
	folder, _, failure := m.registry.Locate(files[0].Path)
	if failure == nil {
		result, failure = producers.Run(ctx, folder.Producer, batch, func(cdml.Entry, cdml.Digest) error { return nil })
	}
	if err := opener.Err(); err != nil {
		return nil, err
	}
	if failure != nil {
		return nil, translatorError{fmt.Errorf("the cash that %s booked cannot be read again: %w", date, failure)}
	}
	amounts := map[string]decimal.Decimal{}
	for _, item := range result.CashItems {
		if item.IsNewOn(date) && store.SenderOf(item.Account) == owner.sender {
			amounts[item.Key] = item.Flow.Amount.Decimal()
		}
	}
	return amounts, nil
}

// bookedFiles returns the cumulative files that the booked trades of a date come from.
func (m *partMaker) bookedFiles(ctx context.Context, owner cashOwner, date cdml.Date) ([]store.File, error) {
	booking, err := store.OrZero(m.tx.Books.Booking(ctx, store.Cycle{Date: date}, cdml.TV))
	if err != nil {
		return nil, err
	}
	used := map[cdml.Source]bool{}
	for entry, err := range m.tx.Books.BookedEntries(ctx, booking, func(s store.Sender) bool { return s == owner.sender }) {
		if err != nil {
			return nil, err
		}
		for _, at := range entry.Origin() {
			used[cdml.Source{File: at.File, SHA256: at.SHA256}] = true
		}
	}
	all, err := m.tx.Inbox.FilesOn(ctx, date)
	if err != nil {
		return nil, err
	}
	var files []store.File
	for _, f := range all {
		at := cdml.Source{File: f.Path, SHA256: f.SHA256}
		if used[at] && f.Folder == owner.folder && slices.ContainsFunc(owner.files, func(own store.CashFile) bool { return own.Token == f.Token }) {
			files, used[at] = append(files, f), false
		}
	}
	return files, nil
}
