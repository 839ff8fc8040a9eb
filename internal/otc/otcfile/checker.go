// Package otcfile reads the files of OTC margin: risk, limits, collateral and funding rates.
package otcfile

import (
	"path"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
	"github.com/cdmlgate/cdmlgate/internal/otc/pricing"
	"github.com/cdmlgate/cdmlgate/internal/otc/swapfile"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Folder is their inbox folder.
const Folder = "OTC"

// The tokens of the files.
const (
	Vectors    = "PNL"
	Swaps      = "SWAPS"
	Ladders    = "LADDERS"
	Rates      = "RATES"
	Curves     = "CURVES"
	Fixings    = "FIXINGS"
	Messages   = "FPML"
	Limits     = "HEADROOMCHECKLIMITVALUES"
	Collateral = "HEADROOMCHECKCOLLATERALVALUES"
)

var (
	dated   = pattern(`^(?P<token>pnl|swaps|ladders|rates)_(?P<date>\d{8})(_\w+)?\.csv$`)
	undated = regexp.MustCompile(`(?i)^((curves|fixings|headroomchecklimitvalues|headroomcheckcollateralvalues)(_.*)?)\.csv$`)
	cc210   = regexp.MustCompile(`(?i)^(\w*RPTCC210\w*)\.csv$`)
	// swapReports are the names of CME's register, of LCH's REP00084, and of FpML with opening trades.
	swapReports = []producers.Pattern{
		pattern(`^IRSTR_(?:.*_)?[A-Z0-9]+_(?P<date>\d{8})(?P<copy>(?:_EOD)?(?:\.nr)?)\.csv$`),
		pattern(`^(?P<date>\d{8})_REP00084c?(?P<copy>(?:[ _-].*)?)\.TXT$`),
		pattern(`^swaps_(?P<date>\d{8})(_[\w-]+)?\.xml$`),
	}
)

func pattern(expression string) producers.Pattern {
	p, _ := producers.CompilePattern(expression) // The tests try each one.
	return p
}

// DateInName returns the date in the name of a CCP's report of swaps, or zero. It tells which part of the report's dates is the day.
func DateInName(name string) cdml.Date {
	id, _ := swapReport(path.Base(name))
	return id.Date
}

func swapReport(inboxPath string) (producers.Identity, bool) {
	for _, p := range swapReports {
		if id, known := p.Match(inboxPath, producers.EOD); known {
			id.Token, id.Cycles = Swaps, 0
			return id, true
		}
	}
	return producers.Identity{}, false
}

// Checker recognises and checks the files of [Folder].
type Checker struct{}

// Recognize says what the file at an inbox path is.
func (Checker) Recognize(inboxPath string) (producers.Identity, error) {
	if id, known := dated.Match(inboxPath, producers.EOD); known {
		id.Cycles = 0
		return id, nil
	}
	if id, known := swapReport(inboxPath); known {
		return id, nil
	}
	folder, name := path.Split(inboxPath)
	for _, spelling := range producers.Spellings(name) {
		if match := undated.FindStringSubmatch(spelling); match != nil {
			return producers.Identity{Token: strings.ToUpper(match[2]), Slot: strings.ToUpper(folder + match[1])}, nil
		}
		if match := cc210.FindStringSubmatch(spelling); match != nil {
			return producers.Identity{Token: Curves, Slot: strings.ToUpper(folder + match[1])}, nil
		}
		if strings.EqualFold(path.Ext(spelling), ".xml") {
			return producers.Identity{Token: Messages, Slot: folder + name}, nil
		}
	}
	return producers.Identity{}, diag.Errorf(cdml.Source{File: inboxPath}, "the name is not pnl_, swaps_, ladders_ or rates_ with a date, "+
		"nor curves, fixings, %s_ or %s_, with .csv, nor that of a CCP's swaps or curves or of an FpML message, so the file is not read", Limits, Collateral)
}

// Inspect reads a whole file, and returns its first error.
func (Checker) Inspect(file producers.File) (_ producers.Identity, err error) {
	switch file.Token {
	case Vectors:
		err = eachVector(file, func(otc.Trade) {})
	case Swaps, Ladders:
		_, err = readUnpriced(file)
	case Fixings:
		_, err = swapfile.ReadFixings(file)
	case Messages:
		err = checkMessage(file)
	case Curves:
		_, err = pricing.ReadHistory(file)
	case Rates:
		err = ReadRates(file, map[string]decimal.Decimal{})
	default:
		_, err = ReadTerms(file)
	}
	return file.Identity, err
}

func checkMessage(file producers.File) error {
	message, err := fpml.Read(file)
	if err == nil && message.Event == fpml.NoEvent {
		return diag.Errorf(message.At, "it is not a requestConsent, a clearingConfirmed or a clearingRefused; if it has opening trades, name it swaps_YYYYMMDD_ANY.xml")
	}
	return err
}
