package store

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// FileStatus is where a file stands.
type FileStatus string

// The statuses of a file.
const (
	Pending    FileStatus = "pending" // archived, and not yet read
	Accepted   FileStatus = "accepted"
	Superseded FileStatus = "superseded"
	Refused    FileStatus = "refused"
	Withdrawn  FileStatus = "withdrawn"
)

// File is one arrival: a path that got new content.
type File struct {
	ID        int64 // in the order of arrival
	Path      string
	SHA256    string // "" if the file was too large to archive
	Size      int64
	ArrivedAt time.Time
	Folder    string

	// What the producer made of it on arrival.
	Date                      cdml.Date // zero if even that could not be read
	Cycles                    uint8
	Token, Member, Time, Slot string
	Fault                     *diag.Message // why it was refused on arrival, if it was

	Status      FileStatus
	WasAccepted bool
	Present     bool // it is still the content of its path in this gateway's inbox
}

func (f *File) fields() []any {
	return []any{&f.ID, &f.Path, &f.SHA256, &f.Size, (*instant)(&f.ArrivedAt), &f.Folder, (*day)(&f.Date), &f.Cycles,
		&f.Token, &f.Member, &f.Time, &f.Slot, asJSON(&f.Fault), &f.Status, &f.WasAccepted, &f.Present}
}

// filePresent is a condition on files f. It takes the node as $1.
const filePresent = "EXISTS (SELECT 1 FROM inbox i WHERE i.file_id = f.id AND i.node = $1 AND i.present)"

func (r InboxReader) files(ctx context.Context, order string, narrow func(*conditions)) iter.Seq2[File, error] {
	c := conditions{args: []any{r.reader.node}}
	narrow(&c)
	return stream(ctx, r.reader, (*File).fields, `SELECT id, path, sha256, size, arrived_at, folder, date, cycles,
		token, member, time, slot, fault, status, was_accepted, `+filePresent+" FROM files f"+c.where()+" ORDER BY "+order, c.args...)
}

// Files streams a period's files by date and path, with those in the inbox whose date could not be read.
func (r InboxReader) Files(ctx context.Context, filter Filter) iter.Seq2[File, error] {
	return r.files(ctx, "date, path, id", func(c *conditions) {
		c.withinOr("date", filter.Period, filePresent)
		c.equal("folder", filter.CCP)
	})
}

// FilesOn returns a date's files in the order of arrival.
func (r InboxReader) FilesOn(ctx context.Context, date cdml.Date) ([]File, error) {
	return Collect(r.files(ctx, "id", func(c *conditions) { c.add("date = ?", day(date)) }))
}

// FilesAt returns all the contents that a path has had, the newest first.
func (r InboxReader) FilesAt(ctx context.Context, path string) ([]File, error) {
	return Collect(r.files(ctx, "id DESC", func(c *conditions) { c.add("path = ?", path) }))
}

// FileWith returns the latest arrival of some content.
func (r InboxReader) FileWith(ctx context.Context, sha256 string) (File, error) {
	return first(r.files(ctx, "id DESC", func(c *conditions) { c.add("sha256 = ?", sha256) }))
}

// LastFileDate returns the latest date that has a file, or zero.
func (r InboxReader) LastFileDate(ctx context.Context) (cdml.Date, error) {
	return first(stream(ctx, r.reader, onlyDate, "SELECT COALESCE(MAX(date), '') FROM files"))
}

// DatesWithFiles returns the dates of a period that have a file for a run, in order.
func (r InboxReader) DatesWithFiles(ctx context.Context, period Period) ([]cdml.Date, error) {
	var c conditions
	c.add("date <> '' AND cycles <> 0")
	c.within("date", period)
	return Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT date FROM files"+c.where()+" ORDER BY date", c.args...))
}

// UnreadFiles returns the pending files, and the refused ones that are still in the inbox.
func (r InboxReader) UnreadFiles(ctx context.Context) ([]File, error) {
	return Collect(r.files(ctx, "id", func(c *conditions) {
		c.add("status IN (?, ?) AND (status = ? OR "+filePresent+")", string(Pending), string(Refused), string(Pending))
	}))
}

// AddFile records an arrival and returns its id.
func (tx InboxTx) AddFile(ctx context.Context, f File) (int64, error) {
	return tx.all.insert(ctx, `INSERT INTO files (path, sha256, size, arrived_at, folder, date, cycles, token, member, time, slot, fault, status, was_accepted)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, FALSE)`,
		f.Path, f.SHA256, f.Size, instant(tx.all.now), f.Folder, day(f.Date), int64(f.Cycles), f.Token, f.Member, f.Time, f.Slot, asJSON(&f.Fault), string(f.Status))
}

// SetFileStatus changes where a file stands.
func (tx InboxTx) SetFileStatus(ctx context.Context, id int64, status FileStatus) error {
	return tx.all.exec(ctx, "UPDATE files SET status = $1, was_accepted = (was_accepted OR $2) WHERE id = $3", string(status), status == Accepted, id)
}

// ChangeTokenFor is [InboxReader.ChangeToken] for what depends only on the files and the end-of-day versions of a period.
func (r InboxReader) ChangeTokenFor(ctx context.Context, folder string, period Period) (string, error) {
	numbers, err := first(stream(ctx, r.reader, func(m *[3]int64) []any { return []any{&m[0], &m[1], &m[2]} },
		`SELECT COALESCE(MAX(id), 0), COUNT(*), (SELECT COALESCE(MAX(id), 0) FROM versions WHERE date BETWEEN $3 AND $4 AND NOT intraday)
		FROM files WHERE folder = $1 AND status = $2 AND date BETWEEN $3 AND $4`, folder, string(Accepted), day(period.From), day(period.To)))
	return fmt.Sprint(numbers), err
}

// ChangeToken returns a text that changes whenever a folder's file comes or is withdrawn, or a version is made.
// It ignores the files with one token.
func (r InboxReader) ChangeToken(ctx context.Context, folder, ignored string) (string, error) {
	numbers, err := first(stream(ctx, r.reader, func(m *[3]int64) []any { return []any{&m[0], &m[1], &m[2]} },
		`SELECT (SELECT COALESCE(MAX(id), 0) FROM files WHERE folder = $1 AND token <> $3), (SELECT COUNT(*) FROM files WHERE status = $2), (SELECT COALESCE(MAX(id), 0) FROM versions)`,
		folder, string(Withdrawn), ignored))
	return fmt.Sprint(numbers), err
}
