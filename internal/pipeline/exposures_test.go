package pipeline_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// calls returns each exposure as "ID REFERENCE CALL".
func calls(t *testing.T, h *testhome.Home, filter store.ExposureFilter) (lines []string) {
	for e, err := range h.Store().Books.Exposures(t.Context(), filter) {
		require.NoError(t, err)
		lines = append(lines, fmt.Sprint(e.ID, " ", e.Reference, " ", e.Amount(exposures.MarginCall)))
	}
	return lines
}

func requirement(account, amount string) string {
	return margin(account, "MAINTENANCE_REQUIREMENT USD "+amount)
}

func TestAccountThatGoesIsMarkedZeroAndKeepsItsEarlierValue(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/im.cdml", im(requirement("A", "100"), requirement("B", "20")))
	h.Run(day)
	h.Put("inbox/im.cdml", im(requirement("A", "100")))
	assert.Equal(t, 2, h.Run(day).Cycles[0].Changes.Marked)
	assert.Equal(t, []string{"1 A 100", "2 B 0", "3 C -100"}, calls(t, h, store.ExposureFilter{}))
	assert.Equal(t, []string{"1 A 100", "2 B 20", "2 B 0", "3 C -120", "3 C -100"}, calls(t, h, store.ExposureFilter{WithEarlier: true}))
	assert.Zero(t, h.Run(day).Cycles[0].Changes.Marked)

	h.Put("inbox/im.cdml", testhome.Report(cdml.IM, day+1, false, requirement("B", "7")))
	h.Run(day + 1)
	assert.Equal(t, []string{"2 B 7", "3 C -7"}, calls(t, h, store.ExposureFilter{Filter: store.Filter{Period: store.On(day + 1)}}))
}

func TestClosedDateKeepsItsMarksUntilAdjusted(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/im.cdml", im(requirement("A", "100")))
	h.Run(day)
	closeDate(t, h, day)
	h.Put("inbox/im.cdml", im(requirement("A", "130")))
	assert.Contains(t, h.RunFailing(day), "MARGIN_CALL from 100.00 to 130.00")
	assert.Equal(t, []string{"1 A 100", "2 C -100"}, calls(t, h, store.ExposureFilter{}))
	adjust(t, h, day)
	h.Run(day)
	assert.Equal(t, []string{"1 A 130", "2 C -130"}, calls(t, h, store.ExposureFilter{}))
}

func TestIntradayBufferIsPerMember(t *testing.T) {
	const contracts = `contracts:
  - {name: im, ccp: CME, service: IRD, member: 4Q0, legal_entity: FUND, reference: A, multiplier: 1.5}
  - {name: vm, ccp: CME, service: IRD, member: 4Q0, legal_entity: FUND, reference: A, margin_type: VM}
`
	h := testhome.New(t)
	h.Put("inbox/im.cdml", testhome.Report(cdml.IM, day, true, requirement("A", "100")))
	for _, c := range []struct{ member, want string }{{"777", "1 A 100"}, {"4Q0", "1 A 150"}} {
		h.Put("cdmlgate.yaml", contracts+"members: [{ccp: CME, id: '"+c.member+"', apply_buffer_itd: true}]")
		outcome, err := h.App().Pipeline.Run(t.Context(), intraday)
		require.NoError(t, err)
		assert.False(t, outcome.Failed())
		assert.Equal(t, []string{c.want}, calls(t, h, store.ExposureFilter{Intraday: true}))
	}
	assert.Empty(t, calls(t, h, store.ExposureFilter{}))
}

func TestMeasureThatAnOlderReleaseLackedIsNoDifference(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/im.cdml", im(requirement("A", "100")))
	h.Run(day)
	closeDate(t, h, day)
	h.Put("inbox/im.cdml", im(margin("A", "MAINTENANCE_REQUIREMENT USD 100", "TO_BE_SETTLED USD 7", "LIQUIDITY_MARGIN USD 0")))
	assert.Zero(t, h.Run(day).Cycles[0].Changes)
	assert.Equal(t, []string{"closed"}, h.List("status", day, "verdict"))
	checked, err := h.App().Verifier.Verify(t.Context(), store.Period{})
	require.NoError(t, err)
	assert.Empty(t, checked.Messages)

	h.Put("inbox/im.cdml", im(margin("A", "MAINTENANCE_REQUIREMENT USD 100", "TO_BE_SETTLED USD 7", "LIQUIDITY_MARGIN USD 5")))
	assert.Contains(t, h.RunFailing(day), "LIQUIDITY_MARGIN from 0.00 to 5.00")
	adjust(t, h, day)
	h.Put("inbox/im.cdml", im(margin("A", "MAINTENANCE_REQUIREMENT USD 100", "TO_BE_SETTLED USD 8", "LIQUIDITY_MARGIN USD 5")))
	assert.Contains(t, h.RunFailing(day), "TO_BE_SETTLED from 7.00 to 8.00")
}
