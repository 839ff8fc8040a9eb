package bank_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/settlement/bank"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

var (
	monday, tuesday, wednesday = testhome.March(9), testhome.March(10), testhome.March(11)
	entries                    = testhome.Entries
)

const seg = "1000001"

// paid returns a home that sends 100 to A and 30 to CME on Tuesday, and expects 130 from B.
func paid(t *testing.T, trades ...string) *testhome.Home {
	h := testhome.NewBanking(t, tuesday, "")
	if trades == nil {
		trades = []string{"1 A 0 100", "2 B 0 -130"}
	}
	h.PutSwaps(monday, trades...)
	h.RunNew()
	h.Pay(monday)
	return h
}

func statuses(h *testhome.Home) string {
	return strings.Join(h.List("settlements", 0, "party status"), ", ")
}

func cashBreaks(h *testhome.Home) []string {
	return slices.DeleteFunc(h.List("breaks", 0, "book kind ours theirs"), func(line string) bool { return !strings.HasPrefix(line, "cash") })
}

func TestEverythingSettlesAndTheLedgerIsFlat(t *testing.T) {
	h := paid(t)
	assert.Equal(t, []string{"CCP VM:CME:4Q0:C -30", "Client VM:A -100", "Client VM:B 130"}, h.Ledger())
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("-100 "+h.Reference("A"), "130", "-30")))
	assert.Equal(t, "CME SETTLED, A SETTLED, B SETTLED", statuses(h))
	assert.Empty(t, h.Ledger())
	assert.Empty(t, cashBreaks(h))
}

func TestWhatIsNotCertainIsABreak(t *testing.T) {
	h := paid(t, "1 A 0 -50", "2 B 0 -50")
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("-99 "+h.Reference("CME"), "50")))
	h.ReadBank(testhome.Statement("2000002", tuesday, "0", entries("50 "+h.Reference("A"))))
	assert.Equal(t, "CME RELEASED, A EXPECTED, B EXPECTED", statuses(h))
	assert.Equal(t, []string{"cash amount -100 -99", "cash entry 0 50", "cash entry 0 50", "cash settlement 50 0", "cash settlement 50 0"}, cashBreaks(h))
	assert.Subset(t, h.Ledger(), []string{"Bank:SEG -49", "Unmatched:SEG 49"})
}

func TestOnlyAStatementOfItsDayMakesASettlementABreak(t *testing.T) {
	h := paid(t)
	h.ReadBank(testhome.Statement(seg, monday, "0", nil))
	h.ReadBank(testhome.Notification("1", seg, tuesday, entries("130")))
	assert.Empty(t, cashBreaks(h))
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("130")))
	assert.Len(t, cashBreaks(h), 2)
}

func TestSumOfAParty(t *testing.T) {
	h := paid(t)
	h.PutMargins(monday, "B 1000")
	h.PutBalances(monday, "CME/IRD/4Q0/B USD 930")
	h.RunNew()
	h.Pay(monday)
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("200")))
	assert.Equal(t, "CME RELEASED, A RELEASED, B SETTLED, B SETTLED", statuses(h))
	assert.Contains(t, h.Ledger(), "Client IM:B -70")
}

func TestStatementBeforeItsSettlementsOrItsAccount(t *testing.T) {
	h := testhome.New(t)
	h.PutSwaps(monday, "1 A 0 100")
	assert.Contains(t, h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("100"))), "not in settlement.accounts")
	h.Put("cdmlgate.yaml", testhome.Banking)
	h.Pay(monday)
	h.RunNew()
	assert.Equal(t, "CME SETTLED, A RELEASED", statuses(h))
	assert.Equal(t, []string{"Bank:SEG 100", "Client VM:A -100"}, h.Ledger())
}

