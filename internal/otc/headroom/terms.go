package headroom

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// readTerms returns each node's limits and collateral. A later file overrules an earlier one only for
// the portfolios that it names, even if it has the same name: no limit is lifted by leaving it out.
func (b *cachedBook) readTerms(ctx context.Context, db *store.Reader) (map[string]otc.Terms, error) {
	arrivals, err := b.archive.Arrivals(ctx, db, otcfile.Folder, otcfile.Limits, otcfile.Collateral)
	if err != nil {
		return nil, fmt.Errorf("listing the files of limits and collateral: %w", err)
	}
	terms := map[string]otc.Terms{}
	for _, f := range withoutMoved(arrivals) {
		if b.termsFiles[f.Arrival] == nil {
			b.termsFiles[f.Arrival], err = otcfile.ReadTerms(f.File)
			if err != nil {
				return nil, err
			}
		}
		b.termsFiles[f.Arrival].ApplyTo(terms, b.book.NodeOf)
	}
	if err := b.setReportedCollateral(ctx, db, terms); err != nil {
		return nil, fmt.Errorf("reading the collateral in the margin reports: %w", err)
	}
	return terms, nil
}

// setReportedCollateral gives each node that names a CCP's account the collateral of that account.
// The newest version of the latest date that has the figure counts. If no recent report has it, the collateral is zero.
func (b *cachedBook) setReportedCollateral(ctx context.Context, db *store.Reader, terms map[string]otc.Terms) error {
	missing := slices.DeleteFunc(slices.Clone(b.rules.Nodes), func(n config.Node) bool { return n.CCP == "" })
	if len(missing) == 0 {
		return nil
	}
	versions, err := store.Collect(db.Reports.Versions(ctx, store.Period{From: b.date - cdml.Date(b.rules.MaxDaysBack), To: b.date}))
	if err != nil {
		return err
	}
	slices.SortFunc(versions, func(x, y store.Version) int { return cmp.Or(cmp.Compare(x.Date, y.Date), cmp.Compare(x.ID, y.ID)) })
	for _, version := range slices.Backward(versions) {
		if version.Kind != cdml.IM || len(missing) == 0 {
			continue
		}
		held, err := collateralIn(db.Reports.Entries(ctx, version.ID), b.rules.Currency)
		if err != nil {
			return err
		}
		var stillMissing []config.Node
		for _, n := range missing {
			amount, found := held[ccpAccount{n.CCP, n.Account}]
			if !found {
				stillMissing = append(stillMissing, n)
				continue
			}
			t := terms[n.ID]
			t.Collateral, t.Reported = amount, version.Date
			// Any file can make a new version, so the source is the figure's date and value, and not the version.
			t.Source = fmt.Sprint("report ", version.Date, " ", amount)
			terms[n.ID] = t
		}
		missing = stillMissing
	}
	for _, n := range missing {
		t := terms[n.ID]
		t.Collateral, t.Source = decimal.Zero, "no report"
		terms[n.ID] = t
	}
	return nil
}

type ccpAccount struct{ ccp, id string }

// collateralIn returns the collateral of each account. Collateral in another currency counts as zero.
func collateralIn(entries cdml.Entries, currency string) (map[ccpAccount]decimal.Decimal, error) {
	held := map[ccpAccount]decimal.Decimal{}
	for entry, err := range entries {
		if err != nil {
			return nil, err
		}
		margin := entry.(*cdml.Margin)
		account := ccpAccount{margin.Account.CCP, margin.Account.ID}
		for _, m := range margin.Measures {
			if m.Type != cdml.CollateralValue {
				continue
			}
			amount := decimal.Zero
			if m.Currency == currency {
				amount = m.Amount.Decimal()
			}
			held[account] = held[account].Add(amount)
		}
	}
	return held, nil
}
