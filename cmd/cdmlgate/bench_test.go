package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// The benchmarks time whole processes, so that their peak memory includes libxml2's and SQLite's.

// timeRun runs the day in a process of its own, and returns its peak memory in MiB.
func timeRun(b *testing.B, home string) float64 {
	return timeCommand(b, home, "run", "--date", benchdata.Day.String())
}

func timeCommand(b *testing.B, home string, args ...string) float64 {
	// On Linux a child starts with the peak of its parent, so that is reset first.
	b.StopTimer()
	debug.FreeOSMemory()
	syscall.Sync()                                                // The command must not pay for writing its input to the disk.
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600) // Other systems do not have it.
	b.StartTimer()
	run := exec.CommandContext(b.Context(), "cdmlgate", append([]string{"--home", home}, args...)...)
	output, err := run.CombinedOutput()
	require.NoError(b, err, string(output))
	peak := float64(run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		peak /= 1024
	}
	return peak
}

func requireCash(b *testing.B, home string, trades int) {
	output, err := exec.CommandContext(b.Context(), "cdmlgate", "--home", home, "transfers", "--format", "json").Output()
	require.NoError(b, err)
	var transfers []struct{ Cash decimal.Decimal }
	require.NoError(b, json.Unmarshal(output, &transfers))
	var total decimal.Decimal
	for _, transfer := range transfers {
		total = total.Add(transfer.Cash)
	}
	require.Equal(b, benchdata.Cash(trades), total.StringFixed(2))
}

// BenchmarkFirstRun archives, translates, stores and books a day in an empty home.
func BenchmarkFirstRun(b *testing.B) {
	for _, day := range []struct {
		ccp   string
		write func(inbox string, trades int) error
		sizes []int
	}{
		{"CME", benchdata.CME, []int{200_000, 2_000_000}},
		{"LCH", benchdata.LCH, []int{200_000, 2_000_000}},
		{"Eurex", benchdata.Eurex, []int{50_000, 250_000}},
	} {
		for _, trades := range day.sizes {
			b.Run(fmt.Sprint(day.ccp, "/", trades), func(b *testing.B) {
				home, peak := b.TempDir(), 0.0
				require.NoError(b, day.write(filepath.Join(home, "inbox"), trades))
				for b.Loop() {
					b.StopTimer()
					require.NoError(b, os.RemoveAll(filepath.Join(home, "data")))
					b.StartTimer()
					peak = max(peak, timeRun(b, home))
				}
				b.ReportMetric(peak, "peak-MiB")
				requireCash(b, home, trades)
			})
		}
	}
}

// BenchmarkDuckDB is the yardstick: a script that only reads the first of those days, and sums it by account.
func BenchmarkDuckDB(b *testing.B) {
	const script = `require("@duckdb/node-api").DuckDBInstance.create().then(db => db.connect())
.then(c => c.runAndReadAll('SELECT "Position Account ID", Currency, sum(Variation), sum(PAI), sum("NPV Adjusted") ' +
	"FROM read_csv('CME/IRSTR*') GROUP BY ALL")).then(r => console.log(r.getRows().length, "groups"))`
	if _, err := exec.LookPath("npm"); err != nil {
		b.Skip("it needs Debian's npm, with which it installs DuckDB")
	}
	inbox := b.TempDir()
	output, err := exec.CommandContext(b.Context(), "npm", "install", "--prefix", inbox, "@duckdb/node-api@1.5.6-r.1").CombinedOutput()
	require.NoError(b, err, string(output))
	require.NoError(b, benchdata.CME(inbox, 200_000))
	syscall.Sync()
	for b.Loop() {
		node := exec.CommandContext(b.Context(), "node", "-e", script)
		node.Dir = inbox
		output, err := node.CombinedOutput()
		require.NoError(b, err, string(output))
		require.Contains(b, string(output), "groups")
	}
}

// BenchmarkLaterRun runs a booked day of 200,000 CME trades again.
func BenchmarkLaterRun(b *testing.B) {
	const trades = 200_000
	home := b.TempDir()
	require.NoError(b, benchdata.CME(filepath.Join(home, "inbox"), trades))
	timeRun(b, home)
	timeRun(b, home) // the register was too new for its times to be trusted
	b.Run("nothing new", func(b *testing.B) {
		for b.Loop() {
			timeRun(b, home)
		}
	})
	b.Run("a small late file", func(b *testing.B) {
		for n := 1; b.Loop(); n++ {
			late := testhome.Report(cdml.TV, benchdata.Day, false, testhome.Trade("L", "LATE", fmt.Sprint("PAI USD ", n), fmt.Sprint("FEE USD ", -n)))
			require.NoError(b, os.WriteFile(filepath.Join(home, "inbox", "late.cdml"), []byte(late), 0o600))
			timeRun(b, home)
		}
	})
	requireCash(b, home, trades)
}
