package store

import (
	"context"
	"time"

	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Statistics are the counts that the metrics show.
type Statistics struct{ reader *Reader }

// Statistics returns the store's counts.
func (s *Store) Statistics() Statistics { return Statistics{s.Reader} }

// FileCount is the files of one folder with one status.
type FileCount struct {
	Folder string
	Status FileStatus
	Count  int64
	Newest time.Time // arrival
}

// FileCounts counts all files.
func (s Statistics) FileCounts(ctx context.Context) ([]FileCount, error) {
	fields := func(c *FileCount) []any {
		return []any{&c.Folder, &c.Status, &c.Count, (*instant)(&c.Newest)}
	}
	return Collect(stream(ctx, s.reader, fields, "SELECT folder, status, COUNT(*), MAX(arrived_at) FROM files GROUP BY folder, status"))
}

// UnreadFiles is [InboxReader.UnreadFiles].
func (s Statistics) UnreadFiles(ctx context.Context) ([]File, error) {
	return s.reader.Inbox.UnreadFiles(ctx)
}

// OpenErrors counts the errors that are neither resolved nor acknowledged.
func (s Statistics) OpenErrors(ctx context.Context) (int64, error) {
	return first(stream(ctx, s.reader, only[int64],
		"SELECT COUNT(*) FROM messages WHERE NOT resolved AND level = $1 AND acknowledged_by = ''", string(diag.Error)))
}
