package etdfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// The formats of a price. Under any of them a plain decimal number is read as it is.
const (
	decimalPrice  = "decimal"
	eighths       = "8ths"
	thirtySeconds = "32nds"
	sixtyFourths  = "64ths"
)

// fractionalPrice matches 110'16, 110-165, 110'16.5 and 110-16+. Its groups are the sign, the points, the ticks, and a part of a tick.
var fractionalPrice = regexp.MustCompile(`^(-?)(\d+)['’-](\d\d?)(\d|[.,]\d+|\+)?$`)

// priceFormats has the format of each product, which is "" if the product has none.
// It is nil while a file is only checked, when the products are not known.
type priceFormats map[string]string

// read returns the price of a product. A price in fractions of a product that is not listed counts as not given.
func (formats priceFormats) read(f tabular.Field, product string) (price decimal.Decimal, given bool) {
	var match []string
	if text := f.Text(); len(text) > 1 && strings.ContainsAny(text[1:], "'’-") {
		match = fractionalPrice.FindStringSubmatch(text)
	}
	if format := formats[product]; match == nil && format != "" && format != decimalPrice && f.StartsWithApostrophe() && strings.Trim(f.Text(), "0123456789") == "" {
		f.Refuse("this may be points or %s: write 0'%s for the fraction, or leave out the apostrophe", format, f.Text())
	}
	if match == nil {
		amount, given := f.Amount()
		return amount.Decimal(), given
	}
	format, listed := formats[product]
	if !listed {
		return decimal.Zero, false
	}
	price, err := readFraction(match, format)
	if err != nil {
		f.Refuse("%v", err)
	}
	return price, true
}

// required is read for a cell that must not be blank.
func (formats priceFormats) required(f tabular.Field, product string) decimal.Decimal {
	price, given := formats.read(f, product)
	if !given && !fractionalPrice.MatchString(f.Text()) {
		f.RequiredAmount()
	}
	return price
}

// eighthsOfATick gives the part of a tick that a last digit stands for. The digit is its first decimal, so that 7 is .75.
var eighthsOfATick = map[string]string{"": "0", "+": ".5", "0": "0", "1": ".125", "2": ".25", "3": ".375", "5": ".5", "6": ".625", "7": ".75", "8": ".875"}

func readFraction(match []string, format string) (decimal.Decimal, error) {
	sign, points, ticks, part := match[1], match[2], match[3], match[4]
	perPoint, digits := int64(32), 2
	switch format {
	case "":
		return decimal.Zero, errors.New("this may be a price in fractions: give the product a Price Format, such as 32nds, or write the price as a decimal number")
	case decimalPrice:
		if len(ticks+part) != 3 || strings.Contains(match[0][1:], "-") || part == "+" {
			return decimal.Zero, errors.New("not a number, and the product's Price Format is decimal")
		}
		return decimal.NewFromString(sign + points + ticks + part)
	case eighths:
		perPoint, digits = 8, 1
	case sixtyFourths:
		perPoint = 64
	}
	decimals, known := eighthsOfATick[part]
	if len(part) > 1 {
		decimals, known = "."+part[1:], true
	}
	count := decimal.RequireFromString(ticks).Add(decimal.RequireFromString("0" + decimals))
	if !known || len(ticks) != digits || count.IntPart() >= perPoint {
		return decimal.Zero, fmt.Errorf("not a price in %s", format)
	}
	price := decimal.RequireFromString(points).Add(count.Div(decimal.NewFromInt(perPoint)))
	if sign != "" {
		price = price.Neg()
	}
	return price, nil
}

// priceFormats reads the formats before any price is read.
func (d DayFiles) priceFormats() (priceFormats, error) {
	formats := priceFormats{}
	for id, p := range d.Previous.Products {
		formats[id] = p.PriceFormat
	}
	for _, f := range d.withToken(productsToken) {
		products, err := readProducts(f.File)
		if err != nil {
			return nil, err
		}
		for id, p := range products {
			formats[id] = p.PriceFormat
		}
	}
	return formats, nil
}
