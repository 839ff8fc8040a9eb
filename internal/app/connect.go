package app

import (
	"io/fs"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/actions"
	"github.com/cdmlgate/cdmlgate/internal/archival"
	"github.com/cdmlgate/cdmlgate/internal/backup"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/etd/etdfile"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/variation"
	"github.com/cdmlgate/cdmlgate/internal/outbox"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/settlement/balances"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/settlement/journal"
	"github.com/cdmlgate/cdmlgate/internal/settlement/notice"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
	"github.com/cdmlgate/cdmlgate/internal/verify"
	"github.com/cdmlgate/cdmlgate/translators"
)

// ownFolders returns the inbox folders that no translator reads.
func ownFolders(listedFiles *etdfile.Checker, bankFiles *bank.Checker) []inbox.OwnFolder {
	return []inbox.OwnFolder{
		{Name: etdfile.Folder, Checker: listedFiles},
		{Name: otcfile.Folder, Checker: otcfile.Checker{}},
		{Name: bank.Folder, Checker: bankFiles},
		{Name: balances.Folder, Checker: balances.Checker{}, Prefix: balances.Prefix},
	}
}

// IsOwnFolder reports whether an inbox folder belongs to the firm's own books.
func IsOwnFolder(name string) bool {
	return slices.ContainsFunc(ownFolders(nil, nil), func(f inbox.OwnFolder) bool { return f.Name == name })
}

// fileReaders read the folders of the inbox. They need no store.
type fileReaders struct {
	folders     *inbox.Folders
	listedFiles *etdfile.Checker
	bankFiles   *bank.Checker
}

func newFileReaders(options Options, cfg *config.Config, plugIns fs.FS) fileReaders {
	catalog := translators.Catalog()
	catalog.Builtin, catalog.PlugIns = append(catalog.Builtin, options.Translators...), plugIns
	listedFiles, bankFiles := new(etdfile.Checker), new(bank.Checker)
	return fileReaders{inbox.NewFolders(catalog, cfg, ownFolders(listedFiles, bankFiles)), listedFiles, bankFiles}
}

// connect makes each stage, and gives it what it needs.
func connect(options Options, cfg *config.Config, db *store.Store, readers fileReaders) *App {
	calendars := calendarsOf(cfg)
	folders, listedFiles, bankFiles := readers.folders, readers.listedFiles, readers.bankFiles
	archive := inbox.NewArchive(folders, cfg, options.Progress)
	receiver := inbox.NewReceiver(db, options.Home, archive, cfg, options.Build)
	expected := inbox.NewExpected(cfg, calendars)
	booker := booking.New(db, cfg, calendars, expected, options.Build)

	clock := collateral.NewClock(cfg, calendars, options.Now)
	coverage := collateral.NewCoverage(db.Reader, cfg.CVRs)
	reporter := collateral.NewReporter(db, options.Home, receiver, cfg.Accounts, clock)

	listedBooks := listed.New(db, folders, receiver, archive, listedFiles, cfg, calendars)
	headroomChecker := headroom.New(db, folders, archive, cfg, calendars, options.Now)
	variationChecker := variation.New(db.Reader, archive, cfg.OTC.Funding, calendars)

	checker := controls.New(db, controls.Sources{
		Folders: folders, Receiver: receiver, Expected: expected, Listed: listedBooks, Variation: variationChecker,
	}, cfg, options.Build, options.Now)

	ratesFolder := ""
	if len(cfg.OTC.Funding) > 0 {
		ratesFolder = otcfile.Folder
	}

	calculator := calls.New(archive, listedBooks, cfg, calendars)
	stages := &pipeline.Pipeline{
		Queue:      pipeline.NewQueue(db),
		Receiver:   receiver,
		Translator: translate.New(db, folders, archive, expected, options.Build, cfg.Limits),
		Booker:     booker,
		Deadlines:  inbox.NewDeadlines(db, expected, options.Now),
		Schedule:   collateral.NewSchedule(db, cfg.CVRs, reporter, coverage, clock),
		Controls:   checker,

		RatesFolder: ratesFolder,
		Payer:       pay.New(db, options.Home, pay.Sources{Receiver: receiver, Controls: checker, Calls: calculator, Listed: listedBooks}, cfg.Settlement, calendars, clock),
		Bank:        bank.New(db, archive, bankFiles, cfg.Settlement.Accounts),
	}
	backups := backup.NewWriter(db, options.Home, cfg)
	return &App{
		Home: options.Home, Config: cfg, Clock: clock, options: options, store: db,

		Folders:   folders,
		Receiver:  receiver,
		Pipeline:  stages,
		Actions:   actions.New(db, stages, reporter, cfg.Approvals),
		Notices:   notice.New(db, options.Home, calculator, cfg.Settlement),
		Controls:  checker,
		Coverage:  coverage,
		Reporter:  reporter,
		Listed:    listedBooks,
		Headroom:  headroomChecker,
		Responder: headroom.NewResponder(headroomChecker, options.Home),

		Listings: query.NewSources(db.Reader, cfg, query.Stages{
			Folders: folders, Archive: archive, Controls: checker, Coverage: coverage,
			Listed: listedBooks, Headroom: headroomChecker, Variation: variationChecker,
			Clock: clock, Calls: calculator, Payer: stages.Payer, Bank: stages.Bank, Journal: journal.New(db, listedBooks, cfg.Settlement.Ledger),
		}),
		Reports:   query.NewReports(db.Reader),
		Files:     query.NewFiles(db.Reader, archive),
		Transfers: query.NewTransfers(db.Reader),
		Exposures: query.NewExposures(db.Reader),

		Messages:   db.MessageLog(),
		Audit:      db.AuditTrail(),
		Leases:     db.Leases(),
		Remotes:    db.RemoteStates(),
		Outbox:     outbox.New(db, options.Home, options.Now),
		Statistics: db.Statistics(),
		Verifier:   verify.New(db, booker),
		Backups:    backups,
		Archival: &archival.Mover{Store: db, Receiver: receiver, Backups: backups, Verify: options.verifyCopy, Listed: listedBooks,
			OTC: cfg.OTC, Pays: cfg.Settlement.Pays()},
	}
}

func calendarsOf(cfg *config.Config) *calendar.Set {
	overrides := map[string]calendar.Override{}
	for code, currency := range cfg.Currencies {
		overrides[code] = calendar.Override{SettleLag: currency.SettleLag, Holidays: currency.Holidays}
	}
	return calendar.New(overrides)
}
