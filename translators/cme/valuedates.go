package cme

import (
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// longestHoliday is how many days a register's newest row may be older than its name.
const longestHoliday = 10

// valueDates checks a register's value dates against the date in its name. On a
// currency's holiday, CME repeats that currency's last rows under their old date.
type valueDates struct {
	file       producers.File
	newest     cdml.Date
	newestAt   cdml.Source
	newestText string
	old        map[string]cdml.Source  // the first such row of each currency
	current    interned.List           // the currencies with a row of the file's date
	leftOut    []producers.Finding     // the cash of the old rows, for each account and currency
	places     map[accountCurrency]int // in leftOut
}

func newValueDates(file producers.File) valueDates {
	return valueDates{file: file, old: map[string]cdml.Source{}, places: map[accountCurrency]int{}}
}

// repeated reports whether the current row is one from an earlier day.
func (v *valueDates) repeated(field tabular.Field, currency string, at *cdml.Source) bool {
	date := field.RequiredDate()
	if date > v.newest {
		v.newest, v.newestAt, v.newestText = date, *at, field.Text()
	}
	switch {
	case date > v.file.Date:
		field.Refuse("is after %s, the date in the file's name", v.file.Date)
	case date == v.file.Date:
		v.current.Index(currency)
	case v.old[currency].Line == 0:
		v.old[currency] = *at
	}
	return date < v.file.Date
}

// leaveOut records the cash of a repeated row. Only the whole file shows whether its currency has a holiday.
func (v *valueDates) leaveOut(key accountCurrency, cash cdml.Amount, at cdml.Source) {
	i, seen := v.places[key]
	if !seen {
		i, v.places[key] = len(v.leftOut), len(v.leftOut)
		v.leftOut = append(v.leftOut, producers.Finding{Kind: producers.TotalDiffers, At: at, Account: key.account, Currency: key.currency,
			Text: "rows with an earlier value date book no cash, although other " + key.currency + " rows show that it is no holiday"})
	}
	v.leftOut[i].Amount = v.leftOut[i].Amount.Add(cash.Neg())
}

func (v *valueDates) conclude(column string, out *producers.Output) error {
	whole := v.file.At(0)
	switch {
	case v.newest == 0:
		out.Warnf(whole, "the register has no trades")
	case v.file.Date-v.newest > longestHoliday:
		return &producers.Fault{At: v.newestAt, Column: column, Value: v.newestText,
			Reason: "no row is within ten days of " + v.file.Date.String() + ", so the file is misnamed"}
	case v.newest < v.file.Date:
		out.Warnf(whole, "no row has the value date %s, so the file books no cash; check that it is not an earlier day's", v.file.Date)
		for _, currency := range slices.Sorted(maps.Keys(v.old)) {
			out.Raise(producers.Finding{Kind: producers.NothingNew, At: v.old[currency], Currency: currency,
				Text: "every row has an earlier value date and books no cash, although the day is no " + currency + " holiday"})
		}
	case len(v.old) > 0:
		out.Infof(whole, "rows in %s repeat an earlier value date, as on a currency's holiday, and book no cash",
			strings.Join(slices.Sorted(maps.Keys(v.old)), ", "))
	}
	for _, currency := range slices.Sorted(maps.Keys(v.old)) {
		if v.current.Has(currency) {
			out.Warnf(v.old[currency], "this row has an earlier value date and books no cash, although other %s rows show that it is no holiday", currency)
		}
	}
	for _, finding := range v.leftOut {
		if v.current.Has(finding.Currency) {
			out.Raise(finding)
		}
	}
	return nil
}
