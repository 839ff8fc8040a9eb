package inbox

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// Opener hands archived files to a reader, and remembers if the store failed meanwhile.
// Whatever the reader makes of such an error, it is not the fault of the file.
type Opener struct {
	ctx       context.Context // An io.Reader has no other way to get one.
	db        *store.Reader
	limits    producers.Limits
	sheets    *producers.SheetSettings
	progress  Progress
	originals *originals

	mu  sync.Mutex
	err error
}

// NewOpener returns an opener whose files can be read while ctx lasts.
func (a *Archive) NewOpener(ctx context.Context, db *store.Reader) *Opener {
	return &Opener{ctx: ctx, db: db, limits: a.limits, sheets: a.sheets, progress: a.progress, originals: &a.originals}
}

// File returns an archived file with an identity.
func (o *Opener) File(f store.File, id producers.Identity) producers.File {
	open := func() (producers.Content, error) {
		archived, err := o.db.Inbox.OpenArchived(o.ctx, f.SHA256)
		if err != nil {
			return nil, o.Record(err)
		}
		return &content{o, archived, o.originals.open(f.SHA256), o.progress.start("reading "+f.Path, f.Size)}, nil
	}
	return producers.File{Path: f.Path, SHA256: f.SHA256, Size: f.Size, Arrival: f.ID, Open: open, Limits: o.limits, Sheets: o.sheets, Identity: id}
}

// Record remembers an error of the store, and returns it.
func (o *Opener) Record(err error) error {
	if err != nil && !errors.Is(err, io.EOF) {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.err = err
	}
	return err
}

// Err returns the last error of the store, or that of the context.
func (o *Opener) Err() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err != nil {
		return o.err
	}
	return o.ctx.Err()
}

type content struct {
	opener   *Opener
	archived *store.Archived
	original *originalReader // nil if the archive is read
	meter    Meter
}

func (c *content) Read(p []byte) (int, error) {
	if c.original != nil {
		if err := c.opener.ctx.Err(); err != nil {
			return 0, err
		}
		if n, ok := c.original.read(p); ok {
			c.meter.Add(n)
			return n, nil
		}
		offset := c.original.offset
		c.closeOriginal()
		if err := c.archived.SkipTo(offset); err != nil {
			return 0, c.opener.Record(err)
		}
	}
	n, err := c.archived.Read(p)
	c.meter.Add(n)
	return n, c.opener.Record(err)
}

func (c *content) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.archived.ReadAt(p, offset)
	c.meter.Add(n)
	return n, c.opener.Record(err)
}

func (c *content) Close() error {
	c.meter.Done()
	c.closeOriginal()
	return nil
}

func (c *content) closeOriginal() {
	if c.original != nil {
		_ = c.original.file.Close() // It was only read.
		c.original = nil
	}
}
