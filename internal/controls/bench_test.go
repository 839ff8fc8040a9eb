package controls_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

const largeDay = 200_000

// cpuTime returns the processor time that some work takes, in all threads. Other programs hardly change it.
func cpuTime(b *testing.B, work func()) time.Duration {
	var before, after syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &before))
	work()
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &after))
	return time.Duration(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano())
}

func reportCPU(b *testing.B, total time.Duration, unit string) {
	b.ReportMetric(total.Seconds()*1000/float64(b.N), unit)
}

// BenchmarkLargeDay checks a day of 200,000 CME trades against a day before of the same size.
func BenchmarkLargeDay(b *testing.B) {
	h, ctx := testhome.New(b), b.Context()
	require.NoError(b, benchdata.CMEDayBefore(h.Path(home.Inbox), largeDay))
	require.NoError(b, benchdata.CME(h.Path(home.Inbox), largeDay))
	h.Run(benchdata.Day - 1)
	run := cpuTime(b, func() { h.Run(benchdata.Day) })

	// It opens the home each time, as the command does.
	b.Run("status", func(b *testing.B) {
		var total time.Duration
		for b.Loop() {
			h.Restart()
			total += cpuTime(b, func() { require.Equal(b, []string{"CME ready"}, h.Verdicts(benchdata.Day)) })
		}
		reportCPU(b, total, "cpu-ms/op")
	})

	// The controls add two things to a run: the totals, which booking takes while it reads the report, and the checks at the end.
	b.Run("share of a run", func(b *testing.B) {
		db, err := store.Open(ctx, store.Options{Dir: h.Path(home.Data), URL: h.Database})
		require.NoError(b, err)
		defer db.Close()
		version, err := db.Reports.LatestVersion(ctx, store.Cycle{Date: benchdata.Day}, cdml.TV)
		require.NoError(b, err)
		read := func(entries cdml.Entries) {
			for _, err := range entries {
				if err != nil {
					b.Fatal(err)
				}
			}
		}
		var counting, checking time.Duration
		for b.Loop() {
			counting -= cpuTime(b, func() { read(db.Reports.Entries(ctx, version.ID)) })
			counting += cpuTime(b, func() {
				counter := totals.NewCounter(version)
				read(counter.Count(db.Reports.Entries(ctx, version.ID)))
				require.NoError(b, db.Update(ctx, store.BookingLock, func(tx *store.Tx) error { return counter.Save(ctx, tx) }))
			})
			checking += cpuTime(b, func() {
				_, err := h.App().Controls.Record(ctx, benchdata.Day)
				require.NoError(b, err)
			})
		}
		reportCPU(b, counting, "totals-cpu-ms")
		reportCPU(b, checking, "checks-cpu-ms")
		b.ReportMetric(run.Seconds()*1000, "run-cpu-ms")
		b.ReportMetric(100*(counting+checking).Seconds()/float64(b.N)/run.Seconds(), "%-of-run")
	})
}
