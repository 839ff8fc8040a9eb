package etd

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// UnallocatedCash is a cash movement that went to the error account, because its file named an unknown account.
type UnallocatedCash struct {
	NamedClient string          `json:"given"`
	Account     string          `json:"account"` // the error account at the time
	Currency    string          `json:"currency"`
	Amount      decimal.Decimal `json:"amount"`
}

// Movement is cash that a client brings in or takes out. Its posting has only the client, currency, amount, note and source.
type Movement struct {
	Posting
	// HasCategory is set if the file gives the posting's category too.
	HasCategory bool
}

// cashier books the cash and the securities that clients bring in or take out.
type cashier struct {
	date     cdml.Date
	accounts accounts
	journal  *journal
	log      *messageLog
}

// postMovements reverses the movements that were removed from their files, and posts the new ones.
// It takes the unallocated cash up to the day before, and returns that up to the day.
func (c cashier) postMovements(unallocated []UnallocatedCash, reversals, movements []Movement) []UnallocatedCash {
	unallocated = slices.Clone(unallocated)
	for _, m := range reversals {
		// A movement is reversed in the account that it went to, even if the account that it named exists by now.
		i := slices.IndexFunc(unallocated, func(u UnallocatedCash) bool {
			return u.NamedClient == m.Client && u.Currency == m.Currency && u.Amount.Equal(m.Amount)
		})
		if i >= 0 {
			m.Client = unallocated[i].Account
			unallocated = slices.Delete(unallocated, i, i+1)
		}
		m.Amount = m.Amount.Neg()
		m.Note = cmp.Or(m.Note, "a movement") + ", reversed"
		c.post(m)
	}
	for _, m := range movements {
		account := c.accountFor(m.Client, m.At)
		if account != m.Client {
			unallocated = append(unallocated, UnallocatedCash{NamedClient: m.Client, Account: account, Currency: m.Currency, Amount: m.Amount})
			m.Client = account
		}
		c.post(m)
	}
	return unallocated
}

func (c cashier) post(movement Movement) {
	movement.Type, movement.Bucket, movement.Settles = CashMovement, CashMovements, c.date
	if movement.HasCategory {
		c.journal.postAsItIs(movement.Posting)
	} else {
		c.journal.post(movement.Posting)
	}
}

// allocateDeposits returns the deposits, with those of unknown accounts moved to the error account.
func (c cashier) allocateDeposits(deposits []Deposit) []Deposit {
	var allocated []Deposit
	for _, d := range deposits {
		d.Client = c.accountFor(d.Client, d.At)
		if !d.HasCategory {
			d.Category = c.journal.categories.of(Holding{Client: d.Client}, d.Currency)
		}
		allocated = append(allocated, d)
	}
	return allocated
}

// accountFor returns the account that takes a client's cash or securities, and warns if that is not the client's own.
func (c cashier) accountFor(client string, at cdml.Source) string {
	if c.accounts.clients.has(client) || client == c.accounts.errorAccount {
		return client
	}
	c.log.warnf(at, "%q is no account, so this goes to the account %s", client, c.accounts.errorAccount)
	return c.accounts.errorAccount
}
