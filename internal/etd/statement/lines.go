package statement

import (
	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// line is a line of the financial summary.
type line struct {
	label string
	// optional is set for a line that is left out if it is zero in every currency.
	optional bool
	// figure returns nil if the figure is not known.
	figure func(Summary) *decimal.Decimal
}

// summaryLines returns the lines in order. An account in OTE mode always shows its
// open trade equity, and any other always shows its variation margin.
func summaryLines(ote bool) []line {
	return []line{
		{label: "Opening balance", figure: known(func(s Summary) decimal.Decimal { return total(s.opening, cashBuckets...) })},
		{label: "Commissions", figure: changeIn(etd.Commissions)},
		{label: "Fees", figure: changeIn(etd.Fees)},
		{label: "Realized P&L", figure: changeIn(etd.FuturesPL, etd.OptionSettlement)},
		{label: "Variation margin", figure: changeIn(etd.VariationMargin), optional: ote},
		{label: "Premium", figure: changeIn(etd.OptionPremium)},
		{label: "Cash movements", figure: changeIn(etd.CashMovements)},
		{label: "Closing balance", figure: known(Summary.Closing)},
		{label: "Open trade equity", figure: balanceOf(etd.OpenTradeEquity), optional: !ote},
		{label: "Open trade equity, discounted", figure: balanceOf(etd.DiscountedEquity), optional: true},
		{label: "Total equity", figure: known(Summary.Equity)},
		{label: "Net option value", figure: balanceOf(etd.NetOptionValue)},
		{label: "Account liquidation value", figure: known(Summary.Liquidation)},
		{label: "Securities on deposit", figure: known(func(s Summary) decimal.Decimal { return s.Securities })},
		{label: "Total margin requirement", figure: func(s Summary) *decimal.Decimal { return s.Requirement }},
		{label: "Margin excess or deficit", figure: Summary.Excess},
	}
}

// known adapts a figure that is never missing.
func known(figure func(Summary) decimal.Decimal) func(Summary) *decimal.Decimal {
	return func(s Summary) *decimal.Decimal { return new(figure(s)) }
}

// changeIn gives what the day has added to some buckets.
func changeIn(buckets ...etd.Bucket) func(Summary) *decimal.Decimal {
	return known(func(s Summary) decimal.Decimal { return total(s.change, buckets...) })
}

// balanceOf gives a bucket's balance at the end of the day.
func balanceOf(bucket etd.Bucket) func(Summary) *decimal.Decimal {
	return known(func(s Summary) decimal.Decimal { return s.balance(bucket) })
}

// currencyColumn is one currency's column of the financial summary.
type currencyColumn struct {
	Summary
	rate *decimal.Decimal // to the base currency; nil if the day has none
}

// summaryTable has a column for each currency, and one for their total in the base currency.
func summaryTable(columns []currencyColumn, ote bool, base string) listing.Table {
	t := listing.Table{Name: "Financial summary", Columns: []listing.Column{{Name: "line"}}}
	rates := []string{"Rate to " + base}
	liquidation := []string{"Liquidation value in " + base}
	for _, c := range columns {
		t.Columns = append(t.Columns, listing.Column{Name: c.heading(), Type: listing.AmountType})
		rates = append(rates, cell(c.rate))
		liquidation = append(liquidation, cell(convert(new(c.Liquidation()), c.rate, base)))
	}
	t.Columns = append(t.Columns, listing.Column{Name: "total in " + base, Type: listing.AmountType})

	var rows [][]string
	for _, l := range summaryLines(ote) {
		if !l.optional || !l.isZero(columns) {
			rows = append(rows, l.row(columns, base))
		}
	}
	rows = append(rows, append(rates, ""), append(liquidation, ""))
	t.Rows = listing.RowsOf(rows)
	return t
}

func (l line) isZero(columns []currencyColumn) bool {
	for _, c := range columns {
		if figure := l.figure(c.Summary); figure == nil || !figure.IsZero() {
			return false
		}
	}
	return true
}

// row returns the line's cells. The total is blank if a figure or a rate is not known.
func (l line) row(columns []currencyColumn, base string) []string {
	cells := []string{l.label}
	var sum decimal.Decimal
	complete := true
	for _, c := range columns {
		figure := l.figure(c.Summary)
		cells = append(cells, cell(figure))
		if converted := convert(figure, c.rate, base); converted != nil {
			sum = sum.Add(*converted)
		} else {
			complete = false
		}
	}
	if !complete {
		return append(cells, "")
	}
	return append(cells, sum.String())
}

func convert(amount, rate *decimal.Decimal, base string) *decimal.Decimal {
	if amount == nil || rate == nil {
		return nil
	}
	return new(amount.Mul(*rate).Round(cdml.MinorUnits(base)))
}

func cell(amount *decimal.Decimal) string {
	if amount == nil {
		return ""
	}
	return amount.String()
}
