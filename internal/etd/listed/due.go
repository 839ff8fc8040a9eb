package listed

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/etdfile"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Scheduler books each day once the files under etd.expect have come. It is for one goroutine.
type Scheduler struct {
	books *Books
	// seen stands for the files as they were at the last run that the store did not fail.
	seen string
}

// Scheduler returns a scheduler that has seen no file yet.
func (b *Books) Scheduler() *Scheduler { return &Scheduler{books: b} }

// waitingScope has the error about a day that holds up a later one.
var waitingScope = store.Scope{Step: "etd waiting"}

// RunDue books the open day again if any file has changed, and then the later days up to today, in order. It stops at a
// day that lacks a file or cannot be booked, because booking a later one would close it.
func (s *Scheduler) RunDue(ctx context.Context, today cdml.Date) ([]diag.Message, error) {
	b := s.books
	folders, err := b.CCPs()
	if err != nil {
		return nil, err
	}
	files, refused, err := b.archive.Sources(ctx, b.store.Reader, today, append(folders, etdfile.Folder)...)
	if err != nil {
		return nil, fmt.Errorf("listing the files of the listed books: %w", err)
	}
	revision, err := days.LastID(ctx, b.store.Reader, store.Period{})
	if err != nil {
		return nil, err
	}
	// The revision shows a day that a person has booked, which may end a wait.
	state := []string{fmt.Sprint(revision, refused)}
	for _, f := range files {
		state = append(state, fmt.Sprint(f.Arrival, f.Present))
	}
	if store.Fingerprint(state...) == s.seen {
		return nil, nil
	}
	messages, err := b.runComplete(ctx, files)
	if err == nil {
		s.seen = store.Fingerprint(state...)
	}
	return messages, err
}

func (b *Books) runComplete(ctx context.Context, files []inbox.Source) (messages []diag.Message, _ error) {
	open, err := days.Last(ctx, b.store.Reader, store.Period{})
	if err != nil {
		return nil, fmt.Errorf("reading the listed books: %w", err)
	}
	missing := b.missingByDate(files, open.Date)
	dates := slices.Sorted(maps.Keys(missing))
	var waiting []diag.Message
	for i, date := range dates {
		if len(missing[date]) > 0 {
			if slices.ContainsFunc(dates[i+1:], func(later cdml.Date) bool { return len(missing[later]) == 0 }) {
				waiting = append(waiting, diag.Errorf(diag.NoFile, "the listed books wait for %s of %s, and so do the later days. "+
					"Put it in the inbox, or run `cdmlgate etd eod` yourself", strings.Join(missing[date], " and "), date))
			}
			break
		}
		outcome, err := b.EndOfDay(ctx, date)
		if err != nil {
			return messages, err
		}
		messages = append(messages, outcome.Messages...)
		if outcome.Day == nil {
			break
		}
	}
	err = b.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) error { return tx.Messages.Replace(ctx, waitingScope, waiting) })
	return append(messages, waiting...), err
}

// missingByDate returns the patterns that each date lacks. It has the open day, which lacks none, and each later date with an expected file.
func (b *Books) missingByDate(files []inbox.Source, open cdml.Date) map[cdml.Date][]string {
	missing := map[cdml.Date][]string{}
	for _, f := range files {
		matches := func(pattern string) bool {
			ok, _ := path.Match(strings.ToLower(pattern), strings.ToLower(path.Base(f.Path))) // The configuration has checked the pattern.
			return ok
		}
		switch _, isKnown := missing[f.Date]; {
		case f.Date == 0 || f.Date < open || !etdfile.Needs(f.Token):
		case f.Date == open:
			missing[open] = nil
		case isKnown:
			missing[f.Date] = slices.DeleteFunc(missing[f.Date], matches)
		case slices.ContainsFunc(b.config.ETD.Expect, matches):
			missing[f.Date] = slices.DeleteFunc(slices.Clone(b.config.ETD.Expect), matches)
		}
	}
	return missing
}
