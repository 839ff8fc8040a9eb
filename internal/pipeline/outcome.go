package pipeline

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/collateral"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

// Outcome is what a call did, with its messages.
type Outcome struct {
	Messages []diag.Message // those that belong to no cycle
	Cycles   []CycleOutcome
	Bank     bank.Result // its messages are among those above
}

// CycleOutcome is what a call did to one cycle.
type CycleOutcome struct {
	store.Cycle
	Files    []translate.File
	Versions []translate.Version
	Changes  booking.Changes
	// Adjusted are the differences of a closed date that were approved and booked.
	Adjusted []store.Difference
	CVRs     []collateral.Report // the configured ones
	Messages []diag.Message
	// Day has the verdicts of the date afterwards. It is zero after a mere translation.
	Day controls.Day

	// queued are the cycles that must be run because of what was done.
	queued     []store.Cycle
	isArchived bool
}

func (c *CycleOutcome) addTranslation(r translate.Result) {
	c.Files, c.Versions = r.Files, r.Versions
	c.Messages = append(c.Messages, r.Messages...)
}

func (c *CycleOutcome) addBooking(r booking.Result) {
	c.Changes, c.Adjusted, c.queued = r.Changes, r.Adjusted, r.Queued
	c.Messages = append(c.Messages, r.Messages...)
}

// addDependent says what became of a cycle that was run because of this one.
func (c *CycleOutcome) addDependent(other CycleOutcome) {
	if other.Changes != (booking.Changes{}) {
		c.Messages = append(c.Messages, diag.Warnf(diag.NoFile, "%s was rebooked too, since its cash depends on this date's; see its payments again", other.Cycle))
	}
	for _, m := range other.Messages {
		if m.Level == diag.Error {
			c.Messages = append(c.Messages, m)
		}
	}
}

// AllMessages returns the messages of the call and of each cycle.
func (o Outcome) AllMessages() []diag.Message {
	all := slices.Clone(o.Messages)
	for _, cycle := range o.Cycles {
		all = append(all, cycle.Messages...)
	}
	return all
}

// Failed reports whether something was refused or failed.
func (o Outcome) Failed() bool { return diag.HasError(o.AllMessages()) }
