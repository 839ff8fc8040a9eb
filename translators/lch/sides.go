package lch

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var (
	couponColumns = []tabular.Column{
		{Name: "trade"},
		{Name: "currency"},
		{Name: "state"},
		{Name: "amount", Type: tabular.Number},
		{Name: "payment_date", Type: tabular.Date, Optional: true},
	}
	fraColumns = []tabular.Column{
		{Name: "trade"},
		{Name: "currency"},
		{Name: "state"},
		{Name: "amount", Type: tabular.Number},
		{Name: "payment_date", Type: tabular.Date},
		{Name: "dv01", Type: tabular.Number},
	}
	dv01Columns = []tabular.Column{
		{Name: "trade"},
		{Name: "currency"},
		{Name: "dv01", Type: tabular.Number},
	}
)

// sides reads what the side reports add to the trades.
func (j *job) sides() (*index, error) {
	found := newIndexBuilder()
	defer found.finish()
	if err := j.payments(j.book.coupons, coupon, found); err != nil {
		return nil, err
	}
	if err := j.payments(j.book.fras, fraPayment, found); err != nil {
		return nil, err
	}
	return found.index, j.eachRow(j.book.dv01, func(t tabular.Table) func() error {
		trade, currency, dv01 := t.Column("trade"), t.Column("currency"), t.Column("dv01")
		return func() error {
			ref, it := trade.ID(), item{kind: tradeDV01, currency: currency.Currency(), line: t.At().Line}
			if amount, given := dv01.Amount(); given {
				it.amount = amount
				found.add(ref, it)
			}
			return nil
		}
	})
}

// stateRows counts the payments in one state.
type stateRows struct {
	name      string
	isPayable bool
	rows      int
}

// payments reads the coupon or the FRA report. Both list payments in every state, of which few are due.
func (j *job) payments(token string, kind itemKind, found *indexBuilder) error {
	states := map[string]*stateRows{}
	var current *stateRows
	err := j.eachRow(token, func(t tabular.Table) func() error {
		trade, currency, state := t.Column("trade"), t.Column("currency"), t.Column("state")
		amount, paymentDate, dv01 := t.Column("amount"), t.Column("payment_date"), t.Column("dv01")
		if file, _ := j.batch.File(token); !paymentDate.Present() {
			j.out.Infof(file.At(0), "has no column %q, so its coupons settle with the variation", paymentDate.Name())
		}
		return func() error {
			it, name := item{kind: kind, currency: currency.Currency(), line: t.At().Line}, state.Code()
			if current == nil || current.name != name {
				if states[name] == nil {
					states[name] = &stateRows{name: name, isPayable: j.isPayable(name)}
				}
				current = states[name]
			}
			current.rows++
			it.amount, _ = amount.Amount()
			if current.isPayable && it.amount.Sign() != 0 {
				it.settleDate, _ = paymentDate.Date()
				if kind == fraPayment {
					it.settleDate = paymentDate.RequiredDate()
				}
				found.add(trade.ID(), it)
			} else if trade.Blank() {
				trade.ID() // This raises the fault of a blank id.
			}
			if risk, given := dv01.Amount(); given {
				found.add(trade.ID(), item{kind: fraDV01, currency: it.currency, amount: risk, line: it.line})
			}
			return nil
		}
	})
	if file, ok := j.batch.File(token); ok && len(states) > 0 {
		var seen []string
		for _, name := range slices.Sorted(maps.Keys(states)) {
			outcome := "skipped"
			if states[name].isPayable {
				outcome = "booked"
			}
			seen = append(seen, fmt.Sprintf("%s %d (%s)", name, states[name].rows, outcome))
		}
		j.out.Infof(file.At(0), "rows by state: %s", strings.Join(seen[:min(len(seen), 20)], ", "))
	}
	return err
}

func (j *job) isPayable(state string) bool {
	return slices.ContainsFunc(j.payable, func(payable string) bool { return strings.EqualFold(payable, state) })
}
