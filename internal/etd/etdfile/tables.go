package etdfile

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

type columns = []tabular.Column

func text(name string) tabular.Column   { return tabular.Column{Name: name} }
func number(name string) tabular.Column { return tabular.Column{Name: name, Type: tabular.Number} }
func date(name string) tabular.Column   { return tabular.Column{Name: name, Type: tabular.Date} }

func inUnit(name string, unit tabular.Unit) tabular.Column {
	return tabular.Column{Name: name, Type: tabular.Number, Unit: unit}
}

// signed returns a column of money or lots.
func signed(name string) tabular.Column {
	return tabular.Column{Name: name, Type: tabular.Number, Summed: true, Signed: true}
}

func eachRow(file producers.File, layout columns, read func(*tabular.Reader)) error {
	return tabular.Layout{Columns: layout, Own: true}.Each(file, read)
}

func optional(c tabular.Column) tabular.Column {
	c.Optional = true
	return c
}

// choice reads one of the given words, in any letter case. A blank cell means the first word.
func choice(f tabular.Field, words ...string) string {
	i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, f.Text()) })
	if i < 0 && !f.Blank() {
		f.Refuse("use one of %s", strings.Trim(strings.Join(words, ", "), ", "))
	}
	return words[max(i, 0)]
}

func boolean(f tabular.Field) bool {
	if f.Blank() {
		return false
	}
	if truth, ok := tabular.ParseBool(f.Text()); ok {
		return truth
	}
	return slices.Contains([]string{"true", "yes", "y", "1"}, choice(f, "false", "no", "n", "0", "true", "yes", "y", "1"))
}

func positive(f tabular.Field) decimal.Decimal {
	amount := f.RequiredAmount().Decimal()
	if !amount.IsPositive() {
		f.Refuse("it must be above zero")
	}
	return amount
}

func lotsOf(quantity decimal.Decimal) (lots int64, whole bool) {
	return quantity.IntPart(), quantity.IsInteger() && quantity.Abs().LessThanOrEqual(maxLots)
}

var maxLots = decimal.NewFromInt(etd.MaxLots)

func readPrices(file producers.File, formats priceFormats) (map[string]etd.Price, error) {
	prices := map[string]etd.Price{}
	return prices, eachRow(file, columns{text("Product"), number("Price"), optional(inUnit("Discount Factor", tabular.Fraction))}, func(r *tabular.Reader) {
		name := r.Field("Product").Code()
		value, quoted := formats.read(r.Field("Price"), name)
		price := etd.Price{Value: value, At: r.At()}
		if factor := r.Field("Discount Factor"); !factor.Blank() {
			price.Discount = new(positive(factor))
		}
		if earlier, seen := prices[name]; seen && quoted && !earlier.Equal(price) {
			r.Field("Price").Refuse("line %d has another price or discount factor for %s", earlier.At.Line, name)
		}
		if quoted {
			prices[name] = price
		}
	})
}

const categoryColumn = "Regulatory Category"

func readCategory(r *tabular.Reader) (_ etd.Category, given bool) {
	field := r.Field(categoryColumn)
	return etd.Category(slices.Index(config.Categories, choice(field, config.Categories...))), !field.Blank() //nolint:gosec // The index is below 3.
}

func readCash(file producers.File) (movements []etd.Movement, err error) {
	err = eachRow(file, columns{text("Client Account"), text("Currency"), signed("Amount"), optional(text("Description")), optional(text(categoryColumn))}, func(r *tabular.Reader) {
		entry := etd.Entry{Holding: etd.Holding{Client: r.Field("Client Account").Code()}, Currency: r.Field("Currency").Currency()}
		amount, places := r.Field("Amount").RequiredAmount().Decimal(), cdml.MinorUnits(entry.Currency)
		if !amount.Equal(amount.Round(places)) {
			r.Field("Amount").Refuse("cash in %s has at most %d decimals", entry.Currency, places)
		}
		m := etd.Movement{Posting: etd.Posting{Entry: entry, Amount: amount, Note: r.Field("Description").Text(), At: r.At()}}
		m.Category, m.HasCategory = readCategory(r)
		movements = append(movements, m)
	})
	return movements, err
}

func readDeposits(file producers.File) (deposits []etd.Deposit, err error) {
	err = eachRow(file, columns{text("Client Account"), text("Security"), text("Currency"), signed("Value"), optional(inUnit("Haircut", tabular.Percent)), optional(text(categoryColumn))}, func(r *tabular.Reader) {
		haircut, _ := r.Field("Haircut").Amount()
		if haircut.Sign() < 0 || haircut.Decimal().GreaterThan(decimal.New(100, 0)) {
			r.Field("Haircut").Refuse("a haircut is a percentage, from 0 to 100")
		}
		category, hasCategory := readCategory(r)
		deposits = append(deposits, etd.Deposit{Category: category, HasCategory: hasCategory, Client: r.Field("Client Account").Code(), Security: r.Field("Security").ID(),
			Currency: r.Field("Currency").Currency(), Value: r.Field("Value").RequiredAmount().Decimal(), Haircut: haircut.Decimal(), At: r.At()})
	})
	return deposits, err
}

func readRates(file producers.File) (rates []etd.Rate, err error) {
	err = eachRow(file, columns{text("From"), text("To"), number("Rate")}, func(r *tabular.Reader) {
		rate := etd.Rate{From: r.Field("From").Currency(), To: r.Field("To").Currency(), Value: positive(r.Field("Rate"))}
		if slices.ContainsFunc(rates, func(o etd.Rate) bool { return o.From == rate.From && o.To == rate.To && !o.Value.Equal(rate.Value) }) {
			r.Field("Rate").Refuse("an earlier line has another rate from %s to %s", rate.From, rate.To)
		}
		rates = append(rates, rate)
	})
	return rates, err
}

// cellError returns an error about one cell of a file.
func cellError(at cdml.Source, column, value, format string, args ...any) error {
	m := diag.Errorf(at, format, args...)
	m.Column, m.Value = column, value
	return m
}
