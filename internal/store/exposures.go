package store

import (
	"context"
	"iter"
	"time"

	"github.com/cdmlgate/cdmlgate/consumers/exposures"
)

// Exposure is an exposure's marks for one cycle, from one version.
type Exposure struct {
	ID int64 // the same on every date
	Cycle
	exposures.Exposure
	Version  int
	MarkedAt time.Time
	Live     bool // false once later marks have replaced these
}

// ExposureFilter selects exposures. Its account is the contract's reference.
type ExposureFilter struct {
	Filter
	ID          int64 // zero for all
	Intraday    bool
	WithEarlier bool
}

// Exposures streams exposures by date, contract, currency and age.
func (r BookReader) Exposures(ctx context.Context, filter ExposureFilter) iter.Seq2[Exposure, error] {
	var c conditions
	c.within("m.date", filter.Period)
	c.add("m.intraday = ?", filter.Intraday)
	c.equal("UPPER(m.ccp)", filter.CCP)
	c.equal("m.reference", filter.Account)
	if filter.ID != 0 {
		c.add("m.exposure_id = ?", filter.ID)
	}
	if !filter.WithEarlier {
		c.add("m.live")
	}
	fields := func(e *Exposure) []any {
		return []any{&e.ID, (*day)(&e.Date), &e.Intraday, &e.Contract, &e.Side, &e.CCP, &e.Service, &e.Member, &e.Reference,
			&e.Currency, &e.PricingEnv, &e.Comment, asJSON(&e.Marks), &e.Version, (*instant)(&e.MarkedAt), &e.Live}
	}
	return stream(ctx, r.reader, fields, `SELECT e.id, m.date, m.intraday, e.contract, m.side, m.ccp, m.service, m.member, m.reference,
		e.currency, m.pricing_env, m.comment, m.marks, v.version, m.marked_at, m.live
		FROM exposure_marks m JOIN exposures e ON e.id = m.exposure_id JOIN versions v ON v.id = m.version_id`+
		c.where()+" ORDER BY m.date, e.contract, e.currency, m.id", c.args...)
}

// MarkExposure gives an exposure new marks for a version's cycle, and keeps the earlier ones.
func (tx BookTx) MarkExposure(ctx context.Context, version Version, e exposures.Exposure) error {
	// The idle update makes RETURNING give the id of a row that exists.
	id, err := tx.all.insert(ctx, `INSERT INTO exposures (contract, currency) VALUES ($1, $2)
		ON CONFLICT (contract, currency) DO UPDATE SET currency = excluded.currency`, e.Contract, e.Currency)
	if err != nil {
		return err
	}
	err = tx.all.exec(ctx, "UPDATE exposure_marks SET live = FALSE WHERE date = $1 AND exposure_id = $2 AND intraday = $3 AND live",
		day(version.Date), id, version.Intraday)
	if err != nil {
		return err
	}
	return tx.all.exec(ctx, `INSERT INTO exposure_marks (exposure_id, date, intraday, side, ccp, service, member, reference,
		pricing_env, comment, marks, version_id, marked_at, live) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, TRUE)`,
		id, day(version.Date), version.Intraday, string(e.Side), e.CCP, e.Service, e.Member, e.Reference,
		e.PricingEnv, e.Comment, asJSON(&e.Marks), version.ID, instant(tx.all.now))
}
