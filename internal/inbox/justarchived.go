package inbox

import (
	"hash/crc32"
	"io"
	"os"
	"sync"
)

// A large file is usually translated right after it is archived. To read it from the inbox again is much quicker than to unpack
// the archived copy. A block counts only if the file's stamp and the block's checksum are as they were. If not, the archive is read.

const (
	// largeFile is the size from which this is worth while.
	largeFile = 4 << 20
	blockSize = 128 << 10
)

// original is a file in the inbox whose content is in the archive.
type original struct {
	diskPath, stamp string
	size            int64
	sums            []uint32 // of the blocks
}

// Write takes the next of the content, and adds it to the checksums.
func (o *original) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		within := int(o.size % blockSize)
		if within == 0 {
			o.sums = append(o.sums, 0)
		}
		n, sum := min(len(rest), blockSize-within), &o.sums[len(o.sums)-1]
		*sum = crc32.Update(*sum, crc32.IEEETable, rest[:n])
		o.size, rest = o.size+int64(n), rest[n:]
	}
	return len(p), nil
}

// originals are the large files that were archived last, by their SHA-256.
type originals struct {
	mu    sync.Mutex
	files map[string]*original
}

func (o *originals) add(sha256 string, file *original) {
	const most = 256
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.files == nil || len(o.files) == most {
		o.files = map[string]*original{}
	}
	o.files[sha256] = file
}

// open returns nil if the content has no original that can be opened.
func (o *originals) open(sha256 string) *originalReader {
	o.mu.Lock()
	known := o.files[sha256]
	o.mu.Unlock()
	if known == nil {
		return nil
	}
	// Something else may have the name by now, and opening a pipe would wait for ever.
	if info, err := os.Stat(known.diskPath); err != nil || stampOf(info) != known.stamp {
		return nil
	}
	file, err := os.Open(known.diskPath)
	if err != nil {
		return nil
	}
	return &originalReader{original: known, file: file, buffer: make([]byte, blockSize)}
}

// originalReader reads an original for as long as it is unchanged.
type originalReader struct {
	*original
	file           *os.File
	buffer, unread []byte
	offset         int64 // of the next block
}

// read reports false at the end, and at a block that is not as it was archived. The rest of the content then starts at r.offset.
func (r *originalReader) read(p []byte) (n int, ok bool) {
	if len(r.unread) == 0 {
		block := r.buffer[:min(blockSize, r.size-r.offset)]
		if _, err := io.ReadFull(r.file, block); err != nil || len(block) == 0 {
			return 0, false
		}
		info, err := r.file.Stat()
		if err != nil || stampOf(info) != r.stamp || crc32.ChecksumIEEE(block) != r.sums[r.offset/blockSize] {
			return 0, false
		}
		r.unread, r.offset = block, r.offset+int64(len(block))
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, true
}
