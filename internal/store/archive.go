package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
)

// archiveChunk is the size of every chunk of an archived file but the last, so
// that any offset can be reached. It is part of the store's format.
const archiveChunk = 1 << 20

// Archive stores content under its SHA-256, once. After an error of the content's
// own, the transaction can go on. Content with a method Size is packed as suits that size.
func (tx InboxTx) Archive(ctx context.Context, content io.Reader) (sum string, size int64, err error) {
	tight := int64(tightFileBytes)
	if sized, ok := content.(interface{ Size() int64 }); ok && sized.Size() > 4*tight {
		tight = 0 // It would save little of so much.
	}
	blob, err := tx.all.newBlob(ctx, tight)
	if err != nil {
		return "", 0, err
	}
	hash := newChunkHasher()
	defer hash.stop()
	var chunk []byte
	for n := archiveChunk; n == archiveChunk; {
		chunk, err = readChunk(content, chunk)
		if err != nil {
			return "", 0, cmp.Or(blob.discard(ctx), err)
		}
		n = len(chunk)
		if n > 0 {
			hash.add(chunk)
			size += int64(n)
			chunk, err = blob.add(ctx, chunk)
			if err != nil {
				return "", 0, err
			}
		}
	}
	sum = hash.sum()
	return sum, size, tx.keep(ctx, blob, sum, size)
}

// keep makes a blob the archived content with a SHA-256, unless the archive has a sound one.
func (tx InboxTx) keep(ctx context.Context, blob *blobWriter, sum string, size int64) error {
	earlier, err := tx.OpenArchived(ctx, sum)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return err
	}
	if earlier != nil {
		if isDamaged, err := tx.IsDamaged(ctx, sum); err != nil || !isDamaged {
			return errors.Join(err, blob.discard(ctx))
		}
		if err := tx.all.deleteChunks(ctx, "$1", earlier.chunks.id); err != nil {
			return err
		}
	}
	if err := blob.flush(ctx); err != nil {
		return err
	}
	return tx.all.exec(ctx, "INSERT INTO archive (sha256, size, blob_id) VALUES ($1, $2, $3) ON CONFLICT (sha256) DO UPDATE SET blob_id = excluded.blob_id", sum, size, blob.id)
}

// readChunk reuses a buffer. A new one starts small, since most files of a burst are.
func readChunk(source io.Reader, buffer []byte) ([]byte, error) {
	const small = 16 << 10
	buffer = slices.Grow(buffer[:0], small)[:small]
	n, err := fill(source, buffer)
	if n < small || err != nil {
		return buffer[:n], err
	}
	buffer = slices.Grow(buffer, archiveChunk-small)[:archiveChunk]
	n, err = fill(source, buffer[small:])
	return buffer[:small+n], err
}

// fill is io.ReadFull, except that a source's own io.ErrUnexpectedEOF stays an error.
func fill(source io.Reader, buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var more int
		more, err = source.Read(buffer[n:])
		n += more
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

// Archived is the content of an archived file.
type Archived struct {
	Size int64

	ctx    context.Context // an io.Reader has no other way to get one
	chunks blobReader
	unread []byte

	mu     sync.Mutex // guards the chunk that ReadAt last used
	cached []byte
	at     int64
}

// OpenArchived opens the content with the given SHA-256. It can be read while ctx lasts.
func (r InboxReader) OpenArchived(ctx context.Context, sum string) (*Archived, error) {
	type row struct{ blob, size int64 }
	found, err := first(stream(ctx, r.reader, func(x *row) []any { return []any{&x.blob, &x.size} },
		"SELECT blob_id, size FROM archive WHERE sha256 = $1", sum))
	if err != nil {
		return nil, fmt.Errorf("archived file %s: %w", sum, err)
	}
	chunks := blobReader{reader: r.reader, id: found.blob, end: (found.size + archiveChunk - 1) / archiveChunk}
	return &Archived{Size: found.size, ctx: ctx, chunks: chunks}, nil
}

// Read reads on from the start.
func (a *Archived) Read(p []byte) (n int, err error) {
	if len(a.unread) == 0 {
		a.unread, err = a.chunks.read(a.ctx)
		if err != nil {
			return 0, err
		}
		if a.unread == nil {
			return 0, io.EOF
		}
	}
	n = copy(p, a.unread)
	a.unread = a.unread[n:]
	return n, nil
}

// SkipTo makes the first [Archived.Read] start at an offset.
func (a *Archived) SkipTo(offset int64) error {
	if offset >= a.Size {
		a.chunks.next = a.chunks.end
		return nil
	}
	a.chunks.next = offset / archiveChunk
	_, err := io.CopyN(io.Discard, a, offset%archiveChunk)
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("blob %d is damaged: a chunk is too short", a.chunks.id)
	}
	return err
}

// ReadAt reads at an offset, as packed files need.
func (a *Archived) ReadAt(p []byte, offset int64) (n int, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for n < len(p) {
		if offset < 0 || offset >= a.Size {
			return n, io.EOF
		}
		if seq := offset / archiveChunk; a.cached == nil || a.at != seq {
			one := blobReader{reader: a.chunks.reader, id: a.chunks.id, next: seq, end: seq + 1, spare: a.cached}
			a.cached, err = one.read(a.ctx)
			if err != nil {
				return n, err
			}
			a.at = seq
		}
		within := int(offset % archiveChunk)
		if within >= len(a.cached) {
			return n, fmt.Errorf("blob %d is damaged: a chunk is too short", a.chunks.id)
		}
		copied := copy(p[n:], a.cached[within:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}

// Close does nothing: no connection is held between reads.
func (a *Archived) Close() error { return nil }

// ReadArchived returns the whole content with the given SHA-256. It is for small files.
func (r InboxReader) ReadArchived(ctx context.Context, sum string) ([]byte, error) {
	archived, err := r.OpenArchived(ctx, sum)
	if err != nil {
		return nil, err
	}
	content := make([]byte, archived.Size)
	_, err = io.ReadFull(archived, content)
	return content, err
}
