// Package statement makes a client's daily statement of listed derivatives.
package statement

import (
	"cmp"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// Statement is one account's statement of one day.
type Statement struct {
	ID string
	etd.Account
	Date cdml.Date
	// Gaps say which figures are missing, and why.
	Gaps []string
	// Sections start with the financial summary. The name of each table is its title.
	Sections []listing.Table
}

// Accounts returns the accounts that get a statement.
func Accounts(day *etd.Day) (ids []string) {
	for _, s := range Summaries(day) {
		ids = append(ids, s.Account)
	}
	return slices.Compact(ids)
}

// Of returns the statement of a standard or a parent account.
func Of(day *etd.Day, account string) (Statement, error) {
	s := Statement{ID: account, Account: day.Accounts[account], Date: day.Date}
	summaries := slices.DeleteFunc(ByCategory(day), func(s Summary) bool { return s.Account != account })
	if s.Parent != "" {
		return s, fmt.Errorf("%s is in the statement of its parent, %s", account, s.Parent)
	}
	if len(summaries) == 0 {
		return s, fmt.Errorf("the account %s has no position, balance or trade on %s", account, day.Date)
	}
	s.BaseCurrency = cmp.Or(s.BaseCurrency, summaries[0].Currency)
	columns := make([]currencyColumn, len(summaries))
	for i, summary := range summaries {
		columns[i].Summary = summary
		if rate, found := day.Rate(summary.Currency, s.BaseCurrency); found {
			columns[i].rate = &rate
		} else {
			s.Gaps = append(s.Gaps, fmt.Sprintf("The day has no rate from %s to %s, so there is no total.", summary.Currency, s.BaseCurrency))
		}
		if summary.Requirement == nil {
			s.Gaps = append(s.Gaps, fmt.Sprintf("The margin in %s could not be worked out.", summary.Currency))
		}
	}
	s.Gaps = slices.Compact(s.Gaps)
	s.Sections = append([]listing.Table{summaryTable(columns, s.OTE, s.BaseCurrency)}, s.activity(day)...)
	return s, nil
}

// activity returns the sections that follow the financial summary.
func (s Statement) activity(day *etd.Day) (sections []listing.Table) {
	ours := func(client string) bool { return day.Within(client, s.ID) }
	for _, kind := range []string{etd.NewTrade, etd.BackdatedTrade, etd.AmendedTrade, etd.CanceledTrade} {
		sections = appendSection(sections, listing.Label(kind)+" trades", ConfirmationFields[1:], day.Confirmations, func(c etd.Confirmation) bool { return c.Kind == kind && ours(c.Client) })
	}
	sections = appendSection(sections, "Purchase and sale", ClosureFields(day), day.Closures, func(c *etd.Closure) bool { return c.Kind == etd.Offset && ours(c.Client) })
	sections = appendSection(sections, "Exercise and expiry", ClosureFields(day), day.Closures, func(c *etd.Closure) bool { return c.Kind != etd.Offset && ours(c.Client) })
	sections = appendSection(sections, "Open positions", PositionFields(day), day.Lots(), func(t *etd.Trade) bool { return ours(t.Client) })
	sections = appendSection(sections, "Charges and cash", PostingFields, slices.AppendSeq(slices.Clone(day.Billed), day.Postings()), func(p etd.Posting) bool {
		return ours(p.Client) && !p.PaidByFirm && (p.IsFee() || slices.Contains([]string{etd.Premium, etd.CashMovement, etd.Residual}, p.Type))
	})
	return appendSection(sections, "Securities on deposit", depositFields, day.Deposits, func(d etd.Deposit) bool { return ours(d.Client) })
}

// appendSection appends a section of the wanted rows, if there are any.
// It leaves out the columns that a client is not shown, such as the counterparty account and the source file.
func appendSection[T any](sections []listing.Table, title string, fields listing.Fields[T], rows []T, wanted func(T) bool) []listing.Table {
	var selected []T
	for _, row := range rows {
		if wanted(row) {
			selected = append(selected, row)
		}
	}
	if len(selected) == 0 {
		return sections
	}
	var shown listing.Fields[T]
	for i, column := range fields.Columns() {
		if !column.Detail && column.Name != "counterparty_account" && column.Name != "line" {
			shown = append(shown, fields[i])
		}
	}
	return append(sections, shown.Slice(title, selected))
}

// Write writes the statement as "html" or as "xlsx".
func (s Statement) Write(w io.Writer, format string) error {
	if format == "html" {
		return htmlTemplate.Execute(w, s)
	}
	heading := [][]string{{"Account", s.ID}, {"Name", s.Name}, {"Date", s.Date.String()}, {"Margin mode", s.Mode()}, {"Base currency", s.BaseCurrency}, {"Origin", s.Origin()}}
	for _, gap := range s.Gaps {
		heading = append(heading, []string{"Note", gap})
	}
	cover := listing.Table{Name: "Account", Columns: []listing.Column{{Name: "item"}, {Name: "value"}}, Rows: listing.RowsOf(heading)}
	return listing.WriteWorkbook(w, append(slices.Clone(s.Sections), cover))
}

// Origin says whether the account is a client's or the house's.
func (s Statement) Origin() string {
	if s.IsHouse {
		return "House"
	}
	return "Client"
}

// Mode names the margin mode.
func (s Statement) Mode() string {
	if s.OTE {
		return "Open trade equity"
	}
	return "Realized variation margin"
}

// FileName returns a name for the statement that is safe in any folder, and that no other account's has.
func (s Statement) FileName(format string) string {
	return fmt.Sprintf("statement_%s_%s.%s", home.SafeName(s.ID), s.Date.Time().Format("20060102"), format)
}

//go:embed statement.html
var htmlText string

var htmlTemplate = template.Must(template.New("").Funcs(template.FuncMap{"label": listing.Label}).Parse(htmlText))
