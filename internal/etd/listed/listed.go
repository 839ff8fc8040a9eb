// Package listed holds the use cases of the listed-derivatives books. It joins
// their rules, in etd, to the inbox and the store.
package listed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/etdfile"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// days has a document for each booking date. Its keys are the ids of the trades that were finished on that date.
const days = store.Documents[*etd.Day]("etd")

// Books are the firm's own books of listed derivatives.
type Books struct {
	store     *store.Store
	folders   *inbox.Folders
	receiver  *inbox.Receiver
	archive   *inbox.Archive
	checker   *etdfile.Checker
	config    *config.Config
	calendars *calendar.Set
}

// New returns the books that are made from an inbox's files.
func New(db *store.Store, folders *inbox.Folders, receiver *inbox.Receiver, archive *inbox.Archive, checker *etdfile.Checker, cfg *config.Config, calendars *calendar.Set) *Books {
	return &Books{store: db, folders: folders, receiver: receiver, archive: archive, checker: checker, config: cfg, calendars: calendars}
}

// Outcome is the result of booking a day.
type Outcome struct {
	Day      *etd.Day // nil if it could not be booked
	Changed  bool
	Messages []diag.Message
}

// Day returns the books of a date or, if that is zero, the latest. It returns nil if there are none.
func (b *Books) Day(ctx context.Context, date cdml.Date) (*etd.Day, error) {
	document, err := days.Last(ctx, b.store.Reader, store.On(date))
	if err != nil {
		return nil, fmt.Errorf("reading the listed books: %w", err)
	}
	return document.Body, nil
}

// Receive archives the files that the books are made from.
func (b *Books) Receive(ctx context.Context) ([]diag.Message, error) {
	folders, err := b.CCPs()
	if err != nil {
		return nil, err
	}
	_, err = b.receiver.Receive(ctx, inbox.Scan{Ready: func(path string, _ fs.FileInfo) bool {
		folder, _, _ := strings.Cut(path, "/")
		return slices.Contains(folders, strings.ToUpper(folder))
	}})
	if err != nil {
		return nil, err
	}
	messages, err := b.receiver.Receive(ctx, inbox.Scan{OwnFolder: etdfile.Folder})
	// The error of a refused file is left out here, because EndOfDay reports it if the day needs the file.
	return slices.DeleteFunc(messages, func(m diag.Message) bool { return m.Level == diag.Error && m.SHA256 != "" }), err
}

// CCPs returns the CCPs whose files the books are made from.
func (b *Books) CCPs() ([]string, error) {
	if use := b.config.ETD.Clara; use != nil && !*use {
		return nil, nil
	}
	return b.folders.ReadBy("CLARA")
}

// EndOfDay books a date from the files that have been received. If it cannot, nothing changes, and its messages say why.
func (b *Books) EndOfDay(ctx context.Context, date cdml.Date) (outcome Outcome, err error) {
	err = b.store.Update(ctx, days.Lock(), func(tx *store.Tx) error {
		current, err := openDay(ctx, tx, date)
		if err != nil {
			return err
		}
		var actions []etd.Action
		if current != nil {
			actions = current.Actions
		}
		outcome, err = b.book(ctx, tx, date, actions)
		if invalid, ok := errors.AsType[inputError](err); ok {
			outcome.Messages = invalid.messages(date)
		} else if err != nil {
			return err
		}
		return tx.Messages.Replace(ctx, scope(date), outcome.Messages)
	})
	return outcome, err
}

func scope(date cdml.Date) store.Scope { return store.Scope{Date: date, Step: "etd"} }

// openDay returns a date's books, or nil if it is not booked yet. It refuses a date that a later one has closed.
func openDay(ctx context.Context, tx *store.Tx, date cdml.Date) (*etd.Day, error) {
	last, err := days.Last(ctx, tx.Reader, store.Period{From: date})
	if err != nil {
		return nil, fmt.Errorf("reading the listed books of %s: %w", date, err)
	}
	if last.Date > date {
		return nil, diag.Refusef("%s is closed, since %s has been run; corrections post on that date or a later one", date, last.Date)
	}
	return last.Body, nil
}

// inputError says why a day cannot be booked from its files and actions. Any other error is a failure of the store.
type inputError struct {
	error
	refused []diag.Message // about the refused files that the day needs
}

func (e inputError) Unwrap() error { return e.error }

