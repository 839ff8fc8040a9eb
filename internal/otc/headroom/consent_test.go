package headroom_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/otc"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/test/fpmltest"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/producers"
)

// newConsentFixture lets B take one swap of 20,000, which loses about 40 in one scenario, but not two.
func newConsentFixture(t *testing.T, settings string) *fixture {
	h := newFixture(t, "scenarios: 2, horizon: 1, "+settings)
	require.Empty(t, h.put("curves.csv", fpmltest.Curves))
	return h
}

func swapOfB(id string) string { return fpmltest.Swap{ID: id, Account: "B", Notional: 20_000}.Trade() }

func (h *fixture) send(kind, id, correlation, body string) (headroom.Reply, error) {
	file := producers.MemoryFile("m.xml", []byte(fpmltest.Message(kind, id, correlation, body)))
	return h.App().Headroom.Handle(h.t.Context(), headroom.Message{File: file, Date: h.date})
}

func (h *fixture) answer(kind, id, correlation, body string) string {
	h.t.Helper()
	reply, err := h.send(kind, id, correlation, body)
	require.NoError(h.t, err)
	return string(reply.XML)
}

// statesOfB returns B's number of trades, and the state of each trade that a message has named.
func (h *fixture) statesOfB() string {
	h.t.Helper()
	margins := h.report("portfolio trades")
	trades := slices.DeleteFunc(h.List("otc/trades", h.date, "trade_id state"), func(row string) bool { return strings.HasPrefix(row, "O") })
	_, ofB, _ := strings.Cut(margins, "B ")
	return "B " + ofB + ": " + strings.Join(trades, ", ")
}

func TestMessagesMoveATrade(t *testing.T) {
	h := newConsentFixture(t, "")
	assert.Contains(t, h.answer("requestConsent", "M1", "", swapOfB("T1")), "<consentGranted")
	assert.Regexp(t, `(?s)<consentRefused.*LimitCheckFailed.*B would need`, h.answer("requestConsent", "M2", "", swapOfB("T2")))
	assert.Equal(t, "B 1: T1 LIMIT_APPROVED, T2 LIMIT_FAILED", h.statesOfB())
	assert.Empty(t, h.answer("clearingRefused", "M3", "", fpmltest.Reference("T1")))
	assert.Contains(t, h.answer("requestConsent", "M4", "", swapOfB("T3")), "<consentGranted")
	h.answer("clearingConfirmed", "M5", "", swapOfB("T3"))
	assert.Equal(t, "B 1: T1 REJECTED, T2 LIMIT_FAILED, T3 CLEARED", h.statesOfB())
	// What the CCP has cleared counts, whatever the limit says, and a late refusal does not undo it.
	h.answer("clearingConfirmed", "M6", "", swapOfB("T2"))
	h.answer("clearingConfirmed", "M7", "", swapOfB("T4"))
	h.answer("clearingRefused", "M8", "", fpmltest.Reference("T4"))
	assert.Equal(t, "B 3: T1 REJECTED, T2 CLEARED, T3 CLEARED, T4 CLEARED", h.statesOfB())
	h.answer("clearingConfirmed", "M9", "", "<terminatingEvent>Netting</terminatingEvent>"+swapOfB("T3"))
	h.answer("clearingConfirmed", "M10", "", "<deClear><tradeIdentifier><tradeId>T4</tradeId></tradeIdentifier></deClear>")
	h.answer("clearingConfirmed", "M11", "", swapOfB("T3"))
	assert.Equal(t, "B 1: T1 REJECTED, T2 CLEARED, T3 TERMINATED, T4 DECLEARED", h.statesOfB())
}

func TestAMessageSentAgainGetsItsFirstAnswer(t *testing.T) {
	h := newConsentFixture(t, "")
	first := h.answer("requestConsent", "M1", "", swapOfB("T1"))
	h.limits("B,0,")
	assert.Contains(t, h.answer("requestConsent", "M2", "", swapOfB("T1")), "<consentGranted", "the same trade in a new message")
	larger := fpmltest.Swap{ID: "T1", Account: "B", Notional: 900_000}.Trade()
	assert.Contains(t, h.answer("requestConsent", "M3", "", larger), "may have other terms")
	_, err := h.send("requestConsent", "M1", "", larger)
	require.ErrorContains(t, err, "says something else")
	h.date++
	h.open("A O1 40")
	h.Restart()
	assert.Equal(t, first, h.answer("requestConsent", "M1", "", swapOfB("T1")))
	assert.Contains(t, h.answer("requestConsent", "M4", "", swapOfB("T1")), "is now ABSENT")
	assert.Equal(t, "B 0: ", h.statesOfB())
}

