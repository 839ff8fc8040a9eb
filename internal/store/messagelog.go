package store

import (
	"cmp"
	"context"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// MessageLog is the messages of a store, for callers that have no transaction.
type MessageLog struct{ store *Store }

// MessageLog returns the store's messages.
func (s *Store) MessageLog() MessageLog { return MessageLog{s} }

// Replace is [MessageTx.Replace]. It writes nothing if the messages are unchanged.
func (l MessageLog) Replace(ctx context.Context, scope Scope, messages []diag.Message) error {
	same, err := l.store.Messages.has(ctx, scope, messages)
	if err != nil || same {
		return err
	}
	return l.store.Update(ctx, MessagesLock, func(tx *Tx) error { return tx.Messages.Replace(ctx, scope, messages) })
}

// Current returns the messages of a scope that are not resolved.
func (l MessageLog) Current(ctx context.Context, scope Scope) ([]diag.Message, error) {
	return l.store.Messages.Current(ctx, scope)
}

// ScopesWithErrors returns the scopes that have an error which is not resolved.
func (l MessageLog) ScopesWithErrors(ctx context.Context) ([]Scope, error) {
	fields := func(s *Scope) []any { return []any{(*day)(&s.Date), &s.Step} }
	return Collect(stream(ctx, l.store.Reader, fields,
		"SELECT DISTINCT date, scope FROM messages WHERE NOT resolved AND level = $1 ORDER BY date, scope", string(diag.Error)))
}

// DatesWith returns the dates, from a date on, on which a step has a message that is not resolved.
func (l MessageLog) DatesWith(ctx context.Context, step string, from cdml.Date) ([]cdml.Date, error) {
	return Collect(stream(ctx, l.store.Reader, onlyDate, "SELECT DISTINCT date FROM messages WHERE date >= $1 AND scope = $2 AND NOT resolved ORDER BY date", day(from), step))
}

// Acknowledge records who has dealt with a message, and with its repeats on earlier dates.
func (l MessageLog) Acknowledge(ctx context.Context, id int64, user string) error {
	return l.store.Update(ctx, MessagesLock, func(tx *Tx) error {
		var byID, earlier conditions
		byID.add("id = ?", id)
		found, err := Collect(tx.Messages.query(ctx, byID))
		if err != nil || len(found) == 0 {
			return cmp.Or(err, NotFoundf("there is no message %d", id))
		}
		earlier.add("date <= ? AND scope = ?", day(found[0].Date), found[0].Step)
		messages, err := Collect(tx.Messages.query(ctx, earlier))
		if err != nil {
			return err
		}
		for _, m := range messages {
			if m.Repeat() != found[0].Repeat() {
				continue
			}
			if err := tx.exec(ctx, "UPDATE messages SET acknowledged_by = $1 WHERE id = $2", user, m.ID); err != nil {
				return err
			}
			if err := tx.Messages.acknowledgeAlerts(ctx, m.ID); err != nil {
				return err
			}
		}
		return nil
	})
}
