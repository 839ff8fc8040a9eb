package config

import (
	"strconv"

	"github.com/shopspring/decimal"
)

// OTC are the settings of OTC margin and of headroom checks.
type OTC struct {
	Measure
	Currency string // of all P&L, limits and collateral

	// For the scenarios that are made from a history of curves.
	Scenarios, Horizon int
	Decay              float64 // of the EWMA; zero for no scaling

	OpeningFromCCP bool // the CCPs' archived reports are opening trades

	Dynamic     bool   // variation margin counts too, and a limit must not be reached
	NPVRule     string // never, always, backdated or risk_increasing
	Warning     decimal.Decimal
	MaxPackage  int
	MaxDaysBack int

	Nodes     []Node
	Liquidity []LiquidityCost
	Funding   []Funding
}

// Measure is how a P&L vector becomes a margin: the mean of the Worst losses or, if that is zero, the loss at a Confidence.
type Measure struct {
	Worst      int
	Confidence decimal.Decimal // in percent
}

var defaultOTC = OTC{Measure: Measure{Worst: 6}, Currency: "USD", Scenarios: 2500, Horizon: 5, NPVRule: "never",
	Warning: decimal.New(80, 0), MaxPackage: 1000, MaxDaysBack: 5}

// ParseConfidence reads a percentage from 50 up to, but not including, 100.
func ParseConfidence(text string) (decimal.Decimal, bool) {
	if !unsignedDecimal.MatchString(text) {
		return decimal.Zero, false
	}
	percent, err := decimal.NewFromString(text)
	return percent, err == nil && percent.GreaterThanOrEqual(decimal.New(50, 0)) && percent.LessThan(decimal.New(100, 0))
}

func (o *OTC) read(from *sources) func(value) error {
	return func(v value) error {
		var measure, rule, opening string
		var given Measure
		err := keys{
			optional("measure", into(&measure, oneOf("es", "var"))),
			optional("worst", into(&given.Worst, between(1, 1_000_000))),
			optional("confidence", into(&given.Confidence, parsed("a percentage of at least 50 and below 100, such as 99.7", ParseConfidence))),
			optional("currency", into(&o.Currency, readCurrencyCode)),
			optional("scenarios", into(&o.Scenarios, between(1, 100_000))),
			optional("horizon", into(&o.Horizon, between(1, 250))),
			optional("ewma", into(&o.Decay, parsed("a decay above 0 and below 1, such as 0.992", func(text string) (float64, bool) {
				decay, err := strconv.ParseFloat(text, 64)
				return decay, err == nil && decay > 0 && decay < 1
			}))),
			optional("opening", into(&opening, oneOf("own", "ccp"))),
			optional("rule", into(&rule, oneOf("standard", "dynamic"))),
			optional("npv_rule", into(&o.NPVRule, oneOf("never", "always", "backdated", "risk_increasing"))),
			optional("warning", into(&o.Warning, readUnsigned)),
			optional("max_package", into(&o.MaxPackage, between(1, 1_000_000))),
			optional("max_days_back", into(&o.MaxDaysBack, between(0, 3650))),
			optional("nodes", into(&o.Nodes, orSheet(from, new(Node).keys(), readNodes))),
			optional("liquidity", into(&o.Liquidity, readLiquidity)),
			optional("funding", into(&o.Funding, listOf(readFunding))),
		}.read(v)
		if err != nil {
			return err
		}
		o.Dynamic, o.OpeningFromCCP = rule == "dynamic", opening == "ccp"
		switch isVaR := measure == "var"; {
		case isVaR && (given.Worst != 0 || given.Confidence.IsZero()):
			return v.at("measure").errorf("var needs a confidence, and takes no worst")
		case !isVaR && !given.Confidence.IsZero():
			return v.at("confidence").errorf("only the measure var takes a confidence")
		case isVaR || given.Worst != 0:
			o.Measure = given
		}
		return nil
	}
}
