package cdml

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestQuickBinaryFormIsTheGeneralOne(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	amounts := []Amount{{short: signed(true, 1, 0, 2)}, {short: signed(false, 1, 5, 2)}, {short: signed(false, 0, 1<<63, 0)}, {short: signed(true, 0, 1<<64-5, 1)}}
	for bits := range 63 {
		for _, coefficient := range []int64{1<<bits - 1, 1 << bits, random.Int64N(1<<bits) / 100 * 100} {
			places := uint8(random.IntN(compactDigits + 1))
			amounts = append(amounts, NewAmount(coefficient, places), NewAmount(-coefficient, places))
		}
	}
	for _, a := range amounts {
		want, _ := a.appendAny([]byte("x"))
		got, _ := a.AppendBinary([]byte("x"))
		require.Equal(t, want, got, a)
		for _, currency := range []string{"USD", "US"} {
			require.Equal(t, append(append(appendString(appendString(nil, NPV), currency), want[1:]...), 0), appendFigure(nil, NPV, currency, a), a)
		}
	}
}

func TestDigestsTakenTogetherAreThoseTakenAlone(t *testing.T) {
	entries := []Entry{&Trade{ID: "1"}, &Trade{ID: "2"}, &Margin{}, nil, &Trade{ID: "3", Flows: make([]Flow, 40)}, &Trade{ID: "4"}, (*Trade)(nil), &Trade{ID: "5"}}
	var want []Digest
	for _, e := range entries {
		want = append(want, DigestOf(e))
	}
	require.Equal(t, want, AppendDigests(want[:1:1], entries[1:]))
	require.Equal(t, want, AppendDigests(nil, entries))
}
