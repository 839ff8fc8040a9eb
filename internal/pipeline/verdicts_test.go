package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// desk receives the files of three stories in any order, some of them damaged before they come whole.
type desk struct {
	simulation
	stories []story
	came    map[story][]damage
	// wasRepeated has the days on which the files of the day before ever came.
	wasRepeated map[storyDay]bool
}

type storyDay struct {
	story
	day int
}

func (d storyDay) date() cdml.Date { return d.dates()[d.day] }

type delivery struct {
	storyDay
	damage damage
}

func newDesk(t *testing.T, seed uint64) *desk {
	random := rand.New(rand.NewPCG(seed, 1))
	d := &desk{simulation: simulation{T: t, home: testhome.New(t), random: random, struck: new(atomic.Int64)}, came: map[story][]damage{}, wasRepeated: map[storyDay]bool{}}
	d.stories = []story{newSwapStory("CME", random), newSwapStory("LCH", random), newClaraStory(random)}
	for _, s := range d.stories {
		d.came[s] = make([]damage, len(s.dates()))
	}
	return d
}

func (d *desk) days() (all []storyDay) {
	for _, s := range d.stories {
		for day := range s.dates() {
			all = append(all, storyDay{s, day})
		}
	}
	return all
}

// deliveries returns the days in a random order, each perhaps damaged or skipped, and then the whole files of those that were.
func (d *desk) deliveries(damagePercent int) []delivery {
	var first, corrections []delivery
	for _, day := range d.days() {
		if d.random.IntN(100) >= damagePercent {
			first = append(first, delivery{day, whole})
			continue
		}
		corrections = append(corrections, delivery{day, whole})
		if n := d.random.IntN(len(damages) + 1); n < len(damages) && (day.day > 0 || damages[n] != repeated) {
			first = append(first, delivery{day, damages[n]})
		}
	}
	for _, some := range [][]delivery{first, corrections} {
		d.random.Shuffle(len(some), func(i, j int) { some[i], some[j] = some[j], some[i] })
	}
	return append(first, corrections...)
}

// receive takes the deliveries a few at a time, runs them, and calls back after each such round.
func (d *desk) receive(deliveries []delivery, afterRound func()) {
	for round := range slices.Chunk(deliveries, 3) {
		for _, each := range round {
			d.Logf("%s on %s: %s", each.ccp(), each.date(), each.damage)
			each.put(d.home, each.day, each.damage)
			d.came[each.story][each.day] = each.damage
			d.wasRepeated[each.storyDay] = d.wasRepeated[each.storyDay] || each.damage == repeated
		}
		switch d.random.IntN(4) {
		case 0:
			var runs sync.WaitGroup
			runs.Go(d.troubledRun())
			runs.Go(d.troubledRun())
			runs.Wait()
		case 1:
			for _, each := range round {
				_, err := d.home.App().Pipeline.Run(d.Context(), store.Cycle{Date: each.date()})
				require.NoError(d, err)
			}
		}
		_, err := d.home.App().Pipeline.RunNew(d.Context(), false)
		require.NoError(d, err)
		afterRound()
	}
}

// statuses returns the status of each day. That of a day with no verdict has no date.
func (d *desk) statuses() map[storyDay]controls.Status {
	byDate, all := map[cdml.Date][]controls.Status{}, map[storyDay]controls.Status{}
	for _, day := range d.days() {
		if byDate[day.date()] == nil {
			checked, err := d.home.App().Controls.Day(d.Context(), day.date())
			require.NoError(d, err)
			byDate[day.date()] = checked.Statuses
		}
		for _, s := range byDate[day.date()] {
			if s.CCP == day.ccp() {
				require.Zero(d, all[day].Date, "%s has one member", s.CCP)
				all[day] = s
			}
		}
	}
	return all
}

func isReady(s controls.Status) bool { return s.Date != 0 && s.Verdict() == controls.Ready }

func (d *desk) booked(day storyDay) cash {
	sums := cash{}
	for _, t := range d.home.Transfers(day.date()) {
		if t.Account.CCP == day.ccp() && t.Status == store.Verified {
			sums.add(t.Account.ID, t.Cash().IntPart())
		}
	}
	return sums
}

