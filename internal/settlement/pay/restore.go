package pay

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/outbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Confirmation is a person's word on payments that may have gone out before a store was restored.
type Confirmation string

// The confirmations. The zero value is none.
const (
	Send   Confirmation = "send"   // the bank does not have the payments
	Record Confirmation = "record" // it has them, so they are stored and no file goes out
)

// markRestoreUsed records the first day on which a backup is asked to pay. It is
// a transaction of its own, because the payment that follows may be refused.
func (p *Payer) markRestoreUsed(ctx context.Context) error {
	restore, err := store.OrZero(p.store.Payments.LastRestore(ctx))
	if err != nil || restore.MadeAt.IsZero() || restore.UsedOn != 0 {
		return err
	}
	// The original home may be in any time zone, so its date can be a day ahead.
	used := cdml.DateOf(p.clock.Now().UTC().Add(14 * time.Hour))
	return p.store.Update(ctx, store.BookingLock, func(tx *store.Tx) error { return tx.Payments.SetRestoreUsed(ctx, used) })
}

// guardRestore refuses a plan that the bank may have had already, unless a person has said whether it has.
func (p *Payer) guardRestore(ctx context.Context, db *store.Reader, request Request, plan *Plan) error {
	if err := addEarlierFiles(ctx, db, request, plan); err != nil || len(plan.Settlements)+len(plan.Files) == 0 {
		return err
	}
	stored, err := db.Payments.PaymentFiles(ctx, store.On(request.Date), "")
	if err != nil {
		return err
	}
	restore, err := store.OrZero(db.Payments.LastRestore(ctx))
	if err != nil {
		return err
	}
	isInDoubt := !restore.MadeAt.IsZero() && (restore.UsedOn == 0 || request.Date <= restore.UsedOn)
	unknown, err := p.unknownFile(request.Date, stored)
	if err != nil {
		return err
	}
	if isInDoubt && request.AfterRestore != "" {
		if err := checkOrder(ctx, db, request.Date, plan.Settlements); err != nil {
			return err
		}
	}
	const record = "If it has, pay with --after-restore record, which sends nothing"
	switch {
	case !isInDoubt && unknown == "":
		if request.AfterRestore != "" {
			return diag.Refusef("no restored backup puts %s in doubt; pay it without --after-restore", request.Date)
		}
	case request.AfterRestore == Record:
		plan.recordOnly()
	case unknown != "":
		return diag.Refusef("nothing is paid: the store does not know %s, so it is older than the outbox. Ask the bank whether it has this file. "+
			"If it does not, move the file away. %s", unknown, record)
	case request.AfterRestore != Send:
		return diag.Refusef("nothing is paid: this home is a backup of %s, and %s may have been paid since. Ask the bank whether it has these payments. "+
			"If it does not, pay with --after-restore send. %s", restore.MadeAt.UTC().Format("2006-01-02 15:04 MST"), request.Date, record)
	}
	return nil
}

// recordOnly makes a plan store what the original home has paid, and send nothing.
func (p *Plan) recordOnly() {
	for i := range p.Files {
		p.Files[i].State = store.SentBefore
	}
	// They were made in their time, so the balances that have come since may contain them.
	for i, s := range p.Settlements {
		p.Settlements[i].MadeAt = s.Date.Time()
	}
}

// addEarlierFiles deals with the files that were made before the backup, and that the bank has not answered.
// A person's word is about them only if the date has nothing else to pay. Otherwise one word would stand for two things.
func addEarlierFiles(ctx context.Context, db *store.Reader, request Request, plan *Plan) error {
	files, err := db.Payments.PaymentFiles(ctx, store.On(request.Date), store.MayBeSent)
	for _, f := range files {
		switch {
		case request.CCP != "" && request.CCP != f.CCP:
		case request.AfterRestore != "" && len(plan.Settlements) == 0:
			f.State = store.ToWrite
			plan.Files = append(plan.Files, File{PaymentFile: f})
		default:
			plan.Messages = append(plan.Messages, diag.Warnf(diag.NoFile, "%s was made before the backup, and is not sent from here. "+
				"If the bank does not have it, pay this date once more with --after-restore send", f.Path))
		}
	}
	return err
}

// checkOrder refuses initial margin while the date before is open. Whether that was paid decides what is in flight.
func checkOrder(ctx context.Context, db *store.Reader, date cdml.Date, settlements []store.Settlement) error {
	checked := map[store.Sender]bool{}
	for _, s := range settlements {
		if s.Kind != store.IM || checked[s.Sender] {
			continue
		}
		checked[s.Sender] = true
		deliveries, err := db.Reports.Deliveries(ctx, store.Period{From: date - unpaidDays, To: date - 1}, s.Sender)
		if err != nil {
			return err
		}
		if len(deliveries) == 0 {
			continue
		}
		previous := deliveries[len(deliveries)-1].Date
		closings, err := db.Books.Closings(ctx, previous)
		if err != nil {
			return err
		}
		if !closings.Closed(s.Sender) {
			return diag.Refusef("nothing is paid: after a restore the dates are paid in order, and %s is still open for %s. Pay or close that first", previous, s.Sender)
		}
	}
	return nil
}

// unknownFile returns a payment file in a date's outbox that the store does not have, or "".
func (p *Payer) unknownFile(date cdml.Date, stored []store.PaymentFile) (string, error) {
	folder := path.Join(home.Outbox, date.String())
	entries, err := os.ReadDir(p.dir.Path(folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("looking for earlier payment files: %w", err)
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		if outbox.IsPaymentFile(entry.Name()) && !slices.ContainsFunc(stored, func(f store.PaymentFile) bool { return f.Path == name }) {
			return name, nil
		}
	}
	return "", nil
}
