package etd

import (
	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Verb says what an instruction asks for.
type Verb string

// The verbs.
const (
	// Unspecified books a trade, or corrects the one that has its id and trade date. It is the verb of a row with no Action.
	Unspecified Verb = ""
	New         Verb = "NEW"
	Amend       Verb = "AMEND"
	Cancel      Verb = "CANCEL"
	// Restate books a trade, or corrects the one that has its id, whatever its trade date. It is for a row that has changed in its file.
	Restate Verb = "RESTATE"
	// Drop cancels a trade if it was ever booked, and otherwise does nothing.
	Drop Verb = "DROP"
	// Reverse cancels the trade with its id or, if there is none, is booked as a trade.
	Reverse Verb = "REVERSE"
)

// Instruction is a row of a trade file.
type Instruction struct {
	Verb Verb   `json:"verb,omitzero"`
	ID   string `json:"id"`
	Terms
	At cdml.Source `json:"at"`

	// ReportedOrigin is client or house if the row is of CME's register, and that says so.
	ReportedOrigin string `json:"-"`
	// IsTyped is set for a row of our own files, whose ids a person or a spreadsheet may have changed.
	IsTyped bool `json:"-"`
	// IsFromRegister is set for a row of CME's register, which nobody here may edit.
	IsFromRegister bool `json:"-"`
	// CorrectsEarlier is set if such a row corrects a trade that its own file does not have.
	CorrectsEarlier bool `json:"-"`
	// FileDate is the date of the row's file, if that file comes for the first time. It is zero for an edit of a booked file.
	FileDate cdml.Date `json:"-"`
	// OriginalDate is the trade date of an earlier row of the same file, which this row corrects. It is zero if there is none.
	OriginalDate cdml.Date `json:"-"`
}

// HasTerms reports whether the row gives a trade, as opposed to cancelling one.
func (row Instruction) HasTerms() bool {
	return row.Verb != Cancel && row.Verb != Drop && row.Verb != Reverse
}

// IsOriginal reports whether the row gives a trade without saying that it is a correction.
func (row Instruction) IsOriginal() bool { return row.Verb == Unspecified || row.Verb == New }

// errorf returns an error about one column of the row.
func (row Instruction) errorf(column, value, format string, args ...any) error {
	m := diag.Errorf(row.At, format, args...)
	m.Column, m.Value = column, value
	return m
}
