package etd

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Holding names a position: one client's lots of one product in one counterparty account.
// Only trades of one holding offset each other.
type Holding struct {
	Client       string `json:"client,omitzero"`
	Counterparty string `json:"counterparty,omitzero"`
	Product      string `json:"product,omitzero"`
}

func (h Holding) compare(other Holding) int {
	return cmp.Or(compareIDs(h.Client, other.Client), compareIDs(h.Counterparty, other.Counterparty), cmp.Compare(h.Product, other.Product))
}

// compareIDs puts T9 before T10.
func compareIDs(a, b string) int {
	if a == b {
		return 0
	}
	stem := func(id string) string { return strings.TrimRight(id, "0123456789") }
	return cmp.Or(cmp.Compare(stem(a), stem(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// MaxLots bounds a quantity, which keeps every sum of quantities far within 64 bits.
const MaxLots = 1_000_000_000

// Terms are what was traded.
type Terms struct {
	Holding
	Date     cdml.Date       `json:"date"`
	Quantity int64           `json:"quantity"`
	Price    decimal.Decimal `json:"price"`
	Covered  bool            `json:"covered,omitzero"`
	Closing  bool            `json:"closing,omitzero"`
}

// Equal reports whether two terms are the same. Prices are compared by value, so 1.50 equals 1.5.
func (t Terms) Equal(other Terms) bool {
	samePrice := t.Price.Equal(other.Price)
	t.Price = other.Price
	return samePrice && t == other
}

// Trade is a trade with all that has happened to it.
type Trade struct {
	ID string `json:"id"`
	Terms
	At       cdml.Source `json:"at"`
	Sequence int64       `json:"sequence"` // in the order of first booking
	Booked   cdml.Date   `json:"booked"`
	Open     int64       `json:"open"`
	// NamedClient is the account that the file named, if the trade went to the error account.
	NamedClient string `json:"given,omitzero"`
	// Origin is the action or the event that made the trade; "" if a file did.
	Origin     string     `json:"origin,omitzero"`
	ReplacedBy string     `json:"replaced_by,omitzero"` // the id of a merge or a split
	Canceled   bool       `json:"canceled,omitzero"`
	Category   Category   `json:"category,omitzero"`  // of its charges
	Corrected  cdml.Date  `json:"corrected,omitzero"` // when it was last amended or cancelled
	Charges    []Charge   `json:"charges,omitzero"`   // its premium and fees, which a cancellation reverses
	Closures   []*Closure `json:"closures,omitzero"`
}

// isLive reports whether the trade is neither cancelled nor replaced by a merge or a split.
func (t *Trade) isLive() bool { return !t.Canceled && t.ReplacedBy == "" }

func (t *Trade) isOpen() bool { return t.Open != 0 }

// compareBooking puts trades in the order of their first booking.
func compareBooking(x, y *Trade) int {
	if x.Sequence != y.Sequence {
		return cmp.Compare(x.Sequence, y.Sequence)
	}
	// A merged trade has the sequence of its first fill, so the id decides between the two.
	return cmp.Compare(x.ID, y.ID)
}

// openTrades returns, in a new slice, those of some trades that have open lots.
func openTrades(trades []*Trade) []*Trade {
	return slices.DeleteFunc(slices.Clone(trades), func(t *Trade) bool { return !t.isOpen() })
}

// sameSide reports whether two quantities, which are not zero, are both buys or both sells.
func sameSide(x, y int64) bool { return (x > 0) == (y > 0) }

func abs(quantity int64) int64 { return max(quantity, -quantity) }

// The ways in which lots are closed.
const (
	Offset     = "offset"
	Exercise   = "exercise"
	Assignment = "assignment"
	Expiry     = "expiry"
	Delivery   = "delivery"
	OddLot     = "odd lot"
	Cascade    = "cascade"
)

// Closure is the closing of some of a trade's lots.
type Closure struct {
	Kind string `json:"kind"`
	Holding
	Date       cdml.Date       `json:"date"`
	Trade      string          `json:"trade"`
	With       string          `json:"with,omitzero"` // the other trade of an offset
	Quantity   int64           `json:"quantity"`      // with the sign of Trade
	Price      decimal.Decimal `json:"price"`
	ClosePrice decimal.Decimal `json:"close_price"`
	Amount     decimal.Decimal `json:"amount"` // the cash that it gave
	// Undone is set on the reversal of an earlier day's offset.
	Undone bool `json:"undone,omitzero"`
}
