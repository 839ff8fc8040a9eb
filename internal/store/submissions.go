package store

import (
	"context"
	"iter"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
)

// Submission is a Collateral Value Report that was made. Its Serial is its id.
type Submission struct {
	cvr.File
	Date      cdml.Date // of the report that its values are from
	Replay    bool
	Path      string // relative to the home, with slashes
	SHA256    string
	VersionID int64
	Version   int  // the number of that version; set when read
	Written   bool // the file has been put at its path
}

func (r OutboxReader) submissions(ctx context.Context, c conditions) iter.Seq2[Submission, error] {
	fields := func(s *Submission) []any {
		return []any{&s.Serial, (*day)(&s.Date), (*day)(&s.BusinessDate), &s.Kind, &s.Firm, &s.Session, &s.Partial, &s.Test, &s.Replay,
			&s.Sequence, (*instant)(&s.Time), asJSON(&s.Reports), &s.Path, &s.SHA256, &s.VersionID, &s.Version, &s.Written}
	}
	return stream(ctx, r.reader, fields, `SELECT s.id, s.date, business_date, s.kind, firm, session, partial, test, replay, sequence, sent_at,
		reports, path, sha256, version_id, v.version, written FROM submissions s JOIN versions v ON v.id = s.version_id`+c.where()+" ORDER BY s.id", c.args...)
}

// Submissions streams the submissions from a period's reports, in the order made.
func (r OutboxReader) Submissions(ctx context.Context, period Period) iter.Seq2[Submission, error] {
	var c conditions
	c.within("s.date", period)
	return r.submissions(ctx, c)
}

// SubmissionsFor returns all of a firm's submissions of a kind for a business date.
func (r OutboxReader) SubmissionsFor(ctx context.Context, kind cvr.Kind, firm string, businessDate cdml.Date) ([]Submission, error) {
	var c conditions
	c.add("s.kind = ? AND firm = ? AND business_date = ?", string(kind), firm, day(businessDate))
	return Collect(r.submissions(ctx, c))
}

// SubmissionsInForce returns what a CCP has been told up to a business date: the last complete file, and the partial ones since.
func (r OutboxReader) SubmissionsInForce(ctx context.Context, kind cvr.Kind, firm string, businessDate cdml.Date) ([]Submission, error) {
	const sent = "firm = $2 AND business_date <= $3 AND written AND NOT test AND NOT replay"
	c := conditions{args: []any{string(kind), firm, day(businessDate)}}
	c.add("s.kind = $1 AND " + sent + " AND s.id >= (SELECT COALESCE(MAX(id), 0) FROM submissions WHERE kind = $1 AND NOT partial AND " + sent + ")")
	return Collect(r.submissions(ctx, c))
}

// UnwrittenSubmissions returns the submissions whose files are not at their paths yet.
func (r OutboxReader) UnwrittenSubmissions(ctx context.Context) ([]Submission, error) {
	return Collect(r.submissions(ctx, conditions{terms: []string{"NOT written"}}))
}

// NextSerial returns the id of the next submission. It needs the [OutboxLock].
func (tx OutboxTx) NextSerial(ctx context.Context) (int64, error) {
	last, err := tx.all.lastID(ctx, "submissions")
	return last + 1, err
}

// AddSubmission records a submission as not yet written.
func (tx OutboxTx) AddSubmission(ctx context.Context, s Submission) error {
	return tx.all.exec(ctx, `INSERT INTO submissions (id, date, business_date, kind, firm, session, partial, test, replay, sequence, sent_at,
		reports, path, sha256, version_id, written) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, FALSE)`,
		s.Serial, day(s.Date), day(s.BusinessDate), string(s.Kind), s.Firm, string(s.Session), s.Partial, s.Test, s.Replay,
		s.Sequence, instant(s.Time), asJSON(&s.Reports), s.Path, s.SHA256, s.VersionID)
}

// SetWritten records that a submission's file is at its path.
func (tx OutboxTx) SetWritten(ctx context.Context, serial int64) error {
	return tx.all.exec(ctx, "UPDATE submissions SET written = TRUE WHERE id = $1", serial)
}
