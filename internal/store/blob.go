package store

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// Chunks are compressed and decompressed on other goroutines, a few ahead, while
// the caller's goroutine alone talks to the database.

var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), // the options are valid
			zstd.WithWindowSize(archiveChunk), zstd.WithEncoderConcurrency(workers()))
		return encoder
	})
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(workers())) // the options are valid
		return decoder
	})
)

func workers() int { return min(runtime.GOMAXPROCS(0), 4) }

// chunksAhead is how many chunks a writer holds while they are packed.
const chunksAhead = 4

// job is one chunk on its way from one form to the other.
type job struct {
	plain, compressed []byte
	err               error
	done              chan struct{}
}

func (j *job) start(work func()) *job {
	j.done = make(chan struct{})
	go func() {
		defer close(j.done)
		work()
	}()
	return j
}

// blobWriter appends chunks to a new blob.
type blobWriter struct {
	tx      *Tx
	id      int64
	written int
	tight   int64 // how many more bytes are packed with zstd
	queue   []*job
	file    *blobFile // nil until a chunk goes there
}

func (tx *Tx) newBlob(ctx context.Context, tight int64) (*blobWriter, error) {
	id, err := tx.insert(ctx, "INSERT INTO blobs DEFAULT VALUES")
	return &blobWriter{tx: tx, id: id, tight: tight}, err
}

// add takes over a chunk, and returns an empty buffer for the next one.
func (w *blobWriter) add(ctx context.Context, chunk []byte) ([]byte, error) {
	next := &job{}
	if len(w.queue) == chunksAhead {
		next = w.queue[0]
		if err := w.writeOldest(ctx); err != nil {
			return nil, err
		}
	}
	spare := next.plain[:0]
	isTight := w.tight > 0
	next.plain, w.tight = chunk, w.tight-int64(len(chunk))
	w.queue = append(w.queue, next.start(func() { next.compressed = packChunk(next.plain, isTight, next.compressed) }))
	return spare, nil
}

func (w *blobWriter) writeOldest(ctx context.Context) error {
	oldest := w.queue[0]
	<-oldest.done
	w.queue = w.queue[1:]
	w.written++
	data, err := w.rowOf(ctx, oldest.compressed)
	if err != nil {
		return err
	}
	return w.tx.exec(ctx, "INSERT INTO chunks (blob_id, seq, data) VALUES ($1, $2, $3)", w.id, w.written-1, data)
}

// rowOf returns a packed chunk or, if it belongs in a file, writes it there and returns the reference.
func (w *blobWriter) rowOf(ctx context.Context, chunk []byte) (data []byte, err error) {
	if !isQuick(chunk) || w.tx.dialect.blobFolder() == "" {
		return chunk, nil
	}
	if w.file == nil {
		w.file, err = w.tx.newBlobFile(ctx)
		if err != nil {
			return nil, err
		}
	}
	return w.file.append(chunk)
}

func (w *blobWriter) flush(ctx context.Context) error {
	for len(w.queue) > 0 {
		if err := w.writeOldest(ctx); err != nil {
			return err
		}
	}
	return nil
}

// discard removes what was written, and leaves the blob empty.
func (w *blobWriter) discard(ctx context.Context) error {
	w.queue, w.written, w.file = nil, 0, nil
	return w.tx.deleteChunks(ctx, "$1", w.id)
}

// blobReader returns the chunks from next up to end, in order.
type blobReader struct {
	reader    *Reader
	id        int64
	next, end int64
	queue     []*job
	spare     []byte
}

// read returns the next chunk, which is valid until the next call, or nil at the end.
func (r *blobReader) read(ctx context.Context) ([]byte, error) {
	for ; r.next < r.end && len(r.queue) <= workers(); r.next++ {
		compressed, err := first(stream(ctx, r.reader, only[[]byte], "SELECT data FROM chunks WHERE blob_id = $1 AND seq = $2", r.id, r.next))
		if err == nil {
			compressed, err = r.reader.packedChunk(compressed)
		}
		if err != nil {
			failure := fmt.Errorf("reading chunk %d of blob %d: %v", r.next, r.id, err) //nolint:errorlint // a lost chunk must not pass for a row that the caller asked for
			if errors.Is(err, ErrNotFound) {
				failure = r.reader.Archivals.explainLost(ctx, failure)
			}
			return nil, failure
		}
		ahead := &job{plain: r.spare[:0]}
		r.spare = nil
		r.queue = append(r.queue, ahead.start(func() { ahead.plain, ahead.err = unpackChunk(compressed, ahead.plain) }))
	}
	if len(r.queue) == 0 {
		return nil, nil
	}
	oldest := r.queue[0]
	<-oldest.done
	r.queue, r.spare = r.queue[1:], oldest.plain
	if oldest.err != nil {
		return nil, fmt.Errorf("blob %d is damaged: %w", r.id, oldest.err)
	}
	return oldest.plain, nil
}
