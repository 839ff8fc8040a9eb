package pipeline_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

const (
	registerPath = testhome.RegisterPath
	registerName = "CME/IRSTR_4Q0_20260312_EOD.csv"
	otherName    = "CME/IRSTR_4Q0_20260312.nr.csv"
)

var (
	day      = testhome.Day
	register = testhome.Register
	trade    = testhome.Trade
	margin   = testhome.Margin
)

func tv(date cdml.Date, trades ...string) string {
	return testhome.Report(cdml.TV, date, false, trades...)
}
func im(margins ...string) string { return testhome.Report(cdml.IM, day, false, margins...) }

// booked returns a home in which one trade of account A has been booked.
func booked(t *testing.T) *testhome.Home {
	h := testhome.New(t)
	h.Put(registerPath, register("1 A USD 10"))
	h.Run(day)
	return h
}

func TestRefusedCorrectionLeavesTheLastGoodContent(t *testing.T) {
	h := booked(t)
	h.Put(registerPath, register("1 A USD 11", "2 A USD oops"))
	h.Put("inbox/tv.cdml", tv(day, trade("9", "B", "PAI USD 1")))
	for range 2 {
		said := h.RunFailing(day)
		assert.Contains(t, said, registerName+` line 3: column "NPV Adjusted", value "oops"`)
		assert.Contains(t, said, "last good content stays in force")
		assert.Equal(t, []string{"A USD 10", "B USD 1"}, h.Cash(day))
	}
	assert.Equal(t, []string{registerName + " accepted", registerName + " refused", "tv.cdml accepted"}, h.Files(day))

	h.Put(registerPath, register("1 A USD 12"))
	h.Run(day)
	assert.Equal(t, []string{"A USD 12", "B USD 1"}, h.Cash(day))
	assert.Equal(t, []string{registerName + " superseded", registerName + " refused", "tv.cdml accepted", registerName + " accepted"}, h.Files(day))
}

func TestRunWithoutADateFailsUntilARefusedFileIsRemoved(t *testing.T) {
	for name, path := range map[string]string{"dated by its name": registerPath, "with no date": "inbox/broken.cdml"} {
		t.Run(name, func(t *testing.T) {
			h := booked(t)
			h.Put(path, "nonsense")
			for _, wantFailure := range []bool{true, true, false} {
				if !wantFailure {
					h.Remove(path)
				}
				outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
				require.NoError(t, err)
				assert.Equal(t, wantFailure, outcome.Failed())
			}
			assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
			for m, err := range h.Store().Messages.List(t.Context(), store.Period{}) {
				require.NoError(t, err)
				if m.Level == diag.Error {
					assert.Equal(t, "resolved", m.State())
					assert.EqualValues(t, 2, m.Count)
				}
			}
		})
	}
}

func TestEmptiedInboxLosesNothing(t *testing.T) {
	h := booked(t)
	h.Remove("inbox")
	h.Put("cdmlgate.yaml", "accounts: [{ccp: CME, id: A}]") // has the file translated again
	h.Put("inbox/tv.cdml", tv(day, trade("9", "B", "PAI USD 1")))
	h.Run(day)
	assert.Equal(t, []string{"A USD 10", "B USD 1"}, h.Cash(day))
}

func TestLaterNameSupersedes(t *testing.T) {
	h := booked(t)
	h.Put("inbox/"+otherName, register("1 A USD 20"))
	h.Run(day)
	assert.Equal(t, []string{"A USD 20"}, h.Cash(day))
	assert.Equal(t, []string{registerName + " superseded", otherName + " accepted"}, h.Files(day))

	// A restored copy of the first is no new arrival.
	h.Remove("inbox/CME")
	h.Run(day)
	h.Put(registerPath, register("1 A USD 10"))
	h.Run(day)
	assert.Equal(t, []string{"A USD 20"}, h.Cash(day))
}

func TestTheSameReportInASubfolderCountsOnce(t *testing.T) {
	h := booked(t)
	h.Put("inbox/cme/4Q0/irstr_4q0_20260312_eod.csv", register("2 A USD 7"))
	h.Run(day)
	assert.Equal(t, []string{"A USD 7"}, h.Cash(day))
}

func TestEarlierContentComesBack(t *testing.T) {
	h := booked(t)
	for _, amount := range []string{"11", "10"} {
		h.Put(registerPath, register("1 A USD "+amount))
		h.Run(day)
		assert.Equal(t, []string{"A USD " + amount}, h.Cash(day))
	}
}

func TestRewriteThatKeepsSizeAndTimeIsSeen(t *testing.T) {
	h := booked(t)
	h.Run(day)
	before, err := os.Stat(h.Path(registerPath))
	require.NoError(t, err)
	h.Put(registerPath, register("1 A USD 11"))
	require.NoError(t, os.Chtimes(h.Path(registerPath), before.ModTime(), before.ModTime()))
	h.Run(day)
	assert.Equal(t, []string{"A USD 11"}, h.Cash(day))
}

