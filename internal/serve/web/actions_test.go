package web

import (
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

const registerName = "IRSTR_4Q0_20260312_EOD.csv"

func collateralSheet(value string) string {
	return testhome.Report(cdml.IM, testhome.Day, false, testhome.Margin("A", "MAINTENANCE_REQUIREMENT USD 5", "COLLATERAL_VALUE USD "+value))
}

func TestActionsOnADateAreDoneAndAudited(t *testing.T) {
	for _, via := range []string{"form", "JSON"} {
		t.Run(via, func(t *testing.T) {
			c := clientWithUsers(t)
			c.Now = func() time.Time { return time.Date(2026, 3, 12, 21, 0, 0, 0, time.UTC) }
			c.signIn("operator", password)
			act := func(name, form, body string) {
				if via == "form" {
					assertAnswer(t, c.submit(name, form), http.StatusOK, "Done")
				} else {
					assertAnswer(t, c.call(name, body), http.StatusOK, `"ok":true`)
				}
			}
			c.Put(testhome.RegisterPath, testhome.Register("T1 A USD 5"))
			c.Put("inbox/im.xml", collateralSheet("9"))
			c.Put("inbox/CME/unknown.csv", "")
			_, err := c.App().Receiver.Receive(t.Context(), inbox.Scan{})
			require.NoError(t, err)
			const form, body = "date=2026-03-12", `{"date": "2026-03-12"}`
			act("run", form, body)
			act("cvr", form+"&firm=4Q0", `{"date": "2026-03-12", "firm": "4Q0"}`)
			act("close", form, body)
			act("reopen", form+"&reason=early", `{"date": "2026-03-12", "reason": "early"}`)
			act("close", form, body)
			if correction := testhome.Register("T1 A USD 7"); via == "form" {
				assertAnswer(t, c.upload(c.hidden("/upload", "csrf"), "CME", registerName, correction), http.StatusOK, "--adjust")
			} else {
				assertAnswer(t, c.put(testhome.RegisterPath, correction), http.StatusOK, `"ok":false`)
			}
			act("adjust", form, body)
			c.Put("inbox/ETD/prices_20260312.csv", "Product,Price\nFUT,1\n")
			_, err = c.App().Listed.Receive(t.Context())
			require.NoError(t, err)
			act("etd-eod", form, body)
			id := c.rows("/api/v1/messages?q=unknown.csv", "id")[0]
			act("acknowledge", "id="+id, `{"id": `+id+`}`)
			const next = "CME/IRSTR_4Q0_20260313_EOD.csv"
			c.Put("inbox/"+next, strings.ReplaceAll(testhome.Register("T1 A USD 8"), "03/12/2026", "03/13/2026"))
			c.Run(testhome.Day + 1)
			control := c.rows("/api/v1/controls?date=2026-03-13&q=roll-forward", "id")[0]
			act("waive", "reason=known&id="+control, `{"reason": "known", "id": "`+control+`"}`)
			act("withdraw", "date=2026-03-13&path="+next, `{"date": "2026-03-13", "path": "`+next+`"}`)
			assert.Empty(t, c.Cash(testhome.Day+1))

			assert.Equal(t, []string{"A USD 5", "A USD 2"}, c.Cash(testhome.Day))
			assert.Equal(t, []string{"acknowledged"}, c.rows("/api/v1/messages?q=unknown.csv", "state"))
			written := c.rows("/api/v1/submissions", "path")[0]
			assert.FileExists(t, c.Path(written))
			assert.Equal(t, []string{"operator login  true", "operator run 2026-03-12 true", "operator cvr " + written + " true", "operator close 2026-03-12 true",
				"operator reopen 2026-03-12 true", "operator close 2026-03-12 true",
				"operator upload " + testhome.RegisterPath + " false", "operator adjust 2026-03-12 true", "operator etd-eod 2026-03-12 true",
				"operator acknowledge message " + id + " true", "operator waive " + control + " true", "operator withdraw 2026-03-13 " + next + " true"}, c.acts())
			assert.Equal(t, len(c.acts())-1, *c.changes)
		})
	}
}

func TestStaleFiguresAreNeitherClosedNorAdjusted(t *testing.T) {
	c := newClient(t)
	seen := func() string { return c.get("/api/v1/reports/tv/2026-03-12/latest").Header().Get(approvalHeader) }
	c.book("T1 A USD 4")
	stale := seen()
	c.book("T1 A USD 5")
	assertAnswer(t, c.call("close", `{"date": "2026-03-12", "approved": `+stale+`}`), http.StatusConflict, "since you looked")
	assertAnswer(t, c.call("close", `{"date": "2026-03-12", "approved": `+seen()+`}`), http.StatusOK, "Closed")

	c.put(testhome.RegisterPath, testhome.Register("T1 A USD 7"))
	const confirmation = "/confirm/adjust?date=2026-03-12"
	stale = c.hidden(confirmation, "figures")
	c.put(testhome.RegisterPath, testhome.Register("T1 A USD 700"))
	assertAnswer(t, c.get(confirmation+"&figures="+stale), http.StatusConflict, "since you looked")
	for _, action := range []string{"adjust", "close", "reopen", "withdraw"} {
		assertAnswer(t, c.submit(action, "date=2026-03-12&reason=x&path=CME/"+registerName+"&figures="+stale), http.StatusConflict, "since you looked")
	}
	assert.Equal(t, []string{"A USD 5"}, c.Cash(testhome.Day))
	assert.Contains(t, c.acts(), "local adjust 2026-03-12 false")
	assertAnswer(t, c.submit("adjust", "date=2026-03-12&figures="+c.hidden(confirmation, "figures")), http.StatusOK, "Done")
	assert.Equal(t, []string{"A USD 5", "A USD 695"}, c.Cash(testhome.Day))
}

func TestAStalePreviewIsNotWritten(t *testing.T) {
	const form = "date=2026-03-12&firm=4Q0"
	c := newClient(t)
	c.put("inbox/im.xml", collateralSheet("9"))
	stale := c.hidden("/cvr?"+form, "approved")
	c.put("inbox/im.xml", collateralSheet("8"))
	assertAnswer(t, c.submit("cvr", form+"&approved="+stale), http.StatusConflict, "changed since the preview")
	preview := c.get("/api/v1/cvr/preview?" + form)
	assert.Empty(t, c.rows("/api/v1/submissions"))
	assertAnswer(t, c.submit("cvr", form+"&approved="+preview.Header().Get(approvalHeader)), http.StatusOK, "Wrote")
	assert.Equal(t, []string{"USD 8.00"}, c.rows("/api/v1/submissions", "totals"))
}

func TestBadInputDoesNothing(t *testing.T) {
	c := newClient(t)
	c.book("T1 A USD 5")
	for body, text := range map[string]string{
		`{}`: "date is missing", `{"date": "soon"}`: "soon", `{"date": 5}`: "date cannot be 5", `{"date": "2026-03-12"} x`: "one JSON object",
		`{"date": "2026-03-12", "test": true}`: "has no field",
		`{"date": "2026-03-12", "ccp": " "}`:   "ccp is blank", `{"date": "2026-03-12", "ccp": null}`: "ccp is blank", `{"date": "2026-03-12", "figures": ""}`: "figures is blank",
	} {
		assertAnswer(t, c.call("close", body), http.StatusBadRequest, text)
	}
	assertAnswer(t, c.call("cvr", `{"date": "2026-03-12", "firm": "../x"}`), http.StatusBadRequest, "letters and digits")
	assertAnswer(t, c.call("close", strings.Repeat(" ", maxFormBytes+1)), http.StatusRequestEntityTooLarge, "error")
	assert.Equal(t, http.StatusRequestEntityTooLarge, c.submit("close", "date=2026-03-12&x="+strings.Repeat("x", maxFormBytes)).Code)
	assertAnswer(t, c.call("close", `{"date": "2026-03-13"}`), http.StatusConflict, "nothing is booked")
	assertAnswer(t, c.call("reopen", `{"date": "2026-03-12", "reason": " "}`), http.StatusBadRequest, "reason is missing")
	assertAnswer(t, c.call("waive", `{"reason": "known"}`), http.StatusBadRequest, "name the control")
	assertAnswer(t, c.call("waive", `{"reason": "known", "id": 7}`), http.StatusBadRequest, "not the id of a control")
	assertAnswer(t, c.call("waive", `{"reason": "known", "ids": ["20260312-0000000000"]}`), http.StatusConflict, "no control")
	assertAnswer(t, c.call("withdraw", `{"date": "2026-03-12", "path": "CME/other.csv"}`), http.StatusConflict, "not a source")
	assertAnswer(t, c.call("acknowledge", `{"id": true}`), http.StatusBadRequest, "id cannot be true")
	assertAnswer(t, c.call("acknowledge", `{"id": 99}`), http.StatusNotFound, "no message 99")
	closings, err := c.Store().Books.Closings(t.Context(), testhome.Day)
	require.NoError(t, err)
	assert.Empty(t, closings)
}

func TestABadUploadLeavesNothing(t *testing.T) {
	c, small := newClient(t), testhome.Register("T1 A USD 5")
	c.Put("cdmlgate.yaml", "http: {max_upload: 1000}")
	csrf, large := c.hidden("/upload", "csrf"), strings.Repeat("x", 1001)
	assertAnswer(t, c.put(testhome.RegisterPath, large), http.StatusRequestEntityTooLarge, "http.max_upload")
	assertAnswer(t, c.upload(csrf, "CME", registerName, large), http.StatusRequestEntityTooLarge, "http.max_upload")
	cut := io.MultiReader(strings.NewReader(small), iotest.ErrReader(io.ErrUnexpectedEOF))
	assertAnswer(t, c.send("PUT", "/api/v1/"+testhome.RegisterPath, "", cut), http.StatusBadRequest, "did not come whole")
	for _, folder := range []string{"..", "CME/..", "/CME", `CME\x`, "CME/.hidden", "CME/a\tb", "CME/a/b", "NOBODY", "CME/" + strings.Repeat("x", 256)} {
		assert.Equal(t, http.StatusBadRequest, c.upload(csrf, folder, registerName, small).Code, folder)
	}
	for _, path := range []string{"..%2Fout.xml", "CME/notes.txt", "CME/" + registerName + ".part", ""} {
		assertAnswer(t, c.send("PUT", "/api/v1/inbox/"+path, "", strings.NewReader(small)), http.StatusBadRequest, "error")
	}
	assertAnswer(t, c.upload(csrf, "CME", "", ""), http.StatusBadRequest, "choose a file")
	left, err := os.ReadDir(c.Path("inbox/CME"))
	require.NoError(t, err)
	assert.Empty(t, left)
	assert.NoFileExists(t, c.Path("out.xml"))
	assertAnswer(t, c.upload(csrf, "CME", registerName, small+strings.Repeat("\n", 1000-len(small))), http.StatusOK, "Done")
}

func TestAnUploadRunsItsOwnDateThoughAnotherHasItsContent(t *testing.T) {
	c, empty := newClient(t), testhome.Register()
	csrf := c.hidden("/upload", "csrf")
	for _, name := range []string{registerName, "IRSTR_4Q0_20260313_EOD.csv"} {
		c.upload(csrf, "CME", name, empty)
	}
	assertAnswer(t, c.upload(csrf, "CME", registerName, empty), http.StatusOK, `href="/?date=2026-03-12"`)
}
