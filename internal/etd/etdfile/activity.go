package etdfile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
)

// contents are the rows of a file of trades, cash or closings.
type contents struct {
	trades   []etd.Instruction
	cash     []etd.Movement
	closings []etd.Closing
}

func (d DayFiles) readContents(f File, listed map[string]etd.Product) (c contents, err error) {
	switch f.Token {
	case tradesToken:
		c.trades, err = d.Checker.trades(f.File, d.formats)
	case claraTrades:
		c.trades, err = f.claraTrades(d.Config)
	case registerToken:
		c.trades, err = d.registers.trades(f, listed)
	case cashToken:
		c.cash, err = readCash(f.File)
	default:
		// A series may be delivered after it has left the CCP's list.
		c.closings, err = f.claraClosings(d.Config, d.withPrevious(listed))
	}
	return c, err
}

// addActivity adds the trades, cash movements and closings that no closed day has booked.
func (d DayFiles) addActivity(in *etd.Input) error {
	// A file that is no longer a source stays booked, and must not be booked again if it comes back.
	maps.Copy(in.BookedFiles, d.Previous.BookedFiles)
	var allRemoved []removedRow
	originals := originalRows{}
	for _, f := range d.withToken(tradesToken, registerToken, cashToken, claraTrades, claraExercises, claraExpiries, claraOddLots, claraCommodities, claraShares) {
		bookedHash := in.BookedFiles[f.key()]
		if bookedHash == f.SHA256 {
			continue
		}
		in.BookedFiles[f.key()] = f.SHA256
		now, err := d.readContents(f, in.Products)
		if err != nil {
			return err
		}
		before, err := d.readBooked(f, bookedHash, in.Products)
		if err != nil {
			return fmt.Errorf("reading what was booked of %s: %w", f.Path, err)
		}
		changed, removed, err := tradeChanges(f, before.trades, now.trades, bookedHash == "")
		if err != nil {
			return err
		}
		if err := originals.add(f, changed); err != nil {
			return err
		}
		if err := addCashAndClosings(in, f, before, now); err != nil {
			return err
		}
		if in.Instructions == nil {
			in.Instructions = changed // The usual day has one large file, which is not worth copying.
		} else {
			in.Instructions = append(in.Instructions, changed...)
		}
		allRemoved = append(allRemoved, removed...)
	}
	return d.cancelRemoved(in, allRemoved)
}

// readBooked reads the version of a file that a closed day has booked. The hash is empty if there is none.
func (d DayFiles) readBooked(f File, hash string, listed map[string]etd.Product) (contents, error) {
	if hash == "" {
		return contents{}, nil
	}
	booked, err := d.Archived(hash)
	if err != nil {
		return contents{}, err
	}
	// The archive may have the same content under another name.
	booked.Identity, booked.Folder, booked.Producer = f.Identity, f.Folder, f.Producer
	return d.readContents(File(booked), listed)
}

// addCashAndClosings adds the cash movements and the closings that differ between two versions of a file.
func addCashAndClosings(in *etd.Input, f File, before, now contents) error {
	added, removed := difference(before.cash, now.cash, func(m etd.Movement) string {
		return fmt.Sprintf("%q %s %s %s %t", m.Client, m.Currency, m.Amount, m.Category, m.HasCategory)
	})
	in.Movements = append(in.Movements, added...)
	in.Reversals = append(in.Reversals, removed...)

	closings, undone := difference(before.closings, now.closings, func(c etd.Closing) string {
		return fmt.Sprintf("%s %q %q %d", c.Kind, c.Counterparty, c.Product, c.Quantity)
	})
	in.Closings = append(in.Closings, closings...)
	if len(undone) > 0 {
		return diag.Errorf(f.At(0), "a closed day has booked the %s of %s from this file, which cannot be undone; withdraw the file, and correct the position with a trade", undone[0].Kind, undone[0].Product)
	}
	return nil
}

// difference compares rows that have no ids. Equal rows are counted, so a second copy of a row is an added row.
func difference[T any](before, now []T, key func(T) string) (added, removed []T) {
	without := func(rows, others []T) []T {
		counts := map[string]int{}
		for _, row := range others {
			counts[key(row)]++
		}
		return slices.DeleteFunc(slices.Clone(rows), func(row T) bool {
			counts[key(row)]--
			return counts[key(row)] >= 0
		})
	}
	return without(now, before), without(before, now)
}
