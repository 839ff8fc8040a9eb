package web

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/test/fpmltest"
)

func (c *client) receiveOTC() {
	messages, err := c.App().Receiver.Receive(c.t.Context(), inbox.Scan{OwnFolder: "OTC"})
	require.NoError(c.t, err)
	require.Empty(c.t, messages)
}

func otcClient(t testing.TB, opening, limit string) *client {
	c := newClient(t)
	c.Put("cdmlgate.yaml", "otc: {worst: 1}")
	c.Put("inbox/OTC/pnl_20260312.csv", opening)
	c.Put("inbox/OTC/HEADROOMCHECKLIMITVALUES_1.csv", "Portfolio,Headroom Limit\nA,"+limit+"\n")
	c.receiveOTC()
	return c
}

func (c *client) order(route, body string) *answer {
	return c.send("POST", "/api/v1/otc/"+route+"?date=2026-03-12", "application/json", strings.NewReader(body))
}

func TestOrdersOverTheAPI(t *testing.T) {
	c := otcClient(t, "Portfolio,Trade ID,S1,S2\nA,T0,-60,5\n", "100")
	const trade = `{"trades": [{"trade_id": "T1", "portfolio": "A", "npv": "1.5", "pnl": [-30, 1]}]}`
	assertAnswer(t, c.order("what-if", trade), http.StatusOK, `"ACCEPTED"`)
	assert.Empty(t, c.rows("/api/v1/otc/decisions", "user"))
	assertAnswer(t, c.order("check", trade), http.StatusOK, `"ACCEPTED"`)
	assertAnswer(t, c.send("POST", "/api/v1/otc/check?date=2026-03-12", "text/csv", strings.NewReader("Portfolio,Trade ID,S1,S2\nA,T2,-11,0\n")), http.StatusOK, `"REJECTED"`)
	assertAnswer(t, c.order("check", `{"action": "terminate", "ids": ["T1"], "remaining": 0.5}`), http.StatusOK, `"T1/1"`)
	assert.Equal(t, []string{"local new T1 90", "local new T2 101", "local terminate T1 T1/1 75"}, c.rows("/api/v1/otc/decisions", "user", "action", "trades", "im_after"))
	assert.Regexp(t, `<progress class="good" max="100" value="75"`, c.text("/otc/margin"))
	assert.Contains(t, c.text("/otc/node?portfolio=A"), "<title>1 from −76 to −74</title>")
	c.order("check", `{"action": "suspend"}`)
	assert.Contains(t, c.text("/otc/margin"), "Checks are suspended")
}

func TestBadOrdersDecideNothing(t *testing.T) {
	c := otcClient(t, "Portfolio,Trade ID,S1,S2\nA,T0,-60,5\n", "100")
	risk := func(pnl string) string {
		return `{"trades": [{"trade_id": "T1", "portfolio": "A", "pnl": [` + pnl + `]}]}`
	}
	for body, want := range map[string]struct {
		status int
		text   string
	}{
		risk("null, 1"):                        {http.StatusBadRequest, "pnl has null"},
		risk("1e999, 1"):                       {http.StatusBadRequest, "not a number"},
		risk("1e16, 1"):                        {http.StatusConflict, "beyond"},
		risk("1"):                              {http.StatusConflict, "has 1 scenarios"},
		risk("1, 1") + "{}":                    {http.StatusBadRequest, "one JSON object"},
		`{"trades": [{"trade_id": "T1 "}]}`:    {http.StatusBadRequest, "has padding"},
		`{"trades": [{"dv01": {"usd": 1}}]}`:   {http.StatusBadRequest, "not a currency code"},
		`{}`:                                   {http.StatusBadRequest, "one JSON object"},
		`{"what_if": true}`:                    {http.StatusBadRequest, "what_if"},
		`{"amount": "1e999999999"}`:            {http.StatusBadRequest, "1e999999999"},
		`{"action": "bulk", "ids": ["T0"]}`:    {http.StatusConflict, "not an action"},
		`{"action": "declear", "ids": ["T9"]}`: {http.StatusConflict, "no trade T9"},
	} {
		assertAnswer(t, c.order("check", body), want.status, want.text)
	}
	assertAnswer(t, c.send("POST", "/api/v1/otc/check", "text/csv", nil), http.StatusBadRequest, "date is missing")
	assertAnswer(t, c.post("/api/v1/otc/check?date=2026-03-12", "a=1"), http.StatusUnsupportedMediaType, "text/csv")
	assert.Empty(t, c.rows("/api/v1/otc/decisions", "user"))
}

