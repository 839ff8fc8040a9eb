package listed

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/breaks"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/etdfile"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// comparison compares a day with the CCPs' reports of listed derivatives.
type comparison struct {
	day   *etd.Day
	sheet breaks.Sheet
	// reported has the kinds of figure that each CCP's reports contain.
	reported map[figureKind]bool
}

type figureKind struct{ kind, ccp string }

// Breaks compares a date's positions, cash and margin with its latest end-of-day reports.
func (b *Books) Breaks(ctx context.Context, date cdml.Date) ([]breaks.Line, error) {
	day, err := b.Day(ctx, date)
	if err != nil {
		return nil, err
	}
	if day == nil {
		return b.unbooked(ctx, date)
	}
	c := comparison{day: day, sheet: breaks.Sheet{}, reported: map[figureKind]bool{}}
	c.addOurs()
	c.addRegister()
	for _, kind := range []cdml.Kind{cdml.TV, cdml.IM} {
		version, err := b.store.Reports.LatestVersion(ctx, store.Cycle{Date: date}, kind)
		if errors.Is(err, store.ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("finding the %s report of %s: %w", kind, date, err)
		}
		for entry, err := range b.store.Reports.EntriesWhere(ctx, version.ID, func(t *cdml.Trade) bool { return isListed(t.Account) }) {
			if err != nil {
				return nil, fmt.Errorf("reading the %s report of %s: %w", kind, date, err)
			}
			c.addTheirs(entry)
		}
	}
	return c.lines(), nil
}

// unbooked returns a line that says that a date was not run, so that it does not look like a date with no breaks.
// It returns nothing if the home has neither dated files nor books up to that date.
func (b *Books) unbooked(ctx context.Context, date cdml.Date) ([]breaks.Line, error) {
	sources, _, err := b.archive.Sources(ctx, b.store.Reader, date, etdfile.Folder)
	if err != nil {
		return nil, fmt.Errorf("listing the files of %s: %w", date, err)
	}
	if !slices.ContainsFunc(sources, func(s inbox.Source) bool { return s.Date != 0 }) {
		earlier, err := days.Last(ctx, b.store.Reader, store.Period{To: date})
		if err != nil {
			return nil, fmt.Errorf("reading the listed books before %s: %w", date, err)
		}
		if earlier.ID == 0 {
			return nil, nil
		}
	}
	return []breaks.Line{{Key: breaks.Key{Date: date, Book: "etd"}, Note: "the listed books do not have this date; run `cdmlgate etd eod`"}}, nil
}

func isListed(a cdml.Account) bool { return a.Service == "ETD" }

func (c comparison) key(kind, ccp, account, product, currency string) breaks.Key {
	return breaks.Key{Date: c.day.Date, Book: "etd", Kind: kind, CCP: ccp, Account: account, Subject: product, Currency: currency}
}

func (c comparison) addOurs() {
	for _, t := range c.day.Lots() {
		c.sheet.AddOurs(c.key(breaks.Position, c.day.Products[t.Product].CCP, t.Counterparty, t.Product, ""), decimal.NewFromInt(t.Open))
	}
	for p := range c.day.Postings() {
		product := c.day.Products[p.Product]
		if kind := cashKind(p, product); kind != "" {
			c.sheet.AddOurs(c.key(kind, product.CCP, p.Counterparty, "", p.Currency), p.Amount)
		}
	}
	for _, m := range c.day.Margins {
		if m.Role == config.CounterpartyRole {
			c.sheet.AddOurs(c.marginKey(m), m.Measures().Maintenance)
		}
	}
}

// addRegister adds the figures that the day has taken from CME's trade register.
func (c comparison) addRegister() {
	for _, r := range c.day.Reported {
		key := c.key(r.Kind, r.CCP, r.Account, r.Subject, r.Currency)
		c.reported[figureKind{r.Kind, r.CCP}] = true
		c.sheet.AddTheirs(key, r.Amount, []cdml.Source{r.At})
		if line := c.sheet.Line(key); r.Kind == breaks.TradeVariation {
			line.Ours = r.Ours
			if r.Ours == nil {
				line.Note = "the trade is not booked, or its product has no price"
			}
		}
	}
}

func (c comparison) marginKey(m etd.Margin) breaks.Key {
	return c.key(breaks.Margin, m.CCP, m.Account, "", m.Currency)
}

// cashKind returns what the CCP calls a posting's cash, or "" if it pays none.
func cashKind(p etd.Posting, product etd.Product) string {
	switch name := strings.TrimSuffix(p.Type, etd.ReversalSuffix); {
	case p.IsFee() || name == etd.NOV || name == etd.CashMovement:
		return ""
	case name == etd.CashSettlement || (product.Discounted && name == etd.RealizedPL):
		return breaks.Settlement
	case product.Discounted:
		return ""
	case product.Type != etd.Future && !product.FuturesStyle:
		return breaks.Premium
	}
	return breaks.Variation
}

var flowKinds = map[string]string{cdml.Variation: breaks.Variation, "PREMIUM": breaks.Premium, "CASH_DELIVERY": breaks.Settlement}

func (c comparison) addTheirs(entry cdml.Entry) {
	switch e := entry.(type) {
	case *cdml.Trade:
		ccp, account := e.Account.CCP, e.Account.ID
		for _, v := range e.Valuations {
			if v.Type == "QUANTITY" {
				c.reported[figureKind{breaks.Position, ccp}] = true
				c.sheet.AddTheirs(c.key(breaks.Position, ccp, account, strings.TrimPrefix(e.ID, account+"/"), ""), v.Amount.Decimal(), holdingSources(e))
			}
		}
		for _, f := range e.Flows {
			if kind := flowKinds[f.Type]; kind != "" {
				for _, cash := range flowKinds {
					c.reported[figureKind{cash, ccp}] = true
				}
				c.sheet.AddTheirs(c.key(kind, ccp, account, "", f.Currency), f.Amount.Decimal(), e.Sources)
			}
		}
	case *cdml.Margin:
		for _, m := range e.Measures {
			if m.Type == cdml.MaintenanceRequirement && isListed(e.Account) {
				c.reported[figureKind{breaks.Margin, e.Account.CCP}] = true
				c.sheet.AddTheirs(c.key(breaks.Margin, e.Account.CCP, e.Account.ID, "", m.Currency), m.Amount.Decimal().Abs(), e.Sources)
			}
		}
	}
}

// holdingSources returns a trade's sources from Clara's file of holdings on, so that
// a break in a position points to that file. If there is no such source, it returns them all.
func holdingSources(t *cdml.Trade) []cdml.Source {
	i := slices.IndexFunc(t.Sources, func(s cdml.Source) bool { return strings.Contains(strings.ToLower(s.File), "holdings") })
	return t.Sources[max(i, 0):]
}

func (c comparison) lines() []breaks.Line {
	for _, m := range c.day.Margins {
		if m.Role == config.CounterpartyRole && m.Missing != "" {
			line := c.sheet.Line(c.marginKey(m))
			line.Ours, line.Note = nil, m.Missing
		}
	}
	lines := c.sheet.Lines()
	for i, line := range lines {
		if !c.reported[figureKind{line.Kind, line.CCP}] {
			lines[i].Theirs, lines[i].Note = nil, "no report of the CCP has such a figure"
		}
	}
	return lines
}

// Revision returns a number that changes whenever the books of a date do. It is zero if they do not have the date.
func (b *Books) Revision(ctx context.Context, date cdml.Date) (int64, error) {
	return days.LastID(ctx, b.store.Reader, store.On(date))
}
