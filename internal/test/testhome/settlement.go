package testhome

import (
	"encoding/xml"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Banking configures a client account and a house account in USD, and instructions for CME and the clients A and B.
const Banking = `settlement:
  firm: {name: Example Clearing, bic: EXMPUS33}
  accounts:
    - {id: SEG, segregation: C, currency: USD, account: "1000001", bic: BANKUS33}
    - {id: HOUSE, segregation: H, currency: USD, account: "2000002", bic: BANKUS33}
  instructions:
    - {party: CME, currency: USD, account: "7000001", bic: BANKUS44}
    - {party: A, currency: USD, name: "A & Co <UK>", account: "5000001", bic: BANKUS55}
    - {party: B, currency: USD, account: "5000002", bic: BANKUS55}
`

// NewBanking returns a home with [Banking] and more settings. Its clock starts on the morning of a date, and goes on a little whenever it is read.
func NewBanking(t testing.TB, today cdml.Date, more string) *Home {
	h := New(t)
	h.SetToday(today)
	h.Put("cdmlgate.yaml", Banking+more)
	return h
}

// SetToday puts the home's clock at the morning of a date in New York.
func (h *Home) SetToday(today cdml.Date) {
	var ticks atomic.Int64
	h.Now = func() time.Time { return today.Time().Add(14*time.Hour + time.Duration(ticks.Add(1))*time.Millisecond) }
	h.Restart()
}

// PutBalances writes a balances sheet. Each row is "CONTRACT CURRENCY VALUE", and may end in a rate.
func (h *Home) PutBalances(date cdml.Date, rows ...string) string {
	lines := []string{"Contract,Currency,Value,Rate"}
	for _, row := range rows {
		lines = append(lines, strings.Join(append(strings.Fields(row), "")[:4], ","))
	}
	return h.putInInbox("COLLATERAL/balances_"+stamp(date)+".csv", strings.Join(lines, "\n")+"\n")
}

// Pay pays a date, and returns its messages, one to a line, each after its level.
func (h *Home) Pay(date cdml.Date) (messages string) {
	h.t.Helper()
	_, outcome, err := h.App().Pipeline.Pay(h.t.Context(), pay.Request{Date: date})
	require.NoError(h.t, err)
	for _, m := range outcome.Messages {
		messages += fmt.Sprintf("%s: %s\n", m.Level, m.Error())
	}
	return messages
}

// Settlements returns all the settlements, in order.
func (h *Home) Settlements() []store.Settlement {
	h.t.Helper()
	all, err := store.Collect(h.Store().Payments.Settlements(h.t.Context(), store.SettlementFilter{}))
	require.NoError(h.t, err)
	return all
}

// Reference returns that of the last settlement with a party.
func (h *Home) Reference(party string) (reference string) {
	h.t.Helper()
	for _, s := range h.Settlements() {
		if s.Party == party {
			reference = s.Reference
		}
	}
	require.NotEmpty(h.t, reference, party)
	return reference
}

// Instruction is a payment in a file of the outbox.
type Instruction struct {
	Reference string          `xml:"PmtId>EndToEndId"`
	Amount    decimal.Decimal `xml:"Amt>InstdAmt"`
	Name      string          `xml:"Cdtr>Nm"`
	To        string          `xml:"CdtrAcct>Id>Othr>Id"`
	From      string          `xml:"-"`
}

// Instructions returns the payments in the outbox's files of the format pain.001.
func (h *Home) Instructions() (all []Instruction) {
	h.t.Helper()
	names, err := filepath.Glob(h.Path("outbox/*/pain.001.*.xml"))
	require.NoError(h.t, err)
	for _, name := range names {
		content, err := os.ReadFile(name)
		require.NoError(h.t, err)
		var file struct {
			Batches []struct {
				From     string        `xml:"DbtrAcct>Id>Othr>Id"`
				Payments []Instruction `xml:"CdtTrfTxInf"`
			} `xml:"CstmrCdtTrfInitn>PmtInf"`
		}
		require.NoError(h.t, xml.Unmarshal(content, &file))
		for _, batch := range file.Batches {
			for _, payment := range batch.Payments {
				payment.From = batch.From
				all = append(all, payment)
			}
		}
	}
	return all
}

// Sent returns each of the [Home.Instructions] as "FROM TO AMOUNT", sorted.
func (h *Home) Sent() (lines []string) {
	h.t.Helper()
	for _, i := range h.Instructions() {
		lines = append(lines, fmt.Sprint(i.From, " ", i.To, " ", i.Amount))
	}
	return slices.Sorted(slices.Values(lines))
}

// Ledger returns the journal's accounts that are not zero, each as "ACCOUNT BALANCE", sorted. A debit is positive.
func (h *Home) Ledger() (lines []string) {
	h.t.Helper()
	balances := map[string]decimal.Decimal{}
	amounts := h.List("journal", 0, "debit credit")
	for i, name := range h.List("journal", 0, "ledger_account") {
		amount := decimal.RequireFromString(amounts[i])
		if i%2 == 1 {
			require.Equal(h.t, amounts[i-1], amounts[i], "an entry must balance")
			amount = amount.Neg()
		}
		balances[name] = balances[name].Add(amount)
	}
	for _, name := range slices.Sorted(maps.Keys(balances)) {
		if !balances[name].IsZero() {
			lines = append(lines, name+" "+balances[name].String())
		}
	}
	return lines
}
