package etd

import (
	"cmp"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

// Category is the regulatory category of a client's money. The money of one may not cover the positions of another.
type Category uint8

// The categories. Their numbers are part of the store's format.
const (
	Segregated Category = iota // futures on US exchanges, under section 4d of the Commodity Exchange Act
	Secured                    // futures on other exchanges, under CFTC rule 30.7
	NonRegulated
)

func (c Category) String() string { return config.Categories[c] }

// categories assigns a category to each amount.
type categories struct {
	rules    []config.CategoryRule
	accounts accounts
	products productList
}

// of returns the category of a holding's cash in a currency. A holding with no product is cash that a client has brought in.
func (c categories) of(h Holding, currency string) Category {
	if len(c.rules) == 0 {
		return Segregated
	}
	p := c.products.get(h.Product)
	for _, rule := range c.rules {
		if (rule.Currency == "" || rule.Currency == cmp.Or(p.Currency, currency)) && c.accounts.selects(rule.Selection, h, p) {
			return Category(rule.Category) //nolint:gosec // It is an index of config.Categories.
		}
	}
	return Segregated
}
