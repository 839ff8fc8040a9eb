package otc

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

func TestCorrectedOpeningTradesAreNeitherAddedNorRemovedTwice(t *testing.T) {
	f := open(t, config.OTC{}, "A 1 10", "A 2 20")
	f.send("A 3 5", "A 4 500")
	f.act(Declear, "2")
	f.reopen(trades("A 1 10", "A 3 6", "A 4 1"))
	assert.Equal(t, "A 17, B 0", f.im())
	assert.Equal(t, "1 CLEARED, 2 DECLEARED, 3 CLEARED, 4 CLEARED", f.statuses())
	assert.False(t, f.Positions("A")[1].RiskUnknown, "a trade that has left has no risk to know")
}

func TestASuccessorFollowsItsCorrectedTrade(t *testing.T) {
	f := open(t, config.OTC{}, "A 1 10", "B 1 -10")
	f.order(Order{Action: Terminate, IDs: []string{"1"}, Remaining: dec("0.5")})
	f.reopen(trades("B 1 -10", "A 1 900"))
	assert.Equal(t, "A 450, B 10", f.im(), "the limits are not checked again")
	f.reopen(trades("B 1 -10"))
	assert.Equal(t, "A 0, B 10", f.im())
}

func TestARejectedTransferCanBeForcedAfterItsTradeHasChangedItsID(t *testing.T) {
	f := open(t, config.OTC{}, "A 1 10", "B 1 -10")
	f.order(Order{Action: Transfer, IDs: []string{"1"}, To: "C"})
	f.reopen(trades("B 1 -10", "A 1 20"))
	f.act(Force, "1@A")
	assert.Equal(t, "A 0, B 10, C 20", f.im())
}

func TestASuccessorOfATradeThatHasLeftIsNotAdded(t *testing.T) {
	f := open(t, config.OTC{}, "A 1 10")
	f.order(Order{Action: Transfer, IDs: []string{"1"}, To: "B"})
	f.order(Order{Action: Transfer, IDs: []string{"1/1"}, To: "A"})
	f.stored = append(f.stored, f.stored[0])
	f.reopen(f.opening)
	assert.Equal(t, "A 10, B 0", f.im())
}

func TestATradeOfOtherScenariosBlocksItsNodesUntilItIsDecleared(t *testing.T) {
	f := open(t, config.OTC{Nodes: family})
	f.send("A 1 10", "A 2 10")
	short := func(portfolio, id string) []Trade { return []Trade{{ID: id, Portfolio: portfolio, PnL: Vector{-1}}} }
	f.reopen(short("A", "O"))
	assert.Equal(t, "M incomplete 3, A incomplete 3, B ok 0", f.states())
	assert.Contains(t, f.reason(Order{Action: New, Trades: short("A", "3")}), "A would have a trade whose risk is unknown")
	assert.Empty(t, f.reason(Order{Action: New, Trades: short("B", "4")}))
	assert.Equal(t, "1 ACCEPTED DECLEARED 1", f.act(Declear, "1"))
	f.act(Declear, "2")
	assert.Equal(t, "M unchecked 2, A ok 1, B ok 1", f.states())
}

func TestATradeWhosePortfolioHasBecomeAParent(t *testing.T) {
	f := open(t, config.OTC{})
	f.send("M 1 5")
	f.config.Nodes = family
	f.reopen(nil)
	assert.Contains(t, f.reason(Order{Action: Force, IDs: []string{"1"}}), "this node has children")
	assert.Equal(t, "1 PROCESSING", f.statuses())

	accepted := Decision{Action: New, Answer: Accepted, Legs: []Leg{{Trade: trades("M 2 5")[0], Move: New}}}
	assert.ErrorContains(t, f.Apply(accepted, 1), "a trade that was accepted no longer fits the configuration")
}

func TestAResumedRequestWhoseWaitIsNotReplayed(t *testing.T) {
	f := open(t, config.OTC{})
	f.act(Suspend)
	f.send("A 1 10")
	f.act(Resume)
	f.stored = f.stored[2:]
	f.reopen(nil)
	assert.Equal(t, "A 10, B 0", f.im())
}

func TestTheStoredFormOfADecision(t *testing.T) {
	const stored = `{"action":"transfer","by":"operator","resumed":true,"date":"2026-03-20","reference":"W","portfolio":"A","amount":"1","sources":{"A":"file 1"},
		"legs":[{"id":"1/1","portfolio":"B","package":"P","date":"2026-03-19","npv":"2","dv01":{"USD":3},"pnl":"AAAAAAAA8D8AAAAAAAAEwA==","parts":[{"currency":"USD"}],
			"unfit":true,"move":"new","owed":"4","status":"CLEARED","from":"1","share":"0.5"}],
		"answer":"ACCEPTED","reason":"none",
		"figures":[{"node":"B","im_before":"5","im":"6","owed":"7","collateral":"8","headroom_limit":"9","im_limit":"10","checked":true,"unfit":1}]}`
	var decision Decision
	require.NoError(t, json.Unmarshal([]byte(stored), &decision))
	assert.Equal(t, Vector{1, -2.5}, decision.Legs[0].PnL)
	written, err := json.Marshal(decision)
	require.NoError(t, err)
	assert.JSONEq(t, stored, string(written))
	assert.Error(t, new(Vector).UnmarshalText([]byte("not base64")))
}
