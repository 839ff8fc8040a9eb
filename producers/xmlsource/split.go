package xmlsource

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"hash/crc32"
	"io"
	"strings"
)

const (
	// partSize is about how much input a stylesheet is given at a time. It needs some forty times as much memory.
	partSize = 512 << 10
	// elsewhere stands in a part for one or more elements that are in other parts.
	elsewhere = "<?elsewhere?>"
)

// splitRule names the elements that may go to separate runs of a stylesheet. Those with the same key stay together.
type splitRule struct {
	paths     []elementPath // empty if the input is never split
	attribute string
}

// key returns a hash of the attribute in a start tag. White space and the way in which a character is written do not count.
func (r splitRule) key(tag []byte) uint32 {
	token, _ := xml.NewDecoder(bytes.NewReader(tag)).RawToken() // The stylesheet's parser reports a faulty tag.
	start, _ := token.(xml.StartElement)
	for _, a := range start.Attr {
		if a.Name == (xml.Name{Local: r.attribute}) {
			return crc32.ChecksumIEEE([]byte(strings.Join(strings.Fields(a.Value), " ")))
		}
	}
	return 0
}

// keyedElement is where an element that a splitRule names is in the joined input.
type keyedElement struct {
	start, end    int64
	newlines, key uint32
}

// parts returns how many runs of the stylesheet the input needs.
func (j *joined) parts() uint32 {
	var size int64
	for _, e := range j.keyed {
		size += e.end - e.start
	}
	return uint32(size/partSize) + 1
}

// writePart copies the joined input without the elements of the other parts. Their line breaks stay, so every line keeps its number.
func (j *joined) writePart(w io.Writer, input io.ReaderAt, part, parts uint32) error {
	out := bufio.NewWriterSize(w, bufferSize)
	var done int64
	copyUpTo := func(end int64) error {
		_, err := out.ReadFrom(io.NewSectionReader(input, done, end-done))
		return err
	}
	for _, e := range j.keyed {
		if e.key%parts == part {
			continue
		}
		if e.start > done {
			if err := copyUpTo(e.start); err != nil {
				return err
			}
			_, _ = out.WriteString(elsewhere) // Flush reports it.
		}
		for range e.newlines {
			_ = out.WriteByte('\n')
		}
		done = e.end
	}
	if err := copyUpTo(j.size); err != nil {
		return err
	}
	return out.Flush()
}
