package otc

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
)

var today = cdml.NewDate(2026, 3, 20)

func dec(text string) decimal.Decimal { return decimal.RequireFromString(text) }

// trades parses texts of the form "PORTFOLIO ID LOSS", which may go on with package=P, npv=X, age=DAYS or
// a DV01 such as USD=X. A trade loses LOSS in the first of two scenarios, and gains it in the second.
// The tests' measure is the worst loss, so a portfolio's IM is the size of the sum of its losses.
func trades(texts ...string) []Trade {
	var all []Trade
	for i, text := range texts {
		words := strings.Fields(text)
		loss := dec(words[2]).InexactFloat64()
		t := Trade{Portfolio: words[0], ID: words[1], PnL: Vector{-loss, loss}, DV01: map[string]float64{}, At: cdml.Source{File: "in.csv", Line: i + 2}}
		for _, word := range words[3:] {
			name, value, _ := strings.Cut(word, "=")
			switch name {
			case "package":
				t.Package = value
			case "npv":
				t.NPV = dec(value)
			case "age":
				t.Date = today - cdml.Date(dec(value).IntPart())
			default:
				t.DV01[name] = dec(value).InexactFloat64()
			}
		}
		all = append(all, t)
	}
	return all
}

// limit returns terms with a headroom limit and no collateral.
func limit(headroom string) Terms { return Terms{Limited: true, HeadroomLimit: dec(headroom)} }

// lodged returns the terms with collateral from a file.
func (t Terms) lodged(collateral string) Terms {
	t.Collateral, t.Source = dec(collateral), "file 1"
	return t
}

// family is a member M with the portfolios A and B.
var family = []config.Node{{ID: "M"}, {ID: "A", Parent: "M"}, {ID: "B", Parent: "M"}}

// fixture uses a book as its callers do: it decides on a fork, stores the decisions as JSON, and commits.
type fixture struct {
	*Book
	t       *testing.T
	config  config.OTC
	opening []Trade
	terms   map[string]Terms
	stored  [][]byte
}

// open returns a book in which the IM of A and of B may each reach 100.
func open(t *testing.T, rules config.OTC, opening ...string) *fixture {
	t.Helper()
	rules.Worst = 1
	if rules.MaxPackage == 0 {
		rules.MaxPackage = 1000
	}
	f := &fixture{t: t, config: rules, terms: map[string]Terms{"A": limit("100"), "B": limit("100")}}
	f.reopen(trades(opening...))
	return f
}

// reopen makes a new book from opening trades, and replays the stored decisions on it.
func (f *fixture) reopen(opening []Trade) {
	f.t.Helper()
	f.opening = opening
	f.Book = f.replayed()
}

func (f *fixture) replayed() *Book {
	f.t.Helper()
	book, err := NewBook(f.config, today, f.opening)
	require.NoError(f.t, err)
	book.SetTerms(f.terms)
	for _, text := range f.stored {
		var decision Decision
		require.NoError(f.t, json.Unmarshal(text, &decision))
		require.NoError(f.t, book.Apply(decision, 1))
	}
	return book
}

func (f *fixture) set(node string, terms Terms) {
	f.terms[node] = terms
	f.SetTerms(f.terms)
}

// describe returns a book's margins and trades.
func describe(t *testing.T, b *Book) string {
	positions := b.Positions("")
	for i := range positions {
		positions[i].IM = decimal.Zero // A replayed book cannot work it out until it holds a cleared trade.
	}
	text, err := json.Marshal([]any{b.Margins(), positions, b.Suspended()})
	require.NoError(t, err)
	return string(text)
}

// decide also requires that the book does not change before the commit, and that a replay gives the same book.
func (f *fixture) decide(o Order) ([]Decision, []Answer) {
	f.t.Helper()
	before := describe(f.t, f.Book)
	fork := f.Fork()
	decisions, answers, err := fork.Decide(o)
	require.NoError(f.t, err)
	require.Equal(f.t, before, describe(f.t, f.Book))
	if o.WhatIf {
		return decisions, answers
	}
	fork.Commit()
	for _, decision := range decisions {
		text, err := json.Marshal(decision)
		require.NoError(f.t, err)
		f.stored = append(f.stored, text)
	}
	require.Equal(f.t, describe(f.t, f.Book), describe(f.t, f.replayed()))
	return decisions, answers
}

// order returns the answers, each as "ID VERDICT STATUS IM".
func (f *fixture) order(o Order) string {
	f.t.Helper()
	_, answers := f.decide(o)
	return join(answers, func(a Answer) string {
		text := fmt.Sprintln(a.TradeID, a.Status, a.State, a.IM)
		if a.Repeated {
			text += " again"
		}
		return strings.Join(strings.Fields(text), " ")
	})
}

func (f *fixture) send(texts ...string) string {
	f.t.Helper()
	return f.order(newTrades(texts...))
}

func (f *fixture) act(action Action, ids ...string) string {
	f.t.Helper()
	return f.order(Order{Action: action, IDs: ids})
}

func newTrades(texts ...string) Order { return Order{Action: New, Trades: trades(texts...)} }

// reason returns the reason of an order's last answer.
func (f *fixture) reason(o Order) string {
	f.t.Helper()
	_, answers := f.decide(o)
	return answers[len(answers)-1].Reason
}

// refusal returns the error of an order.
func (f *fixture) refusal(o Order) error {
	_, _, err := f.Fork().Decide(o)
	return err
}

func (f *fixture) column(value func(NodeMargin) decimal.Decimal) string {
	return join(f.Margins(), func(m NodeMargin) string { return m.Node + " " + value(m).String() })
}

func (f *fixture) im() string { return f.column(func(m NodeMargin) decimal.Decimal { return m.IM }) }
func (f *fixture) owed() string {
	return f.column(func(m NodeMargin) decimal.Decimal { return m.Owed })
}
func (f *fixture) collateral() string {
	return f.column(func(m NodeMargin) decimal.Decimal { return m.Collateral })
}

func (f *fixture) statuses() string {
	return join(f.Positions(""), func(p Position) string { return p.ID + " " + string(p.Status) })
}

func (f *fixture) states() string {
	return join(f.Margins(), func(m NodeMargin) string {
		return m.Node + " " + m.State(dec("80")) + " " + strconv.Itoa(m.Exposure.Trades)
	})
}

func join[T any](items []T, text func(T) string) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, ", ")
}
