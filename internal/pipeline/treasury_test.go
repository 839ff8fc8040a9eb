package pipeline_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// treasury pays some days while runs fail, are killed and overlap, the CCP corrects its files, and the store is restored.
// It plays the bank too, which pays every reference once, as real ones do.
type treasury struct {
	simulation
	// gains has the cash of the accounts A, B and H on each day, in tenths of a cent.
	gains   [][3]int64
	got     map[string]testhome.Instruction // all that has ever been in an outbox, by reference
	decided map[string]bool
	// moved is what the bank has booked, by our account and party.
	moved    map[[2]string]decimal.Decimal
	balances map[string]decimal.Decimal
	sent     []string // the bank's files
}

var (
	paidDays     = []cdml.Date{testhome.March(9), testhome.March(10), testhome.March(11)}
	paidAccounts = []string{"A", "B", "H"}
	bankNumbers  = map[string]string{"SEG": "1000001", "HOUSE": "2000002"}
	partyNumbers = map[string]string{"7000001": "CME", "5000001": "A", "5000002": "B"}
)

// putDay writes a day's cash as interest, which needs no tie to the day before.
func (y *treasury) putDay(day int) {
	text := "Value Date,Firm ID,ORIGIN,Cleared Trade ID,Position Account ID,Currency,NPV Adjusted,Previous NPV Adjusted,PAI\n"
	for i, account := range paidAccounts {
		text += fmt.Sprintf("%s,4Q0,%s,%d,%s,USD,0,0,%s\n", paidDays[day], []string{"CUST", "CUST", "HOUS"}[i], i, account, decimal.New(y.gains[day][i], -3))
	}
	y.home.Put("inbox/CME/IRSTR_4Q0_"+paidDays[day].Time().Format("20060102")+"_EOD.csv", text)
}

// collect takes the outbox's files as the bank would, and checks that the store knows each payment.
func (y *treasury) collect() {
	stored := map[string]store.Settlement{}
	for _, s := range y.home.Settlements() {
		stored[s.Reference] = s
	}
	inOutbox := map[string]bool{}
	for _, i := range y.home.Instructions() {
		require.False(y, inOutbox[i.Reference], "%s is in two files", i.Reference)
		require.Equal(y, i.Amount.Neg().String(), stored[i.Reference].Amount.String(), "%s is in the outbox without its settlement", i.Reference)
		if earlier, isKnown := y.got[i.Reference]; isKnown {
			require.Equal(y, earlier, i)
		}
		inOutbox[i.Reference], y.got[i.Reference] = true, i
	}
}

func (y *treasury) send(content string) {
	y.sent = append(y.sent, content)
	y.home.PutBank(content)
}

// answer books or rejects what is due, and reports it in any of several ways.
func (y *treasury) answer(mayReject bool) {
	entries := map[string][]string{}
	book := func(reference, account, party string, amount decimal.Decimal) {
		y.moved[[2]string{account, party}] = y.moved[[2]string{account, party}].Add(amount)
		entries[account] = append(entries[account], amount.String()+" "+reference)
	}
	for _, reference := range slices.Sorted(maps.Keys(y.got)) {
		if i := y.got[reference]; !y.decided[reference] && mayReject && y.random.IntN(4) == 0 {
			y.send(testhome.StatusReport("file", "PART", reference+" RJCT AC04"))
		} else if !y.decided[reference] {
			book(reference, i.From, partyNumbers[i.To], i.Amount.Neg())
		}
		y.decided[reference] = true
	}
	for _, s := range y.home.Settlements() {
		if s.File == "" && !y.decided[s.Reference] {
			book(s.Reference, bankNumbers[s.OurAccount], s.Party, s.Amount)
			y.decided[s.Reference] = true
		}
	}
	for _, account := range slices.Sorted(maps.Keys(entries)) {
		date, opening, booked := paidDays[0]+cdml.Date(len(y.sent)), y.balances[account].String(), testhome.Entries(entries[account]...)
		reports := []string{testhome.Statement(account, date, opening, booked), testhome.MT940(account, date, opening, booked), testhome.Notification(date.String(), account, date, booked)}
		reports = reports[:1+y.random.IntN(3)]
		y.random.Shuffle(len(reports), func(i, j int) { reports[i], reports[j] = reports[j], reports[i] })
		for _, report := range reports {
			y.send(report)
		}
		for _, e := range booked {
			y.balances[account] = y.balances[account].Add(decimal.RequireFromString(e.Amount))
		}
	}
}

