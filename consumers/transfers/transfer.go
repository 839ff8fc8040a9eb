// Package transfers turns the flows of a trade valuation report into clearing
// transfers: one for each account and currency, with a fee for each type of
// flow and settle date.
//
// A transfer has two totals. Its principal is the sum of all its fees. Its cash
// is what settles: NPV_ADJUSTED plus NPV_REV is the variation, so where a trade
// also has a VARIATION flow the principal counts it twice, and the cash does not.
package transfers

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Group is what a transfer is for.
type Group struct {
	Account  cdml.Account
	Currency string
}

// Compare orders groups by CCP, service, member, account, segregation and currency.
func (g Group) Compare(other Group) int {
	a, b := &g.Account, &other.Account
	return slices.Compare([]string{a.CCP, a.Service, a.Member, a.ID, a.Segregation, g.Currency},
		[]string{b.CCP, b.Service, b.Member, b.ID, b.Segregation, other.Currency})
}

// Transfer is a group's settlement for one report date.
type Transfer struct {
	Group
	SettleDate cdml.Date // by the currency's lag; a fee may have another
	Fees       []Fee     // by type and settle date
	Trades     int       // how many have a flow in it
	// Skipped are the dated payments left out because another report date booked them.
	Skipped Payments
}

// Fee is the sum of a group's flows of one type and settle date.
type Fee struct {
	Type       string
	SettleDate cdml.Date
	Amount     decimal.Decimal
	Cash       decimal.Decimal // the part of Amount that settles
}

// Principal returns the sum of all fees.
func (t Transfer) Principal() (sum decimal.Decimal) {
	for _, fee := range t.Fees {
		sum = sum.Add(fee.Amount)
	}
	return sum
}

// Cash returns what settles, on all the fees' dates together.
func (t Transfer) Cash() (sum decimal.Decimal) {
	for _, fee := range t.Fees {
		sum = sum.Add(fee.Cash)
	}
	return sum
}

// Less is the former name of [Transfer.Minus].
//
// Deprecated: Use [Transfer.Minus]. In Go, Less names a comparison.
func (t Transfer) Less(booked ...Transfer) Transfer { return t.Minus(booked...) }

// Minus returns what remains to be booked of t after the given transfers of its
// group. A fee with nothing left is dropped, so a result with no fees means
// that there is no difference.
func (t Transfer) Minus(booked ...Transfer) Transfer {
	fees := slices.Clone(t.Fees)
	for _, b := range booked {
		for _, fee := range b.Fees {
			i, found := slices.BinarySearchFunc(fees, fee, compareFees)
			if !found {
				fees = slices.Insert(fees, i, Fee{Type: fee.Type, SettleDate: fee.SettleDate})
			}
			fees[i].Amount, fees[i].Cash = fees[i].Amount.Sub(fee.Amount), fees[i].Cash.Sub(fee.Cash)
		}
	}
	t.Fees = slices.DeleteFunc(fees, func(f Fee) bool { return f.Amount.IsZero() && f.Cash.IsZero() })
	return t
}

func compareFees(a, b Fee) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.SettleDate, b.SettleDate))
}
