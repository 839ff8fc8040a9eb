package transfers

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

var zero = cdml.Amount{}.Decimal()

// usualFees is the most fees that a transfer usually has.
const usualFees = 8

// tally is a transfer while it is summed.
type tally struct {
	settleDate        cdml.Date
	fees              []feeTally
	skipped           []payment
	trades, lastTrade int
}

// feeTally is the cash of a fee, or the rest of it. It is small, since a large report keeps thousands of them in the processor's cache.
type feeTally struct {
	kind       string
	settleDate cdml.Date
	isCash     bool
	sum        cdml.Amount
}

func (f *feeTally) is(kind string, settleDate cdml.Date, isCash bool) bool {
	return f.settleDate == settleDate && f.isCash == isCash && interned.Equal(f.kind, kind)
}

// add takes a flow with its place in its trade, which is usually that of its fee too.
func (t *tally) add(flow *cdml.Flow, place int, isCash bool) {
	settleDate := flow.SettleDate
	if settleDate == 0 {
		settleDate = t.settleDate
	}
	if place >= len(t.fees) || !t.fees[place].is(flow.Type, settleDate, isCash) {
		place = t.placeOf(flow.Type, settleDate, isCash)
	}
	if flow.Amount != (cdml.Amount{}) {
		fee := &t.fees[place]
		fee.sum = fee.sum.Add(flow.Amount)
	}
}

// placeOf searches a list, which for a handful of fees is faster than a map.
func (t *tally) placeOf(kind string, settleDate cdml.Date, isCash bool) int {
	for i := range t.fees {
		if t.fees[i].is(kind, settleDate, isCash) {
			return i
		}
	}
	t.fees = append(t.fees, feeTally{kind: kind, settleDate: settleDate, isCash: isCash})
	return len(t.fees) - 1
}

func (t *tally) transfer(group Group) Transfer {
	fees := make([]Fee, 0, len(t.fees))
	for _, part := range t.fees {
		fee := Fee{part.kind, part.settleDate, zero, zero}
		if part.sum.Sign() != 0 {
			fee.Amount = part.sum.Decimal()
		}
		if part.isCash {
			fee.Cash = fee.Amount
		}
		if i := slices.IndexFunc(fees, func(f Fee) bool { return f.SettleDate == fee.SettleDate && f.Type == fee.Type }); i >= 0 {
			fees[i].Amount, fees[i].Cash = fees[i].Amount.Add(fee.Amount), fees[i].Cash.Add(fee.Cash)
		} else {
			fees = append(fees, fee)
		}
	}
	slices.SortFunc(fees, compareFees)
	return Transfer{Group: group, SettleDate: t.settleDate, Fees: fees, Trades: t.trades, Skipped: setOf(t.skipped)}
}

// Share returns the part of the transfer that comes from one trade of the
// report that it was built from. It has no fees if the trade has no part in it.
func (t Transfer) Share(trade *cdml.Trade) Transfer {
	if trade.Account != t.Account {
		return Transfer{Group: t.Group}
	}
	share, hasVariation := tally{settleDate: t.SettleDate, trades: 1}, hasVariationFlow(trade, t.Currency)
	for i := range trade.Flows {
		flow := &trade.Flows[i]
		if flow.Currency != t.Currency {
			continue
		}
		if isDated(flow) {
			if skipped, _ := t.Skipped.find(paymentOf(trade, flow)); skipped {
				continue
			}
		}
		share.add(flow, i, settles(flow, hasVariation))
	}
	return share.transfer(t.Group)
}
