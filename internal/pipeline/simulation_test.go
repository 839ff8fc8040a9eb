package pipeline_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

var seeds = flag.Int("seeds", 8, "how many seeds to simulate")

// TestMain lets the test program stand in for a gateway that is killed just before one of its writes.
func TestMain(m *testing.M) {
	dir := os.Getenv("DOOMED_HOME")
	if dir == "" {
		os.Exit(m.Run())
	}
	writes, _ := strconv.Atoi(os.Getenv("DOOMED_WRITES"))
	options := app.Options{Home: home.Dir(dir), Build: "test", Database: os.Getenv("DOOMED_DATABASE")}
	options.BeforeWrite = after(writes, func() error { return syscall.Kill(os.Getpid(), syscall.SIGKILL) })
	if err := runAndPay(context.Background(), options, os.Getenv("DOOMED_PAYS")); err != nil {
		panic(err)
	}
}

// after returns a hook that lets some writes pass, and then strikes once.
func after(writes int, strike func() error) func() error {
	var count atomic.Int64
	return func() error {
		if count.Add(1) == int64(writes) {
			return strike()
		}
		return nil
	}
}

// runAndPay runs what is new, and then pays a date unless that is "".
func runAndPay(ctx context.Context, options app.Options, pays string) error {
	g, err := app.Open(ctx, options)
	if err != nil {
		return err
	}
	defer g.Close()
	if _, err = g.Pipeline.RunNew(ctx, false); err != nil || pays == "" {
		return err
	}
	date, err := cdml.ParseDate(pays)
	if err == nil {
		_, _, err = g.Pipeline.Pay(ctx, pay.Request{Date: date})
	}
	if diag.IsRefusal(err) {
		return nil
	}
	return err
}

// simulation is some days on which everything goes wrong.
type simulation struct {
	*testing.T
	home   *testhome.Home
	random *rand.Rand
	files  []dropped // the inbox, in the order of arrival
	struck *atomic.Int64
}

type dropped struct {
	path, content string
	date          cdml.Date
	kind          int
	bad           bool
}

var simulatedDays = []cdml.Date{day, day + 1, day + 4}

const simulatedConfiguration = "expect: [{ccp: LCH, files: [REP00091xce, REP00002c]}]"

func (s *simulation) amount() string {
	return fmt.Sprintf("%d.%02d", s.random.IntN(2000)-1000, s.random.IntN(100))
}

// draft returns new content for one of a date's five files.
func (s *simulation) draft(date cdml.Date, kind int) dropped {
	stamp, d := date.Time().Format("20060102"), dropped{date: date, kind: kind}
	rows := func(header string, row func(n int) string) (text string) {
		for n := range 5 {
			if n == 0 || s.random.IntN(4) > 0 {
				text += row(n) + "\n"
			}
		}
		return header + "\n" + text
	}
	switch kind {
	case 0, 1: // one register, under two names
		d.path = "CME/IRSTR_4Q0_" + stamp + []string{".csv", ".nr.csv"}[kind]
		d.content = rows("Value Date,Firm ID,ORIGIN,Cleared Trade ID,Position Account ID,Currency,NPV Adjusted,Previous NPV Adjusted", func(n int) string {
			return fmt.Sprintf("%s,4Q0,CUST,%d,A%d,%s,%s,%s", date, n, s.random.IntN(3), []string{"USD", "JPY"}[n%2], s.amount(), s.amount())
		})
	case 2:
		d.path = "LCH/" + stamp + "_REP00091xce - NPV.TXT"
		d.content = rows("LchMatchedTradeRef,MbrMnemonic,Account,ClientShortName,Currency,CurrentNPV,NPVPreviousCOB,TradeLevelPAI,Consideration", func(n int) string {
			return fmt.Sprintf("L%d,CC1,C,F%d,GBP,%s,%s,0,0", n, n%2, s.amount(), s.amount())
		})
	case 3: // coupons that the days repeat
		d.path = "LCH/" + stamp + "_REP00002c - Coupons.TXT"
		d.content = rows("LchMatchedTradeRef,StateName,Currency,PaymentDate,Amount", func(n int) string {
			return fmt.Sprintf("L%d,Scheduled,GBP,2026-03-%d,%s", n, 17+s.random.IntN(2), s.amount())
		})
	default:
		d.path, d.content = stamp+".cdml", tv(date, trade("X", "A0", "PAI USD "+s.amount(), "UPFRONT_FEE USD 5 2026-03-"+strconv.Itoa(17+s.random.IntN(2))))
	}
	return d
}

