package controls

import (
	"context"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// WaiveRequest says which controls a person lets through, and why.
type WaiveRequest struct {
	IDs    []string
	By     string
	Reason string
	// UntilReport makes the waiver of a silent member last until that member reports again.
	UntilReport bool
}

// Waive waives some controls, all or none, and returns them. A waiver lapses when the figures of its control change.
func (c *Checker) Waive(ctx context.Context, request WaiveRequest) ([]Control, error) {
	if strings.TrimSpace(request.Reason) == "" {
		return nil, diag.Usagef("a waiver needs a reason")
	}
	waived, err := c.Find(ctx, request.IDs)
	if err != nil {
		return nil, err
	}
	var dates []cdml.Date
	err = c.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) error {
		for _, control := range waived {
			waiver := store.Waiver{Name: control.waiverName(), Date: control.Date, By: request.By, Reason: request.Reason}
			if request.UntilReport {
				if !control.CanLast() {
					return diag.Refusef("control %s is not that of a member with no report, so its waiver cannot last until the next one", control.ID)
				}
				waiver.Name = control.silence
			}
			if err := tx.Controls.AddWaiver(ctx, waiver); err != nil {
				return err
			}
			dates = append(dates, control.Date)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, date := range slices.Compact(slices.Sorted(slices.Values(dates))) {
		if _, err := c.Record(ctx, date); err != nil {
			return nil, err
		}
	}
	return waived, nil
}

// Find returns the controls with some ids, and refuses an id that none has.
func (c *Checker) Find(ctx context.Context, ids []string) ([]Control, error) {
	if len(ids) == 0 {
		return nil, diag.Usagef("name the control to waive; `cdmlgate controls` lists them")
	}
	days := map[cdml.Date]Day{}
	var found []Control
	for _, id := range ids {
		date, err := DateOf(id)
		if err != nil {
			return nil, err
		}
		if days[date].Date == 0 {
			days[date], err = c.Day(ctx, date)
			if err != nil {
				return nil, err
			}
		}
		i := slices.IndexFunc(days[date].Controls, func(c Control) bool { return c.ID == id })
		if i < 0 {
			return nil, diag.Refusef("%s", gone(id, date))
		}
		found = append(found, days[date].Controls[i])
	}
	return found, nil
}
