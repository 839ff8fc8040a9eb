package store

import (
	"context"

	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Add queues a run of a cycle. It commits with the file that calls for the run, so no crash can lose it.
func (tx QueueTx) Add(ctx context.Context, cycle Cycle) error {
	return tx.all.exec(ctx, "INSERT INTO work (date, intraday) VALUES ($1, $2)", day(cycle.Date), cycle.Intraday)
}

// Work returns the queued cycles by date, with the intraday before the end of day.
func (r QueueReader) Work(ctx context.Context) ([]Cycle, error) {
	return Collect(stream(ctx, r.reader, (*Cycle).fields, "SELECT DISTINCT date, intraday FROM work ORDER BY date, intraday DESC"))
}

// LastID returns the id of the newest entry of a cycle in the queue, or zero. Read it before the run starts.
func (r QueueReader) LastID(ctx context.Context, cycle Cycle) (int64, error) {
	return first(stream(ctx, r.reader, only[int64], "SELECT COALESCE(MAX(id), 0) FROM work WHERE date = $1 AND intraday = $2", day(cycle.Date), cycle.Intraday))
}

// Finish removes the entries of a cycle up to an id, and leaves those of files that came during the run.
func (tx QueueTx) Finish(ctx context.Context, cycle Cycle, lastID int64) error {
	return tx.all.exec(ctx, "DELETE FROM work WHERE date = $1 AND intraday = $2 AND id <= $3", day(cycle.Date), cycle.Intraday, lastID)
}

// SetTranslated records that the entries of a cycle up to an id wait only to be booked.
func (tx QueueTx) SetTranslated(ctx context.Context, cycle Cycle, lastID int64) error {
	return tx.all.exec(ctx, "UPDATE work SET translated = TRUE WHERE date = $1 AND intraday = $2 AND id <= $3", day(cycle.Date), cycle.Intraday, lastID)
}

// NeedsTranslation reports whether something has happened to a cycle's sources since it was last translated.
func (r QueueReader) NeedsTranslation(ctx context.Context, cycle Cycle) (bool, error) {
	return first(stream(ctx, r.reader, only[bool], "SELECT EXISTS (SELECT 1 FROM work WHERE date = $1 AND intraday = $2 AND NOT translated)", day(cycle.Date), cycle.Intraday))
}

// Retries returns the cycles in which a step last ended with an error.
func (r QueueReader) Retries(ctx context.Context) ([]Cycle, error) {
	return Collect(stream(ctx, r.reader, (*Cycle).fields, "SELECT DISTINCT date, intraday FROM retries ORDER BY date, intraday DESC"))
}

// FinishStep records how one step of a run ended. It replaces the step's messages,
// and keeps the cycle among the retries for as long as one of them is an error.
func (tx QueueTx) FinishStep(ctx context.Context, cycle Cycle, step string, messages []diag.Message) error {
	statement := "DELETE FROM retries WHERE date = $1 AND intraday = $2 AND step = $3"
	if diag.HasError(messages) {
		statement = "INSERT INTO retries (date, intraday, step) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING"
	}
	if err := tx.all.exec(ctx, statement, day(cycle.Date), cycle.Intraday, step); err != nil {
		return err
	}
	return tx.all.Messages.Replace(ctx, cycle.Scope(step), messages)
}

// FinishStep is [QueueTx.FinishStep] for a step that has no transaction of its own. It writes nothing if the messages are unchanged.
func (s *Store) FinishStep(ctx context.Context, cycle Cycle, step string, messages []diag.Message) error {
	same, err := s.Messages.has(ctx, cycle.Scope(step), messages)
	if err != nil || same {
		return err
	}
	return s.Update(ctx, MessagesLock, func(tx *Tx) error { return tx.Queue.FinishStep(ctx, cycle, step, messages) })
}
