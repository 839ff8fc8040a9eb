package etd

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd/span"
)

// RiskFile is a file of SPAN parameters.
type RiskFile interface {
	Covers(exchange string) bool
	Cycle() span.Cycle
	Price(c span.Contract, multiplier decimal.Decimal) (decimal.Decimal, cdml.Source, bool)
	PeriodOf(c span.Contract, expiry cdml.Date) (string, error)
	Margin(positions []span.Position, class span.Class) ([]span.Result, error)
}

// nettingSet names some lots whose risks offset each other. Under net margining it is
// a whole portfolio at one CCP. Under gross or disclosed margining it is a part of one.
type nettingSet struct {
	role string
	portfolio
	ccp, part string
	category  Category // of a client's set
}

func (x nettingSet) compare(y nettingSet) int {
	return cmp.Or(cmp.Compare(x.role, y.role), compareIDs(x.account, y.account), cmp.Compare(x.group, y.group), cmp.Compare(x.ccp, y.ccp), cmp.Compare(x.category, y.category), cmp.Compare(x.part, y.part))
}

// marginCalculator works out the initial margin of the clients, and of the firm at its counterparties.
type marginCalculator struct {
	files      []RiskFile // the first that covers an exchange is used
	products   productList
	accounts   accounts
	categories categories
	log        *messageLog

	margins   []Margin
	index     map[MarginKey]int        // into margins
	contracts map[string]span.Contract // by product
}

// calculate returns the margins of the open trades. The prices are those that valued them.
func (c *marginCalculator) calculate(trades *tradeBook, prices map[string]Price) []Margin {
	c.margins, c.index, c.contracts = nil, map[MarginKey]int{}, map[string]span.Contract{}
	sets := c.nettingSets(trades)
	for _, set := range slices.SortedFunc(maps.Keys(sets), nettingSet.compare) {
		c.addSet(set, sets[set], prices)
	}
	return c.margins
}

// nettingSets puts each open trade in one set for its client and one for its counterparty.
func (c *marginCalculator) nettingSets(trades *tradeBook) map[nettingSet][]*Trade {
	sets := map[nettingSet][]*Trade{}
	for _, h := range trades.holdings() {
		p := c.products.get(h.Product)
		client := c.nettingSetOf(config.ClientRole, h, p.CCP)
		client.category = c.categories.of(h, p.Currency)
		counterparty := c.nettingSetOf(config.CounterpartyRole, h, p.CCP)
		for _, t := range trades.lots(h) {
			sets[counterparty] = append(sets[counterparty], t)
			coveredShortOption := t.Covered && t.Open < 0 && p.Type != Future
			if !coveredShortOption {
				sets[client] = append(sets[client], t)
			}
		}
	}
	return sets
}

func (c *marginCalculator) nettingSetOf(role string, h Holding, ccp string) nettingSet {
	chart, id := c.accounts.side(role, h)
	set := nettingSet{role: role, portfolio: chart.portfolio(id), ccp: ccp}
	switch chart.byID[id].Netting {
	case "gross":
		set.part = h.Client + " " + h.Counterparty + " " + h.Product
	case "disclosed":
		client := c.accounts.clients.portfolio(h.Client)
		set.part = client.account
		if client.group != "" {
			set.part += " " + client.group
		}
	}
	return set
}