func (s *simulation) drop(d dropped) {
	s.files = append(slices.DeleteFunc(s.files, func(old dropped) bool { return old.path == d.path }), d)
	s.home.Put("inbox/"+d.path, d.content)
}

var errInjected = errors.New("an injected fault")

// troubledRun returns a run that may meet a store error, be interrupted, or be killed.
func (s *simulation) troubledRun() func() { return s.troubled("", 70) }

// troubled is troubledRun, which then pays a date unless that is "". Trouble comes within some writes.
func (s *simulation) troubled(pays string, within int) func() {
	options, writes, fate := s.home.Options(), 1+s.random.IntN(within), s.random.IntN(4)
	return func() {
		ctx, cancel := context.WithCancel(s.Context())
		defer cancel()
		switch fate {
		case 0:
			doomed := exec.CommandContext(ctx, os.Args[0])
			doomed.Env = append(os.Environ(), "DOOMED_HOME="+string(options.Home), "DOOMED_DATABASE="+options.Database, "DOOMED_PAYS="+pays, fmt.Sprint("DOOMED_WRITES=", writes))
			if output, err := doomed.CombinedOutput(); err != nil {
				s.struck.Add(1)
				assert.ErrorContains(s, err, "killed", string(output))
			}
			return
		case 1:
			options.BeforeWrite = after(writes, func() error { return errInjected })
		case 2:
			options.BeforeWrite = after(writes, func() error { cancel(); return nil })
		}
		if err := runAndPay(ctx, options, pays); err != nil {
			s.struck.Add(1)
			assert.True(s, errors.Is(err, errInjected) || ctx.Err() != nil, err)
		}
	}
}

func (s *simulation) play() {
	s.home.Put("cdmlgate.yaml", simulatedConfiguration)
	for range 30 {
		d := s.draft(simulatedDays[s.random.IntN(len(simulatedDays))], s.random.IntN(5))
		switch event := s.random.IntN(10); {
		case event < 5:
			s.drop(d)
		case event < 6:
			d.content, d.bad = d.content[:len(d.content)-1]+"x\"", true
			s.drop(d)
		default:
			var runs sync.WaitGroup
			for range 1 + s.random.IntN(3) {
				runs.Go(s.troubledRun())
			}
			runs.Wait()
		}
	}
	for _, d := range slices.Clone(s.files) {
		if d.bad {
			s.drop(s.draft(d.date, d.kind))
		}
	}
}

// books runs what is new, and returns the live transfers without their ids.
func books(t *testing.T, h *testhome.Home) (lines []string) {
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	require.Empty(t, testhome.Messages(outcome, diag.Error))
	for transfer, err := range h.Store().Books.Transfers(t.Context(), store.TransferFilter{}) {
		require.NoError(t, err)
		lines = append(lines, fmt.Sprint(transfer.Date, transfer.Group, transfer.Status, transfer.Minus().Fees))
	}
	return lines
}

// TestSimulation holds that the books depend only on the final files, and not on what happened on the way.
func TestSimulation(t *testing.T) {
	var struck atomic.Int64
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := &simulation{T: t, home: testhome.New(t), random: rand.New(rand.NewPCG(seed, 0)), struck: &struck}
			s.play()
			clean := testhome.New(t)
			clean.Put("cdmlgate.yaml", simulatedConfiguration)
			for _, d := range s.files {
				clean.Put("inbox/"+d.path, d.content)
			}
			want := books(t, clean)
			require.NotEmpty(t, want)
			require.Equal(t, want, books(t, s.home))
			verified, err := s.home.App().Verifier.Verify(t.Context(), store.Period{})
			require.NoError(t, err)
			assert.Empty(t, verified.Messages)
		})
	}
	require.Positive(t, struck.Load())
	t.Logf("%d runs were cut short", struck.Load())
}
