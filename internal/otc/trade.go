package otc

import (
	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/spelling"
)

// Trade is a trade's risk, in the book's currency.
type Trade struct {
	ID        string             `json:"id"`
	Portfolio string             `json:"portfolio"`
	Package   string             `json:"package,omitzero"`
	Date      cdml.Date          `json:"date,omitzero"`
	NPV       decimal.Decimal    `json:"npv,omitzero"`  // to its holder
	DV01      map[string]float64 `json:"dv01,omitzero"` // by the currency of the curve
	PnL       Vector             `json:"pnl,omitzero"`  // a loss is negative
	At        cdml.Source        `json:"at,omitzero"`
	// Parts are the swap or the ladder from which the trade can be priced again.
	// A trade that was sent as a vector has none.
	Parts []pricing.Part `json:"parts,omitzero"`
	// ClearedAs is the id under which the CCP has confirmed the trade, if that is another.
	ClearedAs string `json:"cleared_as,omitzero"`
	// ReportedOn is the date of the CCP's report that an opening trade is from, or zero. Such a report shows the end of its day.
	ReportedOn cdml.Date `json:"-"`
	// Unpriced says why a swap could not be priced. Note says what was assumed to price it.
	Unpriced string `json:"unpriced,omitzero"`
	Note     string `json:"note,omitzero"`
	// RiskUnknown is set if the trade is unpriced, or was accepted with another number of
	// scenarios than the opening trades have now. Its PnL is then all zeros.
	RiskUnknown bool `json:"unfit,omitzero"`
}

// errorf returns an error about a column of the trade's row.
func (t Trade) errorf(column, value, format string, args ...any) error {
	m := diag.Errorf(t.At, format, args...)
	m.Column, m.Value = column, value
	return m
}

// scaled returns a fraction of the trade. The result has no Parts, because
// they would be priced as the whole trade.
func (t Trade) scaled(fraction decimal.Decimal) Trade {
	factor := fraction.InexactFloat64()
	part := t
	part.Parts = nil
	part.NPV = t.NPV.Mul(fraction).Round(2)
	part.PnL = make(Vector, len(t.PnL))
	part.PnL.add(t.PnL, factor)
	part.DV01 = map[string]float64{}
	for currency, dv01 := range t.DV01 {
		part.DV01[currency] = dv01 * factor
	}
	return part
}

// PortfolioNames holds the portfolios that have been seen, by their names in capitals.
type PortfolioNames map[string]string

// Add records a trade's portfolio. It refuses a name that differs from a known one
// only in its letter case or its zeros, because such a typing error would split a portfolio's risk in two.
func (names PortfolioNames) Add(t Trade) error {
	key := spelling.Key(t.Portfolio)
	if other, seen := names[key]; seen && other != t.Portfolio {
		return t.errorf("Portfolio", t.Portfolio, "it differs from %s only in its letter case or its zeros", other)
	}
	names[key] = t.Portfolio
	return nil
}
