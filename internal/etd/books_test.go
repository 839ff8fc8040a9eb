package etd

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
)

var (
	number = decimal.RequireFromString

	errUnreadable = errors.New("the file cannot be read")

	monday    = cdml.NewDate(2026, 3, 16)
	tuesday   = monday + 1
	wednesday = monday + 2
	thursday  = monday + 3
	friday    = monday + 4
)

// books books one day after another, and passes each day on as JSON, as the store does.
//
// Every product has a multiplier of 10, is in euros and is margined at 100 for each lot. The options have
// a strike of 100 and expire on Wednesday. Unless a test says otherwise, FUT and IX close at 100, and the options at 2.
type books struct {
	t        *testing.T
	date     cdml.Date // of the next day to book
	rules    config.ETD
	products map[string]Product
	prices   map[cdml.Date]map[string]Price
	// unreadable is a date whose prices give errUnreadable.
	unreadable cdml.Date
	// next has the actions, closings, cash and risk files of the next day.
	next Input

	day      *Day
	messages []string
	stored   []byte
	finished map[string][]byte
}

func newBooks(t *testing.T) *books {
	b := &books{t: t, date: monday, products: map[string]Product{}, prices: map[cdml.Date]map[string]Price{}, stored: []byte("{}"), finished: map[string][]byte{}}
	b.list(Product{ID: "FUT", Type: Future})
	b.list(Product{ID: "CALL", Type: Call, Underlying: "FUT", Expiry: wednesday})
	b.list(Product{ID: "PUT", Type: Put, Underlying: "FUT", Expiry: wednesday, FuturesStyle: true})
	b.list(Product{ID: "INDEX", Type: Call, Underlying: "IX", Expiry: wednesday, CashSettled: true})
	return b
}

func (b *books) list(p Product) {
	p.Exchange, p.CCP, p.Currency, p.Multiplier = "XEUR", "EUREX", "EUR", number("10")
	p.Strike, p.MarginMethod, p.StrategyRate = number("100"), Strategy, number("100")
	b.products[p.ID] = p
}

func (b *books) change(product string, edit func(*Product)) {
	p := b.products[product]
	edit(&p)
	b.products[product] = p
}

// quote sets closing prices of the next day, such as "FUT=101 CALL=3". "FUT=" takes a price away.
func (b *books) quote(prices string) {
	if b.prices[b.date] == nil {
		b.prices[b.date] = map[string]Price{}
		prices = "FUT=100 IX=100 CALL=2 PUT=2 INDEX=2 " + prices
	}
	for pair := range strings.FieldsSeq(prices) {
		name, value, _ := strings.Cut(pair, "=")
		if value == "" {
			delete(b.prices[b.date], name)
		} else {
			b.prices[b.date][name] = Price{Value: number(value)}
		}
	}
}

// row reads "ID CLIENT PRODUCT QUANTITY PRICE", and then any of: a verb, "covered", "closing", "at=COUNTERPARTY",
// and "traded=N", "file=N" or "corrects=N" for a date that is N days from the day. "edit" is for a row of a booked file.
func (b *books) row(text string) Instruction {
	f := strings.Fields(text)
	quantity, err := strconv.ParseInt(f[3], 10, 64)
	require.NoError(b.t, err)
	holding := Holding{Client: strings.TrimPrefix(f[1], "-"), Counterparty: "K", Product: f[2]}
	row := Instruction{ID: f[0], FileDate: b.date, At: cdml.Source{File: "trades of " + b.date.String()},
		Terms: Terms{Holding: holding, Date: b.date, Quantity: quantity, Price: number(f[4])}}
	for _, option := range f[5:] {
		name, value, _ := strings.Cut(option, "=")
		days, _ := strconv.Atoi(value)
		switch name {
		case "covered":
			row.Covered = true
		case "closing":
			row.Closing = true
		case "at":
			row.Counterparty = value
		case "traded":
			row.Date += cdml.Date(days)
		case "file":
			row.FileDate += cdml.Date(days)
		case "corrects":
			row.OriginalDate = b.date + cdml.Date(days)
		case "edit":
			row.FileDate = 0
		default:
			row.Verb = Verb(name)
		}
	}
	return row
}

// act adds an action to the next day.
func (b *books) act(a Action) {
	a.ID = fmt.Sprint(strings.ToUpper(a.Kind), len(b.next.Actions)+1)
	b.next.Actions = append(b.next.Actions, a)
}

