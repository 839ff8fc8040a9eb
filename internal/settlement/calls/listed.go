package calls

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/etd/statement"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// withListedClients calls each client of the listed books for the deficit on its statement, in place of what the CCP's files give.
func (c *Calculator) withListedClients(ctx context.Context, db *store.Reader, date cdml.Date, others []Call, flight inFlight) ([]Call, error) {
	day, err := listed.DayUpTo(ctx, db, date)
	if err != nil {
		return nil, err
	}
	clients, err := c.listed.Clients(day)
	if err != nil {
		return nil, err
	}
	isBooked := day != nil && day.Date == date
	all := others[:0]
	named := map[store.CallKey]bool{}
	for _, call := range others {
		if call.Side != exposures.ClientFacing || !clients.Has(call.CCP, call.Account) {
			all = append(all, call)
		} else if blank := c.newListedCall(day, date, call.Account, call.Currency); !isBooked && !named[blank.CallKey] {
			blank.Reason = fmt.Sprintf("the listed books of %s are not booked; run `cdmlgate etd eod`", date)
			all, named[blank.CallKey] = append(all, blank), true
		}
	}
	if !isBooked {
		return all, nil
	}
	for _, summary := range statement.Summaries(day) {
		if summary.Account != c.errorAccount {
			all = append(all, c.deficitCall(day, summary, flight))
		}
	}
	return all, nil
}

// newListedCall takes the account's origin from the latest books, which may be nil.
func (c *Calculator) newListedCall(day *etd.Day, date cdml.Date, account, code string) Call {
	key := store.CallKey{Date: date, Side: exposures.ClientFacing, Kind: store.VM, Account: account, Segregation: cdml.Client, Currency: code}
	if day != nil && day.Accounts[account].IsHouse {
		key.Segregation = cdml.House
	}
	settleDate, _ := c.calendars.SettleDate(code, date)
	return Call{CallKey: key, Party: account, SettleDate: settleDate}
}

func (c *Calculator) deficitCall(day *etd.Day, summary statement.Summary, flight inFlight) Call {
	date := day.Date
	call := c.newListedCall(day, date, summary.Account, summary.Currency)
	excess := summary.Excess()
	if excess == nil {
		call.Reason = "the margin on its statement could not be worked out"
		return call
	}
	statementBalance := balance{name: "statement of " + date.String(), date: date}
	call.Requirement, call.Held, call.HeldFrom = summary.Requirement, new(excess.Add(*summary.Requirement)), statementBalance.name
	call.InFlight = new(flight.after(call.CallKey, statementBalance))
	call.Amount = new(currency.Round(decimal.Max(excess.Neg().Sub(*call.InFlight), decimal.Zero), call.Currency))
	if call.Amount.IsPositive() {
		call.Reason = "the deficit on its statement"
	}
	return call
}
