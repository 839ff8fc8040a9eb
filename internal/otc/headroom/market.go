package headroom

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
)

// lazyMarket reads the curves when a trade first needs them. New trades are priced on the
// scenarios of the opening trades' date, because only vectors of the same scenarios can be added together.
func (b *cachedBook) lazyMarket(ctx context.Context) func() (*pricing.Market, error) {
	var market *pricing.Market
	return func() (*pricing.Market, error) {
		if market != nil {
			return market, nil
		}
		sources, _, err := b.archive.Sources(ctx, b.reader, b.date, otcfile.Folder)
		if err != nil {
			return nil, fmt.Errorf("listing the files of curves: %w", err)
		}
		market, err = otcfile.Market(b.rules, b.calendars, sources, cmp.Or(b.opening.date, b.date))
		return market, err
	}
}

// reprice prices stored swaps and ladders on the book's scenarios. One that can no longer
// be priced, because a fixing or a curve is missing, keeps the vector that it was decided on.
func (b *cachedBook) reprice(legs []otc.Leg) {
	for i, leg := range legs {
		if leg.Parts == nil {
			continue
		}
		market, err := b.market()
		if err != nil {
			return
		}
		if priced, err := market.Reprice(leg.Parts); err == nil {
			legs[i].DV01, legs[i].PnL = priced.DV01, priced.PnL
			legs[i].Unpriced, legs[i].RiskUnknown = "", false
		}
	}
}
