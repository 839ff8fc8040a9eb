package booking

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Payment is the cash of an account that settles on one day. It is positive if the member receives it.
type Payment struct {
	PaymentKey
	Cash decimal.Decimal
}

// PaymentKey is what a payment is summed by.
type PaymentKey struct {
	Date                              cdml.Date // of the report
	CCP, Member, Account, Segregation string
	Currency                          string
	SettleDate                        cdml.Date
	// Adjustment is the id of the transfer, if it adjusts a closed date. It is
	// never netted with the cash that was paid before it.
	Adjustment int64
}

func (a PaymentKey) compare(b PaymentKey) int {
	return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.CCP, b.CCP), cmp.Compare(a.Member, b.Member), cmp.Compare(a.Account, b.Account),
		cmp.Compare(a.Segregation, b.Segregation), cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.SettleDate, b.SettleDate),
		cmp.Compare(a.Adjustment, b.Adjustment))
}

// Payments returns the cash of the transfers with a status, by each fee's own
// settle date, and only for settleDate unless that is zero. It leaves out what nets to nothing.
func Payments(ctx context.Context, db *store.Reader, filter store.Filter, status store.TransferStatus, settleDate cdml.Date) ([]Payment, error) {
	return store.Collect(StreamPayments(ctx, db, filter, status, settleDate))
}

// StreamPayments is [Payments], holding one date in memory at a time.
func StreamPayments(ctx context.Context, db *store.Reader, filter store.Filter, status store.TransferStatus, settleDate cdml.Date) iter.Seq2[Payment, error] {
	return func(yield func(Payment, error) bool) {
		var ofDate []Payment
		yieldDate := func() bool {
			for _, p := range netted(ofDate) {
				if !yield(p, nil) {
					return false
				}
			}
			ofDate = ofDate[:0]
			return true
		}
		for t, err := range db.Books.Transfers(ctx, store.TransferFilter{Filter: filter, Status: status, SettlingOn: settleDate}) {
			if err != nil {
				yield(Payment{}, err)
				return
			}
			if len(ofDate) > 0 && ofDate[0].Date != t.Date && !yieldDate() {
				return
			}
			for _, p := range PaymentsOf(t) {
				if settleDate == 0 || p.SettleDate == settleDate {
					ofDate = append(ofDate, p)
				}
			}
		}
		yieldDate()
	}
}

// netted sorts payments and adds up those with the same key, in place.
func netted(payments []Payment) []Payment {
	slices.SortFunc(payments, func(a, b Payment) int { return a.compare(b.PaymentKey) })
	sums := payments[:0]
	for _, p := range payments {
		if last := len(sums) - 1; last >= 0 && sums[last].PaymentKey == p.PaymentKey {
			sums[last].Cash = sums[last].Cash.Add(p.Cash)
		} else {
			sums = append(sums, p)
		}
	}
	return slices.DeleteFunc(sums, func(p Payment) bool { return p.Cash.IsZero() })
}

// PaymentsOf returns the cash of a transfer, by each fee's own settle date.
func PaymentsOf(t store.Transfer) (payments []Payment) {
	for _, fee := range t.Fees {
		if fee.Cash.IsZero() {
			continue
		}
		if i := slices.IndexFunc(payments, func(p Payment) bool { return p.SettleDate == fee.SettleDate }); i >= 0 {
			payments[i].Cash = payments[i].Cash.Add(fee.Cash)
			continue
		}
		key := PaymentKey{t.Date, t.Account.CCP, t.Account.Member, t.Account.ID, t.Account.Segregation, t.Currency, fee.SettleDate, 0}
		if t.Adjustment {
			key.Adjustment = t.ID
		}
		payments = append(payments, Payment{key, fee.Cash})
	}
	return payments
}

// CashLine is the payments of one CCP, member, segregation, currency and settle date. It never nets
// client money with the house's, one member with another, or an adjustment with what was paid before it.
type CashLine struct {
	PaymentKey   // with no account, and no id of an adjustment
	IsAdjustment bool
	Pay, Receive decimal.Decimal
}

// Net returns what the member receives in all, or pays if that is negative.
func (l CashLine) Net() decimal.Decimal { return l.Receive.Add(l.Pay) }

// CashLines sums payments for a summary, by currency and settle date.
func CashLines(payments []Payment) []CashLine {
	type lineKey struct {
		PaymentKey
		isAdjustment bool
	}
	places := map[lineKey]int{}
	var lines []CashLine
	for _, p := range payments {
		key := lineKey{p.PaymentKey, p.Adjustment != 0}
		key.Account, key.Adjustment = "", 0
		if _, seen := places[key]; !seen {
			places[key], lines = len(lines), append(lines, CashLine{PaymentKey: key.PaymentKey, IsAdjustment: key.isAdjustment})
		}
		if line := &lines[places[key]]; p.Cash.IsNegative() {
			line.Pay = line.Pay.Add(p.Cash)
		} else {
			line.Receive = line.Receive.Add(p.Cash)
		}
	}
	slices.SortStableFunc(lines, func(a, b CashLine) int {
		return cmp.Or(cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.SettleDate, b.SettleDate), a.compare(b.PaymentKey))
	})
	return lines
}
