package tabular

import (
	"errors"
	"io"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
)

const (
	bufferSize    = 128 << 10
	byteOrderMark = "\uFEFF"
	controlZ      = "\x1a" // DOS's end of file
)

// scanner streams the rows of delimited text through one buffer.
type scanner struct {
	io.ReadCloser
	file      producers.File
	limits    producers.Limits
	delimiter byte

	buffer  []byte // with blockSize spare capacity, so that matchBytes can read whole blocks
	start   int    // of what is not yet scanned
	drained bool   // the buffer holds the end of the file
	line    int    // at start

	quoted []span   // the current row's quoted cells
	bitmap []uint64 // a bit for each byte of the current row, set at the delimiters
	quotes []uint64 // and at the quotes
	plain  []uint64 // the bitmap of a row without quotes
	row    row

	vectors bool // the processor's vector instructions are used
	sparse  sparseCells
}

func newScanner(file producers.File, text io.ReadCloser, delimiter byte, unicode bool) *scanner {
	return &scanner{
		ReadCloser: text, file: file, limits: file.Limits.OrDefaults(), delimiter: delimiter,
		buffer: make([]byte, 0, bufferSize+blockSize), line: 1, vectors: hasVectors,
		row: row{quoting: true, unicode: unicode},
	}
}

// errPartial says that the buffer ends before the row does.
var errPartial = errors.New("partial row")

func (s *scanner) next() (*row, error) {
	for {
		// Files that were joined have these marks at the start of any line.
		data := strings.TrimPrefix(strings.TrimPrefix(view(s.buffer[s.start:]), controlZ), byteOrderMark)
		if data == "" && s.drained {
			return nil, io.EOF
		}
		s.start = len(s.buffer) - len(data)
		if s.vectors && s.plainRow(data) {
			return &s.row, nil
		}
		end, breaks, err := s.splitRow(data)
		switch {
		case end > s.limits.RowBytes:
			return nil, rowTooLong(s.file, s.line)
		case err == nil:
			return s.take(data, end, breaks)
		case !errors.Is(err, errPartial):
			return nil, err
		}
		if err := s.fill(); err != nil {
			return nil, err
		}
	}
}

// splitRow finds where the cells end in the row with which data starts. Its results are findEnd's.
func (s *scanner) splitRow(data string) (end, breaks int, err error) {
	end = lineEnd(data, 0)
	if strings.HasPrefix(data, `"`) && s.hasLineEnd(data, end) && s.splitRegularLine(s.buffer[s.start:][:end]) {
		return end, 0, nil
	}
	end, breaks, err = s.findEnd(data, end)
	if err != nil {
		return end, breaks, err
	}
	s.findCellEnds(s.buffer[s.start:][:end])
	return end, breaks, nil
}

// take makes the first end bytes of data, which span breaks line ends, the current row.
func (s *scanner) take(data string, end, breaks int) (*row, error) {
	s.row.line, s.row.data, s.row.unended, s.row.sparse = s.line, data[:end], end == len(data), nil
	if s.row.unended {
		s.row.data = strings.TrimRight(data, controlZ)
	}
	if count := countBits(s.bitmap); s.vectors && !s.row.unended && count < s.limits.Columns {
		s.sparse.use(&s.row, s.bitmap, count)
	} else {
		s.row.ends = append(positions(s.row.ends, s.bitmap), len(s.row.data))
	}
	if len(s.row.ends) > s.limits.Columns {
		// A spreadsheet writes all its 16,384 columns once a whole row has been formatted.
		if i, _ := s.row.firstFilled(s.limits.Columns); i >= 0 {
			return nil, tooManyColumns(s.file, s.line)
		}
		s.row.ends = s.row.ends[:s.limits.Columns]
	}
	if breaks > 0 && s.hidesRows() {
		return nil, s.fault("a stray quote joins this row with those up to line %d", s.line+breaks)
	}
	s.start += end + lineEndSize(data[end:])
	s.line += 1 + breaks
	return &s.row, nil
}

// fill moves what is not yet scanned to the front, and reads until the buffer is full.
func (s *scanner) fill() error {
	rest := s.buffer[s.start:]
	size := cap(s.buffer) - blockSize
	if len(rest) > size/2 {
		size *= 2
		s.buffer = make([]byte, 0, size+blockSize)
	}
	s.buffer, s.start = append(s.buffer[:0], rest...), 0
	for len(s.buffer) < size && !s.drained {
		n, err := s.Read(s.buffer[len(s.buffer):size])
		s.buffer = s.buffer[:len(s.buffer)+n]
		s.drained = errors.Is(err, io.EOF)
		if err != nil && !s.drained {
			return err
		}
	}
	return nil
}

func (s *scanner) fault(format string, args ...any) error {
	return producers.Faultf(s.file.At(s.line), format, args...)
}

func rowTooLong(file producers.File, line int) error {
	return producers.Faultf(file.At(line), "the row is longer than %d bytes, the limit set by limits.row_size", file.Limits.OrDefaults().RowBytes)
}

func tooManyColumns(file producers.File, line int) error {
	return producers.Faultf(file.At(line), "the row has more than %d columns, the limit set by limits.columns", file.Limits.OrDefaults().Columns)
}

// lineEnd returns the index of the first CR or LF from index from on, or len(data).
func lineEnd(data string, from int) int {
	// Windows keep a file that has only CRs from being searched to its end for each row.
	const window = 1024
	for ; from < len(data); from += window {
		part := data[from:min(from+window, len(data))]
		lf := strings.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		if cr := strings.IndexByte(part, '\r'); cr >= 0 {
			return from + cr
		}
		if lf >= 0 {
			return from + lf
		}
	}
	return len(data)
}

// longestLineEnd is what a text-mode transfer makes of CRLF.
const longestLineEnd = "\r\r\n"

// lineEndSize returns the size of the line end with which text starts, if it is not empty.
func lineEndSize(text string) int {
	switch {
	case strings.HasPrefix(text, "\r\n"):
		return len("\r\n")
	case strings.HasPrefix(text, longestLineEnd):
		return len(longestLineEnd)
	}
	return min(1, len(text))
}
