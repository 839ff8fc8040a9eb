package etd

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
)

// feeSchedule works out what a trade is charged on a day: its fees and its premium. It posts nothing.
type feeSchedule struct {
	date          cdml.Date
	rules         []config.Fee
	requiredRoles []string // the roles for which every trade must have a fee
	products      productList
	accounts      accounts
	calendars     *calendar.Set

	// Few sets of rules serve all the trades, and few sizes, so each fee is worked out once.
	setOf map[holdingOn]*ruleSet
	sets  map[string]*ruleSet // by the places of their rules
}

type holdingOn struct {
	Holding
	date cdml.Date
}

// ruleSet is the rules that apply to a trade, with the fees that they have given.
type ruleSet struct {
	rules []config.Fee
	fees  map[tradeSize][]Charge
}

type tradeSize struct {
	lots     int64
	currency string
}

// rulesFor returns the first rule of each role and type that selects a trade.
// Rules with a minimum come last, because they depend on the amounts of the others.
func (s *feeSchedule) rulesFor(t Terms) *ruleSet {
	if set := s.setOf[holdingOn{t.Holding, t.Date}]; set != nil {
		return set
	}
	type roleAndType struct{ role, feeType string }
	var plain, withMinimum []config.Fee
	var places []int
	p := s.products.get(t.Product)
	seen := map[roleAndType]bool{}
	for i, rule := range s.rules {
		key := roleAndType{rule.Role, rule.Type}
		if seen[key] || !rule.IsInForce(t.Date) || !s.accounts.selects(rule.Selection, t.Holding, p) {
			continue
		}
		seen[key], places = true, append(places, i)
		if rule.MinimumTotal.IsZero() {
			plain = append(plain, rule)
		} else {
			withMinimum = append(withMinimum, rule)
		}
	}
	if s.sets == nil {
		s.setOf, s.sets = map[holdingOn]*ruleSet{}, map[string]*ruleSet{}
	}
	name := fmt.Sprint(places)
	if s.sets[name] == nil {
		s.sets[name] = &ruleSet{append(plain, withMinimum...), map[tradeSize][]Charge{}}
	}
	s.setOf[holdingOn{t.Holding, t.Date}] = s.sets[name]
	return s.sets[name]
}

// missingRole returns a role that must have a fee on a trade and has none, or "".
func (s *feeSchedule) missingRole(t Terms) string {
	for _, role := range s.requiredRoles {
		if s.isExempt(role, t.Holding) {
			continue
		}
		// A fee that is passed through is charged to both roles.
		charges := func(rule config.Fee) bool { return rule.Role == role || rule.PassThrough }
		if !slices.ContainsFunc(s.rulesFor(t).rules, charges) {
			return role
		}
	}
	return ""
}

// isExempt reports whether a holding may have no fee for a role. A trade that goes to the error account needs no client fee.
func (s *feeSchedule) isExempt(role string, h Holding) bool {
	chart, id := s.accounts.side(role, h)
	return chart.byID[id].AllowNoFees || (role == config.ClientRole && !chart.canHold(id))
}

// premium returns the posting of a conventional option's price, and nothing for any other product.
func (s *feeSchedule) premium(t *Trade) []Charge {
	p := s.products.get(t.Product)
	if !p.paysPremium() {
		return nil
	}
	return []Charge{newPosting(t.Holding, p.Currency, Premium, p.worth(t.Price, t.Quantity).Neg(), s.date).charge()}
}

// fees returns a trade's fees, which are negative.
func (s *feeSchedule) fees(t *Trade) []Charge {
	set, size := s.rulesFor(t.Terms), tradeSize{abs(t.Quantity), s.products.get(t.Product).Currency}
	fees, found := set.fees[size]
	if !found {
		fees = slices.Clip(s.workOut(set.rules, size.lots, size.currency))
		set.fees[size] = fees
	}
	return fees
}

func (s *feeSchedule) workOut(rules []config.Fee, lots int64, currency string) (fees []Charge) {
	for _, rule := range rules {
		fee := Charge{
			Currency:   cmp.Or(rule.Currency, currency),
			Type:       rule.Type,
			Bucket:     Fees,
			PaidByFirm: rule.Role == config.CounterpartyRole,
			Settles:    s.date,
		}
		if rule.Commission {
			fee.Bucket = Commissions
		}
		amount := decimal.Max(tieredAmount(rule, lots), shortfall(rule, lots, fee, fees))
		fee.Amount = round(amount, fee.Currency).Neg()
		if rule.PassThrough {
			// The client pays at once, even if the firm is billed later.
			clientFee := fee
			clientFee.PaidByFirm = false
			fees = append(fees, clientFee)
		}
		fee.Settles = s.billingDate(rule, fee.Currency)
		fees = append(fees, fee)
	}
	return fees
}

// tieredAmount returns what a rule's rates come to for a trade of some lots.
func tieredAmount(rule config.Fee, lots int64) decimal.Decimal {
	var amount decimal.Decimal
	for _, tier := range slices.Backward(rule.Tiers) {
		above := int64(tier.Above)
		if lots <= above {
			continue
		}
		if !rule.Graduated {
			return tier.Rate.Mul(decimal.NewFromInt(lots))
		}
		amount = amount.Add(tier.Rate.Mul(decimal.NewFromInt(lots - above)))
		lots = above
	}
	return amount
}

// shortfall returns how far a trade's other fees fall short of a rule's minimum total.
// Only related fees with the same payer and currency count.
func shortfall(rule config.Fee, lots int64, fee Charge, others []Charge) decimal.Decimal {
	short := rule.MinimumTotal.Mul(decimal.NewFromInt(lots))
	for _, other := range others {
		related := rule.Related == nil || slices.Contains(rule.Related, other.Type)
		if related && other.PaidByFirm == fee.PaidByFirm && other.Currency == fee.Currency {
			short = short.Add(other.Amount) // a fee is negative
		}
	}
	return short
}

// billingDate returns when a fee of the day settles.
func (s *feeSchedule) billingDate(rule config.Fee, currency string) cdml.Date {
	if rule.BillingDay == 0 {
		return s.date
	}
	day := s.date.Time()
	monthEnd := cdml.DateOf(day.AddDate(0, 1, 1-day.Day())) - 1
	return s.calendars.For(currency).Add(monthEnd, rule.BillingDay)
}

// refundDate returns when the reversal of a trade's charge settles. A charge that was paid at once is refunded at once.
// A fee that is not billed yet is taken off its bill, and one that is billed is refunded with the next bill.
func (s *feeSchedule) refundDate(charge Charge, t *Trade) cdml.Date {
	billed := t.Booked < charge.Settles && charge.Settles <= s.date
	if !billed {
		return max(charge.Settles, s.date)
	}
	for _, rule := range s.rulesFor(t.Terms).rules {
		if rule.Type == charge.Type && (rule.Role == config.CounterpartyRole) == charge.PaidByFirm {
			return s.billingDate(rule, charge.Currency)
		}
	}
	return s.date
}
