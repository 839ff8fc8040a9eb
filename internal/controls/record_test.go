package controls_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// alerts returns the open controls that the notifier would send.
func alerts(t *testing.T, h *testhome.Home) (texts []string) {
	for m, err := range h.Store().Messages.List(t.Context(), store.Period{}) {
		require.NoError(t, err)
		if m.Step == store.ControlsStep && !m.Resolved {
			texts = append(texts, m.Text)
		}
	}
	return texts
}

// homeAt returns a home whose clock shows the time that the pointer has.
func homeAt(t *testing.T, now *time.Time) *testhome.Home {
	h := testhome.New(t)
	h.Now = func() time.Time { return *now }
	return h
}

func TestSilenceIsAnAlertOnlyOnceTheFileIsLate(t *testing.T) {
	now := wednesday.Time().Add(6*time.Hour - time.Second)
	h := homeAt(t, &now)
	putSteadyDays(h, monday)
	h.RunNew()
	require.NoError(t, h.App().Controls.RecordRecent(t.Context()))
	assert.Empty(t, alerts(t, h))

	now = now.Add(time.Second)
	require.NoError(t, h.App().Controls.RecordRecent(t.Context()))
	require.Len(t, alerts(t, h), 1)
	assert.Contains(t, alerts(t, h)[0], "silent of CME 4Q0 (control 20260310-")
}

// LCH sends a member's trades in several files, and the daemon runs after each.
func TestHalfOfAReportIsNoAlertWhileTheRestMayCome(t *testing.T) {
	now := wednesday.Time().Add(23 * time.Hour)
	h := homeAt(t, &now)
	for _, date := range []cdml.Date{monday, tuesday, wednesday} {
		h.PutLCHTrades(date, "1 A 10 10")
		if date != wednesday {
			h.Put("inbox/LCH/"+date.Time().Format("20060102")+"_REP00091xe - NPV.TXT",
				"LchMatchedTradeRef,SdMnemonic,NPVPreviousCOB,CurrentNPV,MbrMnemonic,Account,Currency,TradeLevelPAI,Consideration\n2,DESK,5,5,CC1,H,GBP,0,0\n")
		}
	}
	h.RunNew()
	assert.Equal(t, []string{"roll-forward", "silent"}, h.List("controls", wednesday, "control"))
	assert.Equal(t, []string{"LCH hold"}, h.Verdicts(wednesday))
	assert.Empty(t, alerts(t, h))

	now = now.Add(7 * time.Hour)
	require.NoError(t, h.App().Controls.RecordRecent(t.Context()))
	assert.Len(t, alerts(t, h), 2)
}

func TestWholeReportThatDoesNotTieIsAnAlertAtOnce(t *testing.T) {
	now := tuesday.Time().Add(23 * time.Hour)
	h := homeAt(t, &now)
	putSteadyDays(h, monday)
	h.PutSwaps(tuesday, "1 A 11 12")
	h.RunNew()
	assert.Len(t, alerts(t, h), 1)
}
