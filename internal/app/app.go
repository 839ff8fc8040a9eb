// Package app opens a home and connects its stages. It holds no rule of the business.
package app

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/archival"
	"github.com/cdmlgate/cdmlgate/internal/backup"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/outbox"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/settlement/notice"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/verify"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Options are what a home needs besides its configuration.
type Options struct {
	Home home.Dir
	// Build names the release. Another release translates and books again, in case it corrects a result.
	Build string
	// Translators are added to the built-in ones.
	Translators []producers.Translator
	// Now tells the time. If it is nil, the system's clock does.
	Now func() time.Time
	// Progress is told of each file that is read, and may be nil.
	Progress inbox.Progress
	// Prepare loads the translators while the store opens, for work that is sure to need them.
	Prepare bool
	// Database overrules that of the configuration. It and BeforeWrite, which is the store's, are for tests.
	Database    string
	BeforeWrite func() error
}

// App is the stages of an open home. They may be used from several goroutines.
type App struct {
	Home   home.Dir
	Config *config.Config // It must not be changed.
	Clock  *collateral.Clock

	// The stages, in the order in which a file passes them.
	Folders  *inbox.Folders
	Receiver *inbox.Receiver
	Pipeline *pipeline.Pipeline
	Controls *controls.Checker
	Coverage *collateral.Coverage
	Reporter *collateral.Reporter
	Notices  *notice.Writer
	// Actions does what a person asks for, under the rule of approvals.
	Actions *actions.Runner

	// The firm's own books.
	Listed    *listed.Books
	Headroom  *headroom.Checker
	Responder *headroom.Responder

	// What is read by the listings, the viewer and the API.
	Listings  *query.Sources
	Reports   *query.Reports
	Files     *query.Files
	Transfers *query.Transfers
	Exposures *query.Exposures

	// What is needed to operate the home.
	Messages   store.MessageLog
	Audit      store.AuditTrail
	Leases     store.Leases
	Remotes    store.RemoteStates
	Outbox     *outbox.Queue
	Statistics store.Statistics
	Verifier   *verify.Verifier
	Backups    *backup.Writer
	Archival   *archival.Mover

	options Options
	store   *store.Store
}

// Open opens a home, and creates what is missing of it.
func Open(ctx context.Context, options Options) (*App, error) {
	cfg, err := config.Load(string(options.Home))
	if err != nil {
		return nil, diag.Misconfigured(err)
	}
	return OpenWith(ctx, options, cfg, plugInsOf(options.Home))
}

// OpenWith is [Open] with a configuration and plug-ins that come from elsewhere. The plug-ins may be nil.
func OpenWith(ctx context.Context, options Options, cfg *config.Config, plugIns fs.FS) (*App, error) {
	if options.Now == nil {
		options.Now = time.Now
	}
	if err := options.Home.Create(); err != nil {
		return nil, err
	}
	url := cmp.Or(options.Database, cfg.Database)
	if options.Home.IsBackup() {
		url = "" // Its configuration names the database of the original.
	}
	readers := newFileReaders(options, cfg, plugIns)
	if options.Prepare {
		var loading sync.WaitGroup
		defer loading.Wait()
		loading.Go(func() { _, _ = readers.folders.Registry() }) // Whoever needs them gets the error.
	}
	db, err := store.Open(ctx, store.Options{Dir: options.Home.Path(home.Data), URL: url, Now: options.Now, BeforeWrite: options.BeforeWrite})
	if err != nil {
		return nil, err
	}
	if url != "" {
		if err := backup.CheckMigrated(ctx, db, options.Home); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return connect(options, cfg, db, readers), nil
}

// Reload returns an app on the same store, with the configuration and the
// translators as they are now. Close only one of the two apps.
func (a *App) Reload() (*App, error) {
	cfg, err := config.Load(string(a.Home))
	if err != nil {
		return nil, diag.Misconfigured(err)
	}
	if cfg.Database != a.Config.Database {
		return nil, diag.Misconfigured(errors.New("database has changed, which takes a restart"))
	}
	next := connect(a.options, cfg, a.store, newFileReaders(a.options, cfg, plugInsOf(a.Home)))
	if _, err := next.Folders.Registry(); err != nil {
		return nil, err
	}
	return next, nil
}

// StoreSilence returns how long the database has kept a call waiting, at this moment.
func (a *App) StoreSilence() time.Duration { return a.store.Silence() }

// Close closes the store.
func (a *App) Close() error { return a.store.Close() }

func plugInsOf(dir home.Dir) fs.FS { return os.DirFS(dir.Path(home.Translators)) }

// verifyCopy opens a copy of the home as a home of its own, and verifies it.
func (o Options) verifyCopy(ctx context.Context, folder string) ([]diag.Message, error) {
	o.Home, o.Database, o.BeforeWrite = home.Dir(folder), "", nil
	a, err := Open(ctx, o)
	if err != nil {
		return nil, err
	}
	result, err := a.Verifier.Verify(ctx, store.Period{})
	return result.Messages, errors.Join(err, a.Close())
}
