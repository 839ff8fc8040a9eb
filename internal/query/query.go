package query

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Query holds the values of a listing's filters. A zero field filters nothing.
type Query struct {
	store.Filter
	SettleDate  cdml.Date
	Currency    string
	Segregation string
	Kind        string
	ID          string
	Status      string
	Level       string
	After       int64 // a cursor
	Tolerance   *decimal.Decimal
	All         bool
	Intraday    bool
	Unmatched   bool
	Fold        bool
	// Warn takes the warnings that come up while the rows are worked out. It may be nil.
	Warn func([]diag.Message)
}

func (q Query) selects(account cdml.Account) bool {
	return (q.CCP == "" || q.CCP == account.CCP) && (q.Account == "" || q.Account == account.ID)
}

// ParamType is the type of value that a filter takes.
type ParamType string

// The types of values.
const (
	TextParam ParamType = "text"
	DateParam ParamType = "date"
	BoolParam ParamType = "bool"
)

// Param is a filter: a flag on the command line, and a parameter in a URL.
type Param struct {
	Name    string
	Usage   string
	Type    ParamType
	Choices []string // nil if any value will do
	Set     func(q *Query, value string) error
}

func dateParam(name, usage string, set func(*Query, cdml.Date)) Param {
	return Param{Name: name, Usage: usage, Type: DateParam, Set: func(q *Query, value string) error {
		date, err := cdml.ParseDate(value)
		set(q, date)
		return err
	}}
}

func textParam(name, usage string, set func(*Query, string)) Param {
	return Param{Name: name, Usage: usage, Type: TextParam, Set: func(q *Query, value string) error {
		set(q, value)
		return nil
	}}
}

func choiceParam(name, usage string, choices []string, set func(*Query, string)) Param {
	return Param{Name: name, Usage: usage, Type: TextParam, Choices: choices, Set: func(q *Query, value string) error {
		i := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, value) })
		if i < 0 {
			return fmt.Errorf("%q is not one of %s", value, strings.Join(choices, ", "))
		}
		set(q, choices[i])
		return nil
	}}
}

func boolParam(name, usage string, set func(*Query, bool)) Param {
	return Param{Name: name, Usage: usage, Type: BoolParam, Set: func(q *Query, value string) error {
		on, err := strconv.ParseBool(value)
		if err != nil {
			return fmt.Errorf("%q is not true or false", value)
		}
		set(q, on)
		return nil
	}}
}

func allParam(usage string) Param {
	return boolParam("all", usage, func(q *Query, on bool) { q.All = on })
}

var (
	ccpParam      = textParam("ccp", "only this CCP", func(q *Query, ccp string) { q.CCP = strings.ToUpper(ccp) })
	accountParam  = textParam("account", "only this account", func(q *Query, account string) { q.Account = account })
	currencyParam = textParam("currency", "only this currency", func(q *Query, currency string) { q.Currency = strings.ToUpper(currency) })
	settleParam   = dateParam("settle-date", "only what settles on this day, from any report date", func(q *Query, date cdml.Date) { q.SettleDate = date })
	intradayParam = boolParam("intraday", "the intraday cycle, not the end of day", func(q *Query, on bool) { q.Intraday = on })
)

// dated returns the filters on the report date, and any others.
func dated(others ...Param) []Param { return append(datedBy("report date"), others...) }

func datedBy(what string) []Param {
	return []Param{
		dateParam("date", "only this "+what, func(q *Query, date cdml.Date) { q.Period = store.On(date) }),
		dateParam("from", "from this "+what+" on", func(q *Query, date cdml.Date) { q.From = date }),
		dateParam("to", "up to this "+what, func(q *Query, date cdml.Date) { q.To = date }),
	}
}
