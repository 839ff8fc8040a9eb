package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/internal/test/testtool"
)

// homeWithDaemon returns a home on a database, "" for SQLite, whose daemon runs in a process of its own.
func homeWithDaemon(t *testing.T, database string) (*testhome.Home, *exec.Cmd) {
	h := testhome.New(t)
	h.Database = ""
	h.Put("cdmlgate.yaml", fmt.Sprintf("database: %q\nwatch: {settle: 50ms, rescan: 200ms}", database))
	process := exec.CommandContext(t.Context(), "cdmlgate", "--home", h.Dir, "serve", "--http", "127.0.0.1:0")
	require.NoError(t, process.Start())
	t.Cleanup(func() { _ = process.Wait() }) // it is killed
	return h, process
}

func awaitTransfers(t *testing.T, h *testhome.Home, count int) {
	t.Helper()
	require.Eventually(t, func() bool {
		all, err := store.Collect(h.Store().Books.Transfers(t.Context(), store.TransferFilter{}))
		return err == nil && len(all) == count
	}, 2*time.Minute, 20*time.Millisecond)
}

func dayOfCDML(h *testhome.Home, date cdml.Date) {
	h.Put("inbox/"+date.String()+".cdml", testhome.Report(cdml.TV, date, false, testhome.Trade("1", "A", "PAI USD 1")))
}

func TestTwoDaemonsOnOneDatabaseBookEachFileOnce(t *testing.T) {
	database := testtool.Postgres(t)
	one, _ := homeWithDaemon(t, database)
	two, _ := homeWithDaemon(t, database)
	const days = 20
	for date := testhome.Day; date < testhome.Day+days; date++ {
		dayOfCDML(one, date)
		dayOfCDML(two, date)
	}
	awaitTransfers(t, one, days)
	for _, h := range []*testhome.Home{one, two} {
		require.Eventually(t, func() bool {
			seen, err := h.Store().Inbox.Entries(t.Context())
			return err == nil && len(seen) == days
		}, time.Minute, 20*time.Millisecond)
	}
	for date := testhome.Day; date < testhome.Day+days; date++ {
		assert.Len(t, two.Transfers(date), 1)
		assert.Equal(t, []string{date.String() + ".cdml accepted"}, two.Files(date))
	}
}

func TestOneDaemonFinishesWhatTheOtherWasKilledAt(t *testing.T) {
	database := testtool.Postgres(t)
	one, doomed := homeWithDaemon(t, database)
	require.NoError(t, benchdata.CME(one.Path("inbox"), 100_000))
	require.Eventually(t, func() bool { return len(one.Files(benchdata.Day)) > 0 }, time.Minute, 2*time.Millisecond)
	require.NoError(t, doomed.Process.Kill())
	if len(one.Transfers(benchdata.Day)) > 0 {
		t.Log("it had finished before the kill")
	}
	// The file never comes to this one's inbox.
	two, _ := homeWithDaemon(t, database)
	awaitTransfers(t, two, 1400)
	assert.Len(t, two.Transfers(benchdata.Day), 1400)
}

func TestBackupWhileTheDaemonWorks(t *testing.T) {
	h, _ := homeWithDaemon(t, "")
	dayOfCDML(h, testhome.Day+1)
	awaitTransfers(t, h, 1)
	require.NoError(t, benchdata.CME(h.Path("inbox"), 30_000))
	require.Eventually(t, func() bool { return len(h.Files(benchdata.Day)) > 0 }, time.Minute, 2*time.Millisecond)

	restored := testhome.New(t)
	restored.Dir, restored.Database = filepath.Join(restored.Dir, "backup"), ""
	for _, args := range [][]string{{h.Dir, "backup", restored.Dir}, {restored.Dir, "verify"}, {restored.Dir, "run"}} {
		output, err := exec.CommandContext(t.Context(), "cdmlgate", append([]string{"--home"}, args...)...).CombinedOutput()
		require.NoError(t, err, string(output))
	}
	awaitTransfers(t, h, 1401)
	assert.Equal(t, h.Cash(benchdata.Day), restored.Cash(benchdata.Day))
	assert.Equal(t, []string{"A USD 1"}, restored.Cash(testhome.Day+1))
}
