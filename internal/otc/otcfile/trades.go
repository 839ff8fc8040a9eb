package otcfile

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// IsMarket reports whether the files of a token are among those that trades are priced on.
func IsMarket(token string) bool { return token == Curves || token == Fixings }

func filesOf(sources []inbox.Source, token string) (files []producers.File) {
	for _, s := range sources {
		if s.Token == token {
			files = append(files, s.File)
		}
	}
	return files
}

// ReadFixings reads those of the sources that are files of fixings.
func ReadFixings(sources []inbox.Source) (swap.Fixings, error) {
	return swapfile.ReadFixings(filesOf(sources, Fixings)...)
}

// Market makes a date's scenarios from those of the sources that are files of curves or of fixings.
func Market(rules config.OTC, calendars *calendar.Set, sources []inbox.Source, date cdml.Date) (*pricing.Market, error) {
	files := filesOf(sources, Curves)
	if files == nil {
		return nil, errors.New("swaps and ladders need a history of curves; put it in " + home.Inbox + "/" + Folder + "/curves.csv")
	}
	history, err := pricing.ReadHistory(files...)
	if err != nil {
		return nil, err
	}
	fixings, err := ReadFixings(sources)
	if err != nil {
		return nil, err
	}
	return history.Market(date, pricing.Settings{Currency: rules.Currency, Scenarios: rules.Scenarios, Horizon: rules.Horizon, Decay: rules.Decay, Calendars: calendars, Fixings: fixings})
}

// ReadTrades reads a file of vectors, swaps or ladders. If the file has no token, its content decides which it is.
// It calls market only for swaps and ladders, so vectors need no curves.
func ReadTrades(file producers.File, market func() (*pricing.Market, error)) (trades []otc.Trade, err error) {
	if file.Token == "" {
		file.Token = tokenOf(file)
		if file.Token == Swaps {
			file.Date = DateInName(file.Path)
		}
	}
	if file.Token == Vectors {
		err = eachVector(file, func(t otc.Trade) { trades = append(trades, t) })
		return trades, err
	}
	unpriced, err := readUnpriced(file)
	if err != nil {
		return nil, err
	}
	return Price(unpriced, market)
}

func readUnpriced(file producers.File) ([]pricing.Trade, error) {
	if file.Token == Ladders {
		return pricing.ReadLadders(file)
	}
	swaps, err := swapfile.Read(file)
	return pricing.Swaps(swaps), err
}

// Price returns trades with their risk. It calls market only if one of them can be priced.
func Price(unpriced []pricing.Trade, market func() (*pricing.Market, error)) (trades []otc.Trade, err error) {
	if slices.ContainsFunc(unpriced, func(t pricing.Trade) bool { return t.Unpriced == "" }) {
		m, err := market()
		if err != nil {
			return nil, err
		}
		if err := m.Price(unpriced); err != nil {
			return nil, err
		}
	}
	for _, t := range unpriced {
		trades = append(trades, otc.Trade{ID: t.ID, Portfolio: t.Portfolio, Package: t.Package, Date: t.TradeDate, NPV: otc.Cents(t.NPV),
			DV01: t.DV01, PnL: t.PnL, At: t.At, Parts: t.Parts, Unpriced: t.Unpriced, Note: t.Note})
	}
	return trades, nil
}

func tokenOf(file producers.File) string {
	if swapfile.IsSwaps(file) {
		return Swaps
	}
	header, _, _ := tabular.Excerpt(file, 1, 1) // Reading the file reports the same error.
	has := func(name string) bool {
		return slices.ContainsFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
	}
	if has("Tenor") && !has("S1") {
		return Ladders
	}
	return Vectors
}

// Margin is a portfolio's initial margin.
type Margin struct {
	Portfolio string
	IM        decimal.Decimal
}

// Margins returns the margin of each portfolio in a file of vectors. It holds only one summed vector for each in memory.
func Margins(file producers.File, measure config.Measure) ([]Margin, error) {
	type tradeKey struct{ portfolio, id string }
	lineOf := map[tradeKey]int{}
	sums := map[string]otc.Vector{}
	names := otc.PortfolioNames{}
	var invalid error
	err := eachVector(file, func(t otc.Trade) {
		key := tradeKey{t.Portfolio, t.ID}
		if line := lineOf[key]; line != 0 && invalid == nil {
			m := diag.Errorf(t.At, "the portfolio has this trade already, from %s", file.At(line))
			m.Column, m.Value = "Trade ID", t.ID
			invalid = m
		}
		invalid = cmp.Or(invalid, names.Add(t))
		lineOf[key] = t.At.Line
		for i, outcome := range sums[t.Portfolio] {
			t.PnL[i] += outcome
		}
		sums[t.Portfolio] = t.PnL
	})
	if err := errors.Join(err, invalid); err != nil {
		return nil, err
	}
	var margins []Margin
	for _, portfolio := range slices.Sorted(maps.Keys(sums)) {
		risk, err := otc.NewRiskMeasure(measure, len(sums[portfolio]))
		if err != nil {
			return nil, diag.Errorf(file.At(0), "%v", err)
		}
		margins = append(margins, Margin{Portfolio: portfolio, IM: otc.Cents(risk.Loss(sums[portfolio]))})
	}
	return margins, nil
}
