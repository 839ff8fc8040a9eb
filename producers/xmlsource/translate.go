package xmlsource

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/xslt"
)

func (t *translator) Translate(ctx context.Context, batch producers.Batch, out *producers.Output) error {
	if len(batch.Files) == 0 {
		return errors.New("the batch has no file")
	}
	first := batch.Files[0]
	i := slices.IndexFunc(t.stylesheets, func(s stylesheet) bool { return s.key(first) == batch.Key })
	if i < 0 {
		return fmt.Errorf("no stylesheet has the batch %q", batch.Key)
	}
	s := t.stylesheets[i]
	if err := t.refuseDuplicates(batch.Files); err != nil {
		return err
	}
	if awaited := s.absent(t.needs, batch); len(awaited) > 0 {
		for _, file := range batch.Files {
			out.Warnf(file.At(0), "the file gives nothing yet: it waits for %s of %s for %s", strings.Join(awaited, " and "), owner(file), file.Date)
		}
		_, err := join(ctx, batch.Files, t.rules, io.Discard)
		return err
	}
	for _, token := range s.absent(t.vital, batch) {
		// The gateway itself warns of a daily file.
		if first.Cycles == producers.EOD && !slices.Contains(t.daily, token) {
			out.Warnf(first.At(0), "there is no %s file of %s for %s, so the figures lack what it gives", token, owner(first), first.Date)
		}
	}
	return t.transform(ctx, s, batch.Files, out)
}

// transform runs the stylesheet on the files, at once or in parts.
func (t *translator) transform(ctx context.Context, s stylesheet, files []producers.File, out *producers.Output) (err error) {
	first := files[0]
	params := xslt.Params{
		CCP: t.ccp, Service: t.description.Service, MemberID: first.Member,
		ReportDate: first.Date.String(), Intraday: first.Cycles == producers.ITD,
	}
	r := &report{stylesheet: s.name, yielded: map[string]bool{}}
	var messages []string
	if s.split.paths == nil {
		messages, err = s.run(ctx, params, r, out, func(w io.Writer) (err error) {
			r.input, err = join(ctx, files, t.rules, w)
			return err
		})
	} else {
		messages, err = s.runInParts(ctx, params, r, out, files, t.rules)
	}
	if err != nil {
		return err
	}
	for _, message := range messages {
		out.Warnf(first.At(0), "%s: %s", s.name, message)
	}
	return t.requireEntries(r)
}

// runInParts gives each message once, although several parts may have it.
func (s stylesheet) runInParts(ctx context.Context, params xslt.Params, r *report, out *producers.Output, files []producers.File, rules rules) (messages []string, err error) {
	var whole spool
	defer whole.close()
	rules.split = s.split
	r.input, err = join(ctx, files, rules, &whole)
	if err != nil {
		return nil, err
	}
	parts, isKnown := r.input.parts(), map[string]bool{}
	for part := range parts {
		more, err := s.run(ctx, params, r, out, func(w io.Writer) error { return r.input.writePart(w, whole.content(), part, parts) })
		if err != nil {
			return nil, err
		}
		for _, message := range more {
			if !isKnown[message] {
				isKnown[message], messages = true, append(messages, message)
			}
		}
	}
	return messages, nil
}

// run connects the writer of the input, the stylesheet and the reader of its output with pipes. It returns the stylesheet's messages.
func (s stylesheet) run(ctx context.Context, params xslt.Params, r *report, out *producers.Output, writeInput func(io.Writer) error) ([]string, error) {
	input, feed := io.Pipe()
	output, result := io.Pipe()
	defer output.Close()
	var messages []string
	done := make(chan error, 1)
	go func() {
		var err error
		messages, err = s.compiled.Transform(ctx, input, params, result)
		input.CloseWithError(errStopped)
		result.CloseWithError(err)
		done <- err
	}()

	// A stylesheet writes nothing before it has read all its input, so its output can be read afterwards.
	err := writeInput(feed)
	feed.CloseWithError(err)
	if err == nil {
		err = r.emit(output, out)
	}
	output.CloseWithError(errStopped)
	if failure := <-done; failure != nil && errors.Is(err, errStopped) {
		err = failure
	}
	if refusal, ok := errors.AsType[*xslt.Refusal](err); ok {
		at, _ := r.input.source(refusal.InputLine)
		return nil, producers.Faultf(at, "%s", refusal.Reason)
	}
	return messages, err
}

// errStopped tells one end of a pipe that the other end has stopped. The other end reports why.
var errStopped = errors.New("the translation has stopped")

// requireEntries refuses a file that has content but gave no entry. Otherwise a
// layout that the stylesheet does not know would look like a day with no business.
func (t *translator) requireEntries(r *report) error {
	for i, file := range r.input.files {
		if slices.Contains(t.mustYield, file.Token) && !r.input.empty[i] && !r.yielded[file.Path] && !r.untraced {
			return producers.Faultf(file.At(0), "the file has content, but %s finds no entry in it: its layout or namespace is not the expected one", r.stylesheet)
		}
	}
	return nil
}
