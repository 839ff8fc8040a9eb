package calls

import (
	"context"
	"errors"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/settlement/balances"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// marginReport is what the booked IM report of a date says of the accounts of each contract.
type marginReport struct {
	balance
	subjects map[exposures.Subject]*reported
}

type reported struct {
	segregation string
	collateral  []balances.Row
	// uncovered is an account that has a requirement and no collateral value, or "".
	uncovered string
}

// fold returns a subject as it is compared, since a contract may name its CCP and service in any letter case.
func fold(s exposures.Subject) exposures.Subject {
	s.CCP, s.Service = strings.ToUpper(s.CCP), strings.ToUpper(s.Service)
	if s.Side == exposures.CCPFacing {
		s.Reference = cdml.Segregation(s.Reference)
	}
	return s
}

func readMarginReport(ctx context.Context, db *store.Reader, date cdml.Date) (marginReport, error) {
	bookings, err := store.Collect(db.Books.Bookings(ctx, store.On(date), false, cdml.IM))
	if err != nil || len(bookings) == 0 {
		return marginReport{}, err
	}
	booked := bookings[len(bookings)-1]
	r := marginReport{balance{"report of " + date.String(), date, bookings[0].BookedAt}, map[exposures.Subject]*reported{}}
	for entry, err := range db.Books.BookedEntries(ctx, booked, func(store.Sender) bool { return true }) {
		if err != nil {
			return marginReport{}, err
		}
		r.add(entry.(*cdml.Margin))
	}
	return r, nil
}

func (r marginReport) of(account cdml.Account, side exposures.Side) *reported {
	subject := fold(exposures.SubjectOf(account, side))
	if r.subjects[subject] == nil {
		r.subjects[subject] = &reported{segregation: account.Segregation}
	}
	return r.subjects[subject]
}

func (r marginReport) add(margin *cdml.Margin) {
	var at cdml.Source
	if n := len(margin.Sources); n > 0 {
		at = margin.Sources[n-1]
	}
	var rows []balances.Row
	isRequired := false
	for _, m := range margin.Measures {
		isRequired = isRequired || (m.Type == cdml.MaintenanceRequirement && m.Amount.Sign() != 0)
		if m.Type == cdml.CollateralValue {
			rows = append(rows, balances.Row{Currency: m.Currency, Value: m.Amount.Decimal(), At: at})
		}
	}
	for _, side := range []exposures.Side{exposures.ClientFacing, exposures.CCPFacing} {
		subject := r.of(margin.Account, side)
		subject.collateral = append(subject.collateral, rows...)
		if isRequired && rows == nil {
			subject.uncovered = margin.Account.ID
		}
		// A collateral sheet takes every account for a client's. The entry with the requirement knows better.
		if isRequired {
			subject.segregation = margin.Account.Segregation
		}
	}
	for _, position := range margin.Positions {
		account := margin.Account
		account.ID = position.ID
		r.of(account, exposures.ClientFacing)
	}
}

func (r marginReport) segregationOf(s exposures.Subject) string {
	if s.Side == exposures.CCPFacing {
		return fold(s).Reference
	}
	if known := r.subjects[fold(s)]; known != nil {
		return known.segregation
	}
	return cdml.Client
}

func (r marginReport) collateralOf(s exposures.Subject) collateral {
	const notInSheet = "the collateral is not known: no balances sheet of the last five business days has this contract"
	known := r.subjects[fold(s)]
	switch {
	case known == nil || known.collateral == nil:
		return collateral{unknown: errors.New(notInSheet + ", and the margin report has no collateral value")}
	case known.uncovered != "":
		return collateral{unknown: errors.New(notInSheet + ", and the margin report has no collateral value for " + known.uncovered)}
	}
	return collateral{balance: r.balance, rows: known.collateral}
}
