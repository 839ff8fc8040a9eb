package otc

import (
	"fmt"

	"github.com/shopspring/decimal"
)

// Figures are the amounts by which a node is checked against its limits.
type Figures struct {
	Node     string          `json:"node"`
	IMBefore decimal.Decimal `json:"im_before"`
	IM       decimal.Decimal `json:"im"`
	// Owed is the NPV and the variation margin that count in addition to the IM.
	Owed          decimal.Decimal  `json:"owed,omitzero"`
	Collateral    decimal.Decimal  `json:"collateral"`
	HeadroomLimit decimal.Decimal  `json:"headroom_limit"`
	IMLimit       *decimal.Decimal `json:"im_limit,omitzero"`
	// Checked is false for a node whose limits stop no request.
	Checked bool `json:"checked"`
	// RiskUnknown counts the trades whose risk is missing from the IM.
	RiskUnknown int `json:"unfit,omitzero"`
}

// Headroom returns by how much the node's margin may rise before it passes the headroom limit.
func (f Figures) Headroom() decimal.Decimal {
	return f.Collateral.Add(f.HeadroomLimit).Sub(f.IM).Sub(f.Owed)
}

func (f Figures) aboveIMLimit() bool { return f.IMLimit != nil && f.IM.GreaterThan(*f.IMLimit) }

// Utilisation returns the percentage that is used of the headroom limit with the collateral,
// or of the IM limit if that is more. It is nil if neither is above zero.
func (f Figures) Utilisation() *decimal.Decimal {
	ofHeadroom := percentage(f.IM.Add(f.Owed), f.Collateral.Add(f.HeadroomLimit))
	if f.IMLimit == nil {
		return ofHeadroom
	}
	ofIMLimit := percentage(f.IM, *f.IMLimit)
	if ofHeadroom == nil || (ofIMLimit != nil && ofIMLimit.GreaterThan(*ofHeadroom)) {
		return ofIMLimit
	}
	return ofHeadroom
}

// percentage is never below zero. It is nil if nothing is available.
func percentage(used, available decimal.Decimal) *decimal.Decimal {
	if !available.IsPositive() {
		return nil
	}
	return new(decimal.Max(used, decimal.Zero).Shift(2).DivRound(available, 2))
}

// The states of a node against its limits.
const (
	LimitOK         = "ok"
	LimitWarning    = "warning"
	LimitBreach     = "breach"
	LimitUnchecked  = "unchecked"
	LimitIncomplete = "incomplete" // the risk of a trade is unknown
)

// State returns the node's state against its limits. A warning starts at the given utilisation.
func (f Figures) State(warning decimal.Decimal) string {
	used := f.Utilisation()
	switch {
	case f.RiskUnknown > 0:
		return LimitIncomplete
	case !f.Checked:
		return LimitUnchecked
	case f.Headroom().IsNegative() || f.aboveIMLimit():
		return LimitBreach
	case used != nil && used.GreaterThanOrEqual(warning):
		return LimitWarning
	}
	return LimitOK
}

// checkLimits returns the reason to reject a change of a node's figures, or "" if there is none.
// A node that is beyond a limit already may still make a change that takes it no further.
// The standard rule lets the headroom fall to zero, and the dynamic rule does not.
func checkLimits(before, after Figures, dynamic bool) string {
	if !after.Checked {
		return ""
	}
	headroom := after.Headroom()
	exhausted := headroom.IsNegative() || (dynamic && headroom.IsZero())
	switch {
	case after.RiskUnknown > 0 && after.RiskUnknown >= before.RiskUnknown:
		return after.Node + " would have a trade whose risk is unknown, because it is not priced or its vector is not of the opening trades' scenarios; `cdmlgate otc trades` names it"
	case exhausted && headroom.LessThan(before.Headroom()):
		return fmt.Sprintf("%s would need %s beyond its collateral, and its headroom limit is %s", after.Node,
			after.HeadroomLimit.Sub(headroom).StringFixed(2), after.HeadroomLimit.StringFixed(2))
	case after.aboveIMLimit() && after.IM.GreaterThan(before.IM):
		return fmt.Sprintf("%s would have an IM of %s, and its IM limit is %s", after.Node, after.IM.StringFixed(2), after.IMLimit.StringFixed(2))
	}
	return ""
}
