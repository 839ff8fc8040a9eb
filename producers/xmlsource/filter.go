package xmlsource

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/cdmlgate/cdmlgate/internal/xmlscan"
	"github.com/cdmlgate/cdmlgate/producers"
)

const (
	bufferSize = 64 << 10
	// maxMarkup bounds a tag, a comment or a CDATA section. Plain text may be of any length.
	maxMarkup = 16 << 20
)

var newline = []byte{'\n'}

// filter copies one file into the joined input, without the dropped subtrees.
//
// It checks the structure of the whole file, so damage never hides in what is
// dropped. The finer rules, such as those on namespaces, are left to the
// stylesheet's parser.
type filter struct {
	rules  rules
	file   producers.File
	index  int
	limits producers.Limits
	out    *joined

	scanner  *xmlscan.Scanner
	hasRoot  bool
	dropping int // the depth of the subtree that is being left out; 0 if none
	keyed    int // the depth of the open element that the split rule names; 0 if none
	// indent is held back until it is known whether the element after it is kept.
	indent []byte
	date   dateElement

	// The content element is the one that has no children in an empty file.
	hasContentElement, hasContent bool
	inContent                     bool // the last tag was the start of a content element
}

func (f *filter) run(ctx context.Context) error {
	text, err := Decoded(f.file)
	if err != nil {
		return err
	}
	defer text.Close()
	f.scanner = xmlscan.New(contextReader{ctx, text}, xmlscan.Verbatim, maxMarkup)
	for {
		if err := f.scanner.Next(); err != nil {
			return f.asFault(err)
		}
		token := &f.scanner.Token
		if err := f.handle(token); err != nil {
			return err
		}
		switch {
		case token.Kind == xmlscan.EOF:
			return nil
		case f.out.size > f.limits.XMLBytes:
			return producers.Faultf(f.file.At(token.Line),
				"the stylesheet's input grows past %d bytes, the limit set by limits.xml_size; raise it, or list more subtrees under drop", f.limits.XMLBytes)
		case f.out.err != nil:
			return f.out.err
		}
	}
}

func (f *filter) handle(t *xmlscan.Token) error {
	switch t.Kind {
	case xmlscan.StartTag:
		return f.start(t)
	case xmlscan.EndTag:
		f.end(t)
		return f.date.end(f.scanner, f.file)
	case xmlscan.Text, xmlscan.CDATA:
		f.date.add(t)
		return f.text(t)
	case xmlscan.Comment, xmlscan.Instruction:
		f.copy(t)
	case xmlscan.Declaration, xmlscan.Doctype:
		// These are left out, so a file that a DOCTYPE names is never opened.
		if f.hasRoot {
			return f.malformed(t.Line, "a declaration after the start of the root element")
		}
	case xmlscan.EOF:
		if !f.hasRoot {
			return producers.Faultf(f.file.At(t.Line), "the file holds no XML element")
		}
	}
	return nil
}

func (f *filter) start(t *xmlscan.Token) error {
	depth := f.scanner.Depth()
	switch {
	case depth == 1 && f.hasRoot:
		return f.malformed(t.Line, "a second root element, <%.80s>", t.Name)
	case depth > f.limits.XMLDepth:
		return producers.Faultf(f.file.At(t.Line), "elements are nested deeper than %d levels, the limit set by limits.xml_depth", f.limits.XMLDepth)
	}
	f.hasRoot = true
	f.date.start(f.rules.date, f.scanner)
	f.hasContent = f.hasContent || f.inContent
	if !f.hasContent && (len(f.rules.content) == 0 || matchesAny(f.rules.content, f.scanner)) {
		f.inContent, f.hasContentElement = true, true
	}
	if f.dropping == 0 && depth > 1 && matchesAny(f.rules.drop, f.scanner) && !matchesAny(f.rules.keep, f.scanner) {
		f.dropping, f.indent = depth, f.indent[:0]
	}
	if f.dropping == 0 && f.keyed == 0 && depth > 1 && matchesAny(f.rules.split.paths, f.scanner) {
		f.keyed = depth
		f.out.startKeyed(f.rules.split.key(t.Raw))
	}
	if f.dropping == 0 {
		f.flushIndent()
		f.out.writeStart(f.index, t)
	}
	return nil
}

func (f *filter) end(t *xmlscan.Token) {
	f.copy(t)
	f.inContent = false
	if f.dropping > f.scanner.Depth() {
		f.dropping = 0
	}
	if f.keyed > f.scanner.Depth() {
		f.keyed = 0
		f.out.endKeyed()
	}
}

func (f *filter) text(t *xmlscan.Token) error {
	if f.dropping > 0 {
		return nil
	}
	blank := 0
	for blank < len(t.Raw) && xmlscan.IsSpace(t.Raw[blank]) {
		blank++
	}
	switch outside := f.scanner.Depth() == 0; {
	case outside && blank < len(t.Raw):
		return f.malformed(t.Line+bytes.Count(t.Raw[:blank], newline), "text outside the root element: %.40q", t.Raw[blank:])
	case outside:
	case blank == len(t.Raw) && bytes.Contains(t.Raw, newline):
		f.flushIndent()
		f.indent = append(f.indent, t.Raw...)
	default:
		f.copy(t)
	}
	return nil
}

func (f *filter) copy(t *xmlscan.Token) {
	if f.dropping == 0 {
		f.flushIndent()
		f.out.write(t.Raw)
	}
}

func (f *filter) flushIndent() {
	f.out.write(f.indent)
	f.indent = f.indent[:0]
}

func (f *filter) malformed(line int, format string, args ...any) error {
	return producers.Faultf(f.file.At(line), xmlscan.NotWellFormed+format, args...)
}

// asFault adds the file to a fault that the scanner found, and leaves any other error as it is.
func (f *filter) asFault(err error) error {
	if fault, ok := errors.AsType[*xmlscan.Error](err); ok {
		return producers.Faultf(f.file.At(fault.Line), "%s", fault.Reason)
	}
	return err
}

// contextReader fails once its context is done.
type contextReader struct {
	ctx    context.Context
	source io.Reader
}

func (r contextReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.source.Read(p)
}