func TestTheSameMoneyCountsOnce(t *testing.T) {
	statement := func(texts ...string) string { return testhome.Statement(seg, tuesday, "0", entries(texts...)) }
	note := func(id string, texts ...string) string {
		return testhome.Notification(id, seg, tuesday, entries(texts...))
	}
	batch := []testhome.BankEntry{{Amount: "12", BankReference: "b", Details: entries("5 x", "7 y")}}
	for name, c := range map[string]struct {
		files []string
		want  string
	}{
		"under a new id":                  {[]string{statement("5", "5"), strings.Replace(statement("5", "5"), "<Id>1<", "<Id>2<", 1)}, "10"},
		"in another format":               {[]string{statement("5 x", "5"), testhome.MT940(seg, tuesday, "0", entries("5", "5"))}, "10"},
		"reissued with one more":          {[]string{statement("5"), statement("5", "5")}, "10"},
		"two pages":                       {[]string{statement("5"), testhome.Statement(seg, tuesday, "5", entries("5"))}, "10"},
		"two notifications":               {[]string{note("1", "5"), note("2", "5")}, "10"},
		"a notification under a new id":   {[]string{note("1", "5 - b"), note("2", "5 - b")}, "5"},
		"notifications and the statement": {[]string{note("1", "5 x"), note("2", "5 y"), statement("5 y", "5 x", "5")}, "15"},
		"a notification and two pages":    {[]string{note("1", "5"), statement("5"), testhome.Statement(seg, tuesday, "5", entries("5"))}, "10"},
		"other references":                {[]string{note("1", "5 x"), statement("5 y")}, "10"},
		"two days in one statement":       {[]string{statement("5 x"), strings.ReplaceAll(statement("5 x", "7"), "<Dt><Dt>2026-03-10", "<Dt><Dt>2026-03-11")}, "12"},
		"another value date":              {[]string{note("1", "5 x"), strings.Replace(statement("5 x"), "<ValDt><Dt>2026-03-10", "<ValDt><Dt>2026-03-09", 1)}, "5"},
		"a batch and its total":           {[]string{testhome.Notification("1", seg, tuesday, batch), statement("12 z b")}, "12"},
	} {
		backward := slices.Clone(c.files)
		slices.Reverse(backward)
		for _, files := range [][]string{c.files, backward} {
			h := testhome.NewBanking(t, tuesday, "")
			for _, content := range files {
				h.ReadBank(content)
			}
			assert.Equal(t, []string{"Bank:SEG " + c.want, "Unmatched:SEG -" + c.want}, h.Ledger(), name)
		}
	}
}

func TestMissingStatementIsNamed(t *testing.T) {
	h := testhome.NewBanking(t, tuesday, "")
	assert.Empty(t, h.ReadBank(testhome.Statement(seg, monday, "0", entries("5"))))
	assert.Empty(t, h.ReadBank(testhome.Statement(seg, tuesday, "5", entries("5"))))
	assert.Contains(t, h.ReadBank(testhome.Statement(seg, wednesday+1, "11", nil)), "opens at 11.00, but that of 2026-03-10")
}

func TestBadStatementLosesNothingAndHoldsNoVerdict(t *testing.T) {
	h := testhome.NewBanking(t, tuesday, "")
	h.PutSwaps(monday, "1 A 0 100")
	h.PutBank(testhome.Statement(seg, monday, "0", entries("1")))
	path := h.PutBank(strings.Replace(testhome.Statement(seg, tuesday, "1", entries("5")), "6.00", "7.00", 1))
	assert.Contains(t, h.RunFailing(monday), path+" line 3")
	assert.Equal(t, []string{"1"}, h.List("bank/entries", 0, "amount"))
	assert.Equal(t, []string{"CME ready"}, h.Verdicts(monday))
}

func TestStatusReports(t *testing.T) {
	h := paid(t)
	files, err := h.Store().Payments.PaymentFiles(t.Context(), store.Period{}, "")
	require.NoError(t, err)
	id, first := files[0].MessageID, h.Reference("A")
	assert.Contains(t, h.ReadBank(testhome.StatusReport(id, "PART", first+" RJCT AM05")), "the first copy may be paid")
	assert.Equal(t, "CME RELEASED, A RELEASED, B EXPECTED", statuses(h))
	assert.Contains(t, h.ReadBank(testhome.StatusReport(id, "ACCP", first+" RJCT AC04")), "is rejected: AC04")
	h.ReadBank(testhome.StatusReport(id, "ACSP"))
	assert.Equal(t, "CME ACCEPTED, A REJECTED, B EXPECTED", statuses(h))
	assert.Contains(t, h.ReadBank(testhome.StatusReport("other", "RJCT")), "has not sent")

	h.Pay(monday)
	h.Pay(monday)
	assert.Equal(t, "CME ACCEPTED, A REJECTED, B EXPECTED, A RELEASED", statuses(h))
	assert.NotEqual(t, first, h.Reference("A"))
	assert.Contains(t, h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("-100 "+first))), "it has been paid twice")
	unsent, err := h.App().Messages.AlertsTo("desk").Raised(t.Context())
	require.NoError(t, err)
	assert.Len(t, unsent, 4, "the notifier sends each of those warnings")
}

func TestReversal(t *testing.T) {
	h := paid(t)
	both := entries("100 "+h.Reference("A"), "-100 "+h.Reference("A"))
	both[0].IsReversal = true
	assert.Contains(t, h.ReadBank(testhome.Statement(seg, tuesday, "0", both)), "reversed by the bank. Mend the cause; `cdmlgate pay --date "+(tuesday-1).String()+"`")
	assert.Equal(t, "CME RELEASED, A REJECTED, B EXPECTED", statuses(h))
	assert.Contains(t, h.Ledger(), "Client VM:A -100")
}

