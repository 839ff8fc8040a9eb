package span

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers"
)

const (
	bufferSize = 64 << 10
	utf8BOM    = "\xEF\xBB\xBF"
	cutShort   = "it may have been cut short"
)

// Load reads a risk parameter file: SPAN XML or .pa2, as its content shows.
// The file may be compressed with gzip or zip. A damaged file is a [*producers.Fault].
func Load(file producers.File) (*Params, error) {
	p, err := read(file, false)
	if err != nil {
		return nil, err
	}
	if len(p.series) == 0 {
		return nil, producers.Faultf(file.At(0), "the file has no futures or options: %s", cutShort)
	}
	return p, nil
}

// BusinessDate returns the date of a risk parameter file, and reads no further.
func BusinessDate(file producers.File) (cdml.Date, error) {
	p, err := read(file, true)
	if err != nil {
		return 0, err
	}
	return p.date, nil
}

func read(file producers.File, dateOnly bool) (*Params, error) {
	if err := RefuseOtherMethod(file.Path); err != nil {
		return nil, err
	}
	content, err := file.Unpacked()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	text := bufio.NewReaderSize(content, bufferSize)
	head, err := text.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// A byte order mark, and the zero bytes of UTF-16 or UTF-32, may come before the first character.
	switch start := bytes.TrimLeft(head, "\x00\xFE\xFF\uFEFF \t\r\n"); {
	case bytes.HasPrefix(start, []byte("<")):
		return readXML(file, dateOnly)
	case bytes.HasPrefix(start, []byte("0 ")):
		return readPA2(file, text, dateOnly)
	}
	return nil, producers.Faultf(file.At(1), "not a SPAN file: it starts with neither XML nor the type 0 record of a .pa2 file")
}

func parseDate(text string) (cdml.Date, bool) {
	day, err := time.Parse("20060102", text)
	return cdml.DateOf(day), err == nil
}
