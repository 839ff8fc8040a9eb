package swapfile

import (
	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var fixingsLayout = tabular.Layout{Own: true, Columns: []tabular.Column{
	{Name: "Date", Type: tabular.Date}, {Name: "Index"}, {Name: "Rate", Type: tabular.Number, Unit: tabular.Percent}}}

// ReadFixings reads files of published rates, which are in percent. A later file's rate replaces an earlier one's.
func ReadFixings(files ...producers.File) (swap.Fixings, error) {
	type key struct {
		index swap.IndexKey
		date  cdml.Date
	}
	fixings, keyOf := swap.Fixings{}, map[string]swap.IndexKey{}
	for _, file := range files {
		lines := map[key]int{}
		err := fixingsLayout.Each(file, func(r *tabular.Reader) {
			name := r.Field("Index").Code()
			if _, found := keyOf[name]; !found {
				keyOf[name] = swap.KeyOf(name)
			}
			k := key{keyOf[name], r.Field("Date").RequiredDate()}
			if line, seen := lines[k]; seen {
				r.Field("Index").Refuse("line %d has a rate for this index and date already", line)
			}
			lines[k] = r.At().Line
			if fixings[k.index] == nil {
				fixings[k.index] = map[cdml.Date]decimal.Decimal{}
			}
			r.Field("Rate").RequiredAmount()
			fixings[k.index][k.date] = percent(r.Field("Rate"))
		})
		if err != nil {
			return nil, err
		}
	}
	return fixings, nil
}
