package store

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cdmlgate/cdmlgate/internal/durable"
)

// SQLite writes everything twice, first to its log. So beside it, a blob's S2 chunks are in a file of their own,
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

// chunkReference says where a chunk is. Its binary form is part of the store's format.
type chunkReference struct {
	Form   byte
	Name   [16]byte // random, so that no name is ever used again
	Offset int64
	Size   uint32
	// Header is the start of the chunk, which has its checksum.
	Header [s2Header]byte
}

var referenceSize = binary.Size(chunkReference{})

// referenceIn reports false for a row that holds the chunk itself.
func referenceIn(data []byte) (r chunkReference, isReference bool) {
	if len(data) != referenceSize || data[0] != fileForm {
		return r, false
	}
	_, err := binary.Decode(data, binary.LittleEndian, &r)
	return r, err == nil
}

func (r chunkReference) name() string { return hex.EncodeToString(r.Name[:]) }

// packedChunk returns the chunk that a row holds or refers to.
func (r *Reader) packedChunk(data []byte) ([]byte, error) {
	reference, isReference := referenceIn(data)
	if !isReference {
		return data, nil
	}
	path := filepath.Join(r.dialect.blobFolder(), reference.name())
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) { // A transaction may read what it has just written.
		file, err = os.Open(filepath.Join(r.dialect.blobFolder(), newBlobs, reference.name()))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the store's file %s is missing; restore it from a copy of the folder, or use a backup", path)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || info.Size() < reference.Offset+int64(reference.Size) {
		return nil, errors.Join(fmt.Errorf("the store's file %s is cut short", path), err)
	}
	chunk := make([]byte, reference.Size)
	if _, err := file.ReadAt(chunk, reference.Offset); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(chunk, reference.Header[:]) {
		return nil, fmt.Errorf("the store's file %s has other content than it was given", path)
	}
	return chunk, nil
}

// checkedChunk is [Reader.packedChunk] for a caller that does not unpack the chunk.
func (r *Reader) checkedChunk(data []byte) ([]byte, error) {
	chunk, err := r.packedChunk(data)
	if err != nil || !isS2(chunk) {
		return chunk, err
	}
	return chunk, checkS2(chunk)
}

// blobFile is a file that a transaction is writing.
type blobFile struct {
	file   *os.File
	next   chunkReference
	synced int64
	// syncing gets the result of the sync in the background, and is nil before the first.
	syncing chan error
}

// newBlobFile also removes the files that a killed process has left.
func (tx *Tx) newBlobFile(ctx context.Context) (*blobFile, error) {
	folder := filepath.Join(tx.dialect.blobFolder(), newBlobs)
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return nil, err
	}
	if len(tx.blobFiles.written) == 0 {
		if err := tx.removeLeftFiles(ctx, folder); err != nil {
			return nil, err
		}
	}
	f := &blobFile{next: chunkReference{Form: fileForm}}
	_, _ = rand.Read(f.next.Name[:]) // It never fails.
	file, err := os.OpenFile(filepath.Join(folder, f.next.name()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640)
	if err != nil {
		return nil, err
	}
	f.file, tx.blobFiles.written = file, append(tx.blobFiles.written, f)
	return f, nil
}

func (tx *Tx) removeLeftFiles(ctx context.Context, folder string) error {
	left, err := os.ReadDir(folder)
	if err != nil || len(left) == 0 {
		return err
	}
	// A cancelled transaction has lost its lock, and the files may be another writer's. This query fails then.
	if _, err := tx.lastID(ctx, "blobs"); err != nil {
		return err
	}
	for _, entry := range left {
		_ = os.Remove(filepath.Join(folder, entry.Name())) // It only takes room.
	}
	return nil
}

// append writes a packed chunk, and returns what its row holds.
func (f *blobFile) append(chunk []byte) ([]byte, error) {
	if _, err := f.file.Write(chunk); err != nil {
		return nil, err
	}
	reference := f.next
	reference.Size, reference.Header = uint32(len(chunk)), [s2Header]byte(chunk)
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

// blobFiles are the files that a transaction adds and removes.
type blobFiles struct {
	written []*blobFile
	removed map[string]bool // by name
}

// prepare makes the written files durable. It comes before the commit.
func (b *blobFiles) prepare(folder string) error {
	if len(b.written) == 0 {
		return nil
	}
	for _, f := range b.written {
		if err := f.finish(folder); err != nil {
			return err
		}
	}
	// The folder itself may be new.
	return errors.Join(durable.SyncFolder(folder), durable.SyncFolder(filepath.Dir(folder)))
}

// abandon removes the written files of a transaction that will not be committed.
func (b *blobFiles) abandon(folder string) {
	for _, f := range b.written {
		// A file that stays only takes room.
		_, _, _, _ = f.wait(), f.file.Close(), os.Remove(f.file.Name()), os.Remove(filepath.Join(folder, f.next.name()))
	}
}

// removeUnused comes after the commit.
func (b *blobFiles) removeUnused(folder string) {
	for name := range b.removed {
		_ = os.Remove(filepath.Join(folder, name)) // A file that stays only takes room.
	}
}

// deleteChunks empties the blobs whose ids a query gives.
func (tx *Tx) deleteChunks(ctx context.Context, ids string, args ...any) error {
	where := " FROM chunks WHERE blob_id IN (" + ids + ")"
	for data, err := range stream(ctx, tx.Reader, only[[]byte], fmt.Sprint("SELECT data", where, " AND length(data) = ", referenceSize), args...) {
		if err != nil {
			return err
		}
		if reference, isReference := referenceIn(data); isReference {
			tx.blobFiles.removed[reference.name()] = true
		}
	}
	return tx.exec(ctx, "DELETE"+where, args...)
}
