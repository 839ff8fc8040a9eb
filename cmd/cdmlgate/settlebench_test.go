package main

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/settlement/reference"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// bankingHome returns a booked home in which each account has variation, margin, collateral and an instruction.
func bankingHome(b *testing.B, accounts int) *testhome.Home {
	h := testhome.New(b)
	var trades, margins, balances []string
	var instructions strings.Builder
	instructions.WriteString("Party,Currency,Account,BIC\nCME,USD,7,BANKUS44\n")
	for n := range accounts {
		id := fmt.Sprint("AC", n)
		trades, margins = append(trades, fmt.Sprintf("%d %s 0 %d.25", n, id, n-accounts/2)), append(margins, fmt.Sprint(id, " ", 1000+n))
		balances = append(balances, "CME/IRD/4Q0/"+id+" USD 900")
		fmt.Fprintf(&instructions, "%s,USD,%d,BANKUS55\n", id, 5_000_000+n)
	}
	h.Put("instructions.csv", instructions.String())
	ours, _, _ := strings.Cut(testhome.Banking, "  instructions:")
	h.Put("cdmlgate.yaml", ours+"  instructions: instructions.csv\n")
	h.PutSwaps(benchdata.Day, trades...)
	h.PutMargins(benchdata.Day, margins...)
	h.PutBalances(benchdata.Day, balances...)
	timeRun(b, h.Dir)
	return h
}

// timeOnCopies times a command on a fresh copy of a home each time, and returns the last copy.
func timeOnCopies(b *testing.B, h *testhome.Home, args ...string) *testhome.Home {
	h.Restart()
	var fresh *testhome.Home
	peak := 0.0
	for b.Loop() {
		b.StopTimer()
		fresh = testhome.New(b)
		require.NoError(b, exec.CommandContext(b.Context(), "cp", "-a", h.Dir+"/.", fresh.Dir).Run())
		b.StartTimer()
		peak = max(peak, timeCommand(b, fresh.Dir, args...))
	}
	b.ReportMetric(peak, "peak-MiB")
	return fresh
}

func BenchmarkCallsAndPay(b *testing.B) {
	for _, accounts := range []int{10_000, 100_000} {
		for _, command := range []string{"calls", "pay"} {
			b.Run(fmt.Sprint(command, "/", accounts), func(b *testing.B) {
				after := timeOnCopies(b, bankingHome(b, accounts), command, "--date", benchdata.Day.String(), "--format", "csv")
				require.Equal(b, command == "pay", len(after.Settlements()) > 2*accounts)
			})
		}
	}
}

// BenchmarkStatement reads and matches a camt.053 in which every entry settles a payment. Half of them have a reference.
func BenchmarkStatement(b *testing.B) {
	for _, entries := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(entries), func(b *testing.B) {
			h := testhome.New(b)
			h.Put("cdmlgate.yaml", testhome.Banking)
			settlements, booked := make([]store.Settlement, entries), make([]testhome.BankEntry, entries)
			for n := range entries {
				key := store.CallKey{Date: benchdata.Day, Sender: store.NewSender("CME", "4Q0"), Side: "client", Kind: store.VM,
					Account: fmt.Sprint("AC", n), Segregation: "C", Currency: "USD", DueDate: benchdata.Day + 1}
				s := store.Settlement{Reference: reference.Of(key, 0), CallKey: key, Party: key.Account, OurAccount: "SEG",
					Amount: decimal.New(int64(100+n), -2), SettleDate: key.DueDate, Status: store.Expected}
				settlements[n], booked[n] = s, testhome.BankEntry{Amount: s.Amount.String(), Reference: choose(n%2 == 0, s.Reference, ""), BankReference: fmt.Sprint("B", n)}
			}
			db, err := store.Open(b.Context(), store.Options{Dir: h.App().Home.Path(home.Data)})
			require.NoError(b, err)
			err = db.Update(b.Context(), store.BookingLock, func(tx *store.Tx) error { return tx.Payments.AddSettlements(b.Context(), settlements) })
			require.NoError(b, errors.Join(err, db.Close()))
			h.PutBank(testhome.Statement("1000001", benchdata.Day+1, "0", booked))

			after := timeOnCopies(b, h, "run")
			open, err := store.Collect(after.Store().Payments.Settlements(b.Context(), store.SettlementFilter{OnlyOpen: true}))
			require.NoError(b, err)
			require.Empty(b, open[:min(1, len(open))])
		})
	}
}
