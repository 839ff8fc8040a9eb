package tabular

import (
	"strings"
	"unsafe"

	"github.com/cdmlgate/cdmlgate/producers/tabular/internal/xlsx"
)

// rowStream is one pass over a delimited text or a sheet.
type rowStream interface {
	// next returns io.EOF after the last row. The row, and every string taken
	// from it, is valid until the next call.
	next() (*row, error)
	Close() error
}

// row holds where its cells are. A cell is decoded only when it is asked for.
type row struct {
	line    int
	data    string      // the cells, with one byte between each two
	ends    []int       // where in data each cell ends
	kinds   []xlsx.Kind // of each cell, in a sheet only
	merged  []int       // the cells that repeat a merged cell above
	quoting bool        // cells may be in quotes
	unicode bool        // the file declares its encoding, so it is not Windows-1252
	unended bool        // no line end follows
	// sparse is set while ends is filled in only for the cells that it has been asked for.
	sparse *sparseCells
}

// view returns b as a string without copying, for use until b next changes.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// raw returns a cell as it was written, or "" if the row has no such cell.
func (r *row) raw(i int) string {
	ends := r.ends
	if uint(i) >= uint(len(ends)) {
		return ""
	}
	if c := r.sparse; c != nil && (i >= len(c.isAsked) || !c.isAsked[i]) {
		r.locate(i)
		return r.raw(i)
	}
	start := 0
	if i > 0 {
		start = ends[i-1] + 1
	}
	return r.data[start:ends[i]]
}

func (r *row) kind(i int) xlsx.Kind {
	if i < 0 || i >= len(r.kinds) {
		return xlsx.Text
	}
	return r.kinds[i]
}

// unquoted returns a cell as it was written, but for quotes at its very ends.
func (r *row) unquoted(i int) string {
	text := r.raw(i)
	if r.quoting && strings.HasPrefix(text, `"`) {
		return unquote(text)
	}
	return text
}

// cell returns a cell's text in UTF-8, without quotes and padding.
func (r *row) cell(i int) string {
	raw := r.raw(i)
	text := raw
	if r.quoting && strings.HasPrefix(raw, `"`) {
		text = unquote(raw)
	}
	if isBare(text) {
		return text
	}
	return r.clean(raw)
}

// isBlankAt is cell(i) == "", and mostly looks at one byte.
func (r *row) isBlankAt(i int) bool {
	text := r.raw(i)
	return text == "" || (!startsPlainly(text) && r.cell(i) == "")
}

// startsPlainly reports whether a text, which is not empty, starts with a character that no cleaning takes off.
func startsPlainly(text string) bool { return text[0] >= '0' && text[0] <= 'z' && text[0] != '=' }

// firstFilled returns the first cell from index from on that is not blank, or -1.
func (r *row) firstFilled(from int) (int, string) {
	for i := from; i < len(r.ends); i++ {
		if text := r.cell(i); text != "" {
			return i, text
		}
	}
	return -1, ""
}

// cells returns a copy of the cells, up to the last that is filled.
func (r *row) cells() []string {
	cells := make([]string, len(r.ends))
	filled := 0
	for i := range cells {
		cells[i] = strings.Clone(r.cell(i))
		if cells[i] != "" {
			filled = i + 1
		}
	}
	return cells[:filled]
}

// joined returns a copy of the filled cells, with spaces between them.
func (r *row) joined() string {
	var text strings.Builder
	for i, cell := r.firstFilled(0); i >= 0; i, cell = r.firstFilled(i + 1) {
		if text.Len() > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(cell)
	}
	return text.String()
}