func TestATradeThatTheCCPRenamesIsFoundByItsCorrelation(t *testing.T) {
	h := newConsentFixture(t, "")
	h.answer("requestConsent", "M1", "C1", swapOfB("T1"))
	h.answer("clearingConfirmed", "M2", "C1", "<clearing><cleared>"+fpmltest.Reference("L1")+"</cleared><cleared>"+fpmltest.Reference("L2")+"</cleared></clearing>")
	assert.Equal(t, "B 1: T1 CLEARED", h.statesOfB())
	h.answer("clearingConfirmed", "M3", "", swapOfB("L1"))
	assert.Equal(t, "B 1: T1 CLEARED", h.statesOfB())
	h.answer("clearingConfirmed", "M4", "", "<termination>"+fpmltest.Reference("L1")+"</termination>")
	assert.Equal(t, "B 0: T1 TERMINATED", h.statesOfB())
}

func TestAMessageThatCannotBeHandledChangesNothing(t *testing.T) {
	h := newConsentFixture(t, "")
	_, err := h.send("requestConsent", "M1", "", strings.Replace(swapOfB("T1"), "0.036", "x", 1))
	require.ErrorContains(t, err, "not a number")
	_, err = h.send("clearingConfirmed", "M1", "", fpmltest.Reference("T1"))
	require.ErrorContains(t, err, "the book does not have this trade")
	_, err = h.try(otc.Order{Action: otc.ClearingConfirmed}, "B T1 900")
	require.ErrorContains(t, err, "by an FpML message")
	h.do(otc.Suspend)
	_, err = h.send("requestConsent", "M1", "", swapOfB("T1"))
	require.ErrorContains(t, err, "suspended")
	h.do(otc.Resume)
	assert.Equal(t, "B 0: ", h.statesOfB())
	assert.Contains(t, h.answer("requestConsent", "M1", "", swapOfB("T1")), "<consentGranted")
}

func TestATradeThatIsNotPricedIsNeverZeroRisk(t *testing.T) {
	h := newConsentFixture(t, "nodes: [{id: A, check: false}]")
	swaption := func(id, account string) string {
		return strings.ReplaceAll(fpmltest.Swap{ID: id, Account: account, Notional: 1}.Trade(), "swap>", "swaption>")
	}
	assert.Contains(t, h.answer("requestConsent", "M1", "", swaption("T1", "A")), "the product swaption is not priced")
	h.answer("clearingConfirmed", "M2", "", swaption("T2", "B"))
	assert.Equal(t, "A unchecked, B incomplete without the risk of T2", h.report("portfolio status note"))
	assert.Contains(t, h.answer("requestConsent", "M3", "", swapOfB("T3")), "risk is unknown")
	assert.Equal(t, "T2 ACCEPTED TERMINATED 0", h.do(otc.Terminate, "T2"))
	assert.Equal(t, "A unchecked, B ok", h.report("portfolio status note"))
}

func TestTheInboxIsAnsweredOnceAndInOrder(t *testing.T) {
	h := newConsentFixture(t, "")
	handle := func() (string, error) {
		messages, err := h.App().Responder.HandleNew(t.Context())
		return testhome.Messages(pipeline.Outcome{Messages: messages}, "error"), err
	}
	assert.Contains(t, h.put("cut.xml", "<requestConsent>"), "cut.xml")
	h.put("unknown.xml", fpmltest.Message("clearingConfirmed", "M0", "", fpmltest.Reference("T0")))
	h.put("request.xml", fpmltest.Message("requestConsent", "M1", "", swapOfB("T1")))
	h.put("confirmed.xml", fpmltest.Message("clearingConfirmed", "M2", "", fpmltest.Reference("T1")))
	h.do(otc.Suspend)
	faults, err := handle()
	require.ErrorContains(t, err, "OTC/request.xml: checks are suspended")
	assert.Contains(t, faults, "OTC/unknown.xml")
	h.do(otc.Resume)
	for range 2 {
		faults, err = handle()
		require.NoError(t, err)
		assert.Empty(t, faults)
	}
	assert.Equal(t, "B 1: T1 CLEARED", h.statesOfB())
	answers, err := filepath.Glob(h.Path("outbox/OTC/*"))
	require.NoError(t, err)
	require.Len(t, answers, 1)
	text, err := os.ReadFile(answers[0])
	require.NoError(t, err)
	assert.Equal(t, h.answer("requestConsent", "M1", "", swapOfB("T1")), string(text))
}

