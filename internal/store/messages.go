package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Scope is one step of the work on one date. Each time that the step runs it
// stores all its messages, and those that it no longer has are resolved.
type Scope struct {
	Date cdml.Date // zero for what belongs to no date
	Step string
}

// ControlsStep is the step whose warnings are the open controls. The notifier sends them, as it does errors.
const ControlsStep = "controls"

// BankStep starts the steps whose warnings are about the bank's answers. The notifier sends those too.
const BankStep = "bank"

// Message is a stored message. Its column and value are part of its text.
type Message struct {
	ID int64
	Scope
	diag.Message
	Count           int64
	FirstAt, LastAt time.Time
	Resolved        bool
	AcknowledgedBy  string

	trouble string
}

// State returns "open", "acknowledged" or "resolved".
func (m Message) State() string {
	switch {
	case m.Resolved:
		return "resolved"
	case m.AcknowledgedBy != "":
		return "acknowledged"
	}
	return "open"
}

// Repeat is equal for the warnings that differ only in their dates.
type Repeat struct {
	step, state, file, text string
	sender                  Sender
	line                    int
	ownID                   int64 // set if the message stands alone
}

// Repeat returns what a message has in common with its repeats. An error or a control holds its own date, so it has none.
func (m Message) Repeat() Repeat {
	if m.Level == diag.Error || m.Date == 0 || m.Step == ControlsStep {
		return Repeat{ownID: m.ID}
	}
	undated := strings.NewReplacer(m.Date.String(), "", m.Date.Time().Format("20060102"), "")
	return Repeat{line: m.Line, step: m.Step, state: m.State(), file: undated.Replace(m.File), text: undated.Replace(m.Text), sender: Sender{CCP: m.CCP, Member: m.Member}}
}

func (r MessageReader) query(ctx context.Context, c conditions) iter.Seq2[Message, error] {
	fields := func(m *Message) []any {
		return []any{&m.ID, (*day)(&m.Date), &m.Step, &m.Level, &m.File, &m.SHA256, &m.Line, &m.Text,
			&m.Count, (*instant)(&m.FirstAt), (*instant)(&m.LastAt), &m.Resolved, &m.AcknowledgedBy, &m.CCP, &m.Member, &m.trouble}
	}
	return stream(ctx, r.reader, fields, `SELECT id, date, scope, level, file, sha256, line, text, count, first_at, last_at, resolved, acknowledged_by, ccp, member, trouble
		FROM messages`+c.where()+" ORDER BY date, id", c.args...)
}

// List streams the messages of a period, with the unresolved ones that have no date.
func (r MessageReader) List(ctx context.Context, period Period) iter.Seq2[Message, error] {
	var c conditions
	c.withinOr("date", period, "NOT resolved")
	return r.query(ctx, c)
}

// Open returns the messages of a date, and those of no date, that are neither resolved nor acknowledged.
func (r MessageReader) Open(ctx context.Context, date cdml.Date) ([]Message, error) {
	var c conditions
	c.add("date IN (?, '') AND NOT resolved AND acknowledged_by = ''", day(date))
	return Collect(r.query(ctx, c))
}

// Current returns the messages of a scope that are not resolved.
func (r MessageReader) Current(ctx context.Context, scope Scope) ([]diag.Message, error) {
	var c conditions
	c.add("date = ? AND scope = ? AND NOT resolved", day(scope.Date), scope.Step)
	var current []diag.Message
	for m, err := range r.query(ctx, c) {
		if err != nil {
			return nil, err
		}
		current = append(current, m.Message)
	}
	return current, nil
}

// has reports whether a scope has exactly these messages.
func (r MessageReader) has(ctx context.Context, scope Scope, messages []diag.Message) (bool, error) {
	current, err := r.Current(ctx, scope)
	stored := map[diag.Message]bool{}
	for _, m := range current {
		stored[m] = true
	}
	isNew := func(m diag.Message) bool { return !stored[m.Flat()] }
	return len(current) == len(messages) && !slices.ContainsFunc(messages, isNew), err
}

// Replace stores all the messages that a scope has now. A message that it
// had before is counted, and one that it no longer has is resolved.
func (tx MessageTx) Replace(ctx context.Context, scope Scope, messages []diag.Message) error {
	// A message that comes back after it was resolved is sent, and must be acknowledged, again.
	err := tx.all.exec(ctx, `UPDATE messages SET resolved = TRUE, notified = (notified AND NOT resolved),
		acknowledged_by = CASE WHEN resolved THEN '' ELSE acknowledged_by END WHERE date = $1 AND scope = $2`, day(scope.Date), scope.Step)
	if err != nil {
		return err
	}
	for _, m := range messages {
		err := tx.all.exec(ctx, `INSERT INTO messages (date, scope, identity, level, file, sha256, line, text, count, first_at, last_at, resolved, acknowledged_by, notified, ccp, member, trouble)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 1, $9, $9, FALSE, '', FALSE, $10, $11, $12) ON CONFLICT (date, scope, identity)
			DO UPDATE SET count = messages.count + 1, last_at = excluded.last_at, sha256 = excluded.sha256, resolved = FALSE,
			text = excluded.text, ccp = excluded.ccp, member = excluded.member, trouble = excluded.trouble`,
			day(scope.Date), scope.Step, identityOf(scope, m), string(m.Level), storable(m.File), m.SHA256, m.Line, storable(m.Detail()), instant(tx.all.now),
			m.CCP, m.Member, troubleOf(m))
		if err != nil {
			return err
		}
	}
	return nil
}

// identityOf tells the stored messages of a scope apart. A new text makes a new message, because acknowledging an
// error releases its date's payments. But a topic with no date holds none, and its text may change at every try.
func identityOf(scope Scope, m diag.Message) string {
	subject := m.Detail()
	if scope.Date == 0 && m.Topic != "" {
		subject = m.Topic
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d %q", m.Level, m.File, m.Line, subject))
	return hex.EncodeToString(sum[:16])
}

// storable makes text from a damaged file fit for any database.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
