package booking

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// exposureBooker books the exposures of IM reports.
type exposureBooker struct {
	contracts []config.Contract
	members   []config.Member
	// settings stands for the configuration.
	settings string
}

// toBeSettled is a measure that the release of store format 4 did not read. No call
// and no payment is made from it, so a closed date that lacks it has no difference.
const toBeSettled = "TO_BE_SETTLED"

// revision is what a version would change in the exposures of its cycle.
type revision struct {
	booked     []exposures.Exposure // those that the cycle has now
	changes    []exposures.Revision
	mismatches []exposures.Mismatch
}

func senderOf(e exposures.Exposure) store.Sender { return store.NewSender(e.CCP, e.Member) }

func (b *exposureBooker) book(ctx context.Context, tx *store.Tx, version store.Version, f freeze, result *Result) error {
	r, err := b.revise(ctx, tx.Reader, version, tx.Reports.Entries(ctx, version.ID))
	if err != nil {
		return err
	}
	var messages []diag.Message
	for _, m := range r.mismatches {
		messages = append(messages, diag.Errorf(m.Source, "%v", m).Of(m.Account.CCP, m.Account.Member))
	}
	// A member's first report needs no approval, because nothing can have been paid from it.
	hasMarks := map[store.Sender]bool{}
	for _, e := range r.booked {
		hasMarks[senderOf(e)] = true
	}
	var errs diag.Limited
	var differences []store.Difference
	for _, change := range r.changes {
		if s := senderOf(change.After); f.isFrozen(s) && hasMarks[s] {
			if change.AddsOnly(toBeSettled) {
				continue
			}
			errs.Add(differenceError(version, s, describeRevision(change)))
			differences = append(differences, differencesOf(change)...)
			continue
		}
		if err := tx.Books.MarkExposure(ctx, version, change.After); err != nil {
			return err
		}
		result.Changes.Marked++
	}
	if err := b.record(ctx, tx, version, differences); err != nil {
		return err
	}
	return result.finishStep(ctx, tx, version.Cycle(), exposuresStep, append(messages, errs.Messages()...))
}

// record records what the books hold. The senders that have a difference stay at their earlier version.
func (b *exposureBooker) record(ctx context.Context, tx *store.Tx, version store.Version, differences []store.Difference) error {
	before, err := store.OrZero(tx.Books.Booking(ctx, version.Cycle(), cdml.IM))
	if err != nil {
		return err
	}
	next := store.Booking{Version: version, Fingerprint: b.settings}
	if len(differences) > 0 && before.Fingerprint != b.settings {
		next.Fingerprint = "" // Some of the marks are from another configuration.
	}
	next, _, err = advance(ctx, tx.Reader, before, next, func(s store.Sender) bool {
		return slices.ContainsFunc(differences, func(d store.Difference) bool { return d.Sender == s })
	})
	if err != nil {
		return err
	}
	if err := tx.Books.Book(ctx, next); err != nil {
		return err
	}
	return tx.Controls.SetDifferences(ctx, version, differences)
}

// differencesOf returns a difference for each mark that changes, or one of no amount if only the settings do.
func differencesOf(r exposures.Revision) []store.Difference {
	d := store.Difference{Sender: senderOf(r.After), Account: r.After.Contract, Currency: r.After.Currency, Figure: "settings"}
	var differences []store.Difference
	for _, mark := range r.After.Marks {
		if before := r.Before.Amount(mark.Measure); !before.Equal(mark.Amount) {
			d.Figure, d.Before, d.After = mark.Measure, before, mark.Amount
			differences = append(differences, d)
		}
	}
	if len(differences) == 0 {
		return []store.Difference{d}
	}
	return differences
}

func (b *exposureBooker) revise(ctx context.Context, db *store.Reader, version store.Version, entries cdml.Entries) (revision, error) {
	wanted, mismatches, err := exposures.Build(entries, b.rules(version.Intraday))
	if err != nil {
		return revision{}, err
	}
	var booked []exposures.Exposure
	for e, err := range db.Books.Exposures(ctx, store.ExposureFilter{Filter: store.Filter{Period: store.On(version.Date)}, Intraday: version.Intraday}) {
		if err != nil {
			return revision{}, err
		}
		booked = append(booked, e.Exposure)
	}
	return revision{booked, exposures.Revise(booked, wanted, mismatches), mismatches}, nil
}

func (b *exposureBooker) rules(intraday bool) exposures.Rules {
	rules := exposures.Rules{DefaultContracts: len(b.contracts) == 0, Intraday: intraday}
	rules.BufferIntraday = func(ccp, member string) bool {
		return slices.ContainsFunc(b.members, func(m config.Member) bool {
			return strings.EqualFold(m.CCP, ccp) && m.ID == member && m.ApplyBufferITD
		})
	}
	for _, c := range b.contracts {
		if !strings.EqualFold(c.MarginType, "IM") {
			continue
		}
		side := exposures.ClientFacing
		if c.FacesCCP() {
			side = exposures.CCPFacing
		}
		rules.Contracts = append(rules.Contracts, exposures.Contract{
			Name:       c.Name,
			Subject:    exposures.Subject{Side: side, CCP: c.CCP, Service: c.Service, Member: c.Member, Reference: c.Reference},
			Multiplier: c.Multiplier, Native: c.Native, EligibleCurrencies: c.EligibleCurrencies,
			EODPricingEnv: c.EODPricingEnv, ITDPricingEnv: c.ITDPricingEnv,
		})
	}
	return rules
}

func describeRevision(r exposures.Revision) string {
	currency := r.After.Currency
	var changes []string
	for _, mark := range r.After.Marks {
		if before := r.Before.Amount(mark.Measure); !before.Equal(mark.Amount) {
			changes = append(changes, fmt.Sprintf("%s from %s to %s",
				mark.Measure, listing.FormatAmount(before, currency), listing.FormatAmount(mark.Amount, currency)))
		}
	}
	if len(changes) == 0 {
		changes = []string{"its settings"}
	}
	return fmt.Sprintf("the %s exposure of %s changes %s", currency, r.After.Contract, strings.Join(changes, "; "))
}
