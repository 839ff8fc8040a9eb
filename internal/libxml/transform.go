package libxml

/*
#include "transform.h"

#ifdef __GLIBC__
#include <malloc.h>
// glibc keeps freed memory for the thread that used it, and the next run may be on another one.
static void return_free_memory(void) { malloc_trim(0); }
#else
static void return_free_memory(void) {}
#endif
*/
import "C"

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"unsafe"
)

// Transformation says how to run a stylesheet.
type Transformation struct {
	Input  io.Reader // read as UTF-8, whatever it declares
	Output io.Writer // gets UTF-8 XML, and nothing unless the stylesheet ran to its end
	// Parameters are strings, not expressions.
	Parameters map[string]string
	// Traced is the local name of the elements that get <?input LINE?> before them.
	Traced string
	// Message takes each xsl:message that does not terminate, on one line and cut to 2 KiB.
	Message func(text string)
}

// Termination is an xsl:message that ended the run.
type Termination struct {
	Line    int // in the input, of the context node; 0 if unknown
	Message string
}

func (t *Termination) Error() string { return t.Message }

// Run transforms a document. Its error is a *Failure, a *Termination, a
// *Problem of the input, or that of ctx, of the reader or of the writer.
func (s Stylesheet) Run(ctx context.Context, t Transformation) error {
	defer C.return_free_memory()
	work := newSession(s)
	defer work.handle.Delete()
	output := bufio.NewWriterSize(contextWriter{ctx, t.Output}, 64<<10)
	work.Transformation, work.Output = t, output

	compiled, err := work.compile()
	if err != nil {
		return err
	}
	defer C.xsltFreeStylesheet(compiled)
	result, err := work.transform(ctx, compiled)
	defer C.xmlFreeDoc(result)
	if err != nil {
		return err
	}
	C.trace_annotate(result, cText(t.Traced))
	if !C.transform_write(C.uintptr_t(work.handle), result) {
		return cmp.Or(work.err, errNoReason)
	}
	return output.Flush()
}

// transform returns the result as a tree. It frees the tree of the input first,
// so that the reader of the result can use that memory.
func (s *session) transform(ctx context.Context, compiled C.xsltStylesheetPtr) (C.xmlDocPtr, error) {
	reader := bufio.NewReaderSize(contextReader{ctx, s.Input}, 64<<10)
	input, err := parse(reader, nil, C.XML_PARSE_COMPACT|C.XML_PARSE_IGNORE_ENC, true)
	if err != nil {
		return nil, err
	}
	defer C.xmlFreeDoc(input)
	engine := C.xsltNewTransformContext(compiled, input)
	if engine == nil {
		return nil, errNoReason
	}
	defer C.xsltFreeTransformContext(engine)
	for name, value := range s.Parameters {
		if C.xsltQuoteOneUserParam(engine, cText(name), cText(value)) != 0 {
			return nil, errNoReason
		}
	}
	result := s.apply(ctx, engine, input)
	if err := ctx.Err(); err != nil {
		return result, err
	}
	if s.err != nil {
		return result, s.err
	}
	if err := s.failure(); err != nil {
		return result, err
	}
	if result == nil {
		return nil, &Failure{Module: s.modules[0].Name, Message: "the stylesheet stopped, and gave no reason"}
	}
	return result, nil
}

func (s *session) apply(ctx context.Context, engine C.xsltTransformContextPtr, input C.xmlDocPtr) C.xmlDocPtr {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		C.transform_interrupt(engine)
		close(interrupted)
	})
	result := C.transform_apply(C.uintptr_t(s.handle), engine, input)
	if !stop() {
		<-interrupted // the engine is about to be freed
	}
	return result
}

//export goMessage
func goMessage(handle C.uintptr_t, text *C.char, instruction C.xmlNodePtr, line C.int) {
	s := sessionOf(handle)
	switch {
	case s.err != nil:
	case attribute(instruction, "terminate") == "yes":
		s.err = &Termination{int(line), oneLine(text)}
	case oneLine(text) != "":
		s.Message(oneLine(text))
	}
}

//export goWrite
func goWrite(handle C.uintptr_t, bytes *C.char, size C.int) C.int {
	s := sessionOf(handle)
	_, s.err = s.Output.Write(unsafe.Slice((*byte)(unsafe.Pointer(bytes)), size))
	if s.err != nil {
		return -1
	}
	return size
}

// contextReader fails once its context is done.
type contextReader struct {
	ctx context.Context
	io.Reader
}

func (r contextReader) Read(buffer []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(buffer)
}

// contextWriter fails once its context is done.
type contextWriter struct {
	ctx context.Context
	io.Writer
}

func (w contextWriter) Write(bytes []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(bytes)
}
