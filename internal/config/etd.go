package config

import (
	"path"
)

// ETD are the settings of the listed-derivatives books.
type ETD struct {
	ErrorAccount   string // "" for the usual name
	Clara          *bool  // whether Clara's files are a source; nil if that is not said
	Accounts       []ETDAccount
	Counterparties []ETDAccount
	Groups         []MarginGroup
	Offsetting     []Offsetting   // the first that fits a position counts
	Fees           []Fee          // of each role and type, the first that fits a trade counts
	Categories     []CategoryRule // the first that fits counts
	Expect         []string       // patterns of the files that a day needs before the daemon books it
	CheckFees      []string       // the roles for which every trade must have a fee
}

func (e *ETD) read(from *sources) func(value) error {
	return func(v value) error {
		return keys{
			optional("error_account", into(&e.ErrorAccount, readText)),
			optional("clara", into(&e.Clara, pointerTo(readBool))),
			optional("groups", into(&e.Groups, listOf(readMarginGroup))),
			optional("accounts", into(&e.Accounts, orSheet(from, new(ETDAccount).keys(ClientRole), e.readAccounts(ClientRole)))),
			optional("counterparties", into(&e.Counterparties, orSheet(from, new(ETDAccount).keys(CounterpartyRole), e.readAccounts(CounterpartyRole)))),
			optional("offsetting", into(&e.Offsetting, listOf(readOffsetting))),
			optional("fees", into(&e.Fees, listOf(readFee))),
			optional("categories", into(&e.Categories, listOf(readCategoryRule))),
			optional("expect", into(&e.Expect, listOf(readGlob))),
			optional("check_fees", into(&e.CheckFees, listOf(readRole))),
		}.read(v)
	}
}

// The two sides of a listed trade.
const (
	ClientRole       = "client"
	CounterpartyRole = "counterparty"
)

var readRole = oneOf(ClientRole, CounterpartyRole)

// Selection picks listed trades. An empty field picks all.
type Selection struct {
	CCP, Exchange         string
	Product               string // a pattern, with * and ?
	Account, Counterparty string // each also picks its children
}

func (s *Selection) keys() keys {
	return keys{
		optional("ccp", into(&s.CCP, readUpper)),
		optional("exchange", into(&s.Exchange, readUpper)),
		optional("product", into(&s.Product, parsed("a product, or a pattern such as FGB*", func(text string) (string, bool) {
			_, err := path.Match(text, "")
			return text, err == nil
		}))),
		optional("account", into(&s.Account, readText)),
		optional("counterparty", into(&s.Counterparty, readText)),
	}
}

// Offsetting says which buys close which sells.
type Offsetting struct {
	Selection
	Method string // fifo, lifo or none
	// Passes and Order make the dynamic comparator.
	Passes []string
	Order  []string // each after a minus if it is descending
}

// The passes of the dynamic comparator. A trade is new on its booking date, and open after it.
const (
	NewNew         = "new-new"
	NewOpen        = "new-open"
	OpenOpen       = "open-open"
	ClosingOpening = "closing-opening"
	ClosingOpen    = "closing-open"
)

func readOffsetting(v value) (o Offsetting, err error) {
	o.Method = "fifo"
	err = append(o.Selection.keys(),
		optional("method", into(&o.Method, oneOf("fifo", "lifo", "none"))),
		optional("passes", into(&o.Passes, listOf(oneOf(NewNew, NewOpen, OpenOpen, ClosingOpening, ClosingOpen)))),
		optional("order", into(&o.Order, listOf(oneOf("trade_date", "-trade_date", "price", "-price", "quantity", "-quantity", "trade_id", "-trade_id")))),
	).read(v)
	return o, err
}
