package store

import (
	"bytes"
	"database/sql"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/test/testtool"
)

var thursday = cdml.NewDate(2026, 3, 12)

func open(t *testing.T) *Store {
	s, err := Open(t.Context(), Options{Dir: t.TempDir(), URL: testtool.Database(t)})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s
}

func update(t *testing.T, s *Store, work func(*Tx) error) {
	t.Helper()
	require.NoError(t, s.Update(t.Context(), BookingLock, work))
}

func rows(t *testing.T, s *Store, table string) int {
	n, err := first(stream(t.Context(), s.Reader, only[int], "SELECT COUNT(*) FROM "+table))
	require.NoError(t, err)
	return n
}

func TestArchiveReadsBackAndStoresOnce(t *testing.T) {
	s, chunks := open(t), 0
	for _, size := range []int{0, 1, archiveChunk, 7*archiveChunk + 5} {
		content := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{}).Read(content)
		var sum string
		for range 2 {
			update(t, s, func(tx *Tx) (err error) {
				sum, _, err = tx.Inbox.Archive(t.Context(), bytes.NewReader(content))
				return err
			})
		}
		chunks += (size + archiveChunk - 1) / archiveChunk
		assert.Equal(t, chunks, rows(t, s, "chunks"))

		archived, err := s.Inbox.OpenArchived(t.Context(), sum)
		require.NoError(t, err)
		whole, err := io.ReadAll(archived)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(content, whole))
		tail, err := io.ReadAll(io.NewSectionReader(archived, int64(size/3), 1<<40))
		require.NoError(t, err)
		assert.True(t, bytes.Equal(content[size/3:], tail))
	}
}

func TestFailedContentLeavesNothingInTheArchive(t *testing.T) {
	s := open(t)
	update(t, s, func(tx *Tx) error {
		content := io.MultiReader(bytes.NewReader(make([]byte, 9*archiveChunk)), iotest.ErrReader(io.ErrUnexpectedEOF))
		_, _, err := tx.Inbox.Archive(t.Context(), content)
		assert.ErrorIs(t, err, io.ErrUnexpectedEOF)
		return nil
	})
	assert.Zero(t, rows(t, s, "chunks")+rows(t, s, "archive"))
}

func TestFailedWorkIsRolledBackAndReadersDoNotWait(t *testing.T) {
	s, failure := open(t), errors.New("stop")
	err := s.Update(t.Context(), BookingLock, func(tx *Tx) error {
		require.NoError(t, tx.Books.AddClosing(t.Context(), thursday, Closing{Closed: true}))
		assert.Zero(t, rows(t, s, "closings"))
		return failure
	})
	require.ErrorIs(t, err, failure)
	assert.Zero(t, rows(t, s, "closings"))
}

func TestStoreOfANewerReleaseIsRefused(t *testing.T) {
	dir := t.TempDir() + "/a folder?with#odd%signs"
	require.NoError(t, os.Mkdir(dir, 0o750))
	options := Options{Dir: dir, URL: testtool.Database(t)}
	s, err := Open(t.Context(), options)
	require.NoError(t, err)
	update(t, s, func(tx *Tx) error {
		return tx.exec(t.Context(), "INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, TRUE)")
	})
	require.NoError(t, s.Close())
	_, err = Open(t.Context(), options)
	assert.ErrorContains(t, err, "format version 999")
}

func TestWorkThatComesDuringARunIsKept(t *testing.T) {
	s, cycle := open(t), Cycle{Date: thursday}
	add := func(tx *Tx) error { return tx.Queue.Add(t.Context(), cycle) }
	update(t, s, add)
	mark, err := s.Queue.LastID(t.Context(), cycle)
	require.NoError(t, err)
	update(t, s, add)
	update(t, s, func(tx *Tx) error { return tx.Queue.Finish(t.Context(), cycle, mark) })
	left, err := s.Queue.Work(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []Cycle{cycle}, left)
}

func TestMessagesAreCountedAndResolved(t *testing.T) {
	s, scope := open(t), Scope{thursday, "step"}
	a, b := diag.Message{Level: diag.Error, Text: "a"}, diag.Message{Level: diag.Warning, Text: "b\x00\xff"}
	for _, said := range [][]diag.Message{{a, b}, {a}} {
		update(t, s, func(tx *Tx) error { return tx.Messages.Replace(t.Context(), scope, said) })
	}
	var got []string
	for m, err := range s.Messages.List(t.Context(), On(thursday)) {
		require.NoError(t, err)
		got = append(got, m.Text+" "+m.State()+" "+strings.Repeat("I", int(m.Count)))
	}
	assert.Equal(t, []string{"a open II", "b\uFFFD\uFFFD resolved I"}, got)
}

func TestFailedMigrationLeavesTheEarlierFormat(t *testing.T) {
	dir := t.TempDir()
	db, err := sql.Open("sqlite", filepath.Join(dir, sqliteFile))
	require.NoError(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), "CREATE TABLE settlements (in_the_way INTEGER)")
	require.NoError(t, err)
	_, err = Open(t.Context(), Options{Dir: dir})
	require.ErrorContains(t, err, "migrating to format 7")
	var tables int
	require.NoError(t, db.QueryRowContext(t.Context(), "SELECT COUNT(*) FROM sqlite_master").Scan(&tables))
	assert.Equal(t, 1, tables)
}
