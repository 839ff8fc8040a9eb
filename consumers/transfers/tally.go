package transfers

import (
	"cmp"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// tally is a transfer while it is summed.
type tally struct {
	settleDate        cdml.Date
	fees              []feeTally
	skipped           []payment
	trades, lastTrade int
}

type feeTally struct {
	kind          string
	settleDate    cdml.Date
	cash, notCash cdml.Amount
}

// add takes a flow with its place in its trade, which is usually that of its fee too.
func (t *tally) add(flow *cdml.Flow, place int, cash bool) {
	settleDate := cmp.Or(flow.SettleDate, t.settleDate)
	var fee *feeTally
	if place < len(t.fees) && t.fees[place].settleDate == settleDate && t.fees[place].kind == flow.Type {
		fee = &t.fees[place]
	} else {
		fee = t.fee(flow.Type, settleDate)
	}
	if cash {
		fee.cash = fee.cash.Add(flow.Amount)
	} else {
		fee.notCash = fee.notCash.Add(flow.Amount)
	}
}

// fee searches a list, which for a handful of fees is faster than a map.
func (t *tally) fee(kind string, settleDate cdml.Date) *feeTally {
	for i := range t.fees {
		if fee := &t.fees[i]; fee.settleDate == settleDate && fee.kind == kind {
			return fee
		}
	}
	t.fees = append(t.fees, feeTally{kind: kind, settleDate: settleDate})
	return &t.fees[len(t.fees)-1]
}

func (t *tally) transfer(group Group) Transfer {
	fees := make([]Fee, len(t.fees))
	for i, fee := range t.fees {
		fees[i] = Fee{fee.kind, fee.settleDate, fee.cash.Add(fee.notCash).Decimal(), fee.cash.Decimal()}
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
