package query_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

func TestARepeatedWarningIsAcknowledgedOnce(t *testing.T) {
	h := testhome.New(t)
	for day := 9; day <= 11; day++ {
		h.PutSwaps(testhome.March(day), "1 A 0 0")
	}
	h.RunNew()
	messages, _ := query.Find("messages")
	open := func() (rows [][]string) {
		table, err := messages.Open(t.Context(), h.App().Listings, query.Query{Fold: true, Status: "open"})
		require.NoError(t, err)
		rows, err = table.Collect()
		require.NoError(t, err)
		return rows
	}
	rows := open()
	require.Len(t, rows, 3)
	assert.Contains(t, rows[0][7], "(the same on 3 dates since 2026-03-09)")
	id, err := strconv.ParseInt(rows[0][0], 10, 64)
	require.NoError(t, err)
	require.NoError(t, h.App().Messages.Acknowledge(t.Context(), id, "ann"))
	assert.Equal(t, rows[1:], open())
}
