package etd

import (
	"cmp"
	"path"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

// DefaultErrorAccount is the name of the error account, unless the configuration gives another.
const DefaultErrorAccount = "ERROR"

// Account is what a statement needs to know of a client account.
type Account struct {
	Name         string `json:"name,omitzero"`
	Parent       string `json:"parent,omitzero"`
	BaseCurrency string `json:"base_currency,omitzero"`
	OTE          bool   `json:"ote,omitzero"` // unrealised profit is open trade equity, and not cash
	IsHouse      bool   `json:"house,omitzero"`
	// ReportedOrigin is what CME's register last said of the account, or "".
	ReportedOrigin string `json:"reported_origin,omitzero"`
}

// accounts are the accounts on both sides of the trades.
type accounts struct {
	clients, counterparties chart
	// errorAccount takes what is booked for a client account that does not exist.
	errorAccount string
}

// side returns the chart of a role, and the account that a holding has in it.
func (a accounts) side(role string, h Holding) (chart, string) {
	if role == config.ClientRole {
		return a.clients, h.Client
	}
	return a.counterparties, h.Counterparty
}

// selects reports whether a rule's selection applies to a holding of a product.
func (a accounts) selects(s config.Selection, h Holding, p Product) bool {
	// A star does not match the slashes of a path, but it must match that of EUR/USD.
	plain := func(text string) string { return strings.ReplaceAll(text, "/", "\x00") }
	matchesPattern, _ := path.Match(plain(s.Product), plain(p.ID)) // The configuration has checked the pattern.
	return (s.CCP == "" || s.CCP == p.CCP) &&
		(s.Exchange == "" || s.Exchange == p.Exchange) &&
		(s.Product == "" || s.Product == p.ID || matchesPattern) &&
		a.clients.selects(s.Account, h.Client) &&
		a.counterparties.selects(s.Counterparty, h.Counterparty)
}

// usedBy returns the settings of the clients that appear in a day, and of their parents.
// They are stored with the day, so that its statements do not change with the configuration.
func (a accounts) usedBy(day *Day) map[string]Account {
	used := map[string]Account{}
	add := func(client string) {
		if _, found := used[client]; found {
			return
		}
		account := a.clients.describe(client)
		used[client] = account
		if account.Parent != "" {
			used[account.Parent] = a.clients.describe(account.Parent)
		}
	}
	for _, postings := range [][]Posting{day.Opening, day.Posted, day.Accrued} {
		for i := range postings {
			add(postings[i].Client)
		}
	}
	for _, c := range day.Confirmations {
		add(c.Client)
	}
	for _, t := range day.Trades {
		add(t.Client)
	}
	for _, d := range day.Deposits {
		add(d.Client)
	}
	return used
}

// chart is the chart of accounts of one role. Each account has the settings that it inherits filled in.
type chart struct {
	byID     map[string]config.ETDAccount
	isParent map[string]bool
}

func newChart(accounts []config.ETDAccount, groups []config.MarginGroup) chart {
	c := chart{byID: map[string]config.ETDAccount{}, isParent: map[string]bool{}}
	for _, a := range accounts {
		c.byID[a.ID] = a
	}
	for _, a := range accounts {
		c.byID[a.ID] = inherit(a, c.byID[a.Parent], groups)
		c.isParent[a.Parent] = true
	}
	return c
}

// inherit fills in an account's empty settings from its margin group and its parent.
func inherit(a, parent config.ETDAccount, groups []config.MarginGroup) config.ETDAccount {
	for _, g := range groups {
		if g.Parent == a.Parent && g.Name == a.Group {
			// A group is margined as one portfolio, so its members cannot have settings of their own.
			a.Risk = g.Risk
			a.Class = parent.Class
		}
	}
	a.Owner = cmp.Or(a.Owner, parent.Owner, parent.ID, a.ID)
	a.BaseCurrency = cmp.Or(a.BaseCurrency, parent.BaseCurrency)
	a.Origin = cmp.Or(a.Origin, parent.Origin)
	a.Mode = cmp.Or(a.Mode, parent.Mode)
	a.Class = cmp.Or(a.Class, parent.Class)
	a.Netting = cmp.Or(a.Netting, parent.Netting)
	a.AllowNoFees = a.AllowNoFees || parent.AllowNoFees
	if a.Multiplier.IsZero() {
		a.Multiplier = parent.Multiplier
	}
	return a
}

// has reports whether an account exists. If none is configured, every account with a name does.
func (c chart) has(id string) bool {
	_, configured := c.byID[id]
	return configured || (len(c.byID) == 0 && id != "")
}

// canHold reports whether an account can hold positions, which a parent cannot.
func (c chart) canHold(id string) bool { return c.has(id) && !c.isParent[id] }

// selects reports whether a rule for the account wanted applies to an account. An empty name selects all.
func (c chart) selects(wanted, id string) bool {
	return wanted == "" || wanted == id || wanted == c.byID[id].Parent
}

func (c chart) isOTE(id string) bool { return c.byID[id].Mode == "ote" }

func (c chart) describe(id string) Account {
	a := c.byID[id]
	return Account{Name: a.Name, Parent: a.Parent, BaseCurrency: a.BaseCurrency, OTE: c.isOTE(id)}
}

// portfolio names the positions that have one margin: those of an account, or of one of a parent's groups.
type portfolio struct{ account, group string }

func (c chart) portfolio(id string) portfolio {
	if a := c.byID[id]; a.Group != "" {
		return portfolio{account: a.Parent, group: a.Group}
	}
	return portfolio{account: id}
}
