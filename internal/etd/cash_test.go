package etd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

func movement(client, currency, amount string) Movement {
	return Movement{Posting: Posting{Entry: Entry{Holding: Holding{Client: client}, Currency: currency}, Amount: number(amount)}}
}

func TestCashAndSecuritiesOfAnUnknownAccountGoToTheErrorAccount(t *testing.T) {
	b := newBooks(t)
	b.rules.Accounts = family()
	b.next.Movements = []Movement{movement("P", "EUR", "5"), movement("X", "EUR", "-7"), movement("ERROR", "EUR", "1")}
	b.next.Deposits = []Deposit{{Client: "C"}, {Client: "Y"}}
	assert.Equal(t, "ERROR Cash Movements -6, P Cash Movements 5", b.book().balances())
	assert.Equal(t, "C, ERROR", describe(b.day.Deposits, func(d Deposit) string { return d.Client }))
	assert.Len(t, b.messages, 2)
}

func TestAMovementIsReversedWhereItWasBooked(t *testing.T) {
	b := newBooks(t)
	b.rules.Accounts = family()
	b.next.Movements = []Movement{movement("X", "EUR", "7")}
	b.book().book()
	b.rules.Accounts = append(family(), config.ETDAccount{ID: "X"})
	b.next.Reversals = []Movement{movement("A", "EUR", "7"), movement("X", "USD", "7"), movement("X", "EUR", "8"), movement("X", "EUR", "7"), movement("X", "EUR", "7")}
	assert.Equal(t, "A -7, X -7, X -8, ERROR -7, X -7", b.book().posted(CashMovement))
	assert.Equal(t, "a movement, reversed", slices.Collect(b.day.Postings())[0].Note)
	assert.Empty(t, b.day.Unallocated)
}

func TestHaircut(t *testing.T) {
	// 10.50 less 3% is 10.185.
	assert.Equal(t, "10.19", Deposit{Currency: "EUR", Value: number("10.50"), Haircut: number("3")}.Net().String())
}

func TestExchangeRates(t *testing.T) {
	day := Day{Rates: []Rate{{"USD", "EUR", number("0.8")}, {"EUR", "USD", number("1.2")}, {"GBP", "USD", number("1.5")}}}
	for pair, want := range map[[2]string]string{{"EUR", "USD"}: "1.2", {"USD", "EUR"}: "0.8", {"USD", "GBP"}: "0.6666666666666667", {"JPY", "JPY"}: "1"} {
		rate, known := day.Rate(pair[0], pair[1])
		assert.True(t, known)
		assert.Equal(t, want, rate.String())
	}
	for _, pair := range [][2]string{{"EUR", "GBP"}, {"GBP", "EUR"}} {
		_, known := day.Rate(pair[0], pair[1])
		assert.False(t, known)
	}
}

func TestADayKeepsTheSettingsOfItsAccounts(t *testing.T) {
	b := newBooks(t)
	b.rules.Accounts = append(family(), config.ETDAccount{ID: "IDLE"})
	b.rules.Accounts[0] = config.ETDAccount{ID: "P", Name: "The Fund", BaseCurrency: "USD", Mode: "ote"}
	b.next.Deposits = []Deposit{{Client: "C"}}
	day := b.book("1 A FUT 1 100").day
	assert.Equal(t, map[string]Account{
		"P": {Name: "The Fund", BaseCurrency: "USD", OTE: true},
		"A": {Parent: "P", BaseCurrency: "USD", OTE: true},
		"C": {},
	}, day.Accounts)
	assert.True(t, day.Within("A", "A"))
	assert.True(t, day.Within("A", "P"))
	assert.False(t, day.Within("C", "P"))
	assert.False(t, day.Within("C", ""))
}
