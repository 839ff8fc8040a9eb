package controls

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// lostMargins finds the accounts that had margin in the previous report and still have trades, but are not in the date's margin report.
func lostMargins(ctx context.Context, e *evidence) ([]Control, error) {
	margins, marginsErr := e.today(ctx, cdml.IM)
	trades, tradesErr := e.today(ctx, cdml.TV)
	if err := cmp.Or(marginsErr, tradesErr); err != nil {
		return nil, err
	}
	var raised []Control
	for _, today := range margins.Members {
		before, date, err := previousMargins(ctx, e, today.Sender)
		if err != nil {
			return nil, err
		}
		isLost := map[string]bool{}
		for _, a := range before.Accounts {
			isLost[a.ID] = true
		}
		for _, a := range today.Accounts {
			delete(isLost, a.ID)
		}
		for _, a := range trades.Of(today.Sender).Accounts {
			if isLost[a.ID] && len(a.Values) > 0 {
				raised = append(raised, Control{Sender: today.Sender, Name: Shrunk, Account: a.ID, Earlier: date, figures: "margin",
					Text: fmt.Sprintf("Account %s has trades, and had margin on %s, but is not in this margin report. "+
						"So no margin is called for it. Get the whole report, or waive this if the CCP confirms it.", a.ID, date)})
			}
		}
	}
	return raised, nil
}

// previousMargins returns a sender's totals in the margin report of its last report date, and that date.
func previousMargins(ctx context.Context, e *evidence, s store.Sender) (totals.Member, cdml.Date, error) {
	previous, err := e.previousReport(ctx, s)
	if err != nil || previous.ID == 0 {
		return totals.Member{}, 0, err
	}
	version, err := store.OrZero(e.db.Reports.LatestVersion(ctx, previous.Cycle(), cdml.IM))
	if err != nil || version.ID == 0 {
		return totals.Member{}, 0, err
	}
	report, err := e.totals.Report(ctx, version)
	return report.Of(s), previous.Date, err
}