// messages returns one message for each reason.
func (e inputError) messages(date cdml.Date) []diag.Message {
	reasons := []error{e.error}
	if joined, ok := e.error.(interface{ Unwrap() []error }); ok {
		reasons = joined.Unwrap()
	}
	messages := e.refused
	for _, reason := range reasons {
		m := diag.From(diag.Error, diag.NoFile, reason)
		if action, ok := errors.AsType[etd.ActionError](reason); ok {
			m.Text += fmt.Sprintf("; `cdmlgate etd revert --date %s %s` takes it back", date, action.ID)
		}
		m.Text += fmt.Sprintf(". The listed books of %s stay as they were.", date)
		messages = append(messages, m)
	}
	return messages
}

// book works out a day with the given actions, and stores it.
func (b *Books) book(ctx context.Context, tx *store.Tx, date cdml.Date, actions []etd.Action) (Outcome, error) {
	earlier := store.Period{To: date - 1}
	last, err := days.Last(ctx, tx.Reader, earlier)
	if err != nil {
		return Outcome{}, fmt.Errorf("reading the listed books before %s: %w", date, err)
	}
	previous := cmp.Or(last.Body, &etd.Day{})
	previous.KeepForNextDay()
	in, err := b.readInput(ctx, tx, date, previous)
	if err != nil {
		return Outcome{}, err
	}
	var storeErr error
	in.Actions, in.Calendars = actions, b.calendars
	in.FindFinished = func(ids []string) (trades []*etd.Trade, _ error) {
		trades, storeErr = findFinished(ctx, tx.Reader, earlier, ids)
		return trades, storeErr
	}
	day, messages, err := etd.Book(previous, in)
	if storeErr != nil {
		return Outcome{}, fmt.Errorf("looking up earlier trades: %w", storeErr)
	}
	if err != nil {
		return Outcome{}, inputError{error: err}
	}
	changed, err := days.Replace(ctx, tx, date, day, day.Finished())
	if err != nil {
		return Outcome{}, fmt.Errorf("storing the listed books of %s: %w", date, err)
	}
	return Outcome{Day: day, Changed: changed, Messages: messages}, nil
}

func (b *Books) readInput(ctx context.Context, tx *store.Tx, date cdml.Date, previous *etd.Day) (etd.Input, error) {
	folders, err := b.CCPs()
	if err != nil {
		return etd.Input{}, err
	}
	files, refused, err := b.archive.Sources(ctx, tx.Reader, date, append(folders, etdfile.Folder)...)
	if err != nil {
		return etd.Input{}, fmt.Errorf("listing the files of %s: %w", date, err)
	}
	var refusals []diag.Message
	for _, f := range refused {
		if etdfile.Needs(f.Token) {
			refusals = append(refusals, f.Message)
		}
	}
	if refusals != nil {
		return etd.Input{}, inputError{error: errors.New("a file is refused"), refused: refusals}
	}
	// A date with no files is probably mistyped, and booking it would close the day before it.
	if !slices.ContainsFunc(files, func(f inbox.Source) bool { return f.Date == date && etdfile.Needs(f.Token) }) {
		return etd.Input{}, diag.Refusef("there are no trades and no prices for %s; put its files in %s/%s", date, home.Inbox, etdfile.Folder)
	}
	archived := func(hash string) (inbox.Source, error) { return b.archive.BySHA256(ctx, tx.Reader, hash) }
	in, err := etdfile.DayFiles{Date: date, Previous: previous, Config: b.config, Checker: b.checker, Files: files, Archived: archived}.Read()
	if _, aboutContent := diag.As(err); aboutContent {
		return etd.Input{}, inputError{error: err}
	}
	return in, err
}

// findFinished returns each of the trades as it was on the last day of a period that finished it.
func findFinished(ctx context.Context, db *store.Reader, period store.Period, ids []string) ([]*etd.Trade, error) {
	documentOf, err := days.Find(ctx, db, period, ids)
	if err != nil {
		return nil, err
	}
	var trades []*etd.Trade
	for _, id := range slices.Compact(slices.Sorted(maps.Values(documentOf))) {
		document, err := days.Get(ctx, db, id)
		if err != nil {
			return nil, err
		}
		trades = append(trades, slices.DeleteFunc(document.Body.Trades, func(t *etd.Trade) bool { return documentOf[t.ID] != id })...)
	}
	return trades, nil
}
