package store

import (
	"context"
)

// InboxEntry is what this gateway last saw at an inbox path.
type InboxEntry struct {
	Path string
	// Stamp tells an unchanged file without reading it. It is "" if it cannot be trusted.
	Stamp   string
	FileID  int64
	SHA256  string
	Size    int64
	Present bool
}

func (s *InboxEntry) fields() []any {
	return []any{&s.Path, &s.Stamp, &s.FileID, &s.SHA256, &s.Size, &s.Present}
}

const inboxEntries = "SELECT i.path, i.stamp, i.file_id, f.sha256, f.size, i.present FROM inbox i JOIN files f ON f.id = i.file_id WHERE i.node = $1"

// Entries returns the paths that were in the inbox when it was last looked at.
func (r InboxReader) Entries(ctx context.Context) (map[string]InboxEntry, error) {
	seen := map[string]InboxEntry{}
	for s, err := range stream(ctx, r.reader, (*InboxEntry).fields, inboxEntries+" AND i.present", r.reader.node) {
		if err != nil {
			return nil, err
		}
		seen[s.Path] = s
	}
	return seen, nil
}

// Entry returns what was last seen at a path, even if it has gone since.
func (r InboxReader) Entry(ctx context.Context, path string) (InboxEntry, error) {
	return first(stream(ctx, r.reader, (*InboxEntry).fields, inboxEntries+" AND i.path = $2", r.reader.node, path))
}

// SetEntry records that a path holds a file.
func (tx InboxTx) SetEntry(ctx context.Context, path, stamp string, fileID int64) error {
	return tx.all.exec(ctx, `INSERT INTO inbox (node, path, stamp, file_id, present) VALUES ($1, $2, $3, $4, TRUE)
		ON CONFLICT (node, path) DO UPDATE SET stamp = excluded.stamp, file_id = excluded.file_id, present = TRUE`, tx.all.node, path, stamp, fileID)
}

// SetAbsent records that a path has gone from the inbox.
func (tx InboxTx) SetAbsent(ctx context.Context, path string) error {
	return tx.all.exec(ctx, "UPDATE inbox SET present = FALSE WHERE node = $1 AND path = $2", tx.all.node, path)
}