// addSet margins each lot of a set by its product's method.
func (c *marginCalculator) addSet(set nettingSet, lots []*Trade, prices map[string]Price) {
	// All the accounts of a set have the same settings, so any of them can stand for the set.
	chart, id := c.accounts.side(set.role, lots[0].Holding)
	account := chart.byID[id]

	byFile := make([][]*Trade, len(c.files))
	netByProduct := map[string]int64{}
	for _, t := range lots {
		p := c.products.get(t.Product)
		file := slices.IndexFunc(c.files, func(f RiskFile) bool { return f.Covers(p.Exchange) })
		switch {
		case p.MarginMethod == Strategy:
			netByProduct[p.ID] += t.Open
		case file >= 0:
			byFile[file] = append(byFile[file], t)
		default:
			// A missing file is an error only if the product asks for SPAN by name.
			level := diag.Warning
			if p.MarginMethod == SPAN {
				level = diag.Error
			}
			c.setMissing(c.marginOf(set, account, p.Currency), level, fmt.Errorf("no risk file of the day has the exchange %s", p.Exchange))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(netByProduct)) {
		p := c.products.get(id)
		m := c.marginOf(set, account, p.Currency)
		m.Risks = append(m.Risks, strategyRisk(set.part, p, netByProduct[id], prices[id].Value))
	}
	for i, file := range c.files {
		c.addSPAN(set, account, file, byFile[i])
	}
}

var spanClasses = map[string]span.Class{"speculator": span.Speculator, "member": span.Member}

func (c *marginCalculator) addSPAN(set nettingSet, account config.ETDAccount, file RiskFile, lots []*Trade) {
	results, err := c.spanResults(file, lots, spanClasses[account.Class])
	if err != nil {
		for _, t := range lots {
			c.setMissing(c.marginOf(set, account, c.products.get(t.Product).Currency), diag.Error, err)
		}
		return
	}
	for _, r := range results {
		m := c.marginOf(set, account, r.Currency)
		m.Risks = append(m.Risks, Risk{
			Method: SPAN, Part: set.part, Commodity: r.Commodity, Scenario: r.Scenario,
			Scan: r.Scan, Intra: r.Intra, Delivery: r.Delivery, InterCredit: r.InterCredit, SOM: r.SOM,
			Margin: r.Margin, Initial: r.Initial, NOV: r.NOV, CapNOV: r.CapNOV,
		})
	}
}

func (c *marginCalculator) spanResults(file RiskFile, lots []*Trade, class span.Class) ([]span.Result, error) {
	var positions []span.Position
	for _, t := range lots {
		contract, known := c.contracts[t.Product]
		if !known {
			var err error
			contract, err = c.products.get(t.Product).spanContract(file)
			if err != nil {
				return nil, err
			}
			c.contracts[t.Product] = contract
		}
		positions = append(positions, span.Position{Contract: contract, Quantity: decimal.NewFromInt(t.Open), At: t.At})
	}
	return file.Margin(positions, class)
}

// marginOf returns the margin that a set adds to in a currency, and starts it if it is new.
// The pointer is valid until the next call.
func (c *marginCalculator) marginOf(set nettingSet, account config.ETDAccount, currency string) *Margin {
	key := MarginKey{Role: set.role, Account: set.account, Group: set.group, CCP: set.ccp, Currency: currency, Category: set.category}
	if _, started := c.index[key]; !started {
		m := Margin{MarginKey: key, Netting: cmp.Or(account.Netting, "net"), Multiplier: decimal.New(1, 0)}
		if set.role == config.ClientRole && !account.Multiplier.IsZero() {
			m.Multiplier = account.Multiplier
		}
		c.index[key] = len(c.margins)
		c.margins = append(c.margins, m)
	}
	return &c.margins[c.index[key]]
}

// setMissing records that a part of a margin could not be worked out.
func (c *marginCalculator) setMissing(m *Margin, level diag.Level, reason error) {
	m.Missing = cmp.Or(m.Missing, reason.Error())
	c.log.addOnce(diag.At(level, diag.NoFile, "margin is not worked out: %v", reason))
}

// strategyRisk charges a product's rate for each lot of its net position.
func strategyRisk(part string, p Product, net int64, price decimal.Decimal) Risk {
	margin := round(p.StrategyRate.Mul(decimal.NewFromInt(net)).Abs(), p.Currency)
	r := Risk{Method: Strategy, Part: part, Commodity: p.ID, Margin: margin, Initial: margin}
	if p.paysPremium() {
		r.NOV = p.worth(price, net)
	}
	return r
}
