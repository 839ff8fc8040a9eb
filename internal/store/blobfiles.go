package store

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"github.com/cdmlgate/cdmlgate/internal/durable"
)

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
	references, err := tx.references(ctx, ids, args...)
	if err != nil {
		return err
	}
	for _, reference := range references {
		tx.blobFiles.removed[reference.name()] = true
	}
	return tx.exec(ctx, "DELETE FROM chunks WHERE blob_id IN ("+ids+")", args...)
}

// removeUnusedFiles removes the files that no blob has. A process that is killed near its commit can leave one.
func (tx *Tx) removeUnusedFiles(ctx context.Context) error {
	folder := tx.dialect.blobFolder()
	files, _ := os.ReadDir(folder) // Mostly there is no folder.
	references, err := tx.references(ctx, "SELECT id FROM blobs")
	if err != nil {
		return err
	}
	isUsed := map[string]bool{}
	for _, reference := range references {
		isUsed[reference.name()] = true
	}
	for _, file := range files {
		if file.Type().IsRegular() && len(file.Name()) == len(chunkReference{}.name()) && !isUsed[file.Name()] {
			tx.blobFiles.removed[file.Name()] = true
		}
	}
	return tx.removeLeftFiles(ctx, filepath.Join(folder, newBlobs))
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
	left, _ := os.ReadDir(folder) // There may be no folder yet.
	if len(left) == 0 {
		return nil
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