// BenchmarkConsent stores a decision on 2,500 scenarios for each message.
func BenchmarkConsent(b *testing.B) {
	h := testhome.New(b)
	var curves strings.Builder
	curves.WriteString("Date,Currency,Term,Value\n")
	random := rand.New(rand.NewPCG(1, 1))
	for day := range cdml.Date(2505) {
		for _, term := range []string{"1Y", "5Y", "30Y"} {
			fmt.Fprintf(&curves, "%s,USD,%s,%.5f\n", testhome.Day-day, term, 0.03+random.Float64()/1000)
		}
	}
	h.Put("inbox/OTC/curves.csv", curves.String())
	h.Put("inbox/OTC/HEADROOMCHECKLIMITVALUES_1.csv", "Portfolio,Headroom Limit\nB,1000000000\n")
	_, err := h.App().Receiver.Receive(b.Context(), inbox.Scan{OwnFolder: otcfile.Folder})
	require.NoError(b, err)
	var times []time.Duration
	for n := 0; b.Loop(); n++ {
		tenYears := strings.ReplaceAll(swapOfB(fmt.Sprint("T", n)), "2028-03-16", "2036-03-16")
		file := producers.MemoryFile("m.xml", []byte(fpmltest.Message("requestConsent", fmt.Sprint("M", n), "", tenYears)))
		started := time.Now()
		reply, err := h.App().Headroom.Handle(b.Context(), headroom.Message{File: file, Date: testhome.Day})
		times = append(times, time.Since(started))
		require.NoError(b, err)
		require.Contains(b, string(reply.XML), "consentGranted")
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)*99/100].Seconds()*1000, "p99-ms")
}

func TestTheConfirmedTermsAndAccountCount(t *testing.T) {
	h := newConsentFixture(t, "")
	h.answer("requestConsent", "M1", "C1", swapOfB("T1"))
	h.answer("clearingConfirmed", "M2", "C1", fpmltest.Swap{ID: "T1", Account: "C", Notional: 2_000_000}.Trade())
	assert.Regexp(t, `^A 2 60, B 0 0, C 1 3\d\d\d\.`, h.report("portfolio trades im"))
}

func TestAMessageOfIDsOnlyFindsItsOwnSideOfADeal(t *testing.T) {
	h := newConsentFixture(t, "")
	h.answer("requestConsent", "M1", "C1", fpmltest.Swap{ID: "T1", Account: "A", Notional: 1}.Trade())
	h.answer("requestConsent", "M2", "C2", swapOfB("T1"))
	_, err := h.send("clearingRefused", "M3", "", fpmltest.Reference("T1"))
	require.ErrorContains(t, err, "more than one portfolio")
	h.answer("clearingConfirmed", "M4", "C2", fpmltest.Reference("T1"))
	assert.Equal(t, "B 1: T1 LIMIT_APPROVED, T1@B CLEARED", h.statesOfB())
	h.answer("clearingConfirmed", "M5", "", "<termination>"+fpmltest.Reference("T1")+"</termination><account><accountId>B</accountId></account>")
	assert.Equal(t, "B 0: T1 LIMIT_APPROVED, T1@B TERMINATED", h.statesOfB())
}

func TestMessagesOutOfOrderLeaveNoDeadTrade(t *testing.T) {
	h := newConsentFixture(t, "")
	end := func(id string) string { return "<termination>" + fpmltest.Reference(id) + "</termination>" }
	h.answer("clearingConfirmed", "M1", "", end("T1"))
	h.answer("clearingConfirmed", "M2", "", swapOfB("T1"))
	h.answer("clearingRefused", "M3", "", fpmltest.Reference("T2"))
	assert.Contains(t, h.answer("requestConsent", "M4", "", swapOfB("T2")), "refused or ended trade T2 already")
	h.answer("clearingConfirmed", "M5", "", swapOfB("T3"))
	_, err := h.send("clearingConfirmed", "M6", "", "<terminatingEvent>PartialTermination</terminatingEvent>"+swapOfB("T3"))
	require.ErrorContains(t, err, "may be partial")
	h.order(otc.Order{Action: otc.Terminate, IDs: []string{"T3"}, Remaining: decimal.New(5, -1)})
	h.answer("clearingConfirmed", "M7", "", end("T3"))
	assert.Equal(t, "B 0: T3 TERMINATED, T3/1 TERMINATED", h.statesOfB())
}

func TestRemovingAMessageThatWaitsLetsTheLaterOnesPass(t *testing.T) {
	h := newConsentFixture(t, "")
	h.do(otc.Suspend)
	h.put("request.xml", fpmltest.Message("requestConsent", "M1", "", swapOfB("T1")))
	require.NoError(t, os.Remove(h.Path("inbox/OTC/request.xml")))
	h.put("confirmed.xml", fpmltest.Message("clearingConfirmed", "M2", "", swapOfB("T2")))
	_, err := h.App().Responder.HandleNew(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "B 1: T2 CLEARED", h.statesOfB())
}
