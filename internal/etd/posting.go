package etd

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// The types of cash, besides fees. The last four are valuations.
const (
	RealizedPL     = "REALIZED_PL"
	Premium        = "PREMIUM"
	CashSettlement = "OPT_CASH_ADJ"
	Residual       = "AVERAGE_PRICE_RESIDUAL"
	CashMovement   = "CASH_MOVEMENT"

	NPV           = "NPV"
	OTE           = "OTE"
	DiscountedOTE = "DISC_FWD_OTE"
	NOV           = "NOV"
)

// ReversalSuffix ends the type of the posting that reverses a valuation on the next day.
const ReversalSuffix = "_REV"

// Bucket is a part of an account's balance.
type Bucket string

// The buckets.
const (
	Commissions      Bucket = "Commissions"
	Fees             Bucket = "Fees"
	FuturesPL        Bucket = "Futures PL"
	OptionPremium    Bucket = "Option Premium"
	OptionSettlement Bucket = "Option Cash Settlement"
	CashMovements    Bucket = "Cash Movements"
	VariationMargin  Bucket = "Variation Margin"
	OpenTradeEquity  Bucket = "OTE"
	DiscountedEquity Bucket = "Discounted OTE"
	NetOptionValue   Bucket = "NOV"
)

var buckets = map[string]Bucket{
	RealizedPL: FuturesPL, Residual: FuturesPL, Premium: OptionPremium, CashSettlement: OptionSettlement, CashMovement: CashMovements,
	NPV: VariationMargin, OTE: OpenTradeEquity, DiscountedOTE: DiscountedEquity, NOV: NetOptionValue,
}

// Entry is what postings are summed by.
type Entry struct {
	Holding
	Currency string `json:"currency"`
	Type     string `json:"type"`
	Bucket   Bucket `json:"bucket"`
	// PaidByFirm is set for a counterparty's fee. The firm pays it, so it is not part of the client's balance.
	PaidByFirm bool      `json:"firms,omitzero"`
	Category   Category  `json:"category,omitzero"`
	Settles    cdml.Date `json:"settles"`
}

func (e Entry) compare(other Entry) int {
	role := func(e Entry) int {
		if e.PaidByFirm {
			return 1
		}
		return 0
	}
	return cmp.Or(e.Holding.compare(other.Holding), cmp.Compare(e.Currency, other.Currency), cmp.Compare(e.Type, other.Type),
		cmp.Compare(e.Bucket, other.Bucket), cmp.Compare(role(e), role(other)), cmp.Compare(e.Category, other.Category), cmp.Compare(e.Settles, other.Settles))
}

// Posting is an amount that is credited, or debited if it is negative.
type Posting struct {
	Entry
	Amount decimal.Decimal `json:"amount"`
	Trade  string          `json:"trade,omitzero"`
	Note   string          `json:"note,omitzero"`
	At     cdml.Source     `json:"at,omitzero"`
}

// Charge is a trade's premium or one of its fees. Trades may share a list of charges, so it is never changed in place.
type Charge struct {
	Currency   string          `json:"currency"`
	Type       string          `json:"type"`
	Bucket     Bucket          `json:"bucket"`
	PaidByFirm bool            `json:"firms,omitzero"`
	Settles    cdml.Date       `json:"settles"`
	Amount     decimal.Decimal `json:"amount"`
}

func (p Posting) charge() Charge {
	return Charge{Currency: p.Currency, Type: p.Type, Bucket: p.Bucket, PaidByFirm: p.PaidByFirm, Settles: p.Settles, Amount: p.Amount}
}

func (c Charge) postingOf(t *Trade) Posting {
	entry := Entry{Holding: t.Holding, Currency: c.Currency, Type: c.Type, Bucket: c.Bucket, PaidByFirm: c.PaidByFirm, Settles: c.Settles, Category: t.Category}
	return Posting{Entry: entry, Amount: c.Amount, Trade: t.ID, At: t.At}
}

// newPosting returns a posting of one of the books' own types of cash, in that type's bucket.
func newPosting(h Holding, currency, cashType string, amount decimal.Decimal, settles cdml.Date) Posting {
	return Posting{Entry: Entry{Holding: h, Currency: currency, Type: cashType, Bucket: buckets[cashType], Settles: settles}, Amount: amount}
}

func (p Posting) isValuation() bool {
	return p.Type == NPV || p.Type == OTE || p.Type == DiscountedOTE || p.Type == NOV
}

// IsFee reports whether it is a fee or a commission.
func (e Entry) IsFee() bool { return e.Bucket == Fees || e.Bucket == Commissions }

// Sum adds up the postings for which groupBy returns the same entry. The sums are sorted, and those of zero are left out.
func Sum(postings []Posting, groupBy func(Entry) Entry) []Posting {
	return sumOf(slices.Values(postings), groupBy)
}

func sumOf(postings iter.Seq[Posting], groupBy func(Entry) Entry) (sums []Posting) {
	totals := map[Entry]*decimal.Decimal{}
	for p := range postings {
		entry := groupBy(p.Entry)
		if total := totals[entry]; total != nil {
			*total = total.Add(p.Amount)
		} else {
			totals[entry] = new(p.Amount)
		}
	}
	for _, entry := range slices.SortedFunc(maps.Keys(totals), Entry.compare) {
		if !totals[entry].IsZero() {
			sums = append(sums, Posting{Entry: entry, Amount: *totals[entry]})
		}
	}
	return sums
}

func where(postings iter.Seq[Posting], wanted func(Posting) bool) iter.Seq[Posting] {
	return func(yield func(Posting) bool) {
		postings(func(p Posting) bool { return !wanted(p) || yield(p) })
	}
}

func concat(streams ...iter.Seq[Posting]) iter.Seq[Posting] {
	return func(yield func(Posting) bool) {
		for _, stream := range streams {
			for p := range stream {
				if !yield(p) {
					return
				}
			}
		}
	}
}

// chargesOf streams the postings of some trades' premiums and fees.
func chargesOf(trades []*Trade) iter.Seq[Posting] {
	return func(yield func(Posting) bool) {
		for _, t := range trades {
			for _, charge := range t.Charges {
				if !charge.Amount.IsZero() && !yield(charge.postingOf(t)) {
					return
				}
			}
		}
	}
}
