package cdml_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// randomNumber has up to 40 digits, and is often near a limit of the short form.
func randomNumber(random *rand.Rand) decimal.Decimal {
	coefficient := new(big.Int).Lsh(big.NewInt(1), []uint{0, 63, 64, 117, 118, 119, 128}[random.IntN(7)])
	coefficient.Add(coefficient, big.NewInt(random.Int64N(5)-2))
	if random.IntN(2) == 0 {
		coefficient.Mul(big.NewInt(random.Int64()>>random.IntN(64)), big.NewInt(1+random.Int64()>>random.IntN(128)))
	}
	if random.IntN(2) == 0 {
		coefficient.Neg(coefficient)
	}
	return decimal.NewFromBigInt(coefficient, -[]int32{0, 2, 2, 2, 5, 19, 20}[random.IntN(7)])
}

func TestAmountsAgreeWithDecimalsAtTheLimitsOfTheirShortForm(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 20_000 {
		x, y := randomNumber(random), randomNumber(random)
		a, b := cdml.AmountOf(x), cdml.AmountOf(y)
		sum := a.Add(b).Add(a).Add(b.Neg()).Add(a)
		want := x.Mul(decimal.NewFromInt(3))
		require.Equal(t, []string{x.Add(y).String(), want.String(), x.Round(1).String()}, []string{a.Add(b).String(), sum.Decimal().String(), a.Round(1).String()}, "%s %s", x, y)
		require.Equal(t, x.Sign(), a.Sign())
		require.Equal(t, x.Equal(y), a.Equal(b))
		stored, err := sum.AppendBinary(nil)
		require.NoError(t, err)
		direct, err := cdml.AmountOf(want).AppendBinary(nil)
		require.NoError(t, err)
		require.Equal(t, direct, stored, want)
		var read cdml.Amount
		require.NoError(t, read.UnmarshalBinary(stored))
		require.True(t, read.Equal(sum))
	}
	assert.Equal(t, "-92233720368547758.08", cdml.NewAmount(math.MinInt64, 2).String())
	assert.Equal(t, "0.00000000000000000001", cdml.NewAmount(1, 20).String())
}
