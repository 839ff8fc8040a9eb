package inbox

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Source is an archived file that can be read.
type Source struct {
	producers.File
	Folder   string
	Producer producers.Producer // nil in one of the firm's own folders
	Present  bool               // it is still in the inbox
}

// Refused is a refused file that is still in the inbox.
type Refused struct {
	Date    cdml.Date
	Token   string
	Message diag.Message
}

// Archive finds archived files and opens them. Each method reads through the
// reader that it is given, so that it can be part of a caller's transaction.
type Archive struct {
	folders   *Folders
	limits    producers.Limits
	sheets    *producers.SheetSettings
	progress  Progress
	originals originals
}

// NewArchive returns an archive whose files are read under a configuration. Progress may be nil.
func NewArchive(folders *Folders, cfg *config.Config, progress Progress) *Archive {
	return &Archive{folders: folders, limits: cfg.Limits, sheets: &cfg.Sheets, progress: progress}
}

// Sources returns the files that count in some folders, by date and arrival: those
// up to a date, and those that have no date. It also returns the refused files.
func (a *Archive) Sources(ctx context.Context, db *store.Reader, upTo cdml.Date, folders ...string) ([]Source, []Refused, error) {
	var candidates []*Candidate
	var refused []Refused
	for _, folder := range folders {
		for f, err := range db.Inbox.Files(ctx, store.Filter{CCP: folder}) {
			if err != nil {
				return nil, nil, fmt.Errorf("listing the files of %s: %w", folder, err)
			}
			if f.Date > upTo {
				continue
			}
			c := candidateOf(f)
			candidates = append(candidates, c)
			if c.Refusal != nil && c.Present {
				refused = append(refused, Refused{f.Date, f.Token, RefusalOf(*c.Refusal)})
			}
		}
	}
	sources, err := a.counting(ctx, db, candidates)
	slices.SortFunc(sources, func(a, b Source) int { return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Arrival, b.Arrival)) })
	return sources, refused, err
}

// Accepted returns the accepted files with a token that count, by date, folder
// and slot. If intraday is set, it looks only at the files of that cycle.
func (a *Archive) Accepted(ctx context.Context, db *store.Reader, filter store.Filter, token string, intraday bool) ([]Source, error) {
	var candidates []*Candidate
	for f, err := range db.Inbox.Files(ctx, filter) {
		if err != nil {
			return nil, fmt.Errorf("listing the files: %w", err)
		}
		inCycle := !intraday || producers.Cycles(f.Cycles)&producers.ITD != 0
		if f.Status == store.Accepted && strings.EqualFold(f.Token, token) && inCycle {
			candidates = append(candidates, candidateOf(f))
		}
	}
	return a.counting(ctx, db, candidates)
}

// counting opens the candidates that count, and leaves out those that nothing reads any more.
func (a *Archive) counting(ctx context.Context, db *store.Reader, candidates []*Candidate) ([]Source, error) {
	if _, err := a.folders.Registry(); err != nil {
		return nil, err
	}
	var sources []Source
	for _, group := range Rank(candidates) {
		c := group.Counting()
		if c == nil {
			continue
		}
		if folder, _, err := a.folders.locate(c.Path); err == nil {
			sources = append(sources, a.source(ctx, db, c.File, folder.Producer))
		}
	}
	return sources, nil
}

// Arrivals returns the good files with some tokens in one of the firm's own
// folders, in the order of arrival. It includes the superseded ones.
func (a *Archive) Arrivals(ctx context.Context, db *store.Reader, folder string, tokens ...string) ([]Source, error) {
	var sources []Source
	for f, err := range db.Inbox.Files(ctx, store.Filter{CCP: folder}) {
		if err != nil {
			return nil, fmt.Errorf("listing the files of %s: %w", folder, err)
		}
		if (f.Status == store.Accepted || f.Status == store.Superseded) && slices.Contains(tokens, f.Token) {
			sources = append(sources, a.source(ctx, db, f, nil))
		}
	}
	slices.SortFunc(sources, func(a, b Source) int { return cmp.Compare(a.Arrival, b.Arrival) })
	return sources, nil
}

// BySHA256 returns the latest arrival of some content.
func (a *Archive) BySHA256(ctx context.Context, db *store.Reader, sum string) (Source, error) {
	if _, err := a.folders.Registry(); err != nil {
		return Source{}, err
	}
	f, err := db.Inbox.FileWith(ctx, sum)
	if err != nil {
		return Source{}, fmt.Errorf("finding the archived file %s: %w", sum, err)
	}
	folder, _, _ := a.folders.locate(f.Path) // A file that nothing reads any more has no producer.
	return a.source(ctx, db, f, folder.Producer), nil
}

func (a *Archive) source(ctx context.Context, db *store.Reader, f store.File, producer producers.Producer) Source {
	return Source{a.NewOpener(ctx, db).File(f, IdentityOf(f)), f.Folder, producer, f.Present}
}
