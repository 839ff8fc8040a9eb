package variation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Checker checks the variation and the PAI in the CCPs' reports.
type Checker struct {
	db        *store.Reader
	archive   *inbox.Archive
	funding   []config.Funding
	calendars *calendar.Set
}

// New returns a checker that takes its rates from an archive's files.
func New(db *store.Reader, archive *inbox.Archive, funding []config.Funding, calendars *calendar.Set) *Checker {
	return &Checker{db: db, archive: archive, funding: funding, calendars: calendars}
}

// report holds the trades of one date's latest end-of-day report.
type report struct {
	trades  map[tradeKey]figures
	order   []tradeKey
	senders map[sender]bool
}

// sender is a member's service at a CCP.
type sender struct{ ccp, service, member string }

func senderOf(a cdml.Account) sender { return sender{a.CCP, a.Service, a.Member} }

// calculation works out the lines of one date. It caches what it reads of earlier dates.
type calculation struct {
	*Checker
	date    cdml.Date
	filter  store.Filter
	sources []inbox.Source
	rates   map[cdml.Date]fundingRates
	reports map[cdml.Date]report
	terms   map[termsKey]*terms
}

type termsKey struct {
	date     cdml.Date
	account  cdml.Account
	currency string
}

// fundingRates are a date's rates, by their index.
type fundingRates struct {
	percent map[string]decimal.Decimal
	err     error // from reading the files
}

// Lines returns a date's lines. A trade with no funding rate is an error.
func (c *Checker) Lines(ctx context.Context, date cdml.Date, filter store.Filter) ([]Line, error) {
	var lines []Line
	if err := c.each(ctx, date, filter, func(l Line) { lines = append(lines, l) }); err != nil {
		return nil, err
	}
	for _, l := range lines {
		if l.RateErr != nil {
			return nil, diag.Refusef("the PAI of trade %s cannot be worked out: %w", l.Trade, l.RateErr)
		}
	}
	return lines, nil
}

