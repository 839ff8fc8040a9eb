package xmlsource

import (
	"bytes"
	"errors"
	"io"
	"os"
)

// spool keeps what is written to it: in memory while that is little, and then in a temporary file that has no name.
type spool struct {
	memory bytes.Buffer
	file   *os.File
}

func (s *spool) Write(p []byte) (n int, err error) {
	if s.file == nil && s.memory.Len() < 16<<20 {
		return s.memory.Write(p)
	}
	if s.file == nil {
		s.file, err = os.CreateTemp("", "cdmlgate-*.xml")
		if err != nil {
			return 0, err
		}
		_, err = s.memory.WriteTo(s.file)
		s.memory = bytes.Buffer{}
		if err := errors.Join(err, os.Remove(s.file.Name())); err != nil {
			return 0, err
		}
	}
	return s.file.Write(p)
}

func (s *spool) content() io.ReaderAt {
	if s.file != nil {
		return s.file
	}
	return bytes.NewReader(s.memory.Bytes())
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close() // Nothing in it is needed any more.
	}
}
