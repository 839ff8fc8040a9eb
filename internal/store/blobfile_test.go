package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// largeContent is long enough for most of it to go into a file.
func largeContent(seed byte) []byte {
	content := make([]byte, tightFileBytes+3*archiveChunk+5)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(content)
	return content
}

func openSQLiteStore(t *testing.T) *Store {
	s, err := Open(t.Context(), Options{Dir: t.TempDir()})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s
}

func archiveLarge(t *testing.T, s *Store, seed byte) (sum string) {
	update(t, s, func(tx *Tx) (err error) {
		sum, _, err = tx.Inbox.Archive(t.Context(), bytes.NewReader(largeContent(seed)))
		require.NoError(t, err)
		assertArchived(t, tx.Reader, sum, seed)
		return nil
	})
	return sum
}

func assertArchived(t *testing.T, r *Reader, sum string, seed byte) {
	t.Helper()
	content, err := r.Inbox.ReadArchived(t.Context(), sum)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(largeContent(seed), content))
}

// blobFilesOf returns the paths of a store's files, whether they are in their place or not.
func blobFilesOf(t *testing.T, s *Store) []string {
	placed, err := filepath.Glob(filepath.Join(s.dialect.blobFolder(), "????*"))
	require.NoError(t, err)
	unplaced, err := filepath.Glob(filepath.Join(s.dialect.blobFolder(), newBlobs, "*"))
	require.NoError(t, err)
	return append(placed, unplaced...)
}

func TestContentThatComesAgainLeavesOneFile(t *testing.T) {
	s := openSQLiteStore(t)
	sum := archiveLarge(t, s, 1)
	files := blobFilesOf(t, s)
	require.Len(t, files, 1)
	archiveLarge(t, s, 1)
	assert.Equal(t, files, blobFilesOf(t, s))
	assertArchived(t, s.Reader, sum, 1)
}

func TestFailedWorkNeitherAddsNorRemovesAFile(t *testing.T) {
	s, failure := openSQLiteStore(t), errors.New("stop")
	sum := archiveLarge(t, s, 1)
	files := blobFilesOf(t, s)
	err := s.Update(t.Context(), InboxLock, func(tx *Tx) error {
		require.NoError(t, tx.deleteChunks(t.Context(), "SELECT blob_id FROM archive"))
		_, _, err := tx.Inbox.Archive(t.Context(), bytes.NewReader(largeContent(2)))
		require.NoError(t, err)
		return failure
	})
	require.ErrorIs(t, err, failure)
	assert.Equal(t, files, blobFilesOf(t, s))
	assertArchived(t, s.Reader, sum, 1)

	update(t, s, func(tx *Tx) error { return tx.deleteChunks(t.Context(), "SELECT blob_id FROM archive") })
	assert.Empty(t, blobFilesOf(t, s))
}

func TestFileOfAKilledProcessIsRemovedOnlyUnderTheLock(t *testing.T) {
	s := openSQLiteStore(t)
	archiveLarge(t, s, 1)
	left := filepath.Join(s.dialect.blobFolder(), newBlobs, "left")
	require.NoError(t, os.WriteFile(left, nil, 0o600))

	ctx, cancel := context.WithCancel(t.Context())
	require.Error(t, s.Update(ctx, InboxLock, func(tx *Tx) error {
		cancel()
		_, err := tx.newBlobFile(ctx)
		return err
	}))
	assert.FileExists(t, left, "it may be that of the next writer")

	archiveLarge(t, s, 2)
	assert.NoFileExists(t, left)
	assert.Len(t, blobFilesOf(t, s), 2)
}

