package headroom

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Leg is one leg of a swap, with its running period.
type Leg struct {
	*swap.Trade
	// Number is 1 or 2. It is zero, and Terms is nil, for a trade whose legs are not known.
	Number int
	Terms  *swap.Leg
	swap.Accrual
}

// Legs works out the running period and the accrued interest of each leg in a file of swaps. It needs no curves.
func (c *Checker) Legs(ctx context.Context, date cdml.Date, file producers.File) ([]Leg, error) {
	file.Limits, file.Sheets = c.inputs.limits, c.inputs.sheets
	file.Date = cmp.Or(file.Date, otcfile.DateInName(file.Path))
	trades, err := swapfile.Read(file)
	if err != nil {
		return nil, diag.Refuse(err)
	}
	sources, _, err := c.inputs.archive.Sources(ctx, c.store.Reader, date, otcfile.Folder)
	if err != nil {
		return nil, fmt.Errorf("listing the files of fixings: %w", err)
	}
	fixings, err := otcfile.ReadFixings(sources)
	if err != nil {
		return nil, err
	}
	past := swap.NewPast(fixings, c.inputs.calendars)
	var legs []Leg
	for i := range trades {
		t := &trades[i]
		if t.Legs == nil {
			legs = append(legs, Leg{Trade: t})
		}
		for j := range t.Legs {
			legs = append(legs, Leg{Trade: t, Number: j + 1, Terms: &t.Legs[j], Accrual: past.Accrue(t.Currency, &t.Legs[j], cmp.Or(t.ValueDate, date))})
		}
	}
	return legs, nil
}

// Remark says why a figure is missing, or what was assumed.
func (l Leg) Remark() string {
	if l.Missing != nil {
		return l.Missing.Error()
	}
	return cmp.Or(l.Unpriced, l.Note)
}
