// Package etdfile reads the files of the listed-derivatives books: our own tables, risk files, and Clara's.
package etdfile

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/cmeregister"
	"github.com/cdmlgate/cdmlgate/internal/etd/span"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Folder is the inbox folder of our own files.
const Folder = "ETD"

// The tokens of our own files.
const (
	productsToken   = "PRODUCTS"
	tradesToken     = "TRADES"
	pricesToken     = "PRICES"
	cashToken       = "CASH"
	securitiesToken = "SECURITIES"
	ratesToken      = "FX"
	riskToken       = "SPAN"
	registerToken   = "REGISTER"
)

var (
	// Only files whose rows have ids may come in several parts, or a copy would count twice.
	multiPartName, _  = producers.CompilePattern(`^(?P<token>trades|prices)_(?P<date>\d{8})(_\w+)?\.csv$`)
	singlePartName, _ = producers.CompilePattern(`^(?P<token>cash|securities|fx)_(?P<date>\d{8})\.csv$`)
	registerName, _   = producers.CompilePattern(`^FIXML-(?P<member>[A-Z0-9]+)_[A-Z]+_EOD-(?P<date>\d{8})(?P<copy> ?\(\d+\)|_v\d+)?\.xml$`)
	productsName      = regexp.MustCompile(`(?i)^(products(_\w+)?)\.csv$`)
	riskName          = regexp.MustCompile(`(?i)^(.+\.(spn|pa2|xml))(\.zip|\.gz)?$|^(.+)\.zip$`)
)

// Checker recognises and checks the files of [Folder].
type Checker struct {
	// last has the trades that were checked last. They are kept so that a large file is parsed only once.
	last atomic.Pointer[checkedTrades]
}

type checkedTrades struct {
	path, sha256 string
	rows         []etd.Instruction
}

func (c *Checker) checkTrades(file producers.File) error {
	rows, err := readTrades(file, nil)
	// A price in fractions is read as zero, since the products are not known here.
	if err == nil && !slices.ContainsFunc(rows, func(row etd.Instruction) bool { return row.HasTerms() && row.Price.IsZero() }) {
		c.last.Store(&checkedTrades{file.Path, file.SHA256, rows})
	}
	return err
}

// trades reads a file of trades, unless it has just been checked.
func (c *Checker) trades(file producers.File, formats priceFormats) ([]etd.Instruction, error) {
	last := c.last.Load()
	if last != nil && last.path == file.Path && last.sha256 == file.SHA256 && c.last.CompareAndSwap(last, nil) &&
		!slices.ContainsFunc(last.rows, func(row etd.Instruction) bool { return formats[row.Product] != "" }) {
		return last.rows, nil
	}
	return readTrades(file, formats)
}

// Recognize says what the file at an inbox path is.
func (*Checker) Recognize(inboxPath string) (producers.Identity, error) {
	for _, pattern := range []producers.Pattern{multiPartName, singlePartName} {
		if id, known := pattern.Match(inboxPath, producers.EOD); known {
			id.Cycles = 0
			return id, nil
		}
	}
	if id, known := registerName.Match(inboxPath, producers.EOD); known {
		return producers.Identity{Date: id.Date, Token: registerToken, Slot: id.Slot}, nil
	}
	folder, name := path.Split(inboxPath)
	for _, spelling := range producers.Spellings(name) {
		if match := productsName.FindStringSubmatch(spelling); match != nil {
			return producers.Identity{Token: productsToken, Slot: strings.ToUpper(folder + match[1])}, nil
		}
	}
	if err := span.RefuseOtherMethod(inboxPath); err != nil {
		return producers.Identity{}, err
	}
	if match := riskName.FindStringSubmatch(name); match != nil {
		return producers.Identity{Token: riskToken, Slot: strings.ToUpper(folder + match[1] + match[4])}, nil
	}
	return producers.Identity{}, diag.Errorf(cdml.Source{File: inboxPath}, "the name is not products.csv, that of a risk file (.spn, .pa2) or of CME's register, "+
		"or trades_, prices_, cash_, securities_ or fx_ with a date and .csv, so the file is not read")
}

// Inspect checks a whole table. Of a risk file it reads only the date.
func (c *Checker) Inspect(file producers.File) (id producers.Identity, err error) {
	id = file.Identity
	switch id.Token {
	case productsToken:
		_, err = readProducts(file)
	case tradesToken:
		err = c.checkTrades(file)
	case pricesToken:
		_, err = readPrices(file, nil)
	case cashToken:
		_, err = readCash(file)
	case securitiesToken:
		_, err = readDeposits(file)
	case ratesToken:
		_, err = readRates(file)
	case registerToken:
		_, err = cmeregister.Read(file)
	default:
		id.Date, err = span.BusinessDate(file)
		if err != nil && strings.HasPrefix(strings.ToUpper(path.Base(file.Path)), "FIXML") {
			err = producers.Faultf(file.At(0), "a trade register must be named FIXML-FIRM_EXCHANGE_EOD-YYYYMMDD.xml")
		}
	}
	return id, err
}

// Needs reports whether a day is made from the files that have a token.
func Needs(token string) bool {
	return slices.Contains([]string{productsToken, tradesToken, pricesToken, cashToken, securitiesToken, ratesToken, riskToken, registerToken}, token) || slices.Contains(claraKinds, token)
}
