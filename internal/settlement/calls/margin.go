package calls

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// marginCalls returns a call for each exposure of a date, except those that face the house itself.
func (c *Calculator) marginCalls(ctx context.Context, db *store.Reader, date cdml.Date, flight inFlight) (Day, error) {
	all, err := store.Collect(db.Books.Exposures(ctx, store.ExposureFilter{Filter: store.Filter{Period: store.On(date)}}))
	if err != nil || len(all) == 0 {
		return Day{}, err
	}
	report, err := readMarginReport(ctx, db, date)
	if err != nil {
		return Day{}, err
	}
	sheet, err := readSheet(ctx, db, c.archive, date)
	if err != nil {
		return Day{}, err
	}
	byContract := make(map[string][]exposures.Exposure, len(all))
	for _, e := range all {
		byContract[e.Contract] = append(byContract[e.Contract], e.Exposure)
	}
	day := Day{Warnings: sheet.unknownContracts(func(name string) bool { return byContract[name] != nil || c.contracts[name].Name != "" })}
	day.Calls = make([]Call, 0, len(all))
	for _, e := range all {
		call := c.newMarginCall(date, e.Exposure, report.segregationOf(e.Subject))
		if call.Side == exposures.ClientFacing && call.Segregation == cdml.House {
			continue
		}
		held, isInSheet := sheet.collateralOf(e.Contract, c.calendars.For(e.Currency).Add(date, -sheetDays))
		if !isInSheet {
			held = report.collateralOf(e.Subject)
		}
		call.net(held, calledCurrencies(byContract[e.Contract]), c.contracts[e.Contract].Terms, flight)
		day.Calls = append(day.Calls, call)
	}
	day.Calls = withoutRenamed(day.Calls)
	byHand, err := paidByHand(ctx, db, date, day.Calls)
	day.Warnings = append(day.Warnings, byHand...)
	return day, err
}

// paidByHand warns of each sender with a call, if a date since the call's balance was paid by hand. What was paid then is not in flight.
func paidByHand(ctx context.Context, db *store.Reader, date cdml.Date, all []Call) (warnings []diag.Message, err error) {
	since := map[store.Sender]cdml.Date{}
	for _, call := range all {
		if call.Amount != nil && !call.Amount.IsZero() && call.heldOn < date {
			since[call.Sender] = min(cmp.Or(since[call.Sender], date), call.heldOn)
		}
	}
	for _, sender := range slices.SortedFunc(maps.Keys(since), store.Sender.Compare) {
		for earlier := since[sender]; earlier < date; earlier++ {
			closings, err := db.Books.Closings(ctx, earlier)
			if err != nil {
				return nil, err
			}
			if closings.Of(sender).IsByHand() {
				warnings = append(warnings, diag.Warnf(diag.NoFile, "%s was paid by hand on %s, and the balances sheet is not later than that. "+
					"Margin that was paid then is called again, unless you give a newer sheet", sender, earlier))
			}
		}
	}
	return warnings, nil
}

func (c *Calculator) newMarginCall(date cdml.Date, e exposures.Exposure, segregation string) Call {
	key := store.CallKey{Date: date, Sender: store.NewSender(e.CCP, e.Member), Side: e.Side, Kind: store.IM,
		Service: strings.ToUpper(e.Service), Segregation: segregation, Currency: e.Currency}
	party := key.CCP
	if e.Side == exposures.ClientFacing {
		key.Account, party = e.Reference, cmp.Or(c.contracts[e.Contract].LegalEntity, e.Reference)
	}
	settleDate, _ := c.calendars.SettleDate(e.Currency, date) // The run has warned of a calendar that has run out.
	return Call{CallKey: key, Party: party, Contract: e.Contract, Requirement: new(e.Amount(exposures.MarginCall)), SettleDate: settleDate}
}

// withoutRenamed leaves one call for each key. A contract that was renamed keeps an exposure of zero under its old name.
func withoutRenamed(all []Call) []Call {
	places := make(map[store.CallKey]int, len(all))
	kept := all[:0]
	for _, call := range all {
		i, seen := places[call.CallKey]
		switch {
		case !seen:
			places[call.CallKey], kept = len(kept), append(kept, call)
		case !call.Requirement.IsZero():
			kept[i] = call
		}
	}
	return kept
}

// calledCurrencies returns the currencies in which a contract requires margin or, if it requires none, all that it has.
func calledCurrencies(ofContract []exposures.Exposure) []string {
	var all, required []string
	for _, e := range ofContract {
		all = append(all, e.Currency)
		if !e.Amount(exposures.MarginCall).IsZero() {
			required = append(required, e.Currency)
		}
	}
	if required == nil {
		return all
	}
	return required
}

// net sets the amount of a margin call from what its contract holds.
func (c *Call) net(held collateral, currencies []string, terms config.Terms, flight inFlight) {
	// toMagnitude turns an amount that the firm receives into one that adds to the collateral, and back.
	toMagnitude := func(amount decimal.Decimal) decimal.Decimal {
		if c.Side == exposures.CCPFacing {
			return amount.Neg()
		}
		return amount
	}
	value, err := held.valueIn(c.Currency, currencies, c.Side)
	switch {
	case err != nil && c.Requirement.IsZero():
		c.Amount = new(decimal.Zero)
	case err != nil:
		c.Reason = err.Error()
	default:
		c.Held, c.HeldFrom, c.InFlight = &value, held.name, new(toMagnitude(flight.after(c.CallKey, held.balance)))
		c.heldOn = held.date
		var amount decimal.Decimal
		amount, c.Reason = applyTerms(toMagnitude(*c.Requirement), value, *c.InFlight, terms)
		c.Amount = new(toMagnitude(currency.Round(amount, c.Currency)))
	}
}

// applyTerms returns the collateral to add, or to give back if that is negative. The reason explains a call of zero.
func applyTerms(requirement, held, inFlight decimal.Decimal, terms config.Terms) (amount decimal.Decimal, reason string) {
	shortfall := decimal.Max(requirement.Sub(terms.Threshold), decimal.Zero).Sub(held).Sub(inFlight)
	// Collateral that has not arrived yet is not given back.
	shortfall = decimal.Max(shortfall, held.Neg())
	switch {
	case shortfall.IsZero():
		return decimal.Zero, ""
	case shortfall.IsNegative() && !terms.ReturnExcess:
		return decimal.Zero, "the excess is kept"
	case shortfall.Abs().LessThan(terms.MinimumTransfer):
		return decimal.Zero, "below the minimum transfer"
	case terms.Rounding.IsZero():
		return shortfall, ""
	}
	remainder := shortfall.Mod(terms.Rounding) // It has the sign of the shortfall.
	if remainder.IsPositive() {
		shortfall = shortfall.Add(terms.Rounding)
	}
	return shortfall.Sub(remainder), ""
}
