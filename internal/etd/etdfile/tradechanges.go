package etdfile

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
)

// removedRow is a row that a closed day has booked, and that was removed from its file since.
type removedRow struct {
	etd.Instruction
	from File
}

// tradeChanges compares the booked version of a file with the current one. A new file has no booked version.
// It uses the memory of now for its result.
func tradeChanges(f File, before, now []etd.Instruction, isNewFile bool) (changed []etd.Instruction, removed []removedRow, err error) {
	booked := map[string]etd.Instruction{}
	for _, t := range before {
		booked[t.ID] = t
	}
	changed = now[:0]
	for _, t := range now {
		old, seen := booked[t.ID]
		delete(booked, t.ID)
		switch {
		case seen && old.Verb == t.Verb && old.Equal(t.Terms):
			continue
		case seen:
			t.OriginalDate = 0
			if t.IsOriginal() {
				t.Verb = etd.Restate
			}
		case isNewFile:
			t.FileDate = f.Date
		}
		changed = append(changed, t)
	}
	for _, t := range before {
		if _, gone := booked[t.ID]; !gone {
			continue
		}
		if t.Verb == etd.Amend || t.Verb == etd.Cancel || t.Verb == etd.Reverse || t.CorrectsEarlier {
			return nil, nil, diag.Errorf(f.At(0), "the file has lost its correction of trade %s, which a closed day has booked; put the row back or withdraw this version, and correct the trade in the current day's file", t.ID)
		}
		removed = append(removed, removedRow{Instruction: t, from: f})
	}
	return changed, removed, nil
}

// originalRows are the rows that are not corrections, of the files in the inbox.
type originalRows map[datedID]*etd.Instruction

type datedID struct {
	date cdml.Date
	id   string
}

// add returns an error if two files of one date give the same id to different trades.
func (rows originalRows) add(f File, trades []etd.Instruction) error {
	for i := range trades {
		t := &trades[i]
		if !t.IsOriginal() || !f.Present {
			continue
		}
		key := datedID{f.Date, t.ID}
		if other, seen := rows[key]; seen && !other.Equal(t.Terms) {
			return cellError(t.At, "Trade ID", t.ID, "%s has this id too, with other values; a correction needs the Action AMEND", other.At)
		}
		rows[key] = t
	}
	return nil
}

// cancelRemoved cancels the trades whose rows were removed, unless another file has the trade.
func (d DayFiles) cancelRemoved(in *etd.Input, removed []removedRow) error {
	if len(removed) == 0 {
		return nil
	}
	elsewhere, err := d.findCopies(removed)
	if err != nil {
		return err
	}
	for _, t := range in.Instructions {
		if t.HasTerms() {
			elsewhere[t.ID] = t.At
		}
	}
	for _, row := range removed {
		if at, found := elsewhere[row.ID]; found {
			in.Messages = append(in.Messages, diag.Warnf(row.from.At(0), "trade %s has left this file, but stands, since %s has it", row.ID, at))
		} else {
			in.Instructions = append(in.Instructions, etd.Instruction{Verb: etd.Drop, ID: row.ID, At: row.from.At(0), IsFromRegister: row.IsFromRegister})
		}
	}
	return nil
}

// findCopies returns where other files have the removed rows. A file of the same date that has
// left the inbox does not count, because it is probably the same file before it was moved.
func (d DayFiles) findCopies(removed []removedRow) (map[string]cdml.Source, error) {
	found := map[string]cdml.Source{}
	byID := map[string]removedRow{}
	from := d.Date
	for _, row := range removed {
		byID[row.ID] = row
		from = min(from, row.Date, row.from.Date)
	}
	for _, f := range slices.DeleteFunc(d.withToken(tradesToken), func(f File) bool { return f.Date < from }) {
		trades, err := readTrades(f.File, d.formats)
		if err != nil {
			return nil, err
		}
		for _, t := range trades {
			if row, isRemoved := byID[t.ID]; isRemoved && t.IsOriginal() && t.Equal(row.Terms) && (f.Present || f.Date != row.from.Date) {
				found[t.ID] = t.At
			}
		}
	}
	return found, nil
}
