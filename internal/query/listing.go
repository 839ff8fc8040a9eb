// Package query defines each listing once: its name, its filters, its columns
// and where its rows come from. The command line, the API and the viewer all
// work from these definitions.
package query

import (
	"context"
	"iter"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
)

// Listing is one listing.
type Listing struct {
	Name    string // for a subcommand, it starts with the parent command and a slash, as in "etd/cash"
	Summary string
	Help    string // explains the columns; may be ""
	Params  []Param
	// Argument is a required filter that the command line takes without a flag. It may be nil.
	Argument *Param
	// OwnFolder names the inbox folder, such as OTC, whose new files the command archives before it lists. It may be
	// "".
	OwnFolder string
	// OfOneDate is set if the listing shows one date, which is the latest by default.
	OfOneDate bool
	// IsDaily is set if every report date adds many rows. Its page opens on the latest date.
	IsDaily bool
	// PageFlag is a parameter that is true when its page opens. It may be "".
	PageFlag string
	Open     func(context.Context, *Sources, Query) (listing.Table, error)
	// Remarks returns what the command says beside the rows, on standard error. It may be nil.
	Remarks func(context.Context, *Sources, Query) ([]diag.Message, error)
}

// All returns every listing.
func All() []Listing {
	return slices.Concat([]Listing{statusList, controlList, controlTrades, differenceList, unarchived(reports),
		daily(transferList), daily(payments), daily(fees), daily(exposureList), daily(marks), submissions, unarchived(coverage), breakList, unarchived(claraListing()), files, messageList, audit, feed, translators},
		[]Listing{callList, settlementList, todayList, proposalList, bankStatements, bankEntries, journalList},
		etdListings(), otcListings())
}

// flatMap turns each row of a stream into any number of rows.
func flatMap[In, Out any](rows iter.Seq2[In, error], each func(In) []Out) iter.Seq2[Out, error] {
	return func(yield func(Out, error) bool) {
		for row, err := range rows {
			if err != nil {
				var none Out
				yield(none, err)
				return
			}
			for _, out := range each(row) {
				if !yield(out, nil) {
					return
				}
			}
		}
	}
}

// filterRows streams the rows that pass a test.
func filterRows[T any](rows iter.Seq2[T, error], test func(T) bool) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for row, err := range rows {
			if (err != nil || test(row)) && !yield(row, err) {
				return
			}
		}
	}
}

// concatRows joins streams, and stops at the first error.
func concatRows[T any](streams ...iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, rows := range streams {
			for row, err := range rows {
				if !yield(row, err) || err != nil {
					return
				}
			}
		}
	}
}

// Find returns the listing with a name.
func Find(name string) (Listing, bool) {
	all := All()
	i := slices.IndexFunc(all, func(l Listing) bool { return l.Name == name })
	return all[max(i, 0)], i >= 0
}
