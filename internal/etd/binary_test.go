package etd

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// fill gives every field below a value another value that is not zero, so that a field which the stored form lacks is noticed.
func fill(v reflect.Value, next *int64) {
	*next++
	switch {
	case v.Type() == reflect.TypeFor[decimal.Decimal]():
		v.Set(reflect.ValueOf(decimal.RequireFromString(strings.Repeat("7", int(*next%25)) + "1.5").Neg()))
	case v.Kind() == reflect.String:
		v.SetString(fmt.Sprint("text", *next%40))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(*next)
	case v.CanUint():
		v.SetUint(2)
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), next)
		fill(v.Index(1), next)
	default:
		for i := range v.NumField() {
			fill(v.Field(i), next)
		}
	}
}

func TestTheStoredFormOfADayKeepsEveryField(t *testing.T) {
	day := &Day{Date: cdml.NewDate(2026, 3, 12), Sequence: 9, BookedFiles: map[string]string{"key": "hash"}}
	var next int64
	for _, list := range []any{&day.Trades, &day.Confirmations, &day.Closures, &day.Posted} {
		fill(reflect.ValueOf(list).Elem(), &next)
	}
	want, err := json.Marshal(day)
	require.NoError(t, err)
	stored, err := day.MarshalBinary()
	require.NoError(t, err)
	for _, form := range [][]byte{stored, want} {
		var read Day
		require.NoError(t, read.UnmarshalBinary(form))
		got, err := json.Marshal(read)
		require.NoError(t, err)
		assert.JSONEq(t, string(want), string(got))
	}
	for length := range stored {
		require.Error(t, new(Day).UnmarshalBinary(stored[:length]), length)
	}
}
