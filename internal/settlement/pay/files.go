package pay

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/settlement/paymentfile"
	"github.com/cdmlgate/cdmlgate/internal/settlement/reference"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// File is a payment file of a plan.
type File struct {
	store.PaymentFile
	message paymentfile.Message
}

// filesOf makes a file for each of our accounts from which a sender's settlements send money, and releases those.
func filesOf(all []instructed, firm config.Firm) []File {
	byAccount := map[string][]*instructed{}
	for i, s := range all {
		if s.Amount.IsNegative() && !s.theirs.IsDebit {
			byAccount[s.ours.ID] = append(byAccount[s.ours.ID], &all[i])
		}
	}
	var files []File
	for _, id := range slices.Sorted(maps.Keys(byAccount)) {
		file := fileOf(byAccount[id], firm)
		for _, s := range byAccount[id] {
			s.File, s.Status = file.Path, store.Released
		}
		files = append(files, file)
	}
	return files
}

func fileOf(sent []*instructed, firm config.Firm) File {
	first := sent[0]
	m := paymentfile.Message{Format: paymentfile.Format(first.ours.Format), Firm: paymentfile.Party{Name: firm.Name, BIC: firm.BIC},
		From: partyOf(first.ours.BankAccount), Currency: first.Currency}
	references := make([]string, 0, len(sent))
	m.Payments = make([]paymentfile.Payment, 0, len(sent))
	for _, s := range sent {
		references = append(references, s.Reference)
		text := strings.Join(strings.Fields(fmt.Sprint(s.Reference, " ", s.Kind, " ", s.Date, " ", s.Sender, " ", s.Account)), " ")
		m.Payments = append(m.Payments, paymentfile.Payment{Reference: s.Reference, Amount: s.Amount.Neg(), SettleDate: s.SettleDate,
			To: partyOf(s.theirs.BankAccount), Text: text, Purpose: string(s.Kind)})
	}
	m.ID = reference.MessageID(references)
	name := path.Join(home.Outbox, first.Date.String(), fmt.Sprintf("%s.%s.xml", m.Format, m.ID))
	return File{store.PaymentFile{Date: first.Date, Sender: first.Sender, MessageID: m.ID, Path: name, State: store.ToWrite}, m}
}

func partyOf(a config.BankAccount) paymentfile.Party {
	return paymentfile.Party{Name: a.Name, IBAN: a.IBAN, Account: a.Number, BIC: a.BIC}
}

// save archives a new file and records it. Of one that the store has, it records the state.
func (f File) save(ctx context.Context, tx *store.Tx, now time.Time) error {
	if f.ID != 0 && f.State == store.ToWrite {
		return tx.Payments.ReleasePaymentFile(ctx, f.PaymentFile)
	}
	if f.ID != 0 {
		return tx.Payments.SetPaymentFileState(ctx, f.ID, f.State)
	}
	var content bytes.Buffer
	f.message.CreatedAt = now
	if err := paymentfile.Write(&content, f.message); err != nil {
		return diag.Refusef("nothing is paid, because %s cannot be written: %w", f.Path, err)
	}
	sum, _, err := tx.Inbox.Archive(ctx, &content)
	if err != nil {
		return fmt.Errorf("archiving %s: %w", f.Path, err)
	}
	f.SHA256 = sum
	return tx.Payments.AddPaymentFile(ctx, f.PaymentFile)
}

// WritePending puts the payment files in the outbox that are stored and not written yet.
func (p *Payer) WritePending(ctx context.Context) error {
	// Mostly there are none, and then nobody need wait for the lock.
	pending, err := p.store.Payments.PaymentFiles(ctx, store.Period{}, store.ToWrite)
	if err != nil || len(pending) == 0 {
		return err
	}
	return p.store.Update(ctx, store.OutboxLock, func(tx *store.Tx) error {
		pending, err := tx.Payments.PaymentFiles(ctx, store.Period{}, store.ToWrite)
		if err != nil {
			return err
		}
		for _, f := range pending {
			content, err := tx.Inbox.ReadArchived(ctx, f.SHA256)
			if err != nil {
				return fmt.Errorf("reading %s from the archive: %w", f.Path, err)
			}
			if err := durable.WriteOnce(p.dir.Path(f.Path), content, 0o640); err != nil {
				return fmt.Errorf("%s is stored but could not be written, which the next run does: %w", f.Path, err)
			}
			if err := tx.Payments.SetPaymentFileState(ctx, f.ID, store.Written); err != nil {
				return err
			}
		}
		return nil
	})
}
