// Package bank takes in what the bank answers, and matches its entries with the settlements.
//
// It matches only what is certain. All else is a cash break, for a person to match.
package bank

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bankfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Folder is the inbox folder of the bank's files.
const Folder = "BANK"

// Reconciler reads the bank's files, and keeps the settlements' statuses in step with them.
type Reconciler struct {
	store    *store.Store
	archive  *inbox.Archive
	checker  *Checker
	accounts accounts
}

// New returns the reconciler of a home. The checker is that of its inbox.
func New(db *store.Store, archive *inbox.Archive, checker *Checker, ours []config.OurAccount) *Reconciler {
	return &Reconciler{db, archive, checker, ours}
}

// Result is what reading the bank's files has changed.
type Result struct {
	Files, Entries    int
	Settled, Rejected int
	Unmatched         int // of the new entries
	Messages          []diag.Message
}

// IsEmpty reports whether nothing has changed.
func (r Result) IsEmpty() bool { return r.Files+r.Settled+r.Rejected == 0 }

// Reconcile reads each archived file that is new, in a transaction of its own, and then matches what a new settlement may explain.
func (r *Reconciler) Reconcile(ctx context.Context) (Result, error) {
	var result Result
	files, err := r.store.Bank.UnreadFiles(ctx, Folder)
	if err != nil {
		return result, fmt.Errorf("listing the bank's files: %w", err)
	}
	for _, f := range files {
		content, err := r.checker.read(r.archive.NewOpener(ctx, r.store.Reader).File(f, inbox.IdentityOf(f)))
		if err != nil {
			return result, fmt.Errorf("reading %s: %w", f.Path, err)
		}
		err = r.update(ctx, &result, func(u *update) error { return u.addFile(ctx, f, content) })
		if err != nil {
			return result, fmt.Errorf("storing %s: %w", f.Path, err)
		}
	}
	if len(files) > 0 {
		return result, nil
	}
	isDue, err := r.mayMatch(ctx)
	if err != nil || !isDue {
		return result, err
	}
	return result, r.update(ctx, &result, func(*update) error { return nil })
}

// mayMatch spares the lock where there is nothing to match.
func (r *Reconciler) mayMatch(ctx context.Context) (bool, error) {
	for _, err := range r.store.Bank.Pages(ctx, store.BankPageFilter{Unmatched: true}) {
		return true, err
	}
	known, err := r.store.Bank.Accounts(ctx)
	return slices.ContainsFunc(known, func(a store.BankAccount) bool { return r.accounts.newID(a) != "" }), err
}

// update is one transaction on the bank's entries and the settlements.
type update struct {
	tx       *store.Tx
	accounts accounts
	result   Result
	// added are the new entries that need a match.
	added []*store.BankEntry
	// returnedOn is the earliest day on which a settlement's money has come back in this update, or zero.
	returnedOn cdml.Date
}

// update runs some work and then matches. It adds to the result only if all that is stored.
func (r *Reconciler) update(ctx context.Context, result *Result, work func(*update) error) error {
	u := &update{accounts: r.accounts, result: *result}
	err := r.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error {
		u.tx = tx
		if err := u.adoptAccounts(ctx); err != nil {
			return err
		}
		if err := work(u); err != nil {
			return err
		}
		return u.match(ctx)
	})
	if err == nil {
		*result = u.result
	}
	return err
}

func (u *update) addFile(ctx context.Context, file store.File, content bankfile.Content) error {
	isNew, err := u.tx.Bank.AddFile(ctx, file.SHA256)
	if err != nil || !isNew {
		return err
	}
	u.result.Files++
	at := cdml.Source{File: file.Path, SHA256: file.SHA256}
	before := len(u.result.Messages)
	u.result.Messages = append(u.result.Messages, content.Warnings...)
	for i, s := range content.Statements {
		content.Statements[i].Entries = nil // They are copied, and a large statement should not be held twice.
		if err := u.addStatement(ctx, at, s); err != nil {
			return err
		}
	}
	if err := u.applyStatuses(ctx, at, content.Statuses); err != nil {
		return err
	}
	// The file is read only once, so its messages stay open until a person acknowledges them.
	return u.tx.Messages.Replace(ctx, store.Scope{Step: store.BankStep + " " + file.SHA256[:12]}, u.result.Messages[before:])
}

func (u *update) warnf(at cdml.Source, format string, args ...any) {
	u.result.Messages = append(u.result.Messages, diag.Warnf(at, format, args...))
}

// adoptAccounts gives their statements to the accounts that have been configured or renamed since those came.
func (u *update) adoptAccounts(ctx context.Context) error {
	known, err := u.tx.Bank.Accounts(ctx)
	if err != nil {
		return err
	}
	for _, a := range known {
		if id := u.accounts.newID(a); id != "" {
			if err := u.tx.Bank.SetOurAccount(ctx, a, id); err != nil {
				return err
			}
		}
	}
	return nil
}
