package controls

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// duplicateTrades finds the trade ids that are in two accounts of a member.
func duplicateTrades(ctx context.Context, e *evidence) ([]Control, error) {
	today, err := e.today(ctx, cdml.TV)
	if err != nil {
		return nil, err
	}
	var raised []Control
	for _, m := range today.Members {
		if m.DuplicateCount == 0 {
			continue
		}
		first, latest := m.Duplicates[0], e.latest(cdml.TV)
		text := fmt.Sprintf("Trade %s is in account %s and in another account too, so its cash is booked twice.", first.ID, first.Account)
		if m.DuplicateCount > 1 {
			text += fmt.Sprintf(" In all, %d trades repeat an id.", m.DuplicateCount)
		}
		raised = append(raised, Control{Sender: m.Sender, Name: Duplicate, Account: first.Account, figures: fmt.Sprint(m.Duplicates, m.DuplicateCount),
			Text: text + " Withdraw the file that is wrong, or waive this if the CCP confirms both.",
			trades: func(ctx context.Context, db *store.Reader) ([]Trade, error) {
				return tradesInTwoAccounts(ctx, db, m.Sender, latest)
			}})
	}
	return raised, nil
}

func tradesInTwoAccounts(ctx context.Context, db *store.Reader, s store.Sender, version store.Version) ([]Trade, error) {
	type tradeID struct{ service, id string }
	counts := map[tradeID]int{}
	for entry, err := range db.Reports.EntriesOf(ctx, version.ID, s.Covers) {
		if err != nil {
			return nil, err
		}
		counts[tradeID{entry.Key().Service, entry.Key().Trade}]++
	}
	var trades []Trade
	isTwice := func(t *cdml.Trade) bool {
		return counts[tradeID{t.Account.Service, t.ID}] > 1 && store.SenderOf(t.Account) == s
	}
	for entry, err := range db.Reports.EntriesWhere(ctx, version.ID, isTwice) {
		if err != nil {
			return nil, err
		}
		trades = append(trades, cashOf(entry.(*cdml.Trade), "is in another account too")...)
	}
	slices.SortStableFunc(trades, func(a, b Trade) int { return cmp.Compare(a.ID, b.ID) })
	return trades, nil
}

// cashOf returns a line for each currency in which a trade has a flow, or one line with no figure.
func cashOf(t *cdml.Trade, note string) []Trade {
	line := Trade{Account: t.Account.ID, ID: t.ID, At: t.Sources[0], Note: note}
	var lines []Trade
	for _, f := range t.Flows {
		if !slices.ContainsFunc(lines, func(l Trade) bool { return l.Currency == f.Currency }) {
			line.Currency, line.After = f.Currency, new(transfers.Cash(t, f.Currency).Decimal())
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return []Trade{line}
	}
	return lines
}

// earlierPayment is where a dated payment was reported before, under another settle date or with another amount.
type earlierPayment struct{ reportDate, settleDate cdml.Date }

// note says how a payment differs from the earlier one.
func (p earlierPayment) note(f cdml.Flow) string {
	if p.settleDate == f.SettleDate {
		return fmt.Sprintf("has a %s that settles on %s, which is not booked, since the report of %s had it with another amount", f.Type, f.SettleDate, p.reportDate)
	}
	return fmt.Sprintf("has a %s that settles on %s, and the report of %s had the same to settle on %s", f.Type, f.SettleDate, p.reportDate, p.settleDate)
}

// duplicatePayments finds the dated payments that a recent report had under another settle date, or with another amount.
// One that comes again unchanged is not booked again, and so is no trouble.
func duplicatePayments(ctx context.Context, e *evidence) ([]Control, error) {
	latest := e.latest(cdml.TV)
	if latest.ID == 0 {
		return nil, nil
	}
	today, err := e.totals.Payments(ctx, latest)
	if err != nil || len(today) == 0 {
		return nil, err
	}
	repeats, err := findRepeats(ctx, e, today)
	if err != nil || len(repeats) == 0 {
		return nil, err
	}
	type group struct {
		sender            store.Sender
		account, currency string
	}
	lines := map[group][]Trade{}
	for entry, err := range e.db.Reports.Entries(ctx, latest.ID) {
		if err != nil {
			return nil, err
		}
		t := entry.(*cdml.Trade)
		for _, f := range t.Flows {
			payment, _ := totals.PaymentOf(t, &f)
			earlier, isRepeat := repeats[payment]
			if s := store.SenderOf(t.Account); isRepeat && len(e.businessDays(s, earlier.reportDate, e.date)) <= recentDays {
				key := group{s, t.Account.ID, f.Currency}
				lines[key] = append(lines[key], Trade{Account: t.Account.ID, ID: t.ID, Currency: f.Currency, After: new(f.Amount.Decimal()), At: t.Sources[len(t.Sources)-1],
					Note: earlier.note(f)})
			}
		}
	}
	var raised []Control
	for key, trades := range lines {
		raised = append(raised, repeatedPaymentsControl(key.sender, trades))
	}
	return raised, nil
}

func findRepeats(ctx context.Context, e *evidence, today totals.Payments) (map[totals.Payment]earlierPayment, error) {
	var dates []cdml.Date
	for _, d := range e.deliveries {
		if d.Trades && d.Date < e.date && !slices.Contains(dates, d.Date) && len(e.businessDays(d.Sender, d.Date, e.date)) <= recentDays {
			dates = append(dates, d.Date)
		}
	}
	repeats, known := map[totals.Payment]earlierPayment{}, map[totals.Payment]bool{}
	for _, date := range dates {
		version, err := e.db.Reports.LatestVersion(ctx, store.Cycle{Date: date}, cdml.TV)
		if err != nil {
			return nil, err
		}
		earlier, err := e.totals.Payments(ctx, version)
		if err != nil {
			return nil, err
		}
		for _, payment := range today {
			for _, like := range earlier.Like(payment) {
				if like == payment {
					known[payment] = true
				} else if like.Amount == payment.Amount || like.SettleDate == payment.SettleDate {
					repeats[payment] = earlierPayment{date, like.SettleDate}
				}
			}
		}
	}
	maps.DeleteFunc(repeats, func(p totals.Payment, _ earlierPayment) bool { return known[p] })
	return repeats, nil
}

func repeatedPaymentsControl(s store.Sender, trades []Trade) Control {
	slices.SortStableFunc(trades, func(a, b Trade) int { return cmp.Compare(a.ID, b.ID) })
	first := trades[0]
	var sum decimal.Decimal
	var figures []string
	for _, t := range trades {
		sum, figures = sum.Add(*t.After), append(figures, t.ID, t.After.String(), t.Note)
	}
	text := fmt.Sprintf("Trade %s of account %s %s.", first.ID, first.Account, first.Note)
	if len(trades) > 1 {
		text += fmt.Sprintf(" In all, %d payments come again.", len(trades))
	}
	return Control{Sender: s, Name: Duplicate, Account: first.Account, Currency: first.Currency, Difference: &sum, At: first.At, figures: store.Fingerprint(figures...),
		Text:   fmt.Sprintf("%s So what is booked for these %s may be wrong. Get a corrected file, or waive this if the CCP confirms what is booked.", text, money(sum, first.Currency)),
		trades: func(context.Context, *store.Reader) ([]Trade, error) { return trades, nil }}
}