func TestMatchByHand(t *testing.T) {
	h := paid(t)
	a, b := h.Reference("A"), h.Reference("B")
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("-100 "+a, "125", "100 "+a, "-3", "-101 "+a)))
	h.Ledger()
	reconciler := h.App().Pipeline.Bank
	match := func(entry int64, reason string, references ...string) error {
		return reconciler.Match(t.Context(), bank.MatchRequest{Entry: entry, References: references, Reason: reason, By: "desk"})
	}
	require.ErrorContains(t, match(1, "why"), "has one")
	require.ErrorContains(t, match(9, "why"), "no bank entry 9")
	require.ErrorContains(t, match(2, ""), "name the settlements")
	require.ErrorContains(t, match(2, "", "CG1"), "no settlement CG1")
	require.ErrorContains(t, match(2, "", b), "is for 125.00 USD, and the settlements for 130.00")
	require.ErrorContains(t, match(4, "why", b), "the other way")
	require.ErrorContains(t, match(5, "why", a), "settled already")
	require.NoError(t, match(2, "a charge", strings.ToLower(b)))
	require.NoError(t, match(3, "", a))
	require.NoError(t, match(4, "a fee"))
	assert.Equal(t, "CME RELEASED, A REJECTED, B SETTLED", statuses(h))
	assert.Equal(t, []string{"Bank charges:SEG 8", "Bank:SEG 21", "CCP VM:CME:4Q0:C -30", "Client VM:A -100", "Unmatched:SEG 101"}, h.Ledger())

	require.ErrorContains(t, reconciler.Unmatch(t.Context(), 1, "desk"), "unmatch that first")
	for _, entry := range []int64{3, 2, 1} {
		require.NoError(t, reconciler.Unmatch(t.Context(), entry, "desk"))
	}
	assert.Equal(t, "CME RELEASED, A RELEASED, B EXPECTED", statuses(h))
	h.RunNew()
	assert.Equal(t, []string{"1 unmatched", "2 unmatched", "3 unmatched", "4 matched by desk: a fee", "5 unmatched"}, h.List("bank/entries", 0, "id note"))
}

func TestReversalOfOneOfTwoDebitsLeavesItSettled(t *testing.T) {
	for _, isFlagged := range []bool{true, false} {
		h := paid(t, "1 A 0 100")
		a := h.Reference("A")
		h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("100", "-100 "+a, "-100 "+a)))
		assert.Empty(t, h.ReadBank(testhome.Statement(seg, wednesday+20, "-100", []testhome.BankEntry{{Amount: "100", Reference: a, IsReversal: isFlagged}})))
		if !isFlagged {
			require.NoError(t, h.App().Pipeline.Bank.Match(t.Context(), bank.MatchRequest{Entry: 4, References: []string{a}}))
		}
		assert.Equal(t, "CME SETTLED, A SETTLED", statuses(h))
		assert.Empty(t, h.Ledger())
	}
}

func TestFurtherStatementOfADayMayRepeatTheFigures(t *testing.T) {
	h := testhome.NewBanking(t, tuesday, "")
	for _, s := range [][3]string{{"1", "0", "30"}, {"2", "30", "-30"}, {"1", "0", "30"}, {"3", "0", "30"}, {"3", "0", "30"}} {
		h.ReadBank(strings.Replace(testhome.MT940(seg, tuesday, s[1], entries(s[2])), ":28C:1/", ":28C:"+s[0]+"/", 1))
	}
	assert.Equal(t, []string{"30", "-30", "30"}, h.List("bank/entries", 0, "amount"))
}

func TestNotifiedEntryThatTheStatementLacks(t *testing.T) {
	h := paid(t, "1 A 0 100")
	h.ReadBank(testhome.Notification("1", seg, tuesday, entries("100", "-100")))
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("100")))
	assert.Equal(t, []string{"cash notification -100 0"}, cashBreaks(h))
}

func TestRenamedAccountKeepsItsEntriesAndSettlements(t *testing.T) {
	h := paid(t, "1 A 0 100")
	h.ReadBank(testhome.Notification("1", seg, tuesday, entries("100")))
	h.Put("cdmlgate.yaml", strings.Replace(testhome.Banking, "id: SEG", "id: NEW", 1))
	h.ReadBank(testhome.Statement(seg, tuesday, "0", entries("100", "-100")))
	assert.Equal(t, "CME SETTLED, A SETTLED", statuses(h))
	assert.Empty(t, h.Ledger())
}

func TestCompletedPaymentIsRejectedOnlyByAPerson(t *testing.T) {
	h := paid(t, "1 A 0 100")
	a := h.Reference("A")
	h.ReadBank(testhome.StatusReport("1", "PART", a+" ACSC"))
	assert.Contains(t, h.ReadBank(testhome.StatusReport("1", "PART", a+" RJCT NARR")), "has reported it as paid")
	require.NoError(t, h.App().Pipeline.Bank.Reject(t.Context(), a, "by telephone"))
	assert.Equal(t, "CME EXPECTED, A REJECTED", statuses(h))
	assert.ErrorContains(t, h.App().Pipeline.Bank.Reject(t.Context(), a, "again"), "REJECTED already")
}
