package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
)

func randomEntries(kind cdml.Kind, n int) (entries []cdml.Entry) {
	random := rand.New(rand.NewPCG(3, uint64(n)))
	word := func() string { return fmt.Sprint("wörd", random.IntN(1+random.IntN(300))) }
	amount := func() cdml.Amount { return cdml.AmountOf(decimal.New(random.Int64()-1<<62, 5-random.Int32N(30))) }
	for i := range n {
		account := cdml.Account{CCP: word(), Service: "", Member: word(), ID: word(), Segregation: word()}
		sources := []cdml.Source{{File: word(), SHA256: word(), Line: i}}
		trade, margin := &cdml.Trade{ID: fmt.Sprint(i), Account: account, Sources: sources}, &cdml.Margin{Account: account, Sources: sources}
		for range random.IntN(4) {
			trade.Flows = append(trade.Flows, cdml.Flow{Type: word(), Currency: word(), Amount: amount(), SettleDate: thursday * cdml.Date(i%2)})
			trade.Valuations = append(trade.Valuations, cdml.Valuation{Type: word(), Currency: word(), Amount: amount()})
			margin.Positions = append(margin.Positions, cdml.PositionAccount{ID: word(), Measures: margin.Measures})
			margin.Measures = append(margin.Measures, cdml.Measure{Type: word(), Currency: word(), Amount: amount(),
				Breakdown: []cdml.Breakdown{{Currency: word(), Amount: amount(), Rate: amount()}}})
		}
		entries = append(entries, map[cdml.Kind]cdml.Entry{cdml.TV: trade, cdml.IM: margin}[kind])
	}
	return entries
}

// addVersion stores each group of entries as a part.
func addVersion(t *testing.T, s *Store, kind cdml.Kind, groups ...[]cdml.Entry) (version Version, made bool) {
	update(t, s, func(tx *Tx) (err error) {
		var parts []Part
		for _, entries := range groups {
			w, err := tx.Parts.NewPart(t.Context(), kind)
			require.NoError(t, err)
			for _, entry := range entries {
				require.NoError(t, w.Add(t.Context(), entry, cdml.DigestOf(entry)))
			}
			part, err := w.Finish(t.Context(), fmt.Sprint(w.blob.id), Summary{})
			require.NoError(t, err)
			parts = append(parts, part)
		}
		version, made, err = tx.Reports.AddVersion(t.Context(), Cycle{Date: thursday}, kind, parts, false)
		return err
	})
	return version, made
}

func TestEntriesReadBackFromAnyOffset(t *testing.T) {
	s := open(t)
	for _, kind := range []cdml.Kind{cdml.TV, cdml.IM} {
		entries := randomEntries(kind, 3*entriesPerChunk+7)
		version, _ := addVersion(t, s, kind, entries[:5], nil, entries[5:5+entriesPerChunk], entries[5+entriesPerChunk:])
		for _, skip := range []int{0, 5, 6, 2*entriesPerChunk + 5, len(entries) - 1, len(entries)} {
			next := skip
			for entry, err := range s.Reports.EntriesFrom(t.Context(), version.ID, int64(skip)) {
				require.NoError(t, err)
				require.Equal(t, cdml.DigestOf(entries[next]), cdml.DigestOf(entry))
				require.Equal(t, entries[next].Origin(), entry.Origin())
				next++
			}
			assert.Len(t, entries, next)
		}
	}
}

func all(Sender) bool { return true }

func TestTradesThatAreDecodedAheadAreWhole(t *testing.T) {
	for _, count := range []int{3 * entriesPerChunk, 3*entriesPerChunk + 7} {
		s, entries := open(t), randomEntries(cdml.TV, count)
		version, _ := addVersion(t, s, cdml.TV, entries)
		next := 0
		for entry, err := range s.Reports.EntriesOf(t.Context(), version.ID, all) {
			require.NoError(t, err)
			require.Equal(t, cdml.DigestOf(entries[next]), cdml.DigestOf(entry))
			require.Equal(t, entries[next].Origin(), entry.Origin())
			next++
		}
		assert.Equal(t, count, next)
	}
}

func TestPickedTradesAreWhole(t *testing.T) {
	s, entries := open(t), randomEntries(cdml.TV, 2*entriesPerChunk)
	version, _ := addVersion(t, s, cdml.TV, entries)
	next := 7
	for entry, err := range s.Reports.EntriesWhere(t.Context(), version.ID, func(t *cdml.Trade) bool { return strings.HasSuffix(t.ID, "7") }) {
		require.NoError(t, err)
		require.Equal(t, cdml.DigestOf(entries[next]), cdml.DigestOf(entry))
		next += 10
	}
	assert.Equal(t, 2057, next)
}

func TestOrderAndPartsDoNotMakeAVersion(t *testing.T) {
	s, entries := open(t), randomEntries(cdml.TV, 10)
	addVersion(t, s, cdml.TV, entries)
	slices.Reverse(entries)
	_, made := addVersion(t, s, cdml.TV, entries[:3], entries[3:])
	assert.False(t, made)
	version, made := addVersion(t, s, cdml.TV, entries[1:])
	assert.True(t, made)
	assert.Equal(t, 2, version.Version)
}

func TestDamageIsAnErrorAndNeverAShortReport(t *testing.T) {
	for name, damage := range map[string]string{
		"lost chunk":    "DELETE FROM chunks WHERE seq = 1",
		"short chunk":   "UPDATE chunks SET data = substr(data, 1, 100) WHERE seq = 1",
		"wrong entries": "UPDATE parts SET entries = entries + 1",
	} {
		s := open(t)
		version, _ := addVersion(t, s, cdml.TV, randomEntries(cdml.TV, entriesPerChunk+500))
		update(t, s, func(tx *Tx) error { return tx.exec(t.Context(), damage) })
		for _, entries := range []cdml.Entries{s.Reports.Entries(t.Context(), version.ID), s.Reports.EntriesOf(t.Context(), version.ID, all)} {
			_, err := Collect(entries)
			require.Error(t, err, name)
			assert.NotErrorIs(t, err, ErrNotFound, name)
		}
	}
}
