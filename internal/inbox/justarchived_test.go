package inbox

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

func TestWhatIsReadIsWhatWasArchived(t *testing.T) {
	archived := make([]byte, largeFile+5)
	_, _ = rand.NewChaCha8([32]byte{}).Read(archived)
	changed := bytes.Clone(archived)
	changed[len(changed)/2+3] ^= 1
	overwrite := func(o *original) error { return os.WriteFile(o.diskPath, changed, 0o600) }

	for name, disturb := range map[string]func(*original) error{
		"left alone":  func(*original) error { return nil },
		"removed":     func(o *original) error { return os.Remove(o.diskPath) },
		"cut short":   func(o *original) error { return os.Truncate(o.diskPath, 3*blockSize+1) },
		"overwritten": overwrite,
		"overwritten, and no time shows it": func(o *original) error {
			require.NoError(t, overwrite(o))
			info, err := os.Stat(o.diskPath)
			o.stamp = stampOf(info)
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			db, err := store.Open(t.Context(), store.Options{Dir: t.TempDir()})
			require.NoError(t, err)
			defer db.Close()
			local := localFile{diskPath: filepath.Join(t.TempDir(), "large.csv")}
			require.NoError(t, os.WriteFile(local.diskPath, archived, 0o600))
			local.info, err = os.Stat(local.diskPath)
			require.NoError(t, err)
			a, file := archiver{archive: &Archive{}}, store.File{}
			require.NoError(t, db.Update(t.Context(), store.InboxLock, func(tx *store.Tx) (err error) {
				file.SHA256, err = a.storeContent(t.Context(), tx, local)
				return err
			}))

			// The first reader has begun when the file is disturbed, and the second has not.
			open := a.archive.NewOpener(t.Context(), db.Reader).File(file, producers.Identity{}).Open
			first, err := open()
			require.NoError(t, err)
			defer first.Close()
			start := make([]byte, blockSize+7)
			_, err = io.ReadFull(first, start)
			require.NoError(t, err)
			require.NotNil(t, first.(*content).original, "the inbox is read")
			require.NoError(t, disturb(a.archive.originals.files[file.SHA256]))
			second, err := open()
			require.NoError(t, err)
			defer second.Close()

			for _, reader := range []io.Reader{io.MultiReader(bytes.NewReader(start), first), second} {
				read, err := io.ReadAll(reader)
				require.NoError(t, err)
				assert.True(t, bytes.Equal(archived, read))
			}
		})
	}
}

func TestFileThatIsOverwrittenWhileItIsReadWaits(t *testing.T) {
	local := localFile{diskPath: filepath.Join(t.TempDir(), "a.csv")}
	require.NoError(t, os.WriteFile(local.diskPath, []byte("old"), 0o600))
	var err error
	local.info, err = os.Stat(local.diskPath)
	require.NoError(t, err)
	err = local.read(t.Context(), Progress(nil).start("", 0), func(content io.Reader) error {
		// The copy puts the modification time back. It is repeated until the file system's clock has moved on.
		for now := local.info; stampOf(now) == stampOf(local.info); now, _ = os.Stat(local.diskPath) {
			require.NoError(t, os.WriteFile(local.diskPath, []byte("new"), 0o600))
			require.NoError(t, os.Chtimes(local.diskPath, time.Time{}, local.info.ModTime()))
		}
		_, err := io.ReadAll(content)
		return err
	})
	assert.ErrorIs(t, err, errStillWritten)
}
