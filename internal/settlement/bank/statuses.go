package bank

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bankfile"
	"github.com/cdmlgate/cdmlgate/internal/settlement/paymentfile"
	"github.com/cdmlgate/cdmlgate/internal/settlement/reference"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// duplicateCodes are the reasons for which a bank rejects a payment that it has had before.
// The first copy may well be paid, so such a rejection must not lead to a new attempt.
var duplicateCodes = regexp.MustCompile(`(?i)\b(AM05|DU0[1-5]|RF01)\b|\bDUPL`)

// completedCodes say that the money has left our account.
var completedCodes = []string{"ACSC", "ACCC"}

// applyStatuses applies a status report. What it says of a payment counts before what it says of the batch or the file.
func (u *update) applyStatuses(ctx context.Context, at cdml.Source, statuses []bankfile.PaymentStatus) error {
	var named []string
	for _, status := range statuses {
		named = append(named, reference.Find(status.Reference)...)
	}
	byReference, err := u.tx.Payments.SettlementsWith(ctx, named)
	if err != nil {
		return err
	}
	var changed []*store.Settlement
	var messages diag.Limited
	answered := map[string]bool{}
	for _, status := range statuses {
		at.Line = status.Line
		settlements, err := u.settlementsOf(ctx, status, byReference)
		if err != nil {
			return err
		}
		if len(settlements) == 0 {
			messages.Add(diag.Warnf(at, "the bank answers %s, which this gateway has not sent", cmp.Or(status.Reference, status.BatchID, status.MessageID)))
		}
		for _, s := range settlements {
			if answered[s.Reference] {
				continue
			}
			answered[s.Reference] = true
			before := *s
			if message, isNotable := applyStatus(s, status, at); isNotable {
				messages.Add(message)
			}
			if s.Status != before.Status || s.Reason != before.Reason {
				changed = append(changed, s)
				u.count(s)
			}
		}
	}
	u.result.Messages = append(u.result.Messages, messages.Messages()...)
	return u.tx.Payments.SaveStatuses(ctx, changed)
}

func (u *update) count(changed *store.Settlement) {
	switch changed.Status {
	case store.Settled:
		u.result.Settled++
	case store.Rejected:
		u.result.Rejected++
	default:
	}
}

// settlementsOf returns the released settlements that a status is about.
func (u *update) settlementsOf(ctx context.Context, status bankfile.PaymentStatus, byReference map[string]*store.Settlement) ([]*store.Settlement, error) {
	var all []*store.Settlement
	if status.Reference != "" {
		for _, name := range reference.Find(status.Reference) {
			if s := byReference[name]; s != nil && s.File != "" {
				all = append(all, s)
			}
		}
		return all, nil
	}
	file, err := store.OrZero(u.tx.Payments.PaymentFileWith(ctx, status.MessageID))
	if err != nil || file.ID == 0 {
		return nil, err
	}
	for s, err := range u.tx.Payments.Settlements(ctx, store.SettlementFilter{Filter: store.Filter{Period: store.On(file.Date)}, File: file.Path}) {
		if err != nil {
			return nil, err
		}
		// The file of a pacs.009 has no batches, and some banks then repeat its id as one.
		if slices.Contains([]string{"", file.MessageID, paymentfile.BatchID(file.MessageID, s.SettleDate)}, status.BatchID) {
			all = append(all, &s)
		}
	}
	return all, nil
}

// applyStatus moves a settlement on. Reports may come in any order, so it never moves one back.
func applyStatus(s *store.Settlement, status bankfile.PaymentStatus, at cdml.Source) (message diag.Message, isNotable bool) {
	reason := cmp.Or(status.Reason, status.Code)
	switch {
	case status.Outcome == bankfile.Accepted:
		if s.Status == store.Released {
			s.Status = store.AcceptedByBank
		}
		if s.Status == store.AcceptedByBank && slices.Contains(completedCodes, status.Code) {
			s.Reason = status.Code
		}
		return diag.Message{}, false
	case s.Status == store.Rejected:
		return diag.Message{}, false
	case duplicateCodes.MatchString(status.Reason):
		return diag.Warnf(at, "the bank has had %s before (%s). It stays %s, since the first copy may be paid", describe(s), reason, s.Status), true
	case s.Status == store.Settled || slices.Contains(completedCodes, s.Reason):
		return diag.Warnf(at, "the bank rejects %s (%s), but has reported it as paid. It stays %s; ask the bank", describe(s), reason, s.Status), true
	}
	s.Status, s.Reason = store.Rejected, reason
	return rejection(s, at), true
}

func rejection(s *store.Settlement, at cdml.Source) diag.Message {
	return diag.Warnf(at, "%s is rejected: %s. Mend the cause; `cdmlgate pay --date %s` then settles it under a new reference", describe(s), s.Reason, s.Date)
}

func describe(s *store.Settlement) string {
	direction := "to"
	if s.Amount.IsPositive() {
		direction = "from"
	}
	return fmt.Sprintf("%s (%s %s %s %s)", s.Reference, listing.FormatAmount(s.Amount.Abs(), s.Currency), s.Currency, direction, s.Party)
}
