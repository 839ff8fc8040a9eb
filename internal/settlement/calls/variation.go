package calls

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/currency"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// KeysOf returns the calls that an account's cash is part of: that facing the CCP, and its mirror facing the client.
// The house has no client side, so nothing is called under the second key of a house account.
func KeysOf(p booking.PaymentKey) (ccp, client store.CallKey) {
	ccp = store.CallKey{Date: p.Date, Sender: store.NewSender(p.CCP, p.Member), Side: exposures.CCPFacing, Kind: store.VM,
		Segregation: p.Segregation, Currency: p.Currency, DueDate: p.SettleDate, Adjustment: p.Adjustment != 0}
	client = ccp
	client.Side, client.Account = exposures.ClientFacing, p.Account
	return ccp, client
}

// variationCalls nets the verified cash of a date. Each call is rounded once, after the netting.
func variationCalls(ctx context.Context, db *store.Reader, date cdml.Date, closings store.Closings) ([]Call, error) {
	payments, err := booking.Payments(ctx, db, store.Filter{Period: store.On(date)}, store.Verified, 0)
	if err != nil {
		return nil, err
	}
	type sum struct{ all, byHand decimal.Decimal }
	sums := make(map[store.CallKey]sum, len(payments))
	for _, p := range payments {
		add := func(key store.CallKey, cash decimal.Decimal) {
			s := sums[key]
			s.all = s.all.Add(cash)
			if closing := closings.Of(key.Sender); closing.IsByHand() && p.Adjustment <= closing.LastTransfer {
				s.byHand = s.byHand.Add(cash)
			}
			sums[key] = s
		}
		ccp, client := KeysOf(p.PaymentKey)
		add(ccp, p.Cash)
		if p.Segregation != cdml.House {
			add(client, p.Cash.Neg())
		}
	}
	all := make([]Call, 0, len(sums))
	for key, s := range sums {
		call := Call{CallKey: key, Party: cmp.Or(key.Account, key.CCP), SettleDate: key.DueDate,
			Amount: new(currency.Round(s.all, key.Currency)), PaidByHand: currency.Round(s.byHand, key.Currency)}
		if key.Adjustment {
			call.Reason = "adjustment"
		}
		all = append(all, call)
	}
	return all, nil
}
