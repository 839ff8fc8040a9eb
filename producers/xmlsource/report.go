package xmlsource

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/xsd"
)

// report is the output of a stylesheet for one batch.
type report struct {
	stylesheet string
	input      *joined
	trace      tracer
	yielded    map[string]bool // by path, the files that an entry came from
	untraced   bool            // an entry came from no file in particular
}

// emit passes the entries to out, while another goroutine validates the report against the schema.
func (r *report) emit(output io.Reader, out *producers.Output) error {
	r.trace = tracer{source: bufio.NewReaderSize(output, bufferSize)}
	copied, copier := io.Pipe()
	defer copier.Close()
	validated := make(chan error, 1)
	go func() {
		validated <- xsd.Validate(copied, 0)
		_, _ = io.Copy(io.Discard, copied) // Without this, the reading would block on the pipe.
	}()
	document := io.TeeReader(&r.trace, copier)
	err := r.read(document, out)
	syntax, invalid := errors.AsType[*cdml.SyntaxError](err)
	if invalid {
		// The result of the validation must not depend on where the reading stopped.
		_, err = io.Copy(io.Discard, document)
	}
	copier.CloseWithError(err)
	checked := <-validated
	faults, refused := errors.AsType[xsd.Faults](checked)
	switch {
	case err != nil:
		return err
	case refused && (!invalid || faults[0].Line <= syntax.Line):
		return r.inputFault(faults[0])
	case invalid:
		return r.inputFault(xsd.Fault(*syntax))
	}
	return checked
}

func (r *report) read(document io.Reader, out *producers.Output) error {
	reader, err := cdml.NewReader(document, cdml.Source{})
	if err != nil {
		return err
	}
	for entry, err := range reader.Entries() {
		if err != nil {
			return err
		}
		line, _ := r.trace.inputLine(entry.Origin()[0].Line)
		at, traced := r.input.source(line)
		r.yielded[at.File], r.untraced = true, r.untraced || !traced
		switch entry := entry.(type) {
		case *cdml.Trade:
			entry.Sources[0] = at
			addUp(entry)
		case *cdml.Margin:
			entry.Sources[0] = at
		}
		if err := out.Emit(entry); err != nil {
			return err
		}
	}
	return nil
}

// inputFault reports an invalid entry at the line of the input that it came from.
// A fault before the first entry is an error of the stylesheet instead.
func (r *report) inputFault(fault xsd.Fault) error {
	line, inEntry := r.trace.inputLine(fault.Line)
	if !inEntry {
		return fmt.Errorf("%s gives invalid CDML: output %s", r.stylesheet, fault)
	}
	at, _ := r.input.source(line)
	return &producers.Fault{At: at, Column: fault.Name, Value: fault.Value,
		Reason: fmt.Sprintf("%s (in the CDML that %s makes of this element)", fault.Reason, r.stylesheet)}
}

// addUp sums repeated figures here, since XSLT 1.0 has only floating point.
func addUp(trade *cdml.Trade) {
	flows, valuations := trade.Flows, trade.Valuations
	trade.Flows, trade.Valuations = flows[:0], valuations[:0]
	for _, flow := range flows {
		trade.AddFlow(flow)
	}
	for _, v := range valuations {
		i := slices.IndexFunc(trade.Valuations, func(sum cdml.Valuation) bool { return sum.Type == v.Type && sum.Currency == v.Currency })
		if i < 0 {
			trade.Valuations = append(trade.Valuations, v)
		} else {
			trade.Valuations[i].Amount = trade.Valuations[i].Amount.Add(v.Amount)
		}
	}
}
