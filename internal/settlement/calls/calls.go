// Package calls works out what is to be paid and received for a date: variation
// margin on both sides, and initial margin net of the collateral held and in flight.
//
// A call is never stored. It follows from the books, so a correction changes it.
package calls

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Call is an amount that is due between the firm and a CCP or a client.
type Call struct {
	store.CallKey
	Party, Contract string
	// Requirement, Held and InFlight are nil where they do not apply, or are not known.
	Requirement, Held, InFlight *decimal.Decimal
	// HeldFrom says which balance Held is.
	HeldFrom string
	heldOn   cdml.Date
	// Amount is positive if the firm receives it. It is nil if it cannot be worked out, and Reason says why.
	Amount *decimal.Decimal
	// PaidByHand is the part of Amount that was due when a person closed the date.
	PaidByHand decimal.Decimal
	SettleDate cdml.Date
	Reason     string
}

// Title names the call in a message.
func (c Call) Title() string {
	what := string(c.Kind) + " call"
	if c.Adjustment {
		what = "adjustment"
	}
	return fmt.Sprintf("the %s %s of %s", c.Currency, what, cmp.Or(c.Contract, c.Party))
}

func (c *Call) compare(other *Call) int {
	return cmp.Or(c.Compare(other.Sender), cmp.Compare(c.Side, other.Side), cmp.Compare(other.Kind, c.Kind), cmp.Compare(c.Party, other.Party),
		cmp.Compare(c.Contract, other.Contract), cmp.Compare(c.Segregation, other.Segregation), cmp.Compare(c.Currency, other.Currency),
		cmp.Compare(c.DueDate, other.DueDate), compareBools(c.Adjustment, other.Adjustment))
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// Calculator works out calls.
type Calculator struct {
	archive   *inbox.Archive
	listed    *listed.Books
	calendars *calendar.Set
	contracts map[string]config.Contract
	// errorAccount is the firm's own account in the listed books.
	errorAccount string
}

// New returns the calculator of a home.
func New(archive *inbox.Archive, books *listed.Books, cfg *config.Config, calendars *calendar.Set) *Calculator {
	c := &Calculator{archive, books, calendars, map[string]config.Contract{}, cmp.Or(cfg.ETD.ErrorAccount, etd.DefaultErrorAccount)}
	for _, contract := range cfg.Contracts {
		c.contracts[contract.Name] = contract
	}
	return c
}

// Day is the calls of a date.
type Day struct {
	Calls    []Call
	Warnings []diag.Message
}

// Day returns the calls of a date, by CCP and member.
func (c *Calculator) Day(ctx context.Context, db *store.Reader, date cdml.Date) (Day, error) {
	if err := db.Archivals.RefuseArchived(ctx, date); err != nil {
		return Day{}, err
	}
	closings, err := db.Books.Closings(ctx, date)
	if err != nil {
		return Day{}, err
	}
	flight, err := readInFlight(ctx, db, date)
	if err != nil {
		return Day{}, err
	}
	variation, err := variationCalls(ctx, db, date, closings)
	if err != nil {
		return Day{}, err
	}
	day, err := c.marginCalls(ctx, db, date, flight)
	if err != nil {
		return Day{}, err
	}
	for i, call := range day.Calls {
		if closing := closings.Of(call.Sender); closing.IsByHand() && call.Amount != nil {
			day.Calls[i].PaidByHand = *call.Amount
		}
	}
	day.Calls, err = c.withListedClients(ctx, db, date, append(variation, day.Calls...), flight)
	day.Calls = sorted(day.Calls)
	return day, err
}

// sorted sorts pointers, because a call is too large to be moved and copied at each comparison.
func sorted(all []Call) []Call {
	order := make([]*Call, len(all))
	for i := range all {
		order[i] = &all[i]
	}
	slices.SortFunc(order, (*Call).compare)
	result := make([]Call, len(all))
	for i, call := range order {
		result[i] = *call
	}
	return result
}