func (y *treasury) catchUp() {
	_, err := y.home.App().Pipeline.RunNew(y.Context(), false)
	require.NoError(y, err)
	y.collect()
}

// payAndRestore pays a day after a backup, and goes on in that backup. It must not pay until it is told what the bank has.
func (y *treasury) payAndRestore(date cdml.Date) {
	y.catchUp()
	restored, before := y.home.Backup(), len(y.home.Settlements())
	confirmation := pay.Send
	if y.random.IntN(2) == 0 {
		y.pay(date)
		confirmation = pay.Record
	}
	y.home = restored
	_, _, _ = y.home.App().Pipeline.Pay(y.Context(), pay.Request{Date: date}) // It is refused, unless it has nothing to pay.
	require.Len(y, y.home.Settlements(), before)
	_, _, err := y.home.App().Pipeline.Pay(y.Context(), pay.Request{Date: date, AfterRestore: confirmation})
	require.NoError(y, err)
}

func (y *treasury) pay(date cdml.Date) {
	request := pay.Request{Date: date}
	if _, err := y.home.Store().Payments.LastRestore(y.Context()); err == nil {
		request.AfterRestore = pay.Send
	}
	_, _, err := y.home.App().Pipeline.Pay(y.Context(), request)
	require.NoError(y, err)
	y.collect()
}

func (y *treasury) play() {
	for step := range 24 {
		day := y.random.IntN(len(paidDays))
		switch event := y.random.IntN(10); {
		case step == 20:
			y.payAndRestore(paidDays[day])
		case event < 2:
			y.gains[day][y.random.IntN(3)] = y.random.Int64N(2e6) - 1e6
			y.putDay(day)
		case event < 4:
			y.catchUp()
			y.home.Adjust(paidDays[day], "")
		case event < 6:
			y.answer(true)
		default:
			var runs sync.WaitGroup
			for range 1 + y.random.IntN(3) {
				runs.Go(y.troubled(paidDays[day].String(), 30))
			}
			runs.Wait()
		}
		y.collect()
		if y.random.IntN(5) == 0 {
			y.home.Ledger()
		}
	}
	for day := range paidDays {
		y.putDay(day)
	}
	y.catchUp()
	for _, date := range paidDays {
		y.home.Adjust(date, "")
		y.pay(date)
	}
	y.answer(false)
	y.catchUp()
}

// TestSimulationOfPayingPaysEachCallOnce compares what the bank has moved with the calls, and with the last files of the CCP.
func TestSimulationOfPayingPaysEachCallOnce(t *testing.T) {
	var struck atomic.Int64
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			y := &treasury{simulation: simulation{T: t, home: testhome.NewBanking(t, paidDays[2], ""), random: rand.New(rand.NewPCG(seed, 2)), struck: &struck},
				got: map[string]testhome.Instruction{}, decided: map[string]bool{}, moved: map[[2]string]decimal.Decimal{}, balances: map[string]decimal.Decimal{}}
			for day := range paidDays {
				y.gains = append(y.gains, [3]int64{1004, -20004, 3005})
				y.putDay(day)
			}
			y.play()
			y.checkCash()
			for _, s := range y.home.Settlements() {
				assert.False(t, s.IsOpen(), s)
			}
			for _, line := range y.home.Ledger() {
				assert.Regexp(t, `^(Bank|Rounding|House income)`, line, "no VM and nothing unmatched is left")
			}
			for id, number := range bankNumbers {
				assert.Equal(t, !y.balances[number].IsZero(), slices.Contains(y.home.Ledger(), fmt.Sprint("Bank:", id, " ", y.balances[number])), id)
			}
		})
	}
	assert.Positive(t, struck.Load())
}

// checkCash allows a cent for each day, since a day and its adjustments are rounded apart.
func (y *treasury) checkCash() {
	want := map[[2]string]int64{}
	for _, g := range y.gains {
		want[[2]string{"1000001", "A"}] -= g[0]
		want[[2]string{"1000001", "B"}] -= g[1]
		want[[2]string{"1000001", "CME"}] += g[0] + g[1]
		want[[2]string{"2000002", "CME"}] += g[2]
	}
	require.Len(y, y.moved, len(want))
	for key, amount := range want {
		assert.InDelta(y, amount, y.moved[key].Shift(3).IntPart(), float64(10*len(paidDays)), key)
	}
}
