package store

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"sync"
)

// chunkHasher takes the SHA-256 of chunks on a goroutine of its own, while the next are read and packed.
type chunkHasher struct {
	hash   hash.Hash
	chunks chan []byte
	done   sync.WaitGroup
	stop   func()
}

func newChunkHasher() *chunkHasher {
	h := &chunkHasher{hash: sha256.New(), chunks: make(chan []byte, chunksAhead-1)}
	h.stop = sync.OnceFunc(func() {
		close(h.chunks)
		h.done.Wait()
	})
	h.done.Go(func() {
		for chunk := range h.chunks {
			h.hash.Write(chunk)
		}
	})
	return h
}

// add returns once all but the last chunksAhead chunks are hashed. A [blobWriter] holds on to as many, so a buffer that it hands back is free.
func (h *chunkHasher) add(chunk []byte) { h.chunks <- chunk }

func (h *chunkHasher) sum() string {
	h.stop()
	return hex.EncodeToString(h.hash.Sum(nil))
}
