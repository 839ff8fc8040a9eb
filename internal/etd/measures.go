package etd

import (
	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

// Margin is the initial margin of an account or a margin group, at one CCP and in one currency.
type Margin struct {
	MarginKey
	Netting    string          `json:"netting"`
	Multiplier decimal.Decimal `json:"multiplier"`
	Risks      []Risk          `json:"risks,omitzero"`
	// Missing says why some of it could not be worked out. The figures are then not to be used.
	Missing string `json:"missing,omitzero"`
}

// MarginKey is what a margin is worked out for.
type MarginKey struct {
	Role     string   `json:"role"`
	Account  string   `json:"account"`
	Group    string   `json:"group,omitzero"`
	CCP      string   `json:"ccp"`
	Currency string   `json:"currency"`
	Category Category `json:"category,omitzero"`
}

// Risk is one combined commodity's part of a margin, or one product's under the strategy method.
type Risk struct {
	Method string `json:"method"`
	// Part names the position or the client that is margined separately, under gross or disclosed netting.
	Part        string          `json:"part,omitzero"`
	Commodity   string          `json:"commodity"`
	Scenario    int             `json:"scenario,omitzero"`
	Scan        decimal.Decimal `json:"scan,omitzero"`
	Intra       decimal.Decimal `json:"intra,omitzero"`
	Delivery    decimal.Decimal `json:"delivery,omitzero"`
	InterCredit decimal.Decimal `json:"inter_credit,omitzero"`
	SOM         decimal.Decimal `json:"som,omitzero"`
	Margin      decimal.Decimal `json:"margin"`
	Initial     decimal.Decimal `json:"initial"`
	NOV         decimal.Decimal `json:"nov,omitzero"`
	// CapNOV is set if the option value may offset only this commodity's own margin.
	CapNOV bool `json:"cap_nov,omitzero"`
}

// Measures are the figures that are reported of a margin. A client's requirement is negative, and a counterparty's positive.
type Measures struct {
	Maintenance, Initial, NOV, MaintenanceMarkup, InitialMarkup, Exposure, Call decimal.Decimal
}

// Measures adds up the margin's risks.
func (m Margin) Measures() Measures {
	var sum Measures
	for _, r := range m.Risks {
		sum.Maintenance = sum.Maintenance.Sub(r.Margin)
		sum.Initial = sum.Initial.Sub(r.Initial)
		sum.NOV = sum.NOV.Add(r.NOV)
	}
	markup := m.Multiplier.Sub(decimal.New(1, 0))
	sum.MaintenanceMarkup = round(sum.Maintenance.Mul(markup), m.Currency)
	sum.InitialMarkup = round(sum.Initial.Mul(markup), m.Currency)
	sum.Exposure = m.exposure()
	sum.Call = round(sum.Exposure.Mul(m.Multiplier), m.Currency)
	if m.Role == config.CounterpartyRole {
		return sum.negated()
	}
	return sum
}

// exposure returns the maintenance margin net of option value, with the client's sign.
// Option value reduces the margin but is never paid out, so the result is never positive.
// That limit applies to each part separately: one part's option value does not reduce another part's margin.
func (m Margin) exposure() decimal.Decimal {
	parts := map[string]decimal.Decimal{}
	for _, r := range m.Risks {
		net := r.NOV.Sub(r.Margin)
		if r.CapNOV {
			net = decimal.Min(net, decimal.Zero)
		}
		parts[r.Part] = parts[r.Part].Add(net)
	}
	var exposure decimal.Decimal
	for _, part := range parts {
		exposure = exposure.Add(decimal.Min(part, decimal.Zero))
	}
	return exposure
}

func (m Measures) negated() Measures {
	return Measures{
		Maintenance: m.Maintenance.Neg(), Initial: m.Initial.Neg(), NOV: m.NOV.Neg(),
		MaintenanceMarkup: m.MaintenanceMarkup.Neg(), InitialMarkup: m.InitialMarkup.Neg(),
		Exposure: m.Exposure.Neg(), Call: m.Call.Neg(),
	}
}
