package inbox

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// localFile is a file on disk that may be new.
type localFile struct {
	path     string // in the inbox
	diskPath string
	info     fs.FileInfo
	folder   producers.Folder
	id       producers.Identity
	before   store.InboxEntry
}

// read passes the content to a function. Reading fails if the file changes meanwhile.
func (f localFile) read(ctx context.Context, meter Meter, use func(io.Reader) error) error {
	defer meter.Done()
	file, err := os.Open(f.diskPath)
	if err != nil {
		return diskError{err}
	}
	defer file.Close()
	return use(&unchangedReader{ctx, file, f.info, f.info.Size(), meter})
}

func (f localFile) sha256(ctx context.Context, meter Meter) (string, error) {
	hash := sha256.New()
	err := f.read(ctx, meter, func(content io.Reader) error {
		_, err := io.CopyBuffer(hash, content, make([]byte, min(f.info.Size()+1, 1<<20)))
		return err
	})
	return hex.EncodeToString(hash.Sum(nil)), err
}

// diskError is a failure to read a file on disk, which stops only that file.
type diskError struct{ error }

func (e diskError) Unwrap() error { return e.error }

var errStillWritten = errors.New("the file changed while it was read, so it waits for the next run")

func cannotRead(name string, err error) diag.Message {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return diag.Errorf(cdml.Source{File: cmp.Or(name, ".")}, "cannot be read: %v", err)
}

// unchangedReader fails if its file's size or times are no longer what the scan saw.
type unchangedReader struct {
	ctx   context.Context
	file  *os.File
	info  fs.FileInfo
	left  int64
	meter Meter
}

func (r *unchangedReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.file.Read(p)
	r.meter.Add(n)
	r.left -= int64(n)
	switch {
	case r.left < 0:
		return n, diskError{errStillWritten}
	case errors.Is(err, io.EOF):
		return n, r.checkEnd()
	case err != nil:
		return n, diskError{err}
	}
	return n, nil
}

func (r *unchangedReader) checkEnd() error {
	now, err := r.file.Stat()
	if err != nil {
		return diskError{err}
	}
	if r.left != 0 || stampOf(now) != stampOf(r.info) {
		return diskError{errStillWritten}
	}
	return io.EOF
}
