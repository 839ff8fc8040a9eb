package store

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
)

// SQLite writes everything twice, first to its log. So beside it, a blob's MinLZ chunks are in a file of their own,
// and their rows hold references. The file is written in the folder newBlobs. Just before the commit it is synced and moved to
// the folder above, and it never changes again. So a committed row never lacks its file.

const (
	blobsFolder = "blobs"
	newBlobs    = "new"
	// fileForm is the first byte of a reference.
	fileForm = 'F'
	// syncBytes is how much is written between syncs in the background, which leave little for the commit to wait for.
	syncBytes = 1 << 20
)

// blobFile is a file that a transaction is writing.
type blobFile struct {
	file   *os.File
	next   chunkReference
	synced int64
	// syncing gets the result of the sync in the background, and is nil before the first.
	syncing chan error
}

// append writes a packed chunk, and returns what its row holds.
func (f *blobFile) append(chunk []byte) ([]byte, error) {
	if _, err := f.file.Write(chunk); err != nil {
		return nil, err
	}
	reference := f.next
	reference.Size, reference.Header = uint32(len(chunk)), [quickHeader]byte(chunk)
	f.next.Offset += int64(len(chunk))
	if isIdle := f.syncing == nil || len(f.syncing) > 0; isIdle && f.next.Offset-f.synced >= syncBytes {
		if err := f.wait(); err != nil {
			return nil, err
		}
		result := make(chan error, 1)
		f.synced, f.syncing = f.next.Offset, result
		go func() { result <- f.file.Sync() }()
	}
	return binary.Append(nil, binary.LittleEndian, reference)
}

// wait returns the error of the sync in the background. The system reports each only once, so none may be passed over.
func (f *blobFile) wait() (err error) {
	if f.syncing != nil {
		err, f.syncing = <-f.syncing, nil
	}
	return err
}

// finish closes the file, and moves it to its place.
func (f *blobFile) finish(folder string) error {
	if err := errors.Join(f.wait(), f.file.Sync(), f.file.Close()); err != nil {
		return err
	}
	return os.Rename(f.file.Name(), filepath.Join(folder, f.next.name()))
}
