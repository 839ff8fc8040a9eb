package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// runUnder runs the day in a process with a resource limit, and returns its status and messages.
func runUnder(t *testing.T, h *testhome.Home, ulimit string) (int, string) {
	run := exec.CommandContext(t.Context(), "sh", "-c", "ulimit "+ulimit+` && exec cdmlgate --home "$0" run --date `+testhome.Day.String(), h.Dir)
	var messages strings.Builder
	run.Stderr = &messages
	_ = run.Run() // the status tells
	return run.ProcessState.ExitCode(), messages.String()
}

func TestFullDiskIsAClearErrorAndTheNextRunCompletes(t *testing.T) {
	h := testhome.New(t)
	h.Database = ""
	require.NoError(t, benchdata.CME(h.Path("inbox"), 20_000))
	// A limit on the size of files stops the store's writes as a full disk does. It stops the making
	// of the store, then the archiving, and then the translation.
	for _, blocks := range []int{1200, 2600, 600} {
		if blocks == 600 {
			_, err := h.App().Receiver.Receive(t.Context(), inbox.Scan{})
			require.NoError(t, err)
			h.Restart()
		}
		status, messages := runUnder(t, h, fmt.Sprint("-f ", blocks))
		assert.Equal(t, exitFailed, status)
		assert.Contains(t, messages, "is its disk full")
		assert.Empty(t, h.Cash(testhome.Day))
		unfinished, _ := os.ReadDir(h.Path("data/blobs/new"))
		assert.Empty(t, unfinished, "the room is given back")
		h.Restart()
	}
	h.Run(testhome.Day)
	assert.Len(t, h.Cash(testhome.Day), 1400)
}

// bomb returns gzip that unpacks to a start and then a gibibyte of one text.
func bomb(t *testing.T, start, repeated string) string {
	pack := func(text string) string {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := w.Write([]byte(text))
		require.NoError(t, err)
		require.NoError(t, w.Close())
		return packed.String()
	}
	return pack(start) + strings.Repeat(pack(strings.Repeat(repeated, 1<<20/len(repeated))), 1024)
}

func TestEveryLimitIsRefusedUnderAMemoryCap(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the cap is Linux's RLIMIT_DATA")
	}
	const (
		register = testhome.RegisterPath + ".gz"
		eurex    = "inbox/EUREX/84RPTCC203ABCFR20260312.XML.gz"
		fixml    = "inbox/LSOC/LSOC.CVR.CME.4Q0.01.xml.gz"
	)
	header, report := testhome.Register(), testhome.Report("tv", testhome.Day, false)
	report = report[:strings.LastIndex(report, "<")]
	for name, c := range map[string]struct{ limits, path, start, repeated, want string }{
		"unpacked table":  {"{file_size: 32MiB}", register, header, strings.Repeat(" ", 99) + "\n", "limits.file_size"},
		"blank rows":      {"{}", register, header, "\n", "blank rows"},
		"unpacked CDML":   {"{file_size: 32MiB}", "inbox/day.cdml.gz", report, "<!-- -->", "limits.file_size"},
		"row":             {"{}", register, header, "x", "limits.row_size"},
		"unclosed quote":  {"{}", register, header + `"`, "x\n", "limits.row_size"},
		"columns":         {"{}", register, strings.Repeat("a,", 5000) + header, "\n", "limits.columns"},
		"stylesheet XML":  {"{xml_size: 4MiB}", eurex, "<Report>", "<a/>", "limits.xml_size"},
		"stylesheet deep": {"{}", eurex, "", "<a>", "limits.xml_depth"},
		"FIXML":           {"{}", fixml, "<FIXML>", "<a/>", "limits.xml_size"},
		"CDML deep":       {"{}", "inbox/day.cdml.gz", report, "<trade>", "day.cdml.gz line"},
	} {
		t.Run(name, func(t *testing.T) {
			h := testhome.New(t)
			h.Put("cdmlgate.yaml", "limits: "+c.limits)
			h.Put(c.path, bomb(t, c.start, c.repeated))
			status, messages := runUnder(t, h, "-d 524288")
			assert.Equal(t, exitFailed, status)
			assert.Contains(t, messages, c.want)
		})
	}
	t.Run("file", func(t *testing.T) {
		h := testhome.New(t)
		h.Put(testhome.RegisterPath, "")
		require.NoError(t, os.Truncate(h.Path(testhome.RegisterPath), 8<<30+1))
		status, messages := runUnder(t, h, "-d 524288")
		assert.Equal(t, exitFailed, status)
		assert.Contains(t, messages, "limits.file_size is 8589934592")
	})
}

func TestCollectorsPace(t *testing.T) {
	now := time.Now()
	first := func(live, scanned uint64) int { return new(heapPeak).growthPercent(live, scanned, now) }
	assert.Equal(t, []int{800, 100, 10, 50, 100}, []int{first(0, 0), first(32<<20, 0), first(1<<30, 1<<20), first(1<<27, 1<<27), first(1<<29, 1<<29)})

	var small heapPeak
	small.growthPercent(1<<27, 1<<27, now)
	assert.Zero(t, small, "a small heap stays as small as it can")

	peak := heapPeak{size: 320 << 20, at: now}
	assert.Equal(t, 900, peak.growthPercent(32<<20, 0, now.Add(peakLasts)), "the heap may return to its peak")
	assert.Equal(t, 100, peak.growthPercent(32<<20, 0, now.Add(2*peakLasts)), "an old peak is forgotten")
}

// largeDay returns a home with a day that is large enough to have files in data/blobs.
func largeDay(t *testing.T) *testhome.Home {
	h := testhome.New(t)
	h.Database = ""
	require.NoError(t, benchdata.CME(h.Path("inbox"), 12_000))
	return h
}

func blobFiles(t *testing.T, h *testhome.Home) []string {
	files, err := filepath.Glob(h.Path("data/blobs/????*"))
	require.NoError(t, err)
	return files
}

func TestLostBlobFilesAreMadeAgainFromTheInput(t *testing.T) {
	h := largeDay(t)
	h.Run(testhome.Day)
	cash, files := h.Cash(testhome.Day), blobFiles(t, h)
	require.Len(t, files, 2)
	require.NoError(t, errors.Join(os.Remove(files[0]), os.Remove(files[1])))
	h.Restart()
	status := func(args ...string) int {
		return execute(t.Context(), append([]string{"--home", h.Dir}, args...), io.Discard, io.Discard)
	}
	assert.Equal(t, exitFailed, status("verify"))

	backups := t.TempDir()
	killed := filepath.Join(backups, ".copy-123", "data")
	require.NoError(t, errors.Join(os.MkdirAll(killed, 0o750), os.WriteFile(filepath.Join(killed, "cdmlgate.db"), nil, 0o600)))
	assert.Equal(t, exitFailed, status("backup", filepath.Join(backups, "copy")))
	assert.FileExists(t, filepath.Join(backups, "copy", "data", "cdmlgate.db"), "all the rest is saved")
	assert.NoDirExists(t, killed)

	require.NoError(t, benchdata.CME(h.Path("inbox"), 12_000))
	assert.Equal(t, exitDone, status("translate", "--date", testhome.Day.String(), "--force"))
	assert.Equal(t, exitDone, status("run", "--date", testhome.Day.String()))
	assert.Equal(t, exitDone, status("verify"))
	assert.Equal(t, cash, h.Cash(testhome.Day))
	assert.Len(t, blobFiles(t, h), 2)
}
