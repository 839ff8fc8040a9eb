package cdml

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/cdmlgate/cdmlgate/internal/xmlscan"
)

// Check returns an error if the entry cannot be written as valid CDML that
// reads back the same: an id or type that is blank, padded or has a character
// that XML cannot carry, a currency that is not three capitals, a date outside
// the years 1 to 9999, or a size past the reader's limits.
//
// It does not allocate for a valid entry with amounts of up to 19 digits.
func Check(e Entry) error {
	if isNil(e) {
		return errNoEntry
	}
	var c checker
	switch e := e.(type) {
	case *Trade:
		c.trade(e)
	case *Margin:
		c.margin(e)
	default:
		return errNoEntry
	}
	if c.parts > maxParts {
		c.fail("the number of figures", strconv.Itoa(c.parts), tooManyParts)
	}
	if c.err != nil {
		return fmt.Errorf("%s: %w", e.Key(), c.err)
	}
	return nil
}

// isNil reports whether e is nil, or holds a nil pointer.
func isNil(e Entry) bool { return e == nil || e == (*Trade)(nil) || e == (*Margin)(nil) }

var errNoEntry = errors.New("the entry is neither a trade nor a margin")

const notCurrency = "not a currency code of three capital letters"

var (
	tooManyParts = fmt.Sprintf("more than the limit of %d figures in one entry", maxParts)
	tooLong      = fmt.Sprintf("longer than the limit of %d bytes for a value", maxValue)
)

// checker keeps the first fault that it finds.
type checker struct {
	err   error
	parts int
}

func (c *checker) fail(name, value, reason string) {
	if c.err == nil {
		c.err = fmt.Errorf("%s %q: %s", name, abridge(value), reason)
	}
}

func (c *checker) trade(t *Trade) {
	c.text("clearedTradeId", t.ID)
	c.account(&t.Account, tradeNames.account)
	for i := range t.Flows {
		f := &t.Flows[i]
		if !isUsualType(f.Type) || !isCurrency(f.Currency) || f.Amount.wide != nil {
			c.figure(f.Type, "settleCcy", f.Currency, f.Amount)
		}
		if f.SettleDate < 0 || f.SettleDate > lastDate {
			c.fail("settleDate", f.SettleDate.String(), "outside the years 1 to 9999")
		}
	}
	for i := range t.Valuations {
		v := &t.Valuations[i]
		if !isUsualType(v.Type) || !isCurrency(v.Currency) || v.Amount.wide != nil {
			c.figure(v.Type, "settleCcy", v.Currency, v.Amount)
		}
	}
	c.parts = len(t.Flows) + len(t.Valuations)
}

func (c *checker) margin(m *Margin) {
	c.account(&m.Account, marginNames.account)
	c.measures(m.Measures)
	for _, p := range m.Positions {
		c.parts++
		c.text("positionAccountId", p.ID)
		c.measures(p.Measures)
	}
}

func (c *checker) measures(measures []Measure) {
	for _, m := range measures {
		c.figure(m.Type, "requirementCcy", m.Currency, m.Amount)
		for _, part := range m.Breakdown {
			c.money("nativeCcy", part.Currency, part.Amount)
			c.amount("conversionFX", part.Rate)
		}
	}
}

func (c *checker) account(a *Account, idName string) {
	c.text("CCP", a.CCP)
	c.text("clearingService", a.Service)
	c.text("memberId", a.Member)
	c.text(idName, a.ID)
	c.text("segregationAccount", a.Segregation)
}

func (c *checker) figure(kind, currencyName, currency string, amount Amount) {
	if !isUsualType(kind) {
		c.text("type", kind)
	}
	c.money(currencyName, currency, amount)
}

// isUsualType is quicker than looking at each character.
func isUsualType(kind string) bool {
	switch kind {
	case NPV, NPVPrevious, NPVAdjusted, NPVAdjustedPrevious, NPVReversal, Variation, PAI, UpfrontFee, Coupon, DV01:
		return true
	}
	return false
}

func (c *checker) money(currencyName, currency string, amount Amount) {
	c.parts++
	if !isCurrency(currency) {
		c.fail(currencyName, currency, notCurrency)
	}
	c.amount("amount", amount)
}

func (c *checker) amount(name string, a Amount) {
	if !a.readable() {
		c.fail(name, a.String(), fmt.Sprintf("longer than the limit of %d characters for an amount", maxAmountText))
	}
}

func (c *checker) text(name, value string) {
	if !isOneWord(value) {
		c.otherText(name, value)
	}
}

// isOneWord reports whether a text is short, and all ASCII with no space or control character.
func isOneWord(text string) bool {
	for i := range len(text) {
		if text[i]-'!' > '~'-'!' {
			return false
		}
	}
	return text != "" && len(text) <= maxValue
}

func (c *checker) otherText(name, value string) {
	switch {
	case value == "":
		c.fail(name, value, "must not be blank")
	case len(value) > maxValue:
		c.fail(name, value, tooLong)
	case xmlscan.IsSpace(value[0]) || xmlscan.IsSpace(value[len(value)-1]):
		c.fail(name, value, "must not start or end with white space")
	case !isXMLText(value):
		c.fail(name, value, "has a character that XML cannot carry")
	}
}

func isCurrency(code string) bool {
	return len(code) == 3 && code[0]-'A' < 26 && code[1]-'A' < 26 && code[2]-'A' < 26
}

// isXMLText reports whether text is valid UTF-8, and XML 1.0 allows all its characters.
func isXMLText(text string) bool {
	for i := 0; i < len(text); {
		if c := text[i]; c >= ' ' && c < utf8.RuneSelf {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !xmlscan.IsCharacter(r) || r == utf8.RuneError && size == 1 {
			return false
		}
		i += size
	}
	return true
}

// abridge cuts a value down to what a message can show.
func abridge(value string) string {
	const shown = 80
	if utf8.RuneCountInString(value) <= shown {
		return value
	}
	return fmt.Sprintf("%.*s...", shown, value)
}
