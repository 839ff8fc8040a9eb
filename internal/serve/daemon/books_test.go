package daemon_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cdmlgate/cdmlgate/internal/test/fpmltest"
)

func TestListedBooksAreRunWhenTheirFilesHaveCome(t *testing.T) {
	r := newFixture(t, quick+"etd: {expect: ['cash_*']}\n").at(day, 12).start()
	r.Put("inbox/ETD/cash_20260312.csv", "Client Account,Currency,Amount\nA,USD,5\n")
	r.await("the day", func() bool { return len(r.List("etd/cash", day, "amount")) == 1 })
}

func TestARequestForConsentIsAnsweredInTheOutbox(t *testing.T) {
	r := newFixture(t, quick+"otc: {worst: 1, scenarios: 2, horizon: 1}\n").at(day, 12)
	r.Put("inbox/OTC/curves.csv", fpmltest.Curves)
	r.start().Put("inbox/OTC/m1.xml", fpmltest.Message("requestConsent", "M1", "", fpmltest.Swap{ID: "T1", Account: "A", Notional: 1000}.Trade()))
	r.await("the answer", func() bool {
		answers, _ := filepath.Glob(r.Path("outbox/OTC/m1_answer_*.xml"))
		return len(answers) == 1
	})
	assert.Equal(t, []string{"T1 LIMIT_FAILED"}, r.List("otc/trades", day, "trade_id state"))
}
