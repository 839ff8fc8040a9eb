package query

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// riskRow is a margin, or one of its parts.
type riskRow struct {
	margin etd.Margin
	etd.Risk
}

var marginKeyFields = listing.Fields[riskRow]{
	listing.Text("role", func(r riskRow) string { return r.margin.Role }),
	listing.Text("account", func(r riskRow) string { return r.margin.Account }),
	listing.Text("group", func(r riskRow) string { return r.margin.Group }),
	listing.Text("ccp", func(r riskRow) string { return r.margin.CCP }),
	listing.Text("currency", func(r riskRow) string { return r.margin.Currency }),
}

func (q etdQuery) margins() []etd.Margin {
	return where(q.Margins, func(m etd.Margin) bool {
		return (q.Account == "" || q.Within(m.Account, q.Account)) && (q.CCP == "" || q.CCP == m.CCP)
	})
}

func etdMargins(q etdQuery) (_ listing.Fields[riskRow], rows []riskRow) {
	for _, m := range q.margins() {
		rows = append(rows, riskRow{margin: m})
	}
	// A margin that lacks a part shows no figure at all, since any would be too low.
	measure := func(name string, get func(etd.Measures) decimal.Decimal) listing.Field[riskRow] {
		return listing.OptionalAmount(name, func(r riskRow) *decimal.Decimal {
			if r.margin.Missing != "" {
				return nil
			}
			return new(get(r.margin.Measures()))
		})
	}
	return slices.Concat(marginKeyFields, listing.Fields[riskRow]{
		listing.Text("netting", func(r riskRow) string { return r.margin.Netting }).Detail(),
		listing.Number("multiplier", func(r riskRow) decimal.Decimal { return r.margin.Multiplier }),
		measure("maintenance_margin", func(m etd.Measures) decimal.Decimal { return m.Maintenance }),
		measure("nov", func(m etd.Measures) decimal.Decimal { return m.NOV }),
		measure("margin_call", func(m etd.Measures) decimal.Decimal { return m.Call }),
		measure("maintenance_margin_markup", func(m etd.Measures) decimal.Decimal { return m.MaintenanceMarkup }).Detail(),
		measure("initial_margin", func(m etd.Measures) decimal.Decimal { return m.Initial }).Detail(),
		measure("initial_margin_markup", func(m etd.Measures) decimal.Decimal { return m.InitialMarkup }).Detail(),
		measure("im_exposure", func(m etd.Measures) decimal.Decimal { return m.Exposure }).Detail(),
		listing.Text("reason", func(r riskRow) string { return r.margin.Missing }),
	}), rows
}

func etdRisks(q etdQuery) (_ listing.Fields[riskRow], rows []riskRow) {
	for _, m := range q.margins() {
		for _, risk := range m.Risks {
			rows = append(rows, riskRow{m, risk})
		}
	}
	return slices.Concat(marginKeyFields, listing.Fields[riskRow]{
		listing.Text("part", func(r riskRow) string { return r.Part }),
		listing.Text("commodity", func(r riskRow) string { return r.Commodity }),
		listing.Text("method", func(r riskRow) string { return r.Method }).Detail(),
		listing.Ref("scenario", func(r riskRow) int64 { return int64(r.Scenario) }).Detail(),
		listing.Amount("scan", func(r riskRow) decimal.Decimal { return r.Scan }),
		listing.Amount("intra", func(r riskRow) decimal.Decimal { return r.Intra }),
		listing.Amount("delivery", func(r riskRow) decimal.Decimal { return r.Delivery }),
		listing.Amount("inter_credit", func(r riskRow) decimal.Decimal { return r.InterCredit }),
		listing.Amount("som", func(r riskRow) decimal.Decimal { return r.SOM }),
		listing.Amount("margin", func(r riskRow) decimal.Decimal { return r.Margin }),
		listing.Amount("nov", func(r riskRow) decimal.Decimal { return r.NOV }),
	}), rows
}

func marginCategoryField(day *etd.Day) listing.Field[riskRow] {
	return listing.Text("category", func(r riskRow) string {
		if !day.HasCategories || r.margin.Role != config.ClientRole {
			return ""
		}
		if day.Accounts[r.margin.Account].IsHouse {
			return etd.NonRegulated.String()
		}
		return r.margin.Category.String()
	}).Detail()
}
