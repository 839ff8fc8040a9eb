package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// served is a daemon in a process of its own.
type served struct {
	*exec.Cmd
	t   *testing.T
	log *bufio.Scanner
}

func quickHome(t *testing.T) *testhome.Home {
	h := testhome.New(t)
	h.Put("cdmlgate.yaml", fmt.Sprintf("database: %q\nwatch: {settle: 30ms}\n", h.Database))
	return h
}

func startServing(t *testing.T, h *testhome.Home) served {
	command := exec.CommandContext(t.Context(), "cdmlgate", "--home", h.Dir, "serve", "--http", "127.0.0.1:0", "--log-format", "json")
	stderr, err := command.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, command.Start())
	watchdog := time.AfterFunc(2*time.Minute, func() { _ = command.Process.Kill() })
	t.Cleanup(func() { watchdog.Stop(); _ = command.Wait() })
	s := served{command, t, bufio.NewScanner(stderr)}
	s.awaitLog("serving the viewer")
	return s
}

// awaitLog reads up to a message, and requires that each line is JSON.
func (s served) awaitLog(message string) {
	s.t.Helper()
	for s.log.Scan() {
		var line struct{ Time, Level, Msg string }
		require.NoError(s.t, json.Unmarshal(s.log.Bytes(), &line), s.log.Text())
		require.NotEmpty(s.t, line.Level)
		if strings.Contains(line.Msg, message) {
			return
		}
	}
	s.t.Fatalf("the log ended without %q", message)
}

func TestServeReloadsOnHangupAndEndsOnTerm(t *testing.T) {
	h := quickHome(t)
	s := startServing(t, h)
	h.Put("cdmlgate.yaml", "wach: {}")
	require.NoError(t, s.Process.Signal(syscall.SIGHUP))
	s.awaitLog("the old one stays in force")
	h.Put(testhome.RegisterPath, testhome.Register("1 A USD 10"))
	s.awaitLog("ran")
	h.Put("cdmlgate.yaml", fmt.Sprintf("database: %q", h.Database))
	require.NoError(t, s.Process.Signal(syscall.SIGHUP))
	s.awaitLog("the configuration is reloaded")
	require.NoError(t, s.Process.Signal(syscall.SIGTERM))
	s.awaitLog("stopped")
	require.NoError(t, s.Wait())
	assert.Equal(t, []string{"A USD 10"}, h.Cash(testhome.Day))
}

func TestServeStoppedAtWorkBooksOnceAfterARestart(t *testing.T) {
	const trades, accounts = 40_000, 100
	header := testhome.Register()
	var register strings.Builder
	register.WriteString(header)
	for i := range trades {
		row := fmt.Sprintf("%d A%d USD 1", i, i%accounts)
		register.WriteString(strings.TrimPrefix(testhome.Register(row), header))
	}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			h := quickHome(t)
			books := h.Store()
			work := func() []store.Cycle {
				cycles, err := books.Queue.Work(t.Context())
				require.NoError(t, err)
				return cycles
			}
			s := startServing(t, h)
			h.Put(testhome.RegisterPath, register.String())
			for len(work())+len(h.Files(testhome.Day)) == 0 {
				time.Sleep(time.Millisecond)
			}
			require.NoError(t, s.Process.Signal(signal))
			assert.Equal(t, signal == syscall.SIGTERM, s.Wait() == nil)
			if len(work()) > 0 {
				// The archive is enough to finish the work.
				h.Remove(testhome.RegisterPath)
				startServing(t, h).awaitLog("ran")
			} else {
				t.Log("the run was over before the signal came")
			}
			transfers := h.Transfers(testhome.Day)
			require.Len(t, transfers, accounts)
			for _, transfer := range transfers {
				assert.Equal(t, "400", transfer.Cash().String())
			}
		})
	}
}
