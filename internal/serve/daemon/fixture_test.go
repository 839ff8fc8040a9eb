package daemon_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/serve/daemon"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

var day = testhome.Day

const (
	quick = "watch: {settle: 40ms, rescan: 50ms}\n"
	// quietPeriod is several rescans and polls, for showing that something does not happen.
	quietPeriod = 300 * time.Millisecond
)

// syncBuffer is a text that several goroutines write.
type syncBuffer struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (j *syncBuffer) Write(p []byte) (int, error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.text.Write(p)
}

func (j *syncBuffer) String() string {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.text.String()
}

func (j *syncBuffer) count(text string) int { return strings.Count(j.String(), text) }

// fixture is a home with a daemon on loopback.
type fixture struct {
	*testhome.Home
	t          testing.TB
	options    daemon.Options
	log        syncBuffer
	reload     chan struct{}
	clock      atomic.Pointer[time.Time] // nil for the real time
	http, sftp net.Addr
	stop       func()
}

func newFixture(t testing.TB, yaml string) *fixture {
	r := &fixture{Home: testhome.New(t), t: t, reload: make(chan struct{})}
	r.Now = func() time.Time {
		if now := r.clock.Load(); now != nil {
			return *now
		}
		return time.Now()
	}
	r.Put("cdmlgate.yaml", yaml)
	r.options = daemon.Options{App: r.Options(), HTTP: "127.0.0.1:0", Reload: r.reload, Log: slog.New(slog.NewTextHandler(&r.log, nil))}
	return r
}

func (r *fixture) start() *fixture {
	ctx, cancel := context.WithCancel(r.t.Context())
	listening, ended := make(chan struct{}), make(chan error, 1)
	r.options.Listening = func(http, sftp net.Addr) { r.http, r.sftp = http, sftp; close(listening) }
	go func() { ended <- daemon.Run(ctx, r.options) }()
	select {
	case <-listening:
	case err := <-ended:
		require.NoError(r.t, err)
	}
	r.stop = sync.OnceFunc(func() { cancel(); require.NoError(r.t, <-ended) })
	r.t.Cleanup(r.stop)
	return r
}

// reconfigure returns once the daemon has taken the configuration.
func (r *fixture) reconfigure(yaml string) {
	const verdict = "the configuration is reloaded"
	r.t.Helper()
	before := r.log.count(verdict)
	r.Put("cdmlgate.yaml", yaml)
	r.reload <- struct{}{}
	r.await(verdict, func() bool { return r.log.count(verdict) > before })
}

func (r *fixture) await(what string, holds func() bool) {
	r.t.Helper()
	for limit := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(3 * time.Millisecond) {
		if time.Now().After(limit) {
			r.t.Fatalf("waited in vain for %s; the log is:\n%s", what, &r.log)
		}
	}
}

func (r *fixture) awaitCash(date cdml.Date, want ...string) {
	r.t.Helper()
	r.await(fmt.Sprint(want), func() bool { return slices.Equal(r.Cash(date), want) })
}

// errors returns the texts of the open errors, one to a line.
func (r *fixture) errors() (lines string) {
	for m, err := range r.Store().Messages.List(r.t.Context(), store.Period{}) {
		require.NoError(r.t, err)
		if m.Level == diag.Error && !m.Resolved {
			lines += m.Error() + "\n"
		}
	}
	return lines
}

func (r *fixture) awaitError(text string) {
	r.t.Helper()
	r.await("the error "+text, func() bool { return strings.Contains(r.errors(), text) })
}

func (r *fixture) awaitNoError() {
	r.t.Helper()
	r.await("the errors to be resolved", func() bool { return r.errors() == "" })
}

func (r *fixture) get(path string) string {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.t.Context(), http.MethodGet, "http://"+r.http.String()+path, nil)
	require.NoError(r.t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(r.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(r.t, err)
	require.Equal(r.t, http.StatusOK, response.StatusCode, string(body))
	return string(body)
}

// onRead calls back with each label under which the daemon starts to read a file.
func (r *fixture) onRead(hear func(label string)) {
	r.options.App.Progress = func(label string, _ int64) inbox.Meter { hear(label); return nil }
}

func write(t testing.TB, path, content string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

// payment returns a report in which an account has one trade.
func payment(date cdml.Date, account, amount string) string {
	return testhome.Report(cdml.TV, date, false, testhome.Trade("T"+account, account, "VARIATION USD "+amount))
}
