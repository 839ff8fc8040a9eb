package producers

import (
	"context"
	"errors"
	"fmt"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Sink takes the entries of a translation, each with its digest. It is called in
// order, from a goroutine other than the producer's, and must not keep the entry.
type Sink func(cdml.Entry, cdml.Digest) error

// Result is all that a translation gives besides its entries.
type Result struct {
	Notes     []Note
	Findings  []Finding
	Tallies   []Tally
	CashItems []CashItem
	Profiles  []Profile
}

// Translate is [Run] for a caller that wants only the notes.
func Translate(ctx context.Context, p Producer, batch Batch, sink Sink) ([]Note, error) {
	result, err := Run(ctx, p, batch, sink)
	return result.Notes, err
}

// Run runs a producer on a batch. It holds every producer to the same
// rules: each entry is valid CDML and has a source, and a trade comes once.
func Run(ctx context.Context, p Producer, batch Batch, sink Sink) (Result, error) {
	if p == nil {
		return Result{}, errors.New("translate: the producer is nil")
	}
	if sink == nil {
		sink = func(cdml.Entry, cdml.Digest) error { return errors.New("translate: the sink is nil") }
	}
	out := &Output{kind: batch.Kind, full: make(chan *chunk, chunks), empty: make(chan *chunk, chunks), stopped: make(chan struct{})}
	for range chunks {
		out.empty <- &chunk{}
	}
	checker := newChecker(batch.Kind, sink)
	go func() {
		defer close(out.stopped)
		out.err = catchPanic(func() error { return checker.checkAll(out.full, out.empty) })
	}()
	err := catchPanic(func() error { return p.Translate(ctx, batch, out) })
	if out.filling != nil {
		out.full <- out.filling
	}
	close(out.full)
	<-out.stopped
	// The checker's error comes first, because it is about an earlier row than the producer's.
	if out.err != nil {
		return Result{}, out.err
	}
	if err != nil {
		return Result{}, err
	}
	out.result.Notes = append(out.notes.all(), checker.notes.all()...)
	return out.result, nil
}

// catchPanic turns a panic into an error, so that a defect in one translator stops
// neither the other CCPs' files nor a daemon.
func catchPanic(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the translator failed: %v", cause)
		}
	}()
	return work()
}

// Output is where a producer puts its entries and its notes. It is for one goroutine.
// [Translate] makes it. The zero value refuses every entry.
//
// Checking and storing an entry takes as long as reading it, so another
// goroutine does that, and the entries go to it in chunks that are used again.
type Output struct {
	notes  noteList
	result Result
	totals map[findingKey]int // the places in result.Findings
	items  map[string]int     // the places in result.CashItems

	kind        cdml.Kind
	filling     *chunk
	full, empty chan *chunk
	stopped     chan struct{}
	err         error // set before stopped is closed
}

const (
	chunks    = 16
	chunkSize = 64
)

type chunk struct {
	entries []cdml.Entry
	trades  [chunkSize]cdml.Trade
	// keys and digests are those of the entries that are checked. If fault is set, it is about the entry after those.
	keys    []keyHash
	digests []cdml.Digest
	fault   error
}

// Emit hands on a copy of an entry, so the producer may change it and emit it again.
// Its CCP and service are put in capitals. A trade that repeats exactly is dropped
// with a warning; one that repeats with other values is a fault. The error may be
// about an earlier entry, and says that there is no use in going on.
func (o *Output) Emit(entry cdml.Entry) error {
	if o.filling == nil {
		if o.empty == nil {
			return errors.New("the output has no sink: run the producer with producers.Translate")
		}
		select {
		case o.filling = <-o.empty:
		case <-o.stopped:
			return o.err
		}
	}
	p := o.filling
	switch e := entry.(type) {
	case *cdml.Trade:
		t := &p.trades[len(p.entries)]
		t.ID, t.Account = e.ID, e.Account
		t.Flows, t.Valuations, t.Sources = append(t.Flows[:0], e.Flows...), append(t.Valuations[:0], e.Valuations...), append(t.Sources[:0], e.Sources...)
		entry = t
	case *cdml.Margin:
		entry = e.Clone()
	}
	p.entries = append(p.entries, entry)
	if len(p.entries) == chunkSize {
		// If the other goroutine is behind, this one does some of its work. So both stay busy, whichever part is slower.
		if len(o.full) > chunks/4 {
			p.check(o.kind)
		}
		o.full <- p
		o.filling = nil
	}
	return nil
}

// Warnf notes something that a person should look at, although the file is accepted.
func (o *Output) Warnf(at cdml.Source, format string, args ...any) {
	o.notes.add(true, at, format, args...)
}

// Infof notes something that a person may want to know.
func (o *Output) Infof(at cdml.Source, format string, args ...any) {
	o.notes.add(false, at, format, args...)
}
