package headroom

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
)

// opening is the files that a book starts from.
type opening struct {
	// date is that of the newest files, on whose market the trades are priced. The decisions
	// count from since, which is the date of the oldest. Both are zero if there are no files.
	date, since cdml.Date
	own, ccp    []inbox.Source
	// tooOld are the last reports of the CCPs that have stopped sending. Their trades are of unknown risk.
	tooOld []inbox.Source
	market []inbox.Source
	// stale is the date of files that are too old to check anything, or zero.
	stale cdml.Date
}

// forgottenAfter is for how many days beyond otc.max_days_back a report that has stopped coming makes its portfolios incomplete.
const forgottenAfter = 31

func isOpening(token string) bool {
	return token == otcfile.Vectors || token == otcfile.Swaps || token == otcfile.Ladders
}

// isSwapReport reports whether a CCP's file has the terms of its swaps.
func isSwapReport(token string) bool {
	return slices.Contains([]string{"IRSTR", "REP00084", "REP00084C"}, strings.ToUpper(token))
}

// ccpFolders returns the folders whose reports are opening trades.
func (in inputs) ccpFolders() (folders []string, err error) {
	if !in.rules.OpeningFromCCP {
		return nil, nil
	}
	for _, translator := range []string{"CME", "LCH"} {
		more, err := in.folders.ReadBy(translator)
		if err != nil {
			return nil, err
		}
		folders = append(folders, more...)
	}
	return folders, nil
}

// reportOf names the series of a CCP's reports that a file belongs to, wherever it lies. It returns "" for any other file.
func reportOf(f inbox.Source) string {
	if isSwapReport(f.Token) || (f.Token == otcfile.Swaps && !strings.HasPrefix(strings.ToLower(path.Base(f.Path)), "swaps_")) {
		return f.Folder + " " + strings.Replace(f.Slot, f.Date.Time().Format("20060102"), "", 1)
	}
	return ""
}

// chooseOpening finds the opening files of a date among the files that count.
func (in inputs) chooseOpening(date cdml.Date, sources []inbox.Source, refused []inbox.Refused) (opening, error) {
	const own = ""
	lastDates := map[string]cdml.Date{} // by series
	o := opening{market: slices.DeleteFunc(slices.Clone(sources), isNotMarket)}
	sources = slices.DeleteFunc(slices.Clone(sources), func(f inbox.Source) bool {
		return !isSwapReport(f.Token) && (f.Folder != otcfile.Folder || !isOpening(f.Token))
	})
	var newest cdml.Date
	for _, f := range sources {
		lastDates[reportOf(f)], newest = max(lastDates[reportOf(f)], f.Date), max(newest, f.Date)
	}
	oldest := date - cdml.Date(in.rules.MaxDaysBack)
	for _, f := range sources {
		switch series := reportOf(f); {
		case f.Date != lastDates[series] || (f.Date < oldest-forgottenAfter && f.Date != newest):
		case f.Date < oldest && (series == own || f.Date == newest):
			o.stale = cmp.Or(o.stale, f.Date)
		case f.Date < oldest:
			o.tooOld = append(o.tooOld, f)
		case series == own:
			o.own = append(o.own, f)
		default:
			o.ccp = append(o.ccp, f)
		}
	}
	for _, f := range slices.Concat(o.own, o.ccp) {
		o.date, o.since = max(o.date, f.Date), min(cmp.Or(o.since, f.Date), f.Date)
	}
	for _, f := range refused {
		if (isOpening(f.Token) || isSwapReport(f.Token)) && f.Date >= cmp.Or(o.since, newest) {
			return opening{}, diag.Refuse(errors.New(f.Message.Error()))
		}
	}
	if o.stale != 0 {
		return opening{}, diag.Refusef("the last opening trades are of %s, and otc.max_days_back is %d; put those of %s in %s/%s", o.stale, in.rules.MaxDaysBack, date, home.Inbox, otcfile.Folder)
	}
	return o, nil
}

func isNotMarket(f inbox.Source) bool {
	return f.Folder != otcfile.Folder || !otcfile.IsMarket(f.Token)
}

// identity differs between any two openings.
func (o opening) identity() string {
	var text string
	for _, f := range slices.Concat(o.own, o.ccp, o.tooOld, o.market) {
		text += fmt.Sprint(" ", f.Arrival)
	}
	return text
}

// trades reads and prices the opening trades. A trade of the firm's own files takes the place of the CCP's with its portfolio and id.
func (o opening) trades(market func() (*pricing.Market, error)) (trades []otc.Trade, err error) {
	type key struct{ portfolio, id string }
	isOwn := map[key]bool{}
	for _, f := range o.own {
		more, err := otcfile.ReadTrades(f.File, market)
		if err != nil {
			return nil, err
		}
		for _, t := range more {
			isOwn[key{t.Portfolio, t.ID}] = true
		}
		trades = append(trades, more...)
	}
	var reported []swap.Trade
	for i, f := range slices.Concat(o.ccp, o.tooOld) {
		more, err := swapfile.Read(f.File)
		if err != nil {
			return nil, err
		}
		for _, t := range more {
			t.ValueDate = f.Date
			if i >= len(o.ccp) {
				t.CannotPrice("its last report is of %s, which is more than otc.max_days_back ago", f.Date)
			}
			if !isOwn[key{t.Portfolio, t.ID}] {
				reported = append(reported, t)
			}
		}
	}
	priced, err := otcfile.Price(pricing.Swaps(reported), market)
	for i := range priced {
		priced[i].ReportedOn = reported[i].ValueDate
	}
	return append(trades, priced...), err
}
