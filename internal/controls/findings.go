package controls

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// nothingNew is the finding of a file that only repeats earlier rows.
const nothingNew = "nothing-new"

// findings raises what the translators found: totals of the CCP that do not agree, and calls.
func findings(_ context.Context, e *evidence) ([]Control, error) {
	var raised []Control
	for _, b := range e.batches {
		for _, f := range b.Part.Findings {
			isRepeat := f.Control == nothingNew
			if isRepeat {
				f.Control = string(CCPTotal)
			}
			senders := []store.Sender{store.NewSender(b.Folder, f.Member)}
			if f.Member == "" || !e.Folders.IsCCP(b.Folder) {
				senders = e.sendersAt(f.At.File)
			}
			for _, s := range senders {
				if !isRepeat || e.Expected.IsPaymentDay(s, f.Currency, e.date) {
					raised = append(raised, findingControl(s, f))
				}
			}
		}
	}
	return raised, nil
}

func findingControl(s store.Sender, f store.Finding) Control {
	c := Control{Sender: s, Name: Name(f.Control), Account: f.Account, Currency: f.Currency, At: f.At}
	if !f.Amount.IsZero() {
		c.Difference = &f.Amount
	}
	c.Text = fmt.Sprintf("%s: %s.", f.At, strings.TrimSuffix(f.Text, "."))
	if c.Name == Call {
		c.figures = fmt.Sprint(f.At, f.Text)
		c.Text += " Meet the call by the CCP's deadline, and then waive this."
		return c
	}
	c.figures = fmt.Sprint(f.At, f.At.SHA256, f.Count)
	if f.Count > 1 {
		c.Text += fmt.Sprintf(" In all, %d rows differ, by %s.", f.Count, money(f.Amount, f.Currency))
	}
	c.Text += " Get a corrected file, or waive this if the CCP confirms what is booked."
	return c
}

// suspense finds the cash that is booked to no account.
func suspense(ctx context.Context, e *evidence) ([]Control, error) {
	filter := store.TransferFilter{Filter: store.Filter{Period: store.On(e.date), Account: cdml.Suspense}}
	booked, err := store.Collect(e.db.Books.Transfers(ctx, filter))
	if err != nil {
		return nil, err
	}
	// An adjustment may have taken it out again, so the transfers of a group are added up.
	groups, mayOffset := map[transfers.Group][]transfers.Transfer{}, map[transfers.Group]bool{}
	for _, t := range booked {
		groups[t.Group] = append(groups[t.Group], t.Transfer)
		// The payments of two trades can add up to nothing, and each still belongs to somebody.
		mayOffset[t.Group] = t.Trades > 1 && !t.Adjustment
	}
	var raised []Control
	for group, all := range groups {
		negated, latest := transfers.Transfer{}.Minus(all...), e.latest(cdml.TV)
		if !mayOffset[group] && !slices.ContainsFunc(negated.Fees, func(f transfers.Fee) bool { return !f.Cash.IsZero() }) {
			continue
		}
		cash := negated.Cash().Neg()
		raised = append(raised, Control{Sender: store.SenderOf(group.Account), Name: Suspense, Account: cdml.Suspense, Currency: group.Currency,
			Difference: &cash, figures: fmt.Sprint(group, negated.Fees),
			Text: fmt.Sprintf("%s is booked to %s, because its trades are neither in this trade report nor in the one before. "+
				"Get the whole trade report, or find out whose cash it is and waive this.", money(cash, group.Currency), cdml.Suspense),
			trades: func(ctx context.Context, db *store.Reader) ([]Trade, error) {
				return tradesOfAccount(ctx, db, group.Account, latest)
			}})
	}
	return raised, nil
}

func tradesOfAccount(ctx context.Context, db *store.Reader, account cdml.Account, version store.Version) ([]Trade, error) {
	var trades []Trade
	for entry, err := range db.Reports.EntriesWhere(ctx, version.ID, func(t *cdml.Trade) bool { return t.Account == account }) {
		if err != nil {
			return nil, err
		}
		trades = append(trades, cashOf(entry.(*cdml.Trade), "has no account")...)
	}
	return trades, nil
}