func TestDamagedFileIsAnError(t *testing.T) {
	other := openSQLiteStore(t)
	archiveLarge(t, other, 2)
	for said, damage := range map[string]func(path string) error{
		"is missing":        os.Remove,
		"is cut short":      func(path string) error { return os.Truncate(path, archiveChunk) },
		"has other content": func(path string) error { return os.Rename(blobFilesOf(t, other)[0], path) },
		"other content than": func(path string) error {
			content, _ := os.ReadFile(path)
			content[len(content)/2] ^= 1
			return os.WriteFile(path, content, 0o600)
		},
	} {
		s := openSQLiteStore(t)
		sum := archiveLarge(t, s, 1)
		require.NoError(t, damage(blobFilesOf(t, s)[0]))
		_, err := s.Inbox.ReadArchived(t.Context(), sum)
		require.ErrorContains(t, err, said)
		require.NotErrorIs(t, err, ErrNotFound)
		require.ErrorContains(t, s.CopyTo(t.Context(), openSQLiteStore(t), stop), said)

		archiveLarge(t, s, 1)
		assertArchived(t, s.Reader, sum, 1)
		assert.Len(t, blobFilesOf(t, s), 1, "the same content mends it")
	}
}

func TestCopyHoldsWhatTheFilesHave(t *testing.T) {
	s, target := openSQLiteStore(t), open(t)
	sum := archiveLarge(t, s, 1)
	require.NoError(t, s.CopyTo(t.Context(), target, stop))
	require.NoError(t, os.RemoveAll(s.dialect.blobFolder()))
	assertArchived(t, target.Reader, sum, 1)
}

func TestReadingStartsAtAnyOffset(t *testing.T) {
	s, content := open(t), largeContent(1)
	sum := archiveLarge(t, s, 1)
	for _, offset := range []int{0, 7, 3 * archiveChunk, len(content) - 1, len(content)} {
		archived, err := s.Inbox.OpenArchived(t.Context(), sum)
		require.NoError(t, err)
		require.NoError(t, archived.SkipTo(int64(offset)))
		rest, err := io.ReadAll(archived)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(content[offset:], rest), offset)
	}
}

func TestReferenceKeepsItsStoredForm(t *testing.T) {
	reference, isReference := referenceIn([]byte("F0123456789abcdef\x01\x02\x00\x00\x00\x00\x00\x00\x03\x04\x00\x00Sabcd"))
	assert.True(t, isReference)
	assert.Equal(t, "30313233343536373839616263646566 513 1027 Sabcd", fmt.Sprintf("%s %d %d %s", reference.name(), reference.Offset, reference.Size, reference.Header))
}

func stop(damage error) error { return damage }

func TestShrinkRemovesOnlyTheFilesThatNoBlobHas(t *testing.T) {
	s := openSQLiteStore(t)
	sum := archiveLarge(t, s, 1)
	notOurs := filepath.Join(s.dialect.blobFolder(), "notes.txt")
	require.NoError(t, os.WriteFile(notOurs, nil, 0o600))
	want := blobFilesOf(t, s)
	for _, name := range []string{chunkReference{}.name(), newBlobs + "/left"} {
		require.NoError(t, os.WriteFile(filepath.Join(s.dialect.blobFolder(), name), nil, 0o600))
	}
	require.NoError(t, s.Shrink(t.Context()))
	assert.Equal(t, want, blobFilesOf(t, s))
	assertArchived(t, s.Reader, sum, 1)
}

func TestCommitOnAFullDiskLeavesNoFile(t *testing.T) {
	s := openSQLiteStore(t)
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	err := s.Update(t.Context(), InboxLock, func(tx *Tx) error {
		_, _, err := tx.Inbox.Archive(t.Context(), bytes.NewReader(make([]byte, 9*archiveChunk)))
		require.NoError(t, err)
		require.Len(t, blobFilesOf(t, s), 1)
		log, err := os.Stat(filepath.Join(s.options.Dir, sqliteFile+"-wal"))
		require.NoError(t, err)
		return syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(log.Size()), Max: limit.Max})
	})
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	require.ErrorContains(t, err, "is its disk full")
	assert.Empty(t, blobFilesOf(t, s))
}