// try books the next day. If that fails, the same date can be tried again.
func (b *books) try(rows ...string) error {
	b.quote("")
	in := b.next
	b.next = Input{}
	in.Date, in.Rules, in.Calendars, in.Products = b.date, b.rules, calendar.New(nil), maps.Clone(b.products)
	in.Prices = func(date cdml.Date) (map[string]Price, error) {
		if date == b.unreadable {
			return nil, errUnreadable
		}
		return b.prices[date], nil
	}
	in.FindFinished = b.findFinished
	in.PriceFiles = func(date cdml.Date) string { return fmt.Sprint(b.prices[date]) }
	for _, text := range rows {
		in.Instructions = append(in.Instructions, b.row(text))
	}
	var previous Day
	require.NoError(b.t, json.Unmarshal(b.stored, &previous))
	day, messages, err := Book(&previous, in)
	if err != nil {
		return err
	}

	b.day, b.messages = day, nil
	for _, m := range messages {
		b.messages = append(b.messages, string(m.Level)+": "+m.Text)
	}
	b.stored, err = json.Marshal(day)
	require.NoError(b.t, err)
	for _, id := range day.Finished() {
		b.finished[id], err = json.Marshal(b.trade(id))
		require.NoError(b.t, err)
	}
	b.date++
	return nil
}

func (b *books) findFinished(ids []string) (trades []*Trade, _ error) {
	for _, id := range ids {
		if stored := b.finished[id]; stored != nil {
			t := new(Trade)
			require.NoError(b.t, json.Unmarshal(stored, t))
			trades = append(trades, t)
		}
	}
	return trades, nil
}

func (b *books) book(rows ...string) *books {
	b.t.Helper()
	require.NoError(b.t, b.try(rows...))
	return b
}

func (b *books) trade(id string) *Trade {
	for _, t := range b.day.Trades {
		if t.ID == id {
			return t
		}
	}
	require.FailNow(b.t, "the day has no trade "+id)
	return nil
}

// describe joins one text for each of some rows.
func describe[T any](rows []T, text func(T) string) string {
	var texts []string
	for _, row := range rows {
		texts = append(texts, text(row))
	}
	return strings.Join(texts, ", ")
}

// open returns the open quantity of each trade.
func (b *books) open() string {
	return describe(b.day.Lots(), func(t *Trade) string { return fmt.Sprint(t.ID, " ", t.Open) })
}

func (b *books) positions() string {
	return describe(b.day.Lots(), func(t *Trade) string { return fmt.Sprint(t.Client, " ", t.Product, " ", t.Open, " at ", t.Price) })
}

// cash returns what reaches the clients' balances on the day, by type.
func (b *books) cash() string {
	sums := Sum(slices.Collect(b.day.Cash()), func(e Entry) Entry { return Entry{Type: e.Type} })
	return describe(sums, func(p Posting) string { return p.Type + " " + p.Amount.String() })
}

// posted returns each of the day's postings of a type, with its client.
func (b *books) posted(cashType string) string {
	var found []Posting
	for p := range b.day.Postings() {
		if p.Type == cashType {
			found = append(found, p)
		}
	}
	return describe(found, func(p Posting) string { return p.Client + " " + p.Amount.String() })
}

// closures returns the kind, trade, quantity and cash of each closure. An offset has both its trades, as "opening/closing".
func (b *books) closures() string {
	return describe(b.day.Closures, func(c *Closure) string {
		return fmt.Sprint(c.Kind, " ", strings.TrimSuffix(c.Trade+"/"+c.With, "/"), " ", c.Quantity, " ", c.Amount)
	})
}

func (b *books) confirmations() string {
	return describe(b.day.Confirmations, func(c Confirmation) string { return fmt.Sprint(c.Kind, " ", c.ID, " ", c.Client, " ", c.Quantity) })
}

func (b *books) said() string { return strings.Join(b.messages, "\n") }

// flatFee returns a client's fee with one rate for each lot.
func flatFee(feeType, rate string) config.Fee {
	return config.Fee{Type: feeType, Role: config.ClientRole, Tiers: []config.Tier{{Rate: number(rate)}}}
}

// firmFee returns a fee that the firm pays to a counterparty.
func firmFee(feeType, rate string) config.Fee {
	fee := flatFee(feeType, rate)
	fee.Role = config.CounterpartyRole
	return fee
}

// family is the parent P with its children A and B, and the separate account C.
func family() []config.ETDAccount {
	return []config.ETDAccount{{ID: "P"}, {ID: "A", Parent: "P"}, {ID: "B", Parent: "P"}, {ID: "C"}}
}
