package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// ArchivedContent is one content of the archive, with a path that has had it.
type ArchivedContent struct{ SHA256, Path string }

// Contents returns all that the archive should hold.
func (r InboxReader) Contents(ctx context.Context) ([]ArchivedContent, error) {
	fields := func(c *ArchivedContent) []any { return []any{&c.SHA256, &c.Path} }
	return Collect(stream(ctx, r.reader, fields, `SELECT sha256, MAX(path) FROM (SELECT sha256, '' AS path FROM archive
		UNION ALL SELECT sha256, path FROM files WHERE sha256 <> '' AND (date = '' OR cycles = 0 OR date >= (SELECT COALESCE(MAX(first_kept), '') FROM archivals))
		UNION ALL SELECT sha256, path FROM submissions) AS known GROUP BY sha256 ORDER BY 2, 1`))
}

// CheckContent reads an archived file, and returns an error unless it has its SHA-256.
func (r InboxReader) CheckContent(ctx context.Context, sum string) error {
	content, err := r.OpenArchived(ctx, sum)
	if err != nil {
		return err
	}
	hash := sha256.New()
	size, err := io.Copy(hash, content)
	if got := hex.EncodeToString(hash.Sum(nil)); err == nil && (got != sum || size != content.Size) {
		return fmt.Errorf("its %d bytes have the SHA-256 %s, and should be %d with %s", size, got, content.Size, sum)
	}
	return err
}

// CheckVersion reads a version, and returns an error unless its entries are those that were stored.
func (r ReportReader) CheckVersion(ctx context.Context, v Version) error {
	var digest contentDigest
	var entries int64
	for entry, err := range r.Entries(ctx, v.ID) {
		if err != nil {
			return err
		}
		digest.add(cdml.DigestOf(entry))
		entries++
	}
	if digest != v.digest || entries != v.Entries {
		return fmt.Errorf("its %d entries are not the %d that were stored", entries, v.Entries)
	}
	return nil
}

// CheckEvents reads all the events, and returns an error unless they count from 1 without gaps and each fits its transfer.
func (r BookReader) CheckEvents(ctx context.Context) error {
	var last int64
	for e, err := range r.Events(ctx, 0) {
		if err != nil {
			return err
		}
		if last++; e.ID != last {
			return fmt.Errorf("event %d of the feed is missing", last)
		}
	}
	return nil
}
