package headroom

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"sync"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// bookCache has the books of the two dates that were used last, so that a listing of
// another date does not evict the book of the checks. Hold the lock to use any of them.
type bookCache struct {
	sync.Mutex
	recent []*cachedBook // the last one used is first
}

// cachedBook is a date's book, with a record of the files and the decisions that it includes.
type cachedBook struct {
	inputs
	date cdml.Date
	book *otc.Book

	opening     opening
	changeToken string // of the store's files and reports, when they were last read
	applied     lastDocuments

	market     func() (*pricing.Market, error)
	warned     map[string]bool             // whether the store has a warning for a node; missing if that is not known
	termsFiles map[int64]otcfile.TermsFile // by their arrival
}

// lastDocuments has the id of the last document of each series of decisions.
type lastDocuments struct{ trades, lasting int64 }

// get returns a date's book, up to date with the store.
func (cache *bookCache) get(ctx context.Context, in inputs, db *store.Reader, date cdml.Date) (*cachedBook, error) {
	b := &cachedBook{inputs: in, date: date}
	if i := slices.IndexFunc(cache.recent, func(b *cachedBook) bool { return b.date == date }); i >= 0 {
		b = cache.recent[i]
		cache.recent = slices.Delete(cache.recent, i, i+1)
	}
	// After an error the book may be half updated, so it does not go back into the cache.
	if err := b.readFiles(ctx, db); err != nil {
		return nil, err
	}
	if err := b.replay(ctx, db, tradeDecisions, b.opening.since, &b.applied.trades); err != nil {
		return nil, err
	}
	if err := b.replay(ctx, db, lastingDecisions, 0, &b.applied.lasting); err != nil {
		return nil, err
	}
	cache.recent = append([]*cachedBook{b}, cache.recent[:min(len(cache.recent), 1)]...)
	return b, nil
}

// replay applies the decisions from a date on that were stored after the document lastID, and advances lastID.
func (b *cachedBook) replay(ctx context.Context, db *store.Reader, series decisionSeries, from cdml.Date, lastID *int64) error {
	for document, err := range series.All(ctx, db, store.Period{From: from, To: b.date}, *lastID) {
		if err != nil {
			return fmt.Errorf("reading the OTC decisions: %w", err)
		}
		for _, decision := range document.Body {
			b.reprice(decision.Legs)
			if err := b.book.Apply(decision, document.Date); err != nil {
				return diag.Refuse(err)
			}
		}
		*lastID = max(*lastID, document.ID)
	}
	return nil
}

// readFiles reads the opening trades, the limits and the collateral, if any file or report has changed.
func (b *cachedBook) readFiles(ctx context.Context, db *store.Reader) error {
	folders, err := b.ccpFolders()
	if err != nil {
		return err
	}
	folders = append(folders, otcfile.Folder)
	var token string
	for _, folder := range folders {
		more, err := db.Inbox.ChangeToken(ctx, folder, otcfile.Messages)
		if err != nil {
			return fmt.Errorf("looking for new OTC files: %w", err)
		}
		token += more
	}
	if token == b.changeToken {
		return nil
	}
	sources, refused, err := b.archive.Sources(ctx, db, b.date, folders...)
	if err != nil {
		return fmt.Errorf("listing the OTC files: %w", err)
	}
	if err := b.open(ctx, withoutMoved(sources), refused); err != nil {
		return err
	}
	terms, err := b.readTerms(ctx, db)
	if err != nil {
		return err
	}
	b.book.SetTerms(terms)
	b.changeToken = token
	return nil
}

// withoutMoved leaves out a file that has arrived again, unchanged, in another
// folder. Otherwise moving an old file within the inbox would bring its limits back.
func withoutMoved(sources []inbox.Source) []inbox.Source {
	type nameAndHash struct{ name, hash string }
	firstPath := map[nameAndHash]string{}
	return slices.DeleteFunc(sources, func(f inbox.Source) bool {
		key := nameAndHash{path.Base(f.Path), f.SHA256}
		firstPath[key] = cmp.Or(firstPath[key], f.Path)
		return firstPath[key] != f.Path
	})
}

// open starts a new book if the opening trades, or the curves that price them, have changed.
func (b *cachedBook) open(ctx context.Context, sources []inbox.Source, refused []inbox.Refused) error {
	chosen, err := b.chooseOpening(b.date, sources, refused)
	if err != nil || (b.book != nil && chosen.identity() == b.opening.identity()) {
		return err
	}
	*b = cachedBook{inputs: b.inputs, date: b.date, opening: chosen, warned: map[string]bool{}, termsFiles: map[int64]otcfile.TermsFile{}}
	b.market = b.lazyMarket(context.WithoutCancel(ctx))
	trades, err := chosen.trades(b.market)
	if err == nil {
		b.book, err = otc.NewBook(b.rules, b.date, trades)
	}
	if err != nil && ctx.Err() == nil {
		return diag.Refuse(err)
	}
	return err
}
