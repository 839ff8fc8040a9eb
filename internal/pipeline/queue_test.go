package pipeline_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

func TestAcknowledgingAnErrorKeepsItsRetry(t *testing.T) {
	h := testhome.New(t)
	h.Put("cdmlgate.yaml", "contracts: [{name: other, ccp: CME, service: IRD, member: 4Q0, reference: B}]")
	h.Put("inbox/im.cdml", im(margin("A", "MAINTENANCE_REQUIREMENT USD 5")))
	h.RunFailing(day)
	messages, err := store.Collect(h.Store().Messages.List(t.Context(), store.On(day)))
	require.NoError(t, err)
	for _, m := range messages {
		require.NoError(t, h.App().Messages.Acknowledge(t.Context(), m.ID, "operator"))
	}

	// No file is new, so only the retry can book the account under the mended settings.
	h.Remove("cdmlgate.yaml")
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	require.Len(t, outcome.Cycles, 1)
	assert.Equal(t, 2, outcome.Cycles[0].Changes.Marked)

	left, err := h.App().Pipeline.Queue.Unfinished(t.Context())
	require.NoError(t, err)
	assert.Empty(t, left)
}
