package store

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Difference is a figure that the latest version would change on a closed date, and that nobody has approved yet.
// One that an earlier format left has no sender and no figure, until its date is run again.
type Difference struct {
	Cycle
	Kind cdml.Kind
	Sender
	Account       string // the account of a transfer, or the contract of an exposure
	Currency      string
	Figure        string // "cash", or the measure of a mark
	Before, After decimal.Decimal
}

// Differences returns those of a period, by date.
func (r ControlReader) Differences(ctx context.Context, period Period, intraday bool) ([]Difference, error) {
	var c conditions
	c.within("date", period)
	c.add("intraday = ?", intraday)
	fields := func(d *Difference) []any {
		return []any{(*day)(&d.Date), &d.Intraday, &d.Kind, &d.CCP, &d.Member, &d.Account, &d.Currency, &d.Figure, &d.Before, &d.After}
	}
	return Collect(stream(ctx, r.reader, fields, `SELECT date, intraday, kind, ccp, member, account, currency, figure, old_amount, new_amount
		FROM differences`+c.where()+" ORDER BY date, kind DESC, id", c.args...))
}

// SetDifferences replaces the differences of a version's cycle and type.
func (tx ControlTx) SetDifferences(ctx context.Context, version Version, differences []Difference) error {
	date, kind := day(version.Date), string(version.Kind)
	if err := tx.all.exec(ctx, "DELETE FROM differences WHERE date = $1 AND intraday = $2 AND kind = $3", date, version.Intraday, kind); err != nil {
		return err
	}
	for _, d := range differences {
		err := tx.all.exec(ctx, `INSERT INTO differences (date, intraday, kind, ccp, member, account, currency, figure, old_amount, new_amount)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
			date, version.Intraday, kind, d.CCP, d.Member, d.Account, d.Currency, d.Figure, d.Before.String(), d.After.String())
		if err != nil {
			return err
		}
	}
	return nil
}

// Figures returns a short text that changes whenever a figure of a cycle does: a version, a
// transfer, a mark, a difference or a closing. An approval names it, to say what the person saw.
func (r ControlReader) Figures(ctx context.Context, cycle Cycle) (string, error) {
	ids, err := first(stream(ctx, r.reader, func(n *[4]int64) []any { return []any{&n[0], &n[1], &n[2], &n[3]} }, `SELECT
		(SELECT COALESCE(MAX(id), 0) FROM versions WHERE date = $1 AND intraday = $2),
		(SELECT COALESCE(MAX(last_event), 0) FROM transfer_pages WHERE date = $1),
		(SELECT COALESCE(MAX(id), 0) FROM exposure_marks WHERE date = $1 AND intraday = $2),
		(SELECT COALESCE(MAX(id), 0) FROM closings WHERE date = $1)`, day(cycle.Date), cycle.Intraday))
	if err != nil {
		return "", err
	}
	differences, err := r.Differences(ctx, On(cycle.Date), cycle.Intraday)
	if err != nil {
		return "", err
	}
	return Fingerprint(cycle.String(), fmt.Sprint(ids), fmt.Sprint(differences))[:16], nil
}

// String returns all that the difference says.
func (d Difference) String() string {
	return fmt.Sprintf("%s %s %s %s %s %s %s %s", d.Cycle, d.Kind, d.Sender, d.Account, d.Currency, d.Figure, d.Before, d.After)
}