// checkVerdicts requires that no ready day has wrong cash that a control can know of, and that no sound day is held.
// It returns how many damaged days are held.
func (d *desk) checkVerdicts() (caught int) {
	statuses := d.statuses()
	for _, day := range d.days() {
		came, status := d.came[day.story], statuses[day]
		name := fmt.Sprintf("%s on %s, of %q: %+v", day.ccp(), day.date(), came, status.Controls)
		if came[day.day] == skipped {
			require.False(d, isReady(status), name)
			continue
		}
		if isReady(status) && !day.isHidden(day.day, came) {
			require.Equal(d, day.cash(day.day, came), d.booked(day), name)
		}
		switch {
		case came[day.day] != whole && !isReady(status):
			caught++
		case came[day.day] != whole:
		case isFirst(day.day, came):
			// A last coupon has no account until the report before has come.
			require.True(d, isReady(d.withoutShrunk(day, without(status, controls.Suspense))), name)
		default:
			require.Equal(d, day.ties(day.day, came), isReady(d.withoutShrunk(day, status)), name)
		}
	}
	return caught
}

func without(s controls.Status, name controls.Name) controls.Status {
	s.Controls = slices.DeleteFunc(slices.Clone(s.Controls), func(c controls.Control) bool { return c.Name == name })
	return s
}

// withoutShrunk leaves out a control that a person must waive: the true file may be shorter than the repeated one that it replaces.
func (d *desk) withoutShrunk(day storyDay, s controls.Status) controls.Status {
	if !d.wasRepeated[day] {
		return s
	}
	return without(s, controls.Shrunk)
}

func (d *desk) verify() {
	verified, err := d.home.App().Verifier.Verify(d.Context(), store.Period{})
	require.NoError(d, err)
	assert.Empty(d, slices.DeleteFunc(verified.Messages, func(m diag.Message) bool { return m.Level == diag.Info }))
}

// eachSeed gives each seed a desk. These simulations run a date several times as often as the first, so they take half of the seeds.
func eachSeed(t *testing.T, play func(*desk)) {
	for seed := range uint64(*seeds+1) / 2 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { play(newDesk(t, seed)) })
	}
}

func TestSimulationOfUndamagedDaysIsAlwaysReady(t *testing.T) {
	eachSeed(t, func(d *desk) {
		deliveries := d.deliveries(0)
		slices.SortStableFunc(deliveries, func(a, b delivery) int { return int(a.date() - b.date()) })
		d.receive(deliveries, func() {
			for day, status := range d.statuses() {
				if d.came[day.story][day.day] == whole {
					require.Equal(d, controls.Ready, status.Verdict(), status.Sentence())
				}
			}
			d.checkVerdicts()
		})
	})
}

func TestSimulationOfDamagedDaysIsReadyOnlyOnTrueCash(t *testing.T) {
	caught := 0
	eachSeed(t, func(d *desk) {
		d.receive(d.deliveries(40), func() { caught += d.checkVerdicts() })
		d.verify()
	})
	require.Positive(t, caught)
}

// A day that is paid on wrong cash is put right by adjustments and by the later days, so only the totals can be compared.
func TestSimulationOfPaidDaysPaysEverythingOnce(t *testing.T) {
	eachSeed(t, func(d *desk) {
		d.receive(d.deliveries(40), d.closeSomeReadyDays)
		d.approveAll()
		want, got := cash{}, cash{}
		for _, day := range d.days() {
			for account, amount := range day.cash(day.day, d.came[day.story]) {
				want.add(day.ccp()+" "+account, amount)
			}
			for account, amount := range d.booked(day) {
				got.add(day.ccp()+" "+account, amount)
			}
		}
		require.Equal(d, want, got)
		for day, status := range d.statuses() {
			assert.True(d, d.withoutShrunk(day, status).Verdict().IsClear(), status.Sentence())
		}
		d.verify()
	})
}

func (d *desk) closeSomeReadyDays() {
	statuses := d.statuses()
	for _, day := range d.days() {
		switch {
		case isReady(statuses[day]) && d.random.IntN(2) == 0:
			d.Logf("%s on %s is closed", day.ccp(), day.date())
			d.home.Close(day.date(), day.ccp())
		case statuses[day].Closing.Closed && d.random.IntN(12) == 0:
			d.Logf("%s on %s is reopened", day.ccp(), day.date())
			d.home.Reopen(day.date(), day.ccp())
		}
	}
}

// approveAll approves the differences in any order, until there are none.
func (d *desk) approveAll() {
	for range 100 {
		differences, err := d.home.Store().Controls.Differences(d.Context(), store.Period{}, false)
		require.NoError(d, err)
		if len(differences) == 0 {
			return
		}
		next := differences[d.random.IntN(len(differences))]
		d.Logf("%s on %s is adjusted", next.CCP, next.Date)
		d.home.Adjust(next.Date, next.CCP)
	}
	require.Fail(d, "the differences do not end")
}
