package listed_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/config"
)

func TestAStatementIsSplitByRegulatoryCategory(t *testing.T) {
	b := newBooks(t, "")
	b.day("FUT=101 BUND=100", "1 A FUT 1 100", "2 A BUND 1 100")
	const columns = "account currency category closing_balance requirement"
	assert.Equal(t, []string{"A EUR 2000 200"}, b.list("etd/statements", columns))

	b.Put("cdmlgate.yaml", "etd: {categories: [{product: FUT, category: secured}, {currency: CHF, category: non-regulated}], fees: [{type: FEE, rate: 1}]}")
	b.Restart()
	b.file("cash", b.date+1, "Client Account,Currency,Amount,Regulatory Category", "A,EUR,50,Secured", "A,EUR,7,", "A,CHF,3,")
	b.next("FUT=102 BUND=100", "3 A FUT 1 102")
	want := []string{"A CHF non-regulated 3 0", "A EUR segregated 7 100", "A EUR secured 4049 200"}
	assert.Equal(t, want, b.list("etd/statements", columns))
	assert.Equal(t, []string{"CHF 0", "EUR 93"}, b.list("calls", "currency amount"), "the secured excess does not cover the segregated deficit")
	b.next("FUT=102 BUND=100")
	assert.Equal(t, want, b.list("etd/statements", columns), "the balances keep their categories")

	var page strings.Builder
	_, err := b.App().Listed.WriteStatement(t.Context(), &page, b.date, "A", "html")
	require.NoError(t, err)
	assert.Regexp(t, `(?is)Client account.*EUR segregated.*EUR 30.7 secured`, page.String())
}

func TestHouseAndClientPositionsAreKeptApart(t *testing.T) {
	b := newBooks(t, "accounts: [{id: A}, {id: H, origin: house}], counterparties: [{id: A1, origin: house}], categories: [{category: secured}]")
	b.day("FUT=100", "1 H FUT 1 100")
	assert.Equal(t, []string{"H non-regulated"}, b.list("etd/statements", "account category"))
	assert.Equal(t, []string{"H H 100"}, b.list("calls", "party segregation amount"))
	b.date++
	b.put("FUT=100", "2 A FUT 1 100")
	outcome, errors := b.try()
	assert.Contains(t, errors, "the client account A has positions in the house account A1")
	assert.Len(t, outcome.Day.Lots(), 2)
}

func TestAHouseAccountsRoundTripInAClientAccountIsReported(t *testing.T) {
	b := newBooks(t, "accounts: [{id: H, origin: house}], counterparties: [{id: A1}]")
	b.put("FUT=100", "1 H FUT 1 100", "2 H FUT -1 100")
	_, errors := b.try()
	assert.Contains(t, errors, "the house account H has positions in the client account A1")

	b.Put("cdmlgate.yaml", "etd: {accounts: [{id: P}, {id: H, parent: P, origin: house}]}")
	_, err := config.Load(b.Dir)
	assert.ErrorContains(t, err, "must be that of its parent")
}
