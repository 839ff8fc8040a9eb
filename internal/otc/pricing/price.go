package pricing

import (
	"cmp"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
)

// Trade is a priced trade. Its figures are in the currency of the market's settings.
type Trade struct {
	Portfolio, ID, Package string
	TradeDate              cdml.Date
	At                     cdml.Source
	Parts                  []Part
	NPV                    float64
	// DV01 is what the trade gains if all of a currency's zero rates rise by a basis point.
	DV01 map[string]float64
	PnL  []float64
	// Unpriced says why the trade has no figures. Note says what was assumed for them.
	Unpriced, Note string

	// mustPrice is set if the whole file is refused unless the trade has figures.
	mustPrice bool
}

const basisPoint = 1e-4

// Part is a swap, or one bucket of a ladder. Its JSON form is part of the store's format.
type Part struct {
	Currency string     `json:"currency"`
	Swap     *swap.Swap `json:"terms,omitzero"`
	Plain    *plainSwap `json:"swap,omitzero"`
	Bucket   bucket     `json:"rung,omitzero"`

	at cdml.Source
}

// errorAt returns an error about a column of the part's row.
func (p Part) errorAt(column, value string, reason error) diag.Message {
	m := diag.Errorf(p.at, "%v", reason)
	m.Column, m.Value = column, value
	return m
}

// Swaps returns swaps as trades that are not yet priced.
func Swaps(swaps []swap.Trade) []Trade {
	trades := make([]Trade, len(swaps))
	for i, s := range swaps {
		trades[i] = Trade{Portfolio: s.Portfolio, ID: s.ID, Package: s.Package, TradeDate: s.TradeDate, At: s.At, Unpriced: s.Unpriced, Note: s.Note, mustPrice: s.IsOwn}
		if s.Unpriced == "" {
			trades[i].Parts = []Part{{Currency: s.Currency, Swap: &s.Swap, at: s.At}}
		}
	}
	return trades
}

// Reprice prices the parts of a trade that was first priced on another market.
func (m *Market) Reprice(parts []Part) (Trade, error) {
	trades := []Trade{{Parts: parts, mustPrice: true}}
	err := m.Price(trades)
	return trades[0], err
}

// Price sets the figures of trades. If a curve or a fixing is missing, that is an
// error for a trade of the firm's own sheets. Any other trade is then marked as unpriced.
func (m *Market) Price(trades []Trade) error {
	v := newValuation()
	for i := range trades {
		t := &trades[i]
		if t.Unpriced != "" {
			continue
		}
		t.DV01, t.PnL = map[string]float64{}, make([]float64, m.settings.Scenarios)
		for _, part := range t.Parts {
			fault := m.addPart(v, t, part)
			if fault != nil && t.mustPrice {
				return *fault
			}
			if fault != nil {
				t.Unpriced, t.DV01, t.PnL = fault.Text, nil, nil
				break
			}
		}
	}
	v.run(m.settings.Scenarios)
	return nil
}

// addPart adds a bucket's figures to its trade, or a swap to the valuation.
func (m *Market) addPart(v *valuation, t *Trade, part Part) *diag.Message {
	discount, err := m.curve(part.Currency, part.Currency)
	if err != nil {
		return new(part.errorAt("Currency", part.Currency, err))
	}
	t.Note = cmp.Or(t.Note, discount.note)
	terms := part.Swap
	if part.Plain != nil {
		terms = part.Plain.terms(part.Currency)
	}
	if terms == nil {
		part.Bucket.addTo(t, discount)
		return nil
	}
	p := payments{market: m, valuation: v, discount: discount, swap: terms}
	for _, leg := range terms.Legs {
		projection, err := m.projection(part.Currency, leg.Floating)
		if err != nil {
			return new(part.errorAt("Index", leg.Floating.Index.Name, err))
		}
		t.Note = cmp.Or(t.Note, projection.note)
		if leg.Floating != nil && leg.Floating.Index.Name != "" && projection == discount {
			t.Note = cmp.Or(t.Note, leg.Floating.Index.String()+" has no curve, so it is projected from the one that discounts")
		}
		p.projections = append(p.projections, projection)
	}
	if err := p.addAll(); err != nil {
		return new(part.errorAt("Fixing", "", err))
	}
	v.swaps = append(v.swaps, valuedSwap{trade: t, discount: discount, steps: slices.Clone(p.steps)})
	return nil
}
