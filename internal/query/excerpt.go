package query

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
	"github.com/cdmlgate/cdmlgate/producers/xmlsource"
)

// Files reads the archived files.
type Files struct {
	db      *store.Reader
	archive *inbox.Archive
}

// NewFiles returns the files of an archive.
func NewFiles(db *store.Reader, archive *inbox.Archive) *Files { return &Files{db, archive} }

// All streams every file that has arrived.
func (s *Files) All(ctx context.Context) iter.Seq2[store.File, error] {
	return s.db.Inbox.Files(ctx, store.Filter{})
}

// LastDate returns the latest date that has a file, or zero.
func (s *Files) LastDate(ctx context.Context) (cdml.Date, error) { return s.db.Inbox.LastFileDate(ctx) }

// BySHA256 returns the latest file that arrived with this content.
func (s *Files) BySHA256(ctx context.Context, sha256 string) (store.File, error) {
	file, err := s.db.Inbox.FileWith(ctx, sha256)
	if errors.Is(err, store.ErrNotFound) {
		return file, store.NotFoundf("no such file is archived")
	}
	return file, err
}

// Open opens archived content, which is an input file or a report that was written.
func (s *Files) Open(ctx context.Context, sha256 string) (*store.Archived, error) {
	return s.db.Inbox.OpenArchived(ctx, sha256)
}

// Excerpt is some lines of an archived file.
type Excerpt struct {
	File      store.File
	Header    []string // the column names, if the file is a table
	Lines     []SourceLine
	ReadError string // why the excerpt ends early, or ""
}

// SourceLine is one line, with its cells if the file is a table.
type SourceLine struct {
	Number int
	Text   string
	Cells  []string
}

// maxLineLength limits how much of a line is shown, because a whole XML file may be on one line.
const maxLineLength = 16 << 10

// Excerpt returns lines of the archived file with a SHA-256, unpacked and decoded.
func (s *Files) Excerpt(ctx context.Context, sha256 string, from, to int) (e Excerpt, err error) {
	e.File, err = s.BySHA256(ctx, sha256)
	if err != nil {
		return e, err
	}
	opener := s.archive.NewOpener(ctx, s.db)
	file := opener.File(e.File, inbox.IdentityOf(e.File))
	if isXML(file) {
		e.Lines, err = textLines(file, from, to)
	} else {
		var lines []tabular.Line
		e.Header, lines, err = tabular.Excerpt(file, from, to)
		for _, line := range lines {
			e.Lines = append(e.Lines, SourceLine{line.Number, truncateLine(line.Text), line.Cells})
		}
		// If the table cannot be parsed, the raw lines are shown, because the user wants to see the bad one.
		if err != nil {
			if raw, rawErr := textLines(file, from, to); rawErr == nil && len(raw) > len(lines) {
				e.Lines, err = raw, nil
			}
		}
	}
	if err != nil {
		e.ReadError = err.Error()
	}
	return e, opener.Err()
}

func isXML(file producers.File) bool {
	content, err := file.Unpacked()
	if err != nil {
		return false
	}
	defer content.Close()
	head, _ := io.ReadAll(io.LimitReader(content, 256)) // The next read reports the same error.
	return bytes.HasPrefix(bytes.TrimLeft(head, "\xef\xbb\xbf\xff\xfe\x00 \t\r\n"), []byte("<"))
}

func textLines(file producers.File, from, to int) (lines []SourceLine, err error) {
	content, err := xmlsource.Decoded(file)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	reader := bufio.NewReaderSize(content, maxLineLength+1)
	for number, continued := 1, false; number <= to; {
		text, more, err := reader.ReadLine()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return lines, err
		}
		if number >= from && !continued {
			lines = append(lines, SourceLine{Number: number, Text: truncateLine(string(text))})
		}
		continued = more
		if !more {
			number++
		}
	}
	return lines, nil
}

func truncateLine(text string) string {
	if len(text) <= maxLineLength {
		return text
	}
	return strings.ToValidUTF8(text[:maxLineLength], "") + " …"
}
