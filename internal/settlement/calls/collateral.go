package calls

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/settlement/balances"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// collateral is what one contract holds.
type collateral struct {
	balance
	rows []balances.Row
	// unknown says why it is not known, and is nil if it is.
	unknown error
}

// valueIn returns the part of the collateral that covers the call in a currency. Called are all the contract's currencies that have a call.
func (c collateral) valueIn(code string, called []string, side exposures.Side) (decimal.Decimal, error) {
	if c.unknown != nil || !slices.Contains(called, code) {
		return decimal.Zero, c.unknown
	}
	var sum decimal.Decimal
	for _, row := range c.rows {
		switch {
		case row.Currency == code:
			sum = sum.Add(row.Value)
		case row.Value.IsZero() || slices.Contains(called, row.Currency):
		case len(called) > 1:
			return sum, diag.Errorf(row.At, "the collateral is in %s, and the contract has calls in %s; give its value in one of those",
				row.Currency, strings.Join(called, " and "))
		case row.Rate.IsZero():
			return sum, diag.Errorf(row.At, "the collateral is in %s, and the call in %s; give it with a Rate in the balances sheet", row.Currency, code)
		default:
			sum = sum.Add(row.Value.Mul(row.Rate))
		}
	}
	if sum.IsNegative() && side == exposures.ClientFacing {
		return sum, diag.Errorf(c.rows[0].At, "the collateral adds up to %s, which is below zero", sum)
	}
	// What is posted to a CCP may be written with the sign of its requirement.
	return currency.Round(sum.Abs(), code), nil
}

// sheetDays is how many business days a balances sheet counts for.
const sheetDays = 5

// sheet is the newest balances sheet up to a date.
type sheet struct {
	balance
	rows map[string][]balances.Row // by contract
	// refused is the newest sheet that was refused, unless a later date's is good.
	refused inbox.Refused
}

func readSheet(ctx context.Context, db *store.Reader, archive *inbox.Archive, date cdml.Date) (sheet, error) {
	files, refused, err := archive.Sources(ctx, db, date, balances.Folder)
	if err != nil {
		return sheet{}, err
	}
	s := sheet{rows: map[string][]balances.Row{}}
	if len(files) > 0 {
		file := files[len(files)-1]
		ofDate, err := db.Inbox.FilesOn(ctx, file.Date)
		if err != nil {
			return sheet{}, err
		}
		first := ofDate[slices.IndexFunc(ofDate, func(f store.File) bool { return f.Folder == balances.Folder })]
		s.balance = balance{"balances of " + file.Date.String(), file.Date, first.ArrivedAt}
		rows, err := balances.Read(file.File)
		if err != nil {
			return sheet{}, err
		}
		for _, row := range rows {
			s.rows[row.Contract] = append(s.rows[row.Contract], row)
		}
	}
	for _, f := range refused {
		if f.Date >= max(s.date, s.refused.Date) {
			s.refused = f
		}
	}
	return s, nil
}

// collateralOf reports false if no sheet since a date has the contract.
func (s sheet) collateralOf(contract string, since cdml.Date) (collateral, bool) {
	if s.refused.Date >= since {
		return collateral{unknown: fmt.Errorf("the collateral is not known, because %s is refused", s.refused.Message.File)}, true
	}
	return collateral{balance: s.balance, rows: s.rows[contract]}, s.date >= since && s.rows[contract] != nil
}

// unknownContracts warns of the rows that count for nothing.
func (s sheet) unknownContracts(isKnown func(contract string) bool) []diag.Message {
	var warnings diag.Limited
	for _, name := range slices.Sorted(maps.Keys(s.rows)) {
		if !isKnown(name) {
			warnings.Add(diag.Warnf(s.rows[name][0].At, "there is no contract %q, so its collateral does not count", name))
		}
	}
	return warnings.Messages()
}
