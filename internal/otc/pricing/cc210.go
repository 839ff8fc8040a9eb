package pricing

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/otc/swap"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var cc210Layout = tabular.Layout{Columns: []tabular.Column{
	{Name: "Value DateTime", Type: tabular.Date},
	{Name: "Curve ID"},
	{Name: "Maturity Offset", Type: tabular.Number},
	{Name: "Maturity Date", Type: tabular.Date},
	{Name: "Value Type"},
	{Name: "Value", Type: tabular.Number},
}}

func isCC210(file producers.File) bool {
	header, _, _ := tabular.Excerpt(file, 1, 1) // Reading the file reports the same error.
	return slices.ContainsFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), "Curve ID") })
}

// curveID is a name such as EUR.EURIBOR.6M.
var curveID = regexp.MustCompile(`^([A-Z]{3})\.(.+)\.(\d+[DWMY])$`)

// newerOvernightRates discount in place of the rates that they succeeded, if a file has both.
var newerOvernightRates = []string{"ESTR", "SARON", "SOFR"}

// readCC210 reads Eurex's curves from their discount factors, which are the rows of type S. The
// rows of type Z say the same as zero rates. A currency's overnight curve also discounts.
func readCC210(file producers.File) (map[seriesDate][]point, error) {
	curves, discounting := map[seriesDate][]point{}, map[seriesDate]string{}
	var id, name, currency, tenor string
	err := cc210Layout.Each(file, func(r *tabular.Reader) {
		if next := r.Field("Curve ID").Code(); next != id {
			match := curveID.FindStringSubmatch(strings.ToUpper(next))
			if match == nil {
				r.Field("Curve ID").Refuse("it is not a name such as EUR.EURIBOR.6M")
				return
			}
			id, currency, tenor, name = next, match[1], match[3], seriesName(match[1], swap.KeyOf(next))
		}
		// The curves of the tenor 0D are those of inflation.
		if r.Field("Value Type").Code() != "S" || tenor == "0D" {
			return
		}
		key, value := seriesDate{name, r.Field("Value DateTime").RequiredDate()}, r.Field("Value")
		days, factor := int(r.Field("Maturity Date").RequiredDate()-key.date), Statistic(value)
		if float64(days) != Statistic(r.Field("Maturity Offset")) || days < 0 {
			r.Field("Maturity Offset").Refuse("the maturity is %d days after the value date", days)
		}
		if days <= 0 {
			return
		}
		p := point{term: swap.Term{Days: days}, value: -math.Log(factor) * 365 / float64(days), isDated: true}
		if factor <= 0 || math.Abs(p.value) >= 1 {
			value.Refuse("it is not a discount factor")
		}
		addPoint(curves, key, p, value)
		own := seriesDate{currency, key.date}
		if tenor == "1D" && (discounting[own] == "" || slices.Contains(newerOvernightRates, strings.TrimPrefix(name, currency+" "))) {
			discounting[own] = name
		}
	})
	for own, name := range discounting {
		curves[own] = curves[seriesDate{name, own.date}]
	}
	return curves, err
}
