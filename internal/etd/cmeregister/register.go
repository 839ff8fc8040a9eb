// Package cmeregister reads CME's end-of-day FIXML trade register of futures and options.
// docs/reference/sources/cme-register.md says which of its names are confirmed.
package cmeregister

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/producers"
)

const (
	tradeReport    = "TrdCaptRpt"
	positionReport = "PosRpt"
)

// Register is what a file says. Its products have the names that [etd.Product.RegisterName] gives.
type Register struct {
	Products  map[string]etd.Product
	Trades    []Trade
	Positions []Position
}

// Trade is one side of a trade.
type Trade struct {
	etd.Instruction
	Variation *decimal.Decimal // from its price to the settlement price; nil if not given
}

// Position is a position account's holding of a product at the end of the day. What is nil is not given.
type Position struct {
	Account, Product, Currency          string
	Price, Quantity, Variation, Premium *decimal.Decimal
	At                                  cdml.Source
}

type reader struct {
	fields
	Register
	reports map[string]report // by the trade's id
}

// report is where a trade was first reported.
type report struct {
	id    string
	index int
}

// Read reads a whole file. A damaged one is a [*producers.Fault].
func Read(file producers.File) (Register, error) {
	r := reader{fields: fields{file: file}, Register: Register{Products: map[string]etd.Product{}}, reports: map[string]report{}}
	err := eachMessage(file, func(message *element) error {
		if date := r.date(message, "BizDt"); date != file.Date && file.Date != 0 {
			r.refuse(message, "BizDt", "the file's name has %s: fetch the file of that day, or correct the name", file.Date)
		}
		if message.name == tradeReport {
			r.addTrade(message)
		} else {
			r.addPosition(message)
		}
		return r.err
	})
	if err != nil {
		return Register{}, err
	}
	return r.Register, nil
}

var verbs = map[string]etd.Verb{"": etd.Restate, "0": etd.Restate, "1": etd.Drop, "2": etd.Restate}

func (r *reader) addTrade(e *element) {
	product, side := r.product(e), r.only(e, "RptSide")
	t := Trade{Variation: r.amount(e, product.Currency, "TVAR")}
	t.At, t.Verb = r.file.At(e.line), verbs[e.get("TransTyp")]
	t.Terms = etd.Terms{Date: r.date(e, "TrdDt"), Quantity: r.lots(e, "LastQty"), Price: r.number(e, "LastPx"),
		Holding: etd.Holding{Client: r.party(side, customerAccount), Counterparty: r.party(side, positionAccount), Product: product.ID}}
	sideName := map[string]string{"1": "B", "2": "S"}[side.get("Side")]
	switch {
	case t.Verb == "":
		r.refuse(e, "TransTyp", "only a new trade (0), a cancellation (1) and a replacement (2) are read")
	case t.Quantity == 0:
		r.refuse(e, "LastQty", "a trade has at least one lot")
	case sideName == "":
		r.refuse(side, "Side", "it is 1 for a buy, or 2 for a sell")
	case sideName == "S":
		t.Quantity = -t.Quantity
	}
	// CME's id is unique only within an exchange, a trading firm and a trade date. Both sides of a trade may have it.
	t.ID = strings.Join([]string{product.Exchange, r.party(side, tradingFirm), t.Date.Time().Format("20060102"), r.text(e, "TrdID"), sideName}, "/")
	first, seen := r.reports[t.ID]
	t.IsFromRegister, t.ReportedOrigin = true, originOf(side)
	switch isCorrection := e.get("TransTyp") == "1" || e.get("TransTyp") == "2"; {
	case !seen:
		t.CorrectsEarlier = isCorrection
		r.reports[t.ID] = report{e.get("RptID"), len(r.Trades)}
		r.Trades = append(r.Trades, t)
	case isCorrection:
		t.CorrectsEarlier = r.Trades[first.index].CorrectsEarlier
		r.Trades[first.index] = t
	case first.id != e.get("RptID") || !t.Equal(r.Trades[first.index].Terms):
		r.refuse(e, "TrdID", "line %d has this trade too, in another report or with other values, so it could count once or twice", r.Trades[first.index].At.Line)
	}
}

func (r *reader) addPosition(e *element) {
	if session := e.get("SetSesID"); session != "" && session != "EOD" {
		return
	}
	product := r.product(e)
	p := Position{Account: r.party(e, positionAccount), Product: product.ID, Currency: product.Currency, At: r.file.At(e.line),
		Variation: cmp.Or(r.amount(e, product.Currency, "SMTM", "TVAR"), r.amount(e, product.Currency, "FMTM")), Premium: r.amount(e, product.Currency, "PREM")}
	const theoretical = "2"
	if e.get("SetPx") != "" && e.get("SetPxTyp") != theoretical {
		if price := r.number(e, "SetPx"); !price.IsZero() || product.Type != etd.Future {
			p.Price = &price
		}
	}
	for q := range e.all("Qty") {
		if q.get("Typ") == "FIN" {
			p.Quantity = new(decimal.NewFromInt(r.lots(q, "Long") - r.lots(q, "Short")))
		}
	}
	r.Positions = append(r.Positions, p)
}

// product reads a message's instrument, and adds it to the products.
func (r *reader) product(message *element) etd.Product {
	e := r.only(message, "Instrmt")
	p := etd.Product{CCP: "CME", Exchange: r.text(e, "Exch"), MarginCode: r.text(e, "ID"), Period: r.text(e, "MMY"), Type: etd.Future, InRegister: true,
		Expiry: r.date(e, "MatDt"), Multiplier: r.number(e, "Mult"), Currency: cmp.Or(message.get("SettlCcy"), message.get("Ccy"))}
	switch r.text(e, "SecTyp") {
	case "FUT":
	case "OOF", "OOP", "OOC", "OPT":
		p.Type, p.Strike = map[string]string{"0": etd.Put, "1": etd.Call}[e.get("PutCall")], r.number(e, "StrkPx")
		p.FuturesStyle, p.CashSettled = e.get("ValMeth") == "FUT", e.get("SettlMeth") == "C"
	default:
		r.refuse(e, "SecTyp", "only futures and options are read")
	}
	p.ID = p.RegisterName()
	switch earlier, seen := r.Products[p.ID]; {
	case p.Type == "":
		r.refuse(e, "PutCall", "it is 0 for a put, or 1 for a call")
	case len(p.Currency) != len("USD"):
		r.refuse(message, "SettlCcy", "not a currency")
	case !p.Multiplier.IsPositive():
		r.refuse(e, "Mult", "it must be above zero")
	case !slices.Contains([]string{"", "FUT", "EQTY"}, e.get("ValMeth")):
		r.refuse(e, "ValMeth", "only FUT and EQTY are booked")
	case seen && (!earlier.Multiplier.Equal(p.Multiplier) || earlier.Currency != p.Currency || earlier.Expiry != p.Expiry):
		r.refuse(e, "Mult", "an earlier message gives %s another multiplier, currency or maturity", p.ID)
	}
	r.Products[p.ID] = p
	return p
}
