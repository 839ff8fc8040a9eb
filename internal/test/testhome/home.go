// Package testhome gives tests a scratch home, and small files to put in it.
package testhome

import (
	"cmp"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testtool"
)

// Home is a scratch home.
type Home struct {
	Dir string
	Now func() time.Time // the gateway's clock; nil for the real one

	// Database is the URL of its store, or "" for SQLite.
	Database string

	t      testing.TB
	opened *app.App
	store  *store.Store
	puts   int
}

// New makes an empty home that lasts as long as the test.
func New(t testing.TB) *Home {
	h := &Home{Dir: t.TempDir(), Database: testtool.Database(t), t: t}
	t.Cleanup(h.Restart)
	return h
}

// Path returns where a file of the home is.
func (h *Home) Path(name string) string { return filepath.Join(h.Dir, filepath.FromSlash(name)) }

// Put writes a file of the home. Each file is one second newer than the previous one, so their order of arrival is
// fixed.
func (h *Home) Put(name, content string) {
	h.t.Helper()
	require.NoError(h.t, os.MkdirAll(filepath.Dir(h.Path(name)), 0o750))
	require.NoError(h.t, os.WriteFile(h.Path(name), []byte(content), 0o640))
	h.puts++
	written := time.Date(2020, 1, 1, 0, 0, h.puts, 0, time.UTC)
	require.NoError(h.t, os.Chtimes(h.Path(name), written, written))
	if !strings.HasPrefix(name, home.Inbox+"/") {
		h.Restart()
	}
}

// Remove deletes a file or a folder of the home.
func (h *Home) Remove(name string) {
	h.t.Helper()
	require.NoError(h.t, os.RemoveAll(h.Path(name)))
	if !strings.HasPrefix(name, home.Inbox) {
		h.Restart()
	}
}

// Options returns what opens the home.
func (h *Home) Options() app.Options {
	return app.Options{Home: home.Dir(h.Dir), Build: "test", Now: h.Now, Database: h.Database}
}

// App returns the open home. It is opened anew after a change to anything but the inbox.
func (h *Home) App() *app.App {
	h.t.Helper()
	if h.opened == nil {
		var err error
		h.opened, err = app.Open(h.t.Context(), h.Options())
		require.NoError(h.t, err)
	}
	return h.opened
}

// Store returns a reader of the home's store, on a connection of its own.
func (h *Home) Store() *store.Reader {
	h.t.Helper()
	url := cmp.Or(h.Database, h.App().Config.Database)
	if h.store == nil {
		opened, err := store.Open(h.t.Context(), store.Options{Dir: h.Path(home.Data), URL: url})
		require.NoError(h.t, err)
		h.store = opened
	}
	return h.store.Reader
}

// Restart closes the home, if it is open.
func (h *Home) Restart() {
	if h.store != nil {
		require.NoError(h.t, h.store.Close())
		h.store = nil
	}
	if h.opened != nil {
		require.NoError(h.t, h.opened.Close())
		h.opened = nil
	}
}

// Run runs the end of day of a date, and requires that nothing is refused.
func (h *Home) Run(date cdml.Date) pipeline.Outcome {
	h.t.Helper()
	outcome, err := h.App().Pipeline.Run(h.t.Context(), store.Cycle{Date: date})
	require.NoError(h.t, err)
	require.Empty(h.t, Messages(outcome, diag.Error))
	return outcome
}

// RunFailing runs the end of day of a date, requires that it fails, and returns its errors.
func (h *Home) RunFailing(date cdml.Date) string {
	h.t.Helper()
	outcome, err := h.App().Pipeline.Run(h.t.Context(), store.Cycle{Date: date})
	require.NoError(h.t, err)
	require.True(h.t, outcome.Failed())
	return Messages(outcome, diag.Error)
}

// Messages returns an outcome's messages of a level, one to a line.
func Messages(outcome pipeline.Outcome, level diag.Level) string {
	var lines strings.Builder
	for _, n := range outcome.AllMessages() {
		if n.Level == level {
			lines.WriteString(n.Error() + "\n")
		}
	}
	return lines.String()
}

// Transfers returns all of a date's transfers, the cancelled too.
func (h *Home) Transfers(date cdml.Date) []store.Transfer {
	h.t.Helper()
	filter := store.TransferFilter{Filter: store.Filter{Period: store.On(date)}, WithCanceled: true}
	all, err := store.Collect(h.Store().Books.Transfers(h.t.Context(), filter))
	require.NoError(h.t, err)
	return all
}

// Cash returns each live transfer of a date as "ACCOUNT CURRENCY CASH", with " PROVISIONAL" if it is.
func (h *Home) Cash(date cdml.Date) (lines []string) {
	h.t.Helper()
	for _, t := range h.Transfers(date) {
		line := t.Account.ID + " " + t.Currency + " " + t.Cash().String()
		switch t.Status {
		case store.Verified:
			lines = append(lines, line)
		case store.Provisional:
			lines = append(lines, line+" PROVISIONAL")
		}
	}
	return lines
}

// Files returns each of a date's files as "PATH STATUS", in the order of arrival.
func (h *Home) Files(date cdml.Date) (lines []string) {
	h.t.Helper()
	files, err := h.Store().Inbox.FilesOn(h.t.Context(), date)
	require.NoError(h.t, err)
	for _, f := range files {
		lines = append(lines, f.Path+" "+string(f.Status))
	}
	return lines
}

// PutStore gives the home a SQLite store from a gzip file.
func (h *Home) PutStore(packed string) {
	h.t.Helper()
	file, err := os.Open(packed)
	require.NoError(h.t, err)
	defer file.Close()
	unpacking, err := gzip.NewReader(file)
	require.NoError(h.t, err)
	content, err := io.ReadAll(unpacking)
	require.NoError(h.t, err)
	h.Database = ""
	h.Put(home.Data+"/cdmlgate.db", string(content))
}

// Backup makes a backup, and returns it as a home with the same clock. Its store is always SQLite.
func (h *Home) Backup() *Home {
	h.t.Helper()
	backup := &Home{Dir: filepath.Join(h.t.TempDir(), "backup"), Now: h.Now, t: h.t, puts: h.puts}
	require.NoError(h.t, h.App().Backups.Write(h.t.Context(), backup.Dir))
	h.t.Cleanup(backup.Restart)
	return backup
}
