package xmlsource

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"sort"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/xmlscan"
	"github.com/cdmlgate/cdmlgate/producers"
)

// joined writes the input of a stylesheet, and records which file and line each of its lines came from.
type joined struct {
	files []producers.File
	empty []bool // for each file
	runs  []lineRun
	keyed []keyedElement

	out       *bufio.Writer
	err       error // of out
	size      int64
	line      int
	keyedLine int // on which the last keyed element starts
}

// lineRun is a stretch of joined lines that are consecutive in one file too.
type lineRun struct{ start, file, line int }

// join writes what the rules keep of the files as one document. Its result
// serves to trace lines even if there is an error.
func join(ctx context.Context, files []producers.File, rules rules, w io.Writer) (*joined, error) {
	j := &joined{files: files, empty: make([]bool, len(files)), out: bufio.NewWriterSize(w, bufferSize), line: 1}
	if len(files) > 1 {
		j.write([]byte("<merged>"))
	}
	for i, file := range files {
		f := filter{rules: rules, file: file, index: i, limits: file.Limits.OrDefaults(), out: j}
		if err := f.run(ctx); err != nil {
			return j, err
		}
		j.empty[i] = f.hasContentElement && !f.hasContent
	}
	if len(files) > 1 {
		j.write([]byte("</merged>"))
	}
	return j, j.out.Flush()
}

// startKeyed notes that an element of a splitRule starts here.
func (j *joined) startKeyed(key uint32) {
	j.keyed, j.keyedLine = append(j.keyed, keyedElement{start: j.size, key: key}), j.line
}

func (j *joined) endKeyed() {
	last := &j.keyed[len(j.keyed)-1]
	last.end, last.newlines = j.size, uint32(j.line-j.keyedLine)
}

func (j *joined) write(text []byte) {
	_, j.err = j.out.Write(text)
	j.size += int64(len(text))
	j.line += bytes.Count(text, newline)
}

// writeStart writes a start tag. After a gap it begins a new run with a line
// break inside the tag, where a stylesheet cannot see it.
func (j *joined) writeStart(file int, tag *xmlscan.Token) {
	if n := len(j.runs) - 1; n >= 0 && j.runs[n].file == file && tag.Line-j.runs[n].line == j.line-j.runs[n].start {
		j.write(tag.Raw)
		return
	}
	afterName := len("<") + len(tag.Name)
	j.write(tag.Raw[:afterName])
	j.write(newline)
	j.runs = append(j.runs, lineRun{j.line, file, tag.Line})
	j.write(tag.Raw[afterName:])
}

// source returns the place that a joined line came from, or else the start of the first file.
func (j *joined) source(line int) (at cdml.Source, traced bool) {
	i := sort.Search(len(j.runs), func(i int) bool { return j.runs[i].start > line })
	if i == 0 {
		return j.files[0].At(1), false
	}
	r := j.runs[i-1]
	return j.files[r.file].At(r.line + line - r.start), true
}
