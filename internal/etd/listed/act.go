package listed

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Act adds an action to the open day, and returns it as it was done. If the day has
// the same one already, that is returned and nothing is done, unless again is set.
func (b *Books) Act(ctx context.Context, date cdml.Date, action etd.Action, again bool) (etd.Action, Outcome, error) {
	var index int
	var repeated bool
	outcome, err := b.rebook(ctx, date, func(day *etd.Day) ([]etd.Action, error) {
		index = slices.IndexFunc(day.Actions, func(a etd.Action) bool { return repeats(action, a) })
		repeated = index >= 0 && !again
		if repeated {
			return day.Actions, nil
		}
		index = len(day.Actions)
		action.ID = day.ActionID(action.Kind)
		return append(day.Actions, action), nil
	})
	if err != nil {
		return etd.Action{}, outcome, err
	}
	done := outcome.Day.Actions[index]
	if repeated {
		outcome.Messages = append(outcome.Messages, diag.Infof(diag.NoFile, "this was done already, as %s", done.ID))
	}
	return done, outcome, nil
}

// repeats reports whether an action asks for the same as an earlier one. Two random assignments may differ in their draws.
func repeats(a, earlier etd.Action) bool {
	return !earlier.Reverted && a.Kind == earlier.Kind && a.Holding == earlier.Holding && a.Quantity == earlier.Quantity &&
		a.Draw.IsZero() == earlier.Draw.IsZero() && slices.Equal(a.Trades, earlier.Trades) && (a.Kind != etd.Split || slices.Equal(a.Shares, earlier.Shares))
}

// Revert takes back one of the open day's actions.
func (b *Books) Revert(ctx context.Context, date cdml.Date, id string) (Outcome, error) {
	return b.rebook(ctx, date, func(day *etd.Day) ([]etd.Action, error) {
		i := slices.IndexFunc(day.Actions, func(a etd.Action) bool { return a.ID == id })
		if i < 0 {
			return nil, fmt.Errorf("%s has no action %s; `cdmlgate etd actions --date %[1]s` lists them", date, id)
		}
		day.Actions[i].Reverted = true
		return day.Actions, nil
	})
}

// rebook books the open day again, with the actions that edit returns. If that fails, nothing changes.
func (b *Books) rebook(ctx context.Context, date cdml.Date, edit func(*etd.Day) ([]etd.Action, error)) (outcome Outcome, err error) {
	err = b.store.Update(ctx, days.Lock(), func(tx *store.Tx) error {
		day, err := openDay(ctx, tx, date)
		if err != nil {
			return err
		}
		if day == nil {
			return diag.Refusef("%s is not booked yet; run `cdmlgate etd eod --date %[1]s` first", date)
		}
		actions, err := edit(day)
		if err != nil {
			return diag.Refuse(err)
		}
		outcome, err = b.book(ctx, tx, date, actions)
		invalid, isInvalid := errors.AsType[inputError](err)
		switch {
		case isInvalid && invalid.refused != nil:
			return diag.Refuse(errors.New(invalid.refused[0].Error()))
		case isInvalid:
			return diag.Refuse(err)
		case err != nil:
			return err
		}
		return tx.Messages.Replace(ctx, scope(date), outcome.Messages)
	})
	return outcome, err
}