func TestDisagreementRefusesTheNewcomer(t *testing.T) {
	h := booked(t)
	h.Put("inbox/tv.cdml", tv(day, trade("1", "A", "VARIATION USD 99")))
	h.Put("inbox/im.cdml", im(margin("A", "INITIAL_MARGIN USD 5")))
	said := h.RunFailing(day)
	assert.Contains(t, said, registerName+" line 2")
	assert.Contains(t, said, "tv.cdml line 3")
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))

	// It stays the one that is refused when the other is corrected.
	h.Put(registerPath, register("1 A USD 11"))
	h.RunFailing(day)
	assert.Equal(t, []string{"A USD 11"}, h.Cash(day))

	outcome, err := h.App().Pipeline.Withdraw(t.Context(), day, registerName)
	require.NoError(t, err)
	assert.False(t, outcome.Failed())
	assert.Equal(t, []string{"A USD 99"}, h.Cash(day))
}

func TestEqualTradesOfTwoSourcesCountOnce(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/a.cdml", tv(day, trade("1", "A", "PAI USD 1"), trade("2", "A", "PAI USD 2")))
	h.Put("inbox/b.cdml", tv(day, trade("2", "A", "PAI USD 2"), trade("3", "A", "PAI USD 4")))
	h.Run(day)
	assert.Equal(t, []string{"A USD 7"}, h.Cash(day))
}

func TestWithdrawingTheOnlySourceCancels(t *testing.T) {
	h := booked(t)
	_, err := h.App().Pipeline.Withdraw(t.Context(), day, registerName)
	require.NoError(t, err)
	assert.Contains(t, testhome.Messages(h.Run(day), diag.Info), "is withdrawn")
	assert.Empty(t, h.Cash(day))
	_, err = h.App().Pipeline.Withdraw(t.Context(), day, registerName)
	require.ErrorAs(t, err, new(diag.RefusalError))

	h.Remove(registerPath)
	h.Run(day)
	h.Put(registerPath, register("1 A USD 10"))
	h.Run(day)
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestChangedTranslatorDoesNotShrinkAVersion(t *testing.T) {
	h := booked(t)
	h.Put("translators/CME/translator.yaml", "reports: {IRSTR: {columns: {trade: Deal}}}")
	assert.Contains(t, h.RunFailing(day), "What was last translated stays in force")
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))

	h.Put("translators/CME/translator.yaml", `reports: {IRSTR: {file: '^OTHER_(?P<date>\d{8})$'}}`)
	assert.Contains(t, testhome.Messages(h.Run(day), diag.Warning), "no translator reads this file any more")
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestCorrectedDefinitionLetsARefusedFileIn(t *testing.T) {
	h := testhome.New(t)
	h.Put(registerPath, strings.Replace(register("1 A USD 10"), "Cleared Trade ID", "Deal", 1))
	h.RunFailing(day)
	h.Put("translators/cme/translator.yaml", "reports:\n  IRSTR:\n    columns:\n      trade: [Cleared Trade ID, Deal]\n")
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	assert.False(t, outcome.Failed())
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestStrayFilesGetAWarning(t *testing.T) {
	h := booked(t)
	for _, name := range []string{"ICE/a.csv", "ICE/b.csv", "CME/notes.txt", "CME/a/b/c.csv", "loose.csv", "CME/x.csv.filepart", "CME/~$x.xlsx", ".git/x"} {
		h.Put("inbox/"+name, "x")
	}
	var about []string
	for _, n := range h.Run(day).Messages {
		about = append(about, n.File)
	}
	assert.Equal(t, []string{"CME/a/b", "CME/notes.txt", "ICE", "loose.csv"}, about)
}

func TestFileOverTheLimitIsRefusedUnread(t *testing.T) {
	h := testhome.New(t)
	h.Put("cdmlgate.yaml", "limits: {file_size: 100}")
	h.Put(registerPath, register("1 A USD 10"))
	assert.Contains(t, h.RunFailing(day), "limits.file_size")
	h.Remove("cdmlgate.yaml")
	h.Run(day)
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestLinkedFolderIsRead(t *testing.T) {
	h := testhome.New(t)
	h.Put("share/IRSTR_4Q0_20260312.csv", register("1 A USD 10"))
	h.App()
	require.NoError(t, os.Symlink(h.Path("share"), h.Path("inbox/CME")))
	h.Run(day)
	assert.Equal(t, []string{"A USD 10"}, h.Cash(day))
}

func TestRestoringOverABadFileDoesNotUndoACorrection(t *testing.T) {
	h := booked(t)
	h.Put("inbox/"+otherName, register("1 A USD 20"))
	h.Run(day)
	h.Put(registerPath, "nonsense")
	h.RunFailing(day)
	h.Put(registerPath, register("1 A USD 10"))
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	assert.False(t, outcome.Failed())
	assert.Equal(t, []string{"A USD 20"}, h.Cash(day))
}

func TestLetterCaseDoesNotMakeAnotherCCP(t *testing.T) {
	h, report := testhome.New(t), tv(day, trade("1", "A", "PAI USD 1"))
	h.Put("inbox/a.cdml", report)
	h.Put("inbox/b.cdml", strings.NewReplacer("CME", "cme", "IRD", "Ird").Replace(report))
	h.Run(day)
	assert.Equal(t, []string{"A USD 1"}, h.Cash(day))
}
