package controls

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// position is an account in one currency.
type position struct{ service, account, currency string }

// rollForward checks that each account starts the day at the NPV with which it ended the previous
// report. It compares sums, so it reads no trade, and trades that were compressed into one pass.
func rollForward(ctx context.Context, e *evidence) ([]Control, error) {
	today, err := e.today(ctx, cdml.TV)
	if err != nil {
		return nil, err
	}
	var raised []Control
	for _, s := range e.reporting {
		previous, err := e.previousReport(ctx, s)
		if err != nil {
			return nil, err
		}
		if previous.ID == 0 {
			continue
		}
		before, err := e.totals.Report(ctx, previous)
		if err != nil {
			return nil, err
		}
		raised = append(raised, changedSegregations(before.Of(s), today.Of(s), previous.Date)...)
		closing := sumByPosition(before.Of(s), func(v totals.Value) decimal.Decimal { return v.NPV })
		opening := sumByPosition(today.Of(s), func(v totals.Value) decimal.Decimal { return v.Reversal.Neg() })
		all := maps.Clone(closing)
		maps.Copy(all, opening)
		for p := range all {
			if !opening[p].Equal(closing[p]) {
				raised = append(raised, rollForwardControl(s, p, closing[p], opening[p], previous, e.latest(cdml.TV)))
			}
		}
	}
	return raised, nil
}

// changedSegregations finds the accounts whose cash was client money in the previous report and is the house's now, or the reverse.
func changedSegregations(before, after totals.Member, previous cdml.Date) (raised []Control) {
	segregations := map[position][]string{}
	for _, a := range before.Accounts {
		p := position{service: a.Service, account: a.ID}
		segregations[p] = append(segregations[p], a.Segregation)
	}
	for _, a := range after.Accounts {
		was := segregations[position{service: a.Service, account: a.ID}]
		if was != nil && !slices.Contains(was, a.Segregation) && a.ID != cdml.Suspense {
			raised = append(raised, Control{Sender: after.Sender, Name: RollForward, Account: a.ID, Earlier: previous, figures: fmt.Sprint(a.Service, was, a.Segregation),
				Text: fmt.Sprintf("Account %s had the segregation %s on %s, and has %s now. So its cash would go through another bank account. "+
					"Get a corrected file, or waive this if the change is meant.", a.ID, was[0], previous, a.Segregation)})
		}
	}
	return raised
}

func sumByPosition(m totals.Member, figure func(totals.Value) decimal.Decimal) map[position]decimal.Decimal {
	sums := map[position]decimal.Decimal{}
	for _, a := range m.Accounts {
		for _, v := range a.Values {
			p := position{a.Service, a.ID, v.Currency}
			sums[p] = sums[p].Add(figure(v))
		}
	}
	return sums
}

func rollForwardControl(s store.Sender, p position, closing, opening decimal.Decimal, previous, latest store.Version) Control {
	return Control{
		Sender: s, Name: RollForward, Account: p.account, Currency: p.currency, Difference: new(opening.Sub(closing)), Earlier: previous.Date,
		Text: fmt.Sprintf("Account %s ended %s with an NPV of %s, but this report starts it at %s. "+
			"A file may be cut short, restated or of another day. Get the right file for either date, or waive this if the CCP confirms it.",
			p.account, previous.Date, money(closing, p.currency), money(opening, p.currency)),
		figures: fmt.Sprint(p.service, " ", closing),
		trades: func(ctx context.Context, db *store.Reader) ([]Trade, error) {
			return rollForwardTrades(ctx, db, s, p, previous, latest)
		},
	}
}

// rollForwardTrades returns the trades of a position that do not start where they ended, the largest difference first.
func rollForwardTrades(ctx context.Context, db *store.Reader, s store.Sender, p position, previous, latest store.Version) ([]Trade, error) {
	trades := map[string]Trade{}
	inPosition := func(t *cdml.Trade) bool {
		return t.Account.ID == p.account && t.Account.Service == p.service && store.SenderOf(t.Account) == s
	}
	for _, version := range []store.Version{previous, latest} {
		for entry, err := range db.Reports.EntriesWhere(ctx, version.ID, inPosition) {
			if err != nil {
				return nil, err
			}
			t := entry.(*cdml.Trade)
			line := Trade{Account: p.account, ID: t.ID, Currency: p.currency, Before: trades[t.ID].Before, At: t.Sources[0]}
			switch {
			case version.ID == previous.ID:
				line.Before, line.Note = new(sumOfFlows(t, cdml.NPVAdjusted, p.currency)), "has left the report"
			case line.Before == nil:
				line.After, line.Note = new(sumOfFlows(t, cdml.NPVReversal, p.currency).Neg()), "is new, but has a previous NPV"
			default:
				line.After, line.Note = new(sumOfFlows(t, cdml.NPVReversal, p.currency).Neg()), "has another previous NPV"
			}
			trades[t.ID] = line
		}
	}
	maps.DeleteFunc(trades, func(_ string, t Trade) bool { return t.Difference().IsZero() })
	return slices.SortedFunc(maps.Values(trades), func(a, b Trade) int {
		return cmp.Or(b.Difference().Abs().Cmp(a.Difference().Abs()), cmp.Compare(a.ID, b.ID))
	}), nil
}

func sumOfFlows(t *cdml.Trade, kind, currency string) decimal.Decimal {
	var sum cdml.Amount
	for _, f := range t.Flows {
		if f.Type == kind && f.Currency == currency {
			sum = sum.Add(f.Amount)
		}
	}
	return sum.Decimal()
}
