// Package fpml reads the FpML 5 messages of clearing, with their swaps, and writes the answer to a request for consent.
package fpml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Event is what a message says about its trades.
type Event string

// The events.
const (
	// NoEvent is a document that only describes trades.
	NoEvent          Event = ""
	ConsentRequested Event = "requestConsent"
	Cleared          Event = "cleared"
	Refused          Event = "clearingRefused"
	Terminated       Event = "terminated"
	Decleared        Event = "decleared"
)

// Message is an FpML message, or a document of trades.
type Message struct {
	Event Event
	Header
	At     cdml.Source
	Trades []Trade
	// Unsupported says what a message asks for or reports, if that is none of the events for whole trades.
	Unsupported string
}

// Trade is a trade that a message names. It may have only its id.
type Trade struct {
	swap.Trade
	HasTerms bool
	// Account is our account, if the message gives it. Without it, the portfolio of a trade with terms is our party's id.
	Account string
}

// Header identifies a message.
type Header struct {
	ID, SentBy, SendTo, Correlation Code
	CreatedOn                       cdml.Date
}

// Code is an id, with the scheme that says which kind of id it is.
type Code struct{ Value, Scheme string }

func codeOf(e *element) Code {
	if e == nil {
		return Code{}
	}
	return Code{e.text, e.scheme}
}

// Read reads one document.
func Read(file producers.File) (*Message, error) {
	root, byID, err := parse(file)
	if err != nil {
		return nil, err
	}
	// CME puts a message inside an element of its own.
	if root.name == "FpML" && len(root.children) > 0 && root.children[0].at("header") != nil {
		if len(root.children) > 1 {
			return nil, diag.Errorf(file.At(root.children[1].line), "a file may have only one message")
		}
		root = root.children[0]
	}
	d := &document{file: file, root: root, byID: byID}
	m := &Message{At: file.At(root.line), Event: d.event()}
	if m.Event != NoEvent {
		m.Header = d.header()
	}
	m.Trades, m.Unsupported = d.trades(), d.unsupported(m.Event)
	if len(m.Trades) == 0 && m.Unsupported == "" && (m.Event == NoEvent || m.Event == ConsentRequested || m.Correlation.Value == "") {
		d.fail(root, "it is not an FpML document with a trade")
	}
	if d.err != nil {
		return nil, d.err
	}
	return m, nil
}

func (d *document) event() Event {
	switch d.root.name {
	case "requestConsent":
		return ConsentRequested
	case "clearingRefused":
		return Refused
	case "clearingConfirmed":
	default:
		return NoEvent
	}
	switch status := d.root.textAt("trade/tradeHeader/status"); {
	case d.root.at("deClear") != nil:
		return Decleared
	case d.root.at("termination") != nil, d.root.at("terminatingEvent") != nil, status == "TERMINATED":
		return Terminated
	case status == "REJECTED":
		return Refused
	}
	return Cleared
}

func (d *document) unsupported(event Event) string {
	for _, name := range []string{"amendment", "increase", "novation", "optionExercise", "optionExpiry", "change"} {
		if d.root.at(name) != nil {
			return "the event " + name
		}
	}
	termination := d.root.at("termination")
	switch status := d.root.textAt("trade/tradeHeader/status"); {
	case event == ConsentRequested && (termination != nil || d.root.at("deClear") != nil):
		return "the end of a trade"
	case termination.at("outstandingNotionalAmount") != nil && !d.number(termination, "outstandingNotionalAmount/amount").IsZero():
		return "a partial termination"
	case termination.at("changeInNotionalAmount") != nil && termination.at("outstandingNotionalAmount") == nil,
		slices.ContainsFunc(d.root.find("terminatingEvent"), func(e *element) bool {
			return strings.Contains(strings.ToUpper(e.text), "PARTIAL") && status != "TERMINATED"
		}):
		return "a termination that may be partial"
	case event == Cleared && status != "" && status != "CLEARED":
		return "the status " + status
	}
	return ""
}

func (d *document) header() Header {
	const longestID = 255 // An answer repeats the ids, and the schema allows no more.
	header := d.required(d.root, "header")
	d.text(header, "messageId")
	d.text(header, "sentBy")
	ids := []*element{header.at("messageId"), header.at("sentBy"), header.at("sendTo"), d.root.at("correlationId")}
	for _, e := range ids {
		if e != nil && len(e.text) > longestID {
			d.fail(e, "it is longer than %d characters", longestID)
		}
	}
	return Header{ID: codeOf(ids[0]), SentBy: codeOf(ids[1]), SendTo: codeOf(ids[2]), Correlation: codeOf(ids[3]), CreatedOn: d.date(header, "creationTimestamp")}
}

func (d *document) trades() (trades []Trade) {
	within := []*element{d.root}
	// A confirmation may repeat the trade as it was submitted, before the two that clearing made of it.
	if cleared := d.root.at("clearing").all("cleared"); cleared != nil {
		within = cleared
	}
	for _, parent := range within {
		for _, e := range parent.find("trade", "originalTrade", "tradeReferenceInformation", "tradeIdentifier", "tradeReference") {
			if e.at("tradeHeader") != nil {
				trades = append(trades, d.trade(e))
			} else {
				trades = append(trades, d.reference(e))
			}
		}
	}
	return d.withoutOtherMembers(trades, within)
}

// reference reads a trade of which the message gives no terms.
func (d *document) reference(e *element) Trade {
	t := Trade{Trade: swap.Trade{ID: d.tradeID(cmp.Or(e.at("tradeHeader"), e)), At: d.file.At(e.line), Unpriced: "the message does not give its terms"}}
	if accounts := d.root.all("account"); len(accounts) == 1 {
		t.Account = d.text(accounts[0], "accountId")
	}
	return t
}

// withoutOtherMembers leaves out the other side of a cleared deal, if the message has both and says which is ours.
func (d *document) withoutOtherMembers(trades []Trade, cleared []*element) []Trade {
	if len(cleared) < 2 || len(cleared) != len(trades) {
		return trades
	}
	var ours []Trade
	for i, side := range cleared {
		if slices.ContainsFunc(d.parties(side), func(party *element) bool { return d.isAddressee(side.at("trade"), party) }) {
			ours = append(ours, trades[i])
		}
	}
	if ours == nil {
		for i := range trades {
			trades[i].HasTerms = false
			trades[i].CannotPrice("the message does not say which side is ours")
		}
		return trades
	}
	return ours
}

// LiveTrades returns the trades as those of a file of swaps. It refuses a message that ends them, or that lacks their terms.
func (m *Message) LiveTrades() ([]swap.Trade, error) {
	if m.Event == Refused || m.Event == Terminated || m.Event == Decleared || m.Unsupported != "" {
		return nil, diag.Errorf(m.At, "the message reports %s, so it has no live trade", cmp.Or(m.Unsupported, "a trade that is refused or has ended"))
	}
	var trades []swap.Trade
	for _, t := range m.Trades {
		if !t.HasTerms {
			return nil, diag.Errorf(t.At, "trade %s: %s", t.ID, t.Unpriced)
		}
		trades = append(trades, t.Trade)
	}
	return trades, nil
}
