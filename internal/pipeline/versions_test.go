package pipeline_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

var endOfDay, intraday = store.Cycle{Date: day}, store.Cycle{Date: day, Intraday: true}

// versions returns each of the day's versions as "TYPE NUMBER ENTRIES".
func versions(t *testing.T, h *testhome.Home) (lines []string) {
	for v, err := range h.Store().Reports.Versions(t.Context(), store.On(day)) {
		require.NoError(t, err)
		lines = append(lines, fmt.Sprint(v.Kind, " ", v.Version, " ", v.Entries))
	}
	return lines
}

func translateOnly(t *testing.T, h *testhome.Home, request translate.Request) {
	outcome, err := h.App().Pipeline.Translate(t.Context(), request)
	require.NoError(t, err)
	require.Empty(t, testhome.Messages(outcome, diag.Error))
}

func TestOnlyChangedContentMakesAVersion(t *testing.T) {
	h := testhome.New(t)
	h.Put(registerPath, register("1 A USD 10", "2 A USD 5"))
	h.Run(day)
	h.Put(registerPath, "Re-saved and sorted\n"+register("2 A USD 5.00", "1 A USD 10.0"))
	h.Run(day)
	assert.Equal(t, []string{"tv 1 2"}, versions(t, h))

	translateOnly(t, h, translate.Request{Cycle: endOfDay, Force: true})
	h.Run(day)
	assert.Equal(t, []string{"tv 1 2", "tv 2 2"}, versions(t, h))
	assert.Len(t, h.Transfers(day), 1)
}

func TestImportOnlyKeepsWhatTranslatorsGave(t *testing.T) {
	h := booked(t)
	h.Put(registerPath, register("1 A USD 10", "2 A USD 1", "3 A USD 1"))
	h.Put("inbox/tv.cdml", tv(day, trade("9", "B", "PAI USD 1")))
	translateOnly(t, h, translate.Request{Cycle: endOfDay, ImportOnly: true})
	assert.Equal(t, []string{"tv 1 1", "tv 2 2"}, versions(t, h))
	h.Run(day)
	assert.Equal(t, []string{"A USD 12", "B USD 1"}, h.Cash(day))
}

func TestCDMLServesOnlyItsOwnDateAndCycle(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/tv.cdml", tv(day, trade("1", "A", "PAI USD 1")))
	h.Run(day)
	h.Put("inbox/tv.cdml", testhome.Report(cdml.TV, day, true, trade("1", "A", "PAI USD 2")))
	h.Put("inbox/next.xml", tv(day+1, trade("1", "A", "PAI USD 3")))
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	require.Len(t, outcome.Cycles, 2)
	h.Run(day)
	assert.Equal(t, []string{"tv 1 1", "tv 2 1"}, versions(t, h))
	assert.Equal(t, []string{"A USD 1"}, h.Cash(day))
	assert.Equal(t, []string{"A USD 3"}, h.Cash(day+1))

	held, err := h.Store().Books.Booking(t.Context(), intraday, cdml.TV)
	require.NoError(t, err)
	assert.Equal(t, 2, held.Version.Version)
}

func TestMissingReports(t *testing.T) {
	h := booked(t)
	assert.Contains(t, h.RunFailing(day+1), "there is no report for 2026-03-13")
	said := testhome.Messages(h.Run(day), diag.Warning)
	assert.Contains(t, said, "there is no IM report")
	assert.Contains(t, said, "no IRSMR3 file of 4Q0")
}

func TestTranslatedButUnbookedWorkIsFinishedLater(t *testing.T) {
	h := testhome.New(t)
	h.Put(registerPath, register("1 A USD 10"))
	translateOnly(t, h, translate.Request{Cycle: endOfDay})
	h.Restart()
	for _, wantCycles := range []int{1, 0} {
		outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
		require.NoError(t, err)
		assert.Len(t, outcome.Cycles, wantCycles)
	}
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestLateFileDoesNotReadTheOthersAgain(t *testing.T) {
	h := booked(t)
	h.Put("inbox/im.cdml", im(margin("A", "INITIAL_MARGIN USD 5")))
	var mu sync.Mutex
	var read []string
	options := h.Options()
	options.Progress = func(label string, _ int64) inbox.Meter {
		mu.Lock()
		defer mu.Unlock()
		if name, ok := strings.CutPrefix(label, "reading "); ok {
			read = append(read, name)
		}
		return nil
	}
	g, err := app.Open(t.Context(), options)
	require.NoError(t, err)
	defer g.Close()
	_, err = g.Pipeline.Run(t.Context(), endOfDay)
	require.NoError(t, err)
	assert.Contains(t, read, "im.cdml")
	assert.NotContains(t, read, registerName)
}

func TestOverlappingRunsBookOnce(t *testing.T) {
	h := testhome.New(t)
	h.Put(registerPath, register("1 A USD 10", "2 H EUR 5"))
	var runs sync.WaitGroup
	for range 6 {
		runs.Go(func() {
			g, err := app.Open(t.Context(), h.Options())
			if assert.NoError(t, err) {
				defer g.Close()
				_, err = g.Pipeline.Run(t.Context(), endOfDay)
				assert.NoError(t, err)
			}
		})
	}
	runs.Wait()
	assert.Equal(t, []string{"tv 1 2"}, versions(t, h))
	assert.Len(t, h.Transfers(day), 2)
	assert.Len(t, h.Files(day), 1)
}
