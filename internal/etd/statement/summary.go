package statement

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd"
)

// Summary is an account's financial summary in one currency.
type Summary struct {
	Account, Currency string
	// Category is "" unless the summary is of one regulatory category.
	Category string
	// opening has the balances at the start of the day, and change what the day has added to them.
	opening, change map[etd.Bucket]decimal.Decimal
	Securities      decimal.Decimal
	// Requirement is nil if some of the margin could not be worked out.
	Requirement *decimal.Decimal
	// categories are the parts of a summary that is over several.
	categories []Summary
}

// heading names the summary's column, as in EUR 30.7 secured.
func (s Summary) heading() string {
	if s.Category == etd.Secured.String() {
		return s.Currency + " 30.7 " + s.Category
	}
	return strings.TrimSpace(s.Currency + " " + s.Category)
}

// cashBuckets make up the cash balance. Variation margin is cash, and open trade equity is not.
var cashBuckets = []etd.Bucket{etd.Commissions, etd.Fees, etd.FuturesPL, etd.OptionSettlement, etd.OptionPremium, etd.CashMovements, etd.VariationMargin}

// IsCash reports whether a bucket is part of the cash balance.
func IsCash(bucket etd.Bucket) bool { return slices.Contains(cashBuckets, bucket) }

func total(amounts map[etd.Bucket]decimal.Decimal, buckets ...etd.Bucket) (sum decimal.Decimal) {
	for _, bucket := range buckets {
		sum = sum.Add(amounts[bucket])
	}
	return sum
}

func (s Summary) balance(buckets ...etd.Bucket) decimal.Decimal {
	return total(s.opening, buckets...).Add(total(s.change, buckets...))
}

// Closing returns the cash balance at the end of the day.
func (s Summary) Closing() decimal.Decimal { return s.balance(cashBuckets...) }

// Equity returns the cash balance with the open trade equity.
func (s Summary) Equity() decimal.Decimal {
	return s.Closing().Add(s.balance(etd.OpenTradeEquity, etd.DiscountedEquity))
}

// Liquidation returns the equity with the net option value.
func (s Summary) Liquidation() decimal.Decimal { return s.Equity().Add(s.balance(etd.NetOptionValue)) }

// Excess returns the equity, less the margin that securities do not cover. Securities never add to the excess.
// It is nil if the margin is not known.
func (s Summary) Excess() *decimal.Decimal {
	if s.Requirement == nil {
		return nil
	}
	var deficit decimal.Decimal
	for _, part := range s.categories {
		deficit = deficit.Add(decimal.Min(*part.Excess(), decimal.Zero))
	}
	if deficit.IsNegative() {
		return &deficit // One category's excess may not cover another's deficit.
	}
	return new(decimal.Min(s.Equity(), s.Equity().Add(s.Securities).Sub(*s.Requirement)))
}

// Summaries returns the summaries of every account that gets a statement, by account and currency.
// The figures of a child account are added to its parent's.
func Summaries(day *etd.Day) []Summary {
	summaries := summarize(day, false)
	if !day.HasCategories {
		return summaries
	}
	// Both lists are in the same order.
	i := 0
	for _, part := range ByCategory(day) {
		if summaries[i].Account != part.Account || summaries[i].Currency != part.Currency {
			i++
		}
		summaries[i].categories = append(summaries[i].categories, part)
	}
	return summaries
}

// ByCategory is [Summaries] with one summary for each regulatory category, if the day has categories.
func ByCategory(day *etd.Day) []Summary { return summarize(day, day.HasCategories) }

func summarize(day *etd.Day, isSplit bool) (summaries []Summary) {
	type summaryKey struct{ account, currency, category string }
	all := map[summaryKey]*Summary{}
	isSummed := map[summaryKey]bool{} // whatever the category
	of := func(client, currency string, category etd.Category) *Summary {
		key := summaryKey{account: cmp.Or(day.Accounts[client].Parent, client), currency: currency}
		isSummed[key] = true
		// No rule protects the house's own money.
		if day.Accounts[client].IsHouse {
			category = etd.NonRegulated
		}
		if isSplit {
			key.category = category.String()
		}
		if all[key] == nil {
			all[key] = &Summary{Account: key.account, Currency: currency, Category: key.category, Requirement: new(decimal.Zero),
				opening: map[etd.Bucket]decimal.Decimal{}, change: map[etd.Bucket]decimal.Decimal{}}
		}
		return all[key]
	}
	for _, p := range day.Opening {
		s := of(p.Client, p.Currency, p.Category)
		s.opening[p.Bucket] = s.opening[p.Bucket].Add(p.Amount)
	}
	for p := range day.Cash() {
		s := of(p.Client, p.Currency, p.Category)
		s.change[p.Bucket] = s.change[p.Bucket].Add(p.Amount)
	}
	for _, d := range day.Deposits {
		s := of(d.Client, d.Currency, d.Category)
		s.Securities = s.Securities.Add(d.Net())
	}
	for _, m := range day.Margins {
		if m.Role != config.ClientRole {
			continue
		}
		s := of(m.Account, m.Currency, m.Category)
		if m.Missing != "" || s.Requirement == nil {
			s.Requirement = nil
		} else {
			s.Requirement = new(s.Requirement.Sub(m.Measures().Call))
		}
	}
	// An account that has traded, or holds a position, gets a statement even if no cash has moved.
	include := func(h etd.Holding) {
		currency := day.Products[h.Product].Currency
		if !isSummed[summaryKey{account: cmp.Or(day.Accounts[h.Client].Parent, h.Client), currency: currency}] {
			of(h.Client, currency, etd.Segregated)
		}
	}
	for _, c := range day.Confirmations {
		include(c.Holding)
	}
	for _, t := range day.Lots() {
		include(t.Holding)
	}
	for _, s := range all {
		summaries = append(summaries, *s)
	}
	slices.SortFunc(summaries, func(a, b Summary) int {
		return cmp.Or(cmp.Compare(a.Account, b.Account), cmp.Compare(a.Currency, b.Currency),
			cmp.Compare(slices.Index(config.Categories, a.Category), slices.Index(config.Categories, b.Category)))
	})
	return summaries
}
