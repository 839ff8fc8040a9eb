package config

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// ETDAccount is a client's account, or ours at a counterparty. A field that is empty is its parent's, or the default.
type ETDAccount struct {
	ID, Name      string
	Parent, Group string
	Owner         string // the legal entity
	Origin        string // client or house
	BaseCurrency  string
	Mode          string // realized or ote
	Class         string // hedger, speculator or member
	Risk
	AllowNoFees bool
	Clara       string // the account at Clara whose trades are this client's
}

// Risk says how some positions are margined.
type Risk struct {
	Multiplier decimal.Decimal // zero if not given
	Netting    string          // net, gross or disclosed
}

func (r *Risk) keys(nettings ...string) keys {
	return keys{
		optional("multiplier", into(&r.Multiplier, readMultiplier)).ratio(),
		optional("netting", into(&r.Netting, oneOf(nettings...))),
	}
}

// MarginGroup is some of a parent's children, which are margined together.
type MarginGroup struct {
	Parent, Name string
	Risk
}

func readMarginGroup(v value) (g MarginGroup, err error) {
	err = append(g.Risk.keys("net", "gross", "disclosed"), required("parent", into(&g.Parent, readText)), required("name", into(&g.Name, readText))).read(v)
	return g, err
}

func (a *ETDAccount) keys(role string) keys {
	shared := keys{
		required("id", into(&a.ID, readText)).id(),
		optional("name", into(&a.Name, readText)),
		optional("parent", into(&a.Parent, readText)).id(),
		optional("group", into(&a.Group, readText)),
		optional("origin", into(&a.Origin, oneOf(ClientOrigin, HouseOrigin))),
		optional("allow_no_fees", into(&a.AllowNoFees, readBool)),
	}
	if role == CounterpartyRole {
		return append(shared, optional("netting", into(&a.Netting, oneOf("net", "gross", "disclosed"))))
	}
	return slices.Concat(shared, a.Risk.keys("net", "gross"), keys{
		optional("owner", into(&a.Owner, readText)),
		optional("base_currency", into(&a.BaseCurrency, readCurrencyCode)),
		optional("mode", into(&a.Mode, oneOf("realized", "ote"))),
		optional("class", into(&a.Class, oneOf("hedger", "speculator", "member"))),
		optional("clara", into(&a.Clara, readText)).id(),
	})
}

func (e *ETD) readAccounts(role string) reader[[]ETDAccount] {
	return func(v value) ([]ETDAccount, error) {
		seen, byID := distinct{}, map[string]ETDAccount{}
		accounts, err := listOf(func(v value) (a ETDAccount, err error) {
			if err := a.keys(role).read(v); err != nil {
				return a, err
			}
			byID[a.ID] = a
			if a.Clara != "" {
				if err := seen.add(v.at("clara"), "the client of Clara's account %q", a.Clara); err != nil {
					return a, err
				}
			}
			return a, seen.add(v.at("id"), "the account %q", a.ID)
		})(v)
		if err != nil {
			return nil, err
		}
		for i, account := range accounts {
			// A parent's children share one statement and one call.
			if parent, found := byID[account.Parent]; found && role == ClientRole && account.Origin != "" && account.Origin != cmp.Or(parent.Origin, ClientOrigin) {
				return nil, v.items[i].at("origin").errorf("it must be that of its parent, because client and house money are kept apart")
			}
			if err := e.checkParentAndGroup(v.items[i], account, byID, role); err != nil {
				return nil, err
			}
		}
		return accounts, nil
	}
}

func (e *ETD) checkParentAndGroup(v value, a ETDAccount, byID map[string]ETDAccount, role string) error {
	parent, known := byID[a.Parent]
	grouping := slices.ContainsFunc(e.Groups, func(g MarginGroup) bool { return g.Parent == a.Parent })
	group := slices.IndexFunc(e.Groups, func(g MarginGroup) bool { return g.Parent == a.Parent && g.Name == a.Group })
	switch {
	case a.Parent != "" && (!known || parent.Parent != ""):
		return v.at("parent").errorf("%q is not an account, or has a parent itself", a.Parent)
	case a.Parent != "" && a.Mode != "":
		return v.at("mode").errorf("a child has its parent's mode")
	case (grouping || a.Group != "") && group < 0:
		return v.at("group").errorf("the account needs one of its parent's margin groups, and groups has no %q", a.Group)
	case grouping && (a.Netting != "" || !a.Multiplier.IsZero()):
		return v.errorf("an account in a margin group has the group's multiplier and netting")
	case grouping && role == ClientRole && e.Groups[group].Netting == "disclosed":
		return v.at("group").errorf("only a counterparty's group can be disclosed")
	}
	return nil
}
