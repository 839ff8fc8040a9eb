package totals

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// countedTrades counts the trades 0 to 2999 in account A, and then 5 and 2999 again in B. Each has an NPV of 1.25 in USD and of 2 in EUR.
func countedTrades() Report {
	part := NewCounter(store.Version{})
	add := func(account string, id int) {
		part.AddTrade(&cdml.Trade{ID: fmt.Sprint(id), Account: cdml.Account{CCP: "CME", Service: "IRD", Member: "4Q0", ID: account, Segregation: "C"},
			Sources:    []cdml.Source{{File: account + ".csv", SHA256: "sum of " + account, Line: id}},
			Valuations: []cdml.Valuation{{Type: cdml.NPV, Currency: "USD"}},
			Flows: []cdml.Flow{{Type: cdml.NPVAdjusted, Currency: "USD", Amount: cdml.NewAmount(125, 2)},
				{Type: cdml.NPVReversal, Currency: "USD", Amount: cdml.NewAmount(-1, 0)}, {Type: cdml.NPVAdjusted, Currency: "EUR", Amount: cdml.NewAmount(2, 0)}}})
	}
	for id := range 3000 {
		add("A", id)
	}
	add("B", 5)
	add("B", 2999)
	whole := NewCounter(store.Version{})
	whole.Absorb(part)
	return whole.report()
}

func TestDuplicatesInTheLastBatchCountToo(t *testing.T) {
	m := countedTrades().Members[0]
	assert.Equal(t, []Trade{{"B", "5"}, {"B", "2999"}}, m.Duplicates)
	assert.Equal(t, []int{3002, 2}, []int{m.Entries, m.DuplicateCount})
	assert.Equal(t, "[{USD 3750 -3000} {EUR 6000 0}]", fmt.Sprint(m.Accounts[0].Values))
}

func TestStoredReportReadsBack(t *testing.T) {
	report := countedTrades()
	data, err := report.MarshalBinary()
	require.NoError(t, err)
	var read Report
	require.NoError(t, read.UnmarshalBinary(data))
	want, _ := json.Marshal(report)
	got, _ := json.Marshal(read)
	assert.JSONEq(t, string(want), string(got))
	assert.Error(t, new(Report).UnmarshalBinary(data[:len(data)-1]))
}
