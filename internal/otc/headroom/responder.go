package headroom

import (
	"bytes"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Responder handles the FpML messages that come to the inbox, and puts their answers in the outbox.
type Responder struct {
	checker *Checker
	dir     home.Dir
}

// NewResponder returns the responder of a home.
func NewResponder(checker *Checker, dir home.Dir) *Responder { return &Responder{checker, dir} }

// handledArrivals has a document for each file that is dealt with. Its body is the file's arrival.
const handledArrivals = store.Documents[int64]("otc fpml inbox")

// HandleNew handles the archived messages that have not been, in the order of their arrival. A faulty
// message gets an error, and is passed over. Any other failure stops the work, so that the order is kept when it is tried again.
func (r *Responder) HandleNew(ctx context.Context) (messages []diag.Message, err error) {
	db := r.checker.store
	last, err := handledArrivals.Last(ctx, db.Reader, store.Period{})
	if err != nil {
		return nil, fmt.Errorf("finding the last FpML message that was handled: %w", err)
	}
	files, err := r.checker.inputs.archive.Arrivals(ctx, db.Reader, otcfile.Folder, otcfile.Messages)
	if err != nil {
		return nil, err
	}
	for _, f := range files {
		if f.Arrival <= last.Body {
			continue
		}
		more, err := r.handle(ctx, f)
		if err != nil {
			return messages, fmt.Errorf("%s: %w", f.Path, err)
		}
		messages = append(messages, more...)
		date := max(last.Date, cdml.DateOf(r.checker.now())) // The last document is found by its date.
		err = db.Update(ctx, handledArrivals.Lock(), func(tx *store.Tx) error {
			if _, err := handledArrivals.Add(ctx, tx, date, f.Arrival, nil); err != nil {
				return err
			}
			lasting := slices.DeleteFunc(slices.Clone(more), func(m diag.Message) bool { return m.File == "" || m.Level == diag.Info })
			return tx.Messages.Replace(ctx, store.Scope{Step: "fpml " + f.Path}, lasting)
		})
		if err != nil {
			return messages, fmt.Errorf("recording that %s is handled: %w", f.Path, err)
		}
	}
	return messages, nil
}

func (r *Responder) handle(ctx context.Context, f inbox.Source) ([]diag.Message, error) {
	reply, err := r.checker.Handle(ctx, Message{File: f.File, By: "inbox"})
	// Removing a file from the inbox is how a person lets the later messages pass one that waits.
	if IsFaultOfMessage(err) || (diag.IsRefusal(err) && !f.Present) {
		return []diag.Message{diag.From(diag.Error, f.At(0), err)}, nil
	}
	if err != nil || reply.XML == nil {
		return reply.Messages, err
	}
	// After a crash the message is handled again. It then gets the same answer, under the same name.
	base := home.SafeName(strings.TrimSuffix(path.Base(f.Path), path.Ext(f.Path)))
	name := path.Join(home.Outbox, otcfile.Folder, fmt.Sprintf("%s_answer_%d.xml", base, f.Arrival))
	return reply.Messages, durable.Write(r.dir.Path(name), bytes.NewReader(reply.XML), 0o640)
}
