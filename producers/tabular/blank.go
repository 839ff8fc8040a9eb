package tabular

import "github.com/cdmlgate/cdmlgate/producers"

// The limits on blank rows. Each filled row allows as much again, so they bound only what is nearly all blank.
const (
	maxBlankRows  = 1 << 21 // twice the rows of a sheet
	maxBlankBytes = 1 << 26
)

// blankLimit refuses a file that would take minutes to give no rows.
type blankLimit struct {
	rowStream
	file        producers.File
	rows, bytes int // the blank ones less the filled ones
}

func withBlankLimit(file producers.File, open func() (rowStream, error)) func() (rowStream, error) {
	return func() (rowStream, error) {
		rows, err := open()
		if err != nil {
			return nil, err
		}
		return &blankLimit{rowStream: rows, file: file}, nil
	}
}

func (b *blankLimit) next() (*row, error) {
	r, err := b.rowStream.next()
	if err != nil {
		return nil, err
	}
	if !r.isBlank() {
		b.rows, b.bytes = b.rows-1, b.bytes-len(r.data)
		return r, nil
	}
	b.rows, b.bytes = b.rows+1, b.bytes+len(r.data)
	if b.rows > maxBlankRows || b.bytes > maxBlankBytes {
		return nil, producers.Faultf(b.file.At(r.line), "the file has more than %d blank rows, or %d MiB of them, which is the limit: delete them", maxBlankRows, maxBlankBytes>>20)
	}
	return r, nil
}

func (r *row) isBlank() bool {
	if first := r.raw(0); first != "" && startsPlainly(first) {
		return false
	}
	i, _ := r.firstFilled(0)
	return i < 0
}
