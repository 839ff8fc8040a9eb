package etdfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
)

// File is one of our own files, or one of Clara's.
type File inbox.Source

// key is the same for the files that replace one another. The rows of cash, securities and rates have
// no ids, so a date has only one file of each of these kinds, whatever subfolder it is in.
// Keys are stored in [etd.Day], so their form is part of the store's format.
func (f File) key() string {
	if f.Token == cashToken || f.Token == securitiesToken || f.Token == ratesToken {
		return fmt.Sprint(f.Folder, " ", f.Date, " ", f.Token)
	}
	return fmt.Sprint(f.Folder, " ", f.Date, " ", f.Slot)
}

// DayFiles are the files from which a day is booked.
type DayFiles struct {
	Date     cdml.Date
	Previous *etd.Day
	Config   *config.Config
	Checker  *Checker
	Files    []inbox.Source // up to the date, by date and arrival
	// Archived opens the version of a file that a closed day has booked.
	Archived func(sha256 string) (inbox.Source, error)

	formats   priceFormats
	registers *registers
}

// Read reads the files. If a closed day has booked a file, it takes only the rows that have changed since.
func (d DayFiles) Read() (etd.Input, error) {
	files, err := onePerKey(d.Files)
	if err != nil {
		return etd.Input{}, err
	}
	d.Files, d.registers = files, &registers{previous: d.Previous.Products}
	d.formats, err = d.priceFormats()
	if err != nil {
		return etd.Input{}, err
	}
	in := etd.Input{Date: d.Date, Rules: d.Config.ETD, Products: map[string]etd.Product{}, BookedFiles: map[string]string{}}
	for _, step := range []func(*etd.Input) error{d.addSeries, d.addProducts, d.addSnapshots, d.addActivity, d.addReported, d.addCCPPrices, d.addPriceFiles, d.checkOneSource, d.checkRetyped} {
		if err := step(&in); err != nil {
			return etd.Input{}, err
		}
	}
	return in, nil
}

// onePerKey returns one file for each key. A file that is still in the inbox
// replaces one that has left it, and comes after the date's files that have left.
func onePerKey(all []inbox.Source) ([]inbox.Source, error) {
	rank := func(f inbox.Source) int {
		if f.Present {
			return 1
		}
		return 0
	}
	sorted := slices.SortedStableFunc(slices.Values(all), func(a, b inbox.Source) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), rank(a)-rank(b))
	})
	var files []inbox.Source
	index := map[string]int{}
	for _, f := range sorted {
		key := File(f).key()
		i, seen := index[key]
		switch {
		case !seen:
			index[key] = len(files)
			files = append(files, f)
		case files[i].Present && files[i].SHA256 != f.SHA256:
			return nil, diag.Errorf(f.At(0), "%s is this date's file too, and differs; keep one of them", files[i].Path)
		default:
			files[i] = f
		}
	}
	return files, nil
}

// withToken returns the files that have one of the tokens.
func (d DayFiles) withToken(tokens ...string) (files []File) {
	for _, f := range d.Files {
		if slices.Contains(tokens, f.Token) {
			files = append(files, File(f))
		}
	}
	return files
}

// on returns a date's files with a token.
func (d DayFiles) on(date cdml.Date, token string) []File {
	return slices.DeleteFunc(d.withToken(token), func(f File) bool { return f.Date != date })
}

// withPrevious returns the listed products, and those of the previous day that are no longer listed.
func (d DayFiles) withPrevious(listed map[string]etd.Product) map[string]etd.Product {
	products := map[string]etd.Product{}
	maps.Copy(products, d.Previous.Products)
	maps.Copy(products, listed)
	return products
}

// recent returns a token's files that are dated after the previous day. If there are none, it returns those of their latest date.
func (d DayFiles) recent(token string) []File {
	files := d.withToken(token)
	if len(files) == 0 {
		return nil
	}
	from := min(d.Previous.Date+1, files[len(files)-1].Date)
	return slices.DeleteFunc(files, func(f File) bool { return f.Date < from })
}

// addSnapshots reads the latest list of securities, and the day's own rates and risk files.
func (d DayFiles) addSnapshots(in *etd.Input) error {
	lists := d.withToken(securitiesToken)
	for _, f := range slices.Backward(d.withToken(securitiesToken, ratesToken)) {
		switch {
		case f.Token == securitiesToken && f.Date == lists[len(lists)-1].Date:
			deposits, err := readDeposits(f.File)
			if err != nil {
				return err
			}
			in.Deposits = append(in.Deposits, deposits...)
		case f.Token == ratesToken && f.Date == d.Date:
			rates, err := readRates(f.File)
			if err != nil {
				return err
			}
			in.Rates = append(in.Rates, rates...)
		}
	}
	risk, warnings, err := d.riskFiles(d.Date)
	in.Risk, in.Messages = risk, append(in.Messages, warnings...)
	return err
}

// checkOneSource returns an error if a product has trades both in our files and in Clara's,
// because they may be the same trades. The setting etd.clara says which files to book.
func (d DayFiles) checkOneSource(in *etd.Input) error {
	if d.Config.ETD.Clara != nil {
		return nil
	}
	ours := map[string]bool{}
	for _, f := range d.withToken(tradesToken) {
		ours[f.Path] = true
	}
	first := map[string]cdml.Source{}
	for _, trade := range in.Instructions {
		if in.Products[trade.Product].InRegister {
			continue
		}
		if other, seen := first[trade.Product]; !seen {
			first[trade.Product] = trade.At
		} else if trade.Product != "" && ours[other.File] != ours[trade.At.File] {
			return diag.Errorf(trade.At, "%s has trades here and in %s, which may be the same ones; set etd.clara to false to book only our files, or to true to book both", trade.Product, other)
		}
	}
	return nil
}
