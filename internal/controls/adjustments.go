package controls

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// adjustments holds each sender that has an unapproved difference on an earlier closed date.
func adjustments(ctx context.Context, e *evidence) ([]Control, error) {
	differences, err := e.db.Controls.Differences(ctx, store.Period{To: e.date - 1}, false)
	if err != nil {
		return nil, err
	}
	type senderDate struct {
		sender store.Sender
		date   cdml.Date
	}
	var senders []store.Sender
	for _, d := range e.deliveries {
		if d.Date == e.date && !slices.Contains(senders, d.Sender) {
			senders = append(senders, d.Sender)
		}
	}
	grouped := map[senderDate][]store.Difference{}
	for _, d := range differences {
		for _, s := range senders {
			if d.Covers(s) {
				grouped[senderDate{s, d.Date}] = append(grouped[senderDate{s, d.Date}], d)
			}
		}
	}
	var raised []Control
	for key, all := range grouped {
		raised = append(raised, adjustmentControl(key.sender, key.date, all))
	}
	return raised, nil
}

func adjustmentControl(s store.Sender, date cdml.Date, differences []store.Difference) Control {
	c := Control{Sender: s, Name: Adjustment, Earlier: date, figures: fmt.Sprint(differences)}
	first := differences[0]
	if first.CCP == "" {
		c.Text = fmt.Sprintf("%s is closed, and has a difference that nobody has approved. Run `cdmlgate run --date %[1]s` to see whose it is.", date)
		return c
	}
	what := fmt.Sprintf("its %s of %s has changed from %s to %s", first.Figure, first.Account, money(first.Before, first.Currency), money(first.After, first.Currency))
	if len(differences) == 1 {
		c.Account, c.Currency, c.Difference = first.Account, first.Currency, new(first.After.Sub(first.Before))
	} else {
		what += ", with " + counted(len(differences)-1, "more figure", "more figures")
	}
	c.Text = fmt.Sprintf("%s is closed, but %s. Approve the difference on that date's board, or with `cdmlgate process --date %[1]s --ccp %[3]s --adjust`.", date, what, s.CCP)
	return c
}
