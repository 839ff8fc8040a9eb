package totals

import (
	"context"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Counter takes the totals of a version from its entries.
type Counter struct {
	version    store.Version
	members    map[store.Sender]*Member
	accounts   interned.Lists[*accountSums] // by their ids
	order      []*accountSums
	duplicates duplicateFinder
	dated      []Payment
	// lastSources are those of the previous entry, which nearly always name the same files.
	lastSources []cdml.Source
	lastMember  *Member
}

type accountSums struct {
	account    cdml.Account
	member     *Member
	idSalt     uint64 // the same for all accounts of a member's service
	entries    int
	file       cdml.Source
	currencies interned.List
	values     []valueSums // by the places of the currencies
}

type valueSums struct {
	currency      string
	npv, reversal cdml.Amount
}

var seed = maphash.MakeSeed()

// NewCounter returns a counter for the entries of a version.
func NewCounter(v store.Version) *Counter {
	return &Counter{version: v, members: map[store.Sender]*Member{}}
}

// Count passes entries on, and counts each. Every entry of the version must pass exactly once.
func (c *Counter) Count(entries cdml.Entries) cdml.Entries {
	return func(yield func(cdml.Entry, error) bool) {
		for entry, err := range entries {
			switch e := entry.(type) {
			case *cdml.Trade:
				c.AddTrade(e)
			case *cdml.Margin:
				if slices.ContainsFunc(e.Measures, cdml.Measure.IsRequirement) {
					c.add(&e.Account, e.Sources)
				}
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}

func (c *Counter) add(account *cdml.Account, sources []cdml.Source) *accountSums {
	var sums *accountSums
	sameID := c.accounts.Of(account.ID)
	for _, known := range *sameID {
		if known.account == *account {
			sums = known
		}
	}
	if sums == nil {
		sender := store.SenderOf(*account)
		if c.members[sender] == nil {
			c.members[sender] = &Member{Sender: sender}
		}
		sums = &accountSums{account: *account, member: c.members[sender], idSalt: maphash.String(seed, sender.String()+" "+account.Service)}
		if len(sources) > 0 {
			sums.file = cdml.Source{File: sources[0].File, SHA256: sources[0].SHA256}
		}
		*sameID, c.order = append(*sameID, sums), append(c.order, sums)
	}
	m := sums.member
	sums.entries++
	m.Entries++
	if m == c.lastMember && areSameFiles(sources, c.lastSources) {
		return sums
	}
	c.lastMember, c.lastSources = m, append(c.lastSources[:0], sources...)
	for _, at := range sources {
		at.Line = 0
		if !slices.Contains(m.Files, at) {
			m.Files = append(m.Files, at)
		}
	}
	return sums
}

func areSameFiles(a, b []cdml.Source) bool {
	isSame := len(a) == len(b)
	for i := 0; isSame && i < len(a); i++ {
		isSame = interned.Equal(a[i].SHA256, b[i].SHA256) && interned.Equal(a[i].File, b[i].File)
	}
	return isSame
}

// AddTrade counts one trade.
func (c *Counter) AddTrade(t *cdml.Trade) {
	sums := c.add(&t.Account, t.Sources)
	m := sums.member
	c.duplicates.add(sums, t.ID)
	var adjusted *cdml.Amount
	var v *valueSums
	for i := range t.Flows {
		switch f := &t.Flows[i]; {
		case f.Type == cdml.NPVAdjusted:
			v = sums.in(f.Currency, v)
			v.npv, adjusted = v.npv.Add(f.Amount), &f.Amount
		case f.Type == cdml.NPVReversal:
			v = sums.in(f.Currency, v)
			v.reversal = v.reversal.Add(f.Amount)
		case f.SettleDate != 0:
			if payment, isDated := PaymentOf(t, f); isDated {
				c.dated = append(c.dated, payment)
			}
		}
	}
	if isAdjusted(t, adjusted) {
		m.Adjusted++
	}
}

// isAdjusted reports whether a trade has an NPV that is not the given flow.
func isAdjusted(t *cdml.Trade, flow *cdml.Amount) bool {
	for i := range t.Valuations {
		if v := &t.Valuations[i]; v.Type == cdml.NPV && (flow == nil || (v.Amount != *flow && !v.Amount.Equal(*flow))) {
			return true
		}
	}
	return false
}

// in returns the sums of a currency, which are often the last that it returned. Those may be nil.
func (a *accountSums) in(currency string, last *valueSums) *valueSums {
	if last != nil && interned.Equal(last.currency, currency) {
		return last
	}
	i := a.currencies.Index(currency)
	if i == len(a.values) {
		a.values = append(a.values, valueSums{currency: currency})
	}
	return &a.values[i]
}

// Absorb adds what another counter has counted. The two must have no sender in common.
func (c *Counter) Absorb(other *Counter) {
	other.duplicates.flush()
	maps.Copy(c.members, other.members)
	c.order, c.dated = append(c.order, other.order...), append(c.dated, other.dated...)
}

func (c *Counter) report() Report {
	c.duplicates.flush()
	var report Report
	for _, sender := range slices.SortedFunc(maps.Keys(c.members), store.Sender.Compare) {
		m := *c.members[sender]
		for _, sums := range c.order {
			if sums.member.Sender != sender {
				continue
			}
			account := Account{Service: sums.account.Service, ID: sums.account.ID, Segregation: sums.account.Segregation, Entries: sums.entries, File: slices.Index(m.Files, sums.file)}
			for _, v := range sums.values {
				account.Values = append(account.Values, Value{v.currency, v.npv.Decimal(), v.reversal.Decimal()})
			}
			m.Accounts = append(m.Accounts, account)
		}
		report.Members = append(report.Members, m)
	}
	return report
}

func (c *Counter) payments() Payments {
	slices.SortFunc(c.dated, Payment.compare)
	return c.dated
}

// Save stores the totals. Call it only after all entries have passed.
func (c *Counter) Save(ctx context.Context, tx *store.Tx) error {
	if err := cachedReport(c.version).Put(ctx, tx, c.report()); err != nil {
		return err
	}
	return cachedPayments(c.version).Put(ctx, tx, c.payments())
}
