package cme

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var registerReport = tabular.Report{Token: "IRSTR", Daily: true, Columns: []tabular.Column{
	{Name: "value_date", Type: tabular.Date},
	{Name: "member"},
	{Name: "account"},
	{Name: "segregation"},
	{Name: "trade"},
	{Name: "currency"},
	{Name: "npv_adjusted", Type: tabular.Number},
	{Name: "previous_npv_adjusted", Type: tabular.Number},
	{Name: "npv", Type: tabular.Number, Optional: true},
	{Name: "previous_npv", Type: tabular.Number, Optional: true},
	{Name: "variation", Type: tabular.Number, Optional: true},
	{Name: "pai", Type: tabular.Number, Optional: true},
	{Name: "upfront", Type: tabular.Number, Optional: true},
	{Name: "fixed_coupon", Type: tabular.Number, Optional: true},
	{Name: "float_coupon", Type: tabular.Number, Optional: true},
	{Name: "net_cash", Type: tabular.Number, Optional: true},
	{Name: "dv01", Type: tabular.Number, Optional: true},
}}

// register streams a trade register, one trade a row.
type register struct {
	file     producers.File
	table    tabular.Table
	accounts accountColumns
	out      *producers.Output
	dates    valueDates
	trade    cdml.Trade

	valueDate, id, currency                       tabular.Field
	npvAdjusted, previousNPVAdjusted              tabular.Field
	npv, previousNPV, dv01                        tabular.Field
	variation, pai, upfront, fixed, floating, net tabular.Field
}

func newRegister(file producers.File, t tabular.Table, accounts accountColumns, out *producers.Output) *register {
	return &register{
		file: file, table: t, accounts: accounts, out: out, dates: newValueDates(file),
		trade:     cdml.Trade{Sources: []cdml.Source{file.At(0)}},
		valueDate: t.Column("value_date"), id: t.Column("trade"), currency: t.Column("currency"),
		npvAdjusted: t.Column("npv_adjusted"), previousNPVAdjusted: t.Column("previous_npv_adjusted"),
		npv: t.Column("npv"), previousNPV: t.Column("previous_npv"), dv01: t.Column("dv01"),
		variation: t.Column("variation"), pai: t.Column("pai"), upfront: t.Column("upfront"),
		fixed: t.Column("fixed_coupon"), floating: t.Column("float_coupon"), net: t.Column("net_cash"),
	}
}

func (r *register) translate() error {
	for r.table.Next() {
		r.read()
		if r.table.Err() != nil {
			break
		}
		if err := r.out.Emit(&r.trade); err != nil {
			return err
		}
	}
	if err := r.table.Err(); err != nil {
		return err
	}
	var absent []string
	for _, cash := range []tabular.Field{r.pai, r.upfront, r.fixed, r.floating} {
		if !cash.Present() {
			absent = append(absent, cash.Name())
		}
	}
	if len(absent) > 0 {
		r.out.Warnf(r.file.At(0), "no cash is booked for these columns, which the file lacks: %s", strings.Join(absent, ", "))
	}
	return r.dates.conclude(r.valueDate.Name(), r.out)
}

// read fills r.trade from the current row.
func (r *register) read() {
	t, currency := &r.trade, r.currency.Currency()
	t.ID, t.Valuations, t.Sources[0].Line = r.id.ID(), t.Valuations[:0], r.table.At().Line
	r.accounts.readInto(&t.Account)
	value := func(kind string, field tabular.Field) cdml.Amount {
		amount, given := field.Amount()
		if given {
			addValuation(t, kind, currency, amount)
		}
		return amount
	}
	value(cdml.NPV, r.npv)
	value(cdml.NPVPrevious, r.previousNPV)
	npv := r.npvAdjusted.RequiredAmount()
	addValuation(t, cdml.NPVAdjusted, currency, npv)
	reversal := value(cdml.NPVAdjustedPrevious, r.previousNPVAdjusted).Neg()
	variation := value(cdml.Variation, r.variation)
	pai := value(cdml.PAI, r.pai)
	value(cdml.DV01, r.dv01)

	if !r.variation.Present() {
		variation = npv.Add(reversal)
	}
	upfront, _ := r.upfront.Amount()
	fixed, _ := r.fixed.Amount()
	floating, _ := r.floating.Amount()
	coupon := fixed.Add(floating)
	repeated := r.dates.repeated(r.valueDate, currency, &t.Sources[0])
	stated, hasTotal := r.net.Amount()
	if hasTotal {
		if sum := variation.Add(pai).Add(upfront).Add(coupon); !sum.Equal(stated) {
			r.reportTotal(currency, sum, stated, repeated)
		}
	}
	if repeated {
		if !hasTotal {
			stated = variation.Add(pai).Add(upfront).Add(coupon)
		}
		r.dates.leaveOut(accountCurrency{t.Account, currency}, stated, r.table.At())
		// Its cash was booked on its own day.
		var zero cdml.Amount
		reversal, variation, pai, upfront, coupon = npv.Neg(), zero, zero, zero, zero
	}
	t.Flows = t.Flows[:0]
	addFlow(t, cdml.NPVAdjusted, currency, npv)
	addFlow(t, cdml.NPVReversal, currency, reversal)
	addFlow(t, cdml.Variation, currency, variation)
	addFlow(t, cdml.PAI, currency, pai)
	addFlow(t, cdml.UpfrontFee, currency, upfront)
	addFlow(t, cdml.Coupon, currency, coupon)
}

// addFlow and addValuation set the fields in place, which is quicker than to append a struct.
func addFlow(t *cdml.Trade, kind, currency string, amount cdml.Amount) {
	n := len(t.Flows)
	t.Flows = slices.Grow(t.Flows, 1)[:n+1]
	f := &t.Flows[n]
	f.Type, f.Currency, f.Amount, f.SettleDate = kind, currency, amount, 0
}

func addValuation(t *cdml.Trade, kind, currency string, amount cdml.Amount) {
	n := len(t.Valuations)
	t.Valuations = slices.Grow(t.Valuations, 1)[:n+1]
	v := &t.Valuations[n]
	v.Type, v.Currency, v.Amount = kind, currency, amount
}

// reportTotal reports a row whose cash is not what CME states. A repeated row raises nothing, since none of its cash is booked.
func (r *register) reportTotal(currency string, sum, stated cdml.Amount, repeated bool) {
	text := fmt.Sprintf("trade %s: variation, PAI, upfront fee and coupons add up to %s, but column %q has %s", r.trade.ID, sum, r.net.Name(), stated)
	r.out.Warnf(r.table.At(), "%s; the sum is booked", text)
	if !repeated {
		r.out.Raise(producers.Finding{Kind: producers.TotalDiffers, At: r.table.At(), Account: r.trade.Account,
			Currency: currency, Amount: sum.Add(stated.Neg()), Text: text})
	}
}
