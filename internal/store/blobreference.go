package store

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// chunkReference says where a chunk is. Its binary form is part of the store's format.
type chunkReference struct {
	Form   byte
	Name   [16]byte // random, so that no name is ever used again
	Offset int64
	Size   uint32
	// Header is the start of the chunk, which has its checksum.
	Header [quickHeader]byte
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
	return r.readChunkFile(reference)
}

func (r *Reader) readChunkFile(reference chunkReference) ([]byte, error) {
	path := filepath.Join(r.dialect.blobFolder(), reference.name())
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) { // A transaction may read what it has just written.
		file, err = os.Open(filepath.Join(r.dialect.blobFolder(), newBlobs, reference.name()))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the store's file %s is missing", path)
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
	if !bytes.HasPrefix(chunk, reference.Header[:]) || checkQuick(chunk) != nil {
		return nil, fmt.Errorf("the store's file %s has other content than it was given", path)
	}
	return chunk, nil
}

// references returns those of the blobs whose ids a query gives.
func (r *Reader) references(ctx context.Context, ids string, args ...any) (all []chunkReference, _ error) {
	for data, err := range stream(ctx, r, only[[]byte], fmt.Sprint("SELECT data FROM chunks WHERE blob_id IN (", ids, ") AND length(data) = ", referenceSize), args...) {
		if err != nil {
			return nil, err
		}
		if reference, isReference := referenceIn(data); isReference {
			all = append(all, reference)
		}
	}
	return all, nil
}