// BenchmarkStoredDecision is a check of 2,500 scenarios against 1,000 trades, over loopback. Its 99th percentile should be under 10 ms.
func BenchmarkStoredDecision(b *testing.B) {
	random, opening := rand.New(rand.NewPCG(1, 1)), []string{"Portfolio,Trade ID"}
	vector := func() string {
		var text []byte
		for range 2500 {
			text = fmt.Appendf(text, ",%.2f", 1e4*random.NormFloat64())
		}
		return string(text)
	}
	for i := range 2500 {
		opening[0] += fmt.Sprint(",S", i+1)
	}
	for i := range 1000 {
		opening = append(opening, fmt.Sprint("A,O", i, vector()))
	}
	c := otcClient(b, strings.Join(opening, "\n"), "1000000000")
	c.text("/api/v1/otc/margin") // which loads the opening trades
	server := httptest.NewServer(c.handler)
	defer server.Close()
	var times []time.Duration
	for b.Loop() {
		b.StopTimer()
		body := fmt.Appendf(nil, `{"trades": [{"trade_id": "T%d", "portfolio": "A", "pnl": [%s]}]}`, len(times), vector()[1:])
		b.StartTimer()
		start := time.Now()
		got, err := server.Client().Post(server.URL+"/api/v1/otc/check?date=2026-03-12", "application/json", bytes.NewReader(body))
		require.NoError(b, err)
		text, err := io.ReadAll(got.Body)
		times = append(times, time.Since(start))
		require.NoError(b, errors.Join(err, got.Body.Close()))
		require.Contains(b, string(text), `"ACCEPTED"`)
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)*99/100].Seconds()*1e3, "p99-ms")
}

func TestAMissingRateIsToldOnItsPageAndFailsItsExport(t *testing.T) {
	c := newClient(t)
	c.book("T1 A USD 1")
	assert.Contains(t, c.text("/otc/vm"), "no rule under otc.funding")
	for _, target := range []string{"/otc/vm?format=csv", "/api/v1/otc/vm"} {
		assertAnswer(t, c.get(target), http.StatusConflict, "no rule under otc.funding")
	}
}

func TestFpMLOverTheAPI(t *testing.T) {
	c := otcClient(t, "Portfolio,Trade ID,S1,S2\nA,T0,-60,5\n", "100")
	post := func(kind, body string) *answer {
		return c.send("POST", "/api/v1/otc/fpml", kind, strings.NewReader(body))
	}
	swaption := strings.ReplaceAll(fpmltest.Swap{ID: "T1", Account: "A", Notional: 1}.Trade(), "swap>", "swaption>")
	assertAnswer(t, post("application/xml", fpmltest.Message("requestConsent", "M1", "", swaption)), http.StatusOK, "<consentRefused")
	assertAnswer(t, post("text/xml", fpmltest.Message("clearingConfirmed", "M2", "", swaption)), http.StatusOK, `"CLEARED"`)
	assertAnswer(t, post("text/xml", "<requestConsent>"), http.StatusBadRequest, "message.xml")
	assertAnswer(t, post("text/plain", swaption), http.StatusUnsupportedMediaType, "application/xml")
	assert.Equal(t, []string{"2026-03-12 consent", "2026-03-12 clearing-confirmed"}, c.rows("/api/v1/otc/decisions", "date", "action"))
}