// each works out a date's trades, and then those that have left the report with an NPV. It
// streams the date's report, and holds the figures of the earlier ones. The filter's period is not used.
func (c *Checker) each(ctx context.Context, date cdml.Date, filter store.Filter, use func(Line)) error {
	sources, _, err := c.archive.Sources(ctx, c.db, date, otcfile.Folder)
	if err != nil {
		return fmt.Errorf("listing the files of funding rates: %w", err)
	}
	calc := calculation{Checker: c, date: date, filter: filter, sources: sources,
		rates: map[cdml.Date]fundingRates{}, reports: map[cdml.Date]report{}, terms: map[termsKey]*terms{}}
	done := map[tradeKey]bool{}
	add := func(key tradeKey, now figures) error {
		before, err := calc.historyOf(ctx, key, now)
		if err != nil {
			return err
		}
		done[key] = true
		use(calc.termsOf(key, date).line(key, now, before))
		return nil
	}
	senders, err := calc.stream(ctx, date, add)
	if err != nil {
		return err
	}

	// If every trade has left the report, nothing has read the previous report yet.
	dates, err := c.db.Reports.Dates(ctx, store.Period{To: date - 1})
	if err != nil {
		return fmt.Errorf("listing the dates before %s: %w", date, err)
	}
	if len(dates) > 0 {
		if _, err := calc.report(ctx, dates[len(dates)-1]); err != nil {
			return err
		}
	}
	for _, earlier := range slices.Sorted(maps.Keys(calc.reports)) {
		r := calc.reports[earlier]
		for _, key := range r.order {
			hasLeft := !done[key] && senders[senderOf(key.account)]
			if !hasLeft || calc.termsOf(key, date).previousDate != earlier || r.trades[key].value().IsZero() {
				continue
			}
			if err := add(key, figures{adjusted: &decimal.Zero}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c calculation) ratesOn(date cdml.Date) fundingRates {
	rates, loaded := c.rates[date]
	if !loaded {
		rates.percent = map[string]decimal.Decimal{}
		for _, f := range c.sources {
			if f.Token == otcfile.Rates && f.Date == date {
				rates.err = cmp.Or(rates.err, otcfile.ReadRates(f.File, rates.percent))
			}
		}
		c.rates[date] = rates
	}
	return rates
}

func (c calculation) termsOf(trade tradeKey, date cdml.Date) *terms {
	key := termsKey{date: date, account: trade.account, currency: trade.currency}
	if c.terms[key] == nil {
		rates := c.ratesOn(date)
		t := newTerms(date, trade.account, trade.currency, c.funding, rates.percent, c.calendars)
		t.rateErr = cmp.Or(rates.err, t.rateErr)
		c.terms[key] = t
	}
	return c.terms[key]
}

// historyOf returns the earlier figures that a trade's variation and interest start from.
func (c calculation) historyOf(ctx context.Context, key tradeKey, now figures) (history, error) {
	t := c.termsOf(key, c.date)
	previous, err := c.figuresOn(ctx, t.previousDate, key, now)
	if err != nil {
		return history{}, err
	}
	h := history{previous: previous.figures, interestBase: previous.figures, isNew: !previous.found, rateErr: previous.rateErr}
	if t.interestDate == t.previousDate {
		return h, nil
	}
	base, err := c.figuresOn(ctx, t.interestDate, key, now)
	if err != nil {
		return history{}, err
	}
	h.rateErr = cmp.Or(base.rateErr, h.rateErr)
	// A later date with no figure is a holiday, on which no variation was paid.
	if base.found || t.interestDate < t.previousDate {
		h.interestBase = base.figures
	}
	return h, nil
}

// earlierFigures are a trade's figures on an earlier date.
type earlierFigures struct {
	figures
	found   bool
	rateErr error // says which rate is missing to adjust the NPV
}

// figuresOn returns a trade's figures on an earlier date. If that date's report has no adjusted NPV, it works one out.
func (c calculation) figuresOn(ctx context.Context, date cdml.Date, key tradeKey, now figures) (earlierFigures, error) {
	r, err := c.report(ctx, date)
	if err != nil {
		return earlierFigures{}, err
	}
	if !r.senders[senderOf(key.account)] {
		// The sender has no report of that date, so the previous NPV in the current report is used.
		return earlierFigures{figures: figures{adjusted: now.previous}, found: now.previous != nil && !now.previous.IsZero()}, nil
	}
	var e earlierFigures
	e.figures, e.found = r.trades[key]
	if !e.found || e.adjusted != nil {
		return e, nil
	}
	t := c.termsOf(key, date)
	dayBefore, err := c.report(ctx, t.previousDate)
	if err != nil {
		return earlierFigures{}, err
	}
	e.adjusted = t.adjusted(key, e.figures, dayBefore.trades[key].payments)
	if e.adjusted == nil {
		e.rateErr = t.rateErr
	}
	return e, nil
}

// report returns the report of an earlier date. To save memory, it holds only the figures that a later date needs.
func (c calculation) report(ctx context.Context, date cdml.Date) (report, error) {
	if r, loaded := c.reports[date]; loaded {
		return r, nil
	}
	r := report{trades: map[tradeKey]figures{}}
	senders, err := c.stream(ctx, date, func(key tradeKey, f figures) error {
		r.trades[key] = figures{npv: f.npv, adjusted: f.adjusted, payments: f.payments}
		r.order = append(r.order, key)
		return nil
	})
	if err != nil {
		return report{}, err
	}
	r.senders = senders
	c.reports[date] = r
	return r, nil
}

// stream reads the OTC trades of a date's latest end-of-day report, and returns the senders that the report has.
func (c calculation) stream(ctx context.Context, date cdml.Date, use func(tradeKey, figures) error) (map[sender]bool, error) {
	senders := map[sender]bool{}
	version, err := c.db.Reports.LatestVersion(ctx, store.Cycle{Date: date}, cdml.TV)
	if errors.Is(err, store.ErrNotFound) {
		return senders, nil
	}
	if err != nil {
		return nil, fmt.Errorf("finding the trade valuations of %s: %w", date, err)
	}
	for entry, err := range c.db.Reports.Entries(ctx, version.ID) {
		if err != nil {
			return nil, fmt.Errorf("reading the trade valuations of %s: %w", date, err)
		}
		trade := entry.(*cdml.Trade)
		a := trade.Account
		senders[senderOf(a)] = true
		if a.Service == "ETD" || cmp.Or(c.filter.CCP, a.CCP) != a.CCP || cmp.Or(c.filter.Account, a.ID) != a.ID {
			continue
		}
		byCurrency := figuresOf(trade, date, c.calendars)
		for _, currency := range slices.Sorted(maps.Keys(byCurrency)) {
			if err := use(tradeKey{account: a, id: trade.ID, currency: currency}, *byCurrency[currency]); err != nil {
				return nil, err
			}
		}
	}
	return senders, nil
}
