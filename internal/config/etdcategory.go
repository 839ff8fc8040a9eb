package config

import "slices"

// The origins of an account.
const (
	ClientOrigin = "client"
	HouseOrigin  = "house"
)

// Categories are the regulatory categories of clients' money. The first is the default.
var Categories = []string{"segregated", "secured", "non-regulated"}

// CategoryRule gives a regulatory category to some products, or to the cash and the securities of a currency.
type CategoryRule struct {
	Selection
	Currency string
	Category int // an index of [Categories]
}

func readCategoryRule(v value) (rule CategoryRule, err error) {
	var name string
	err = append(rule.keys(),
		optional("currency", into(&rule.Currency, readCurrencyCode)),
		required("category", into(&name, oneOf(Categories...))),
	).read(v)
	rule.Category = slices.Index(Categories, name)
	return rule, err
}
