package statement

import (
	"bytes"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/cdmlgate/cdmlgate/internal/etd"
)

var number = decimal.RequireFromString

func amounts(client, currency string, figures map[etd.Bucket]string) (postings []etd.Posting) {
	for bucket, amount := range figures {
		postings = append(postings, etd.Posting{Entry: etd.Entry{Holding: etd.Holding{Client: client}, Currency: currency, Bucket: bucket}, Amount: number(amount)})
	}
	return postings
}

func margin(currency, amount string) etd.Margin {
	return etd.Margin{MarginKey: etd.MarginKey{Role: "client", Account: "<P>", Currency: currency}, Multiplier: number("1"), Risks: []etd.Risk{{Margin: number(amount)}}}
}

// twoCurrencies is a parent in OTE mode, with its dollars in one child and its euros in another.
func twoCurrencies() *etd.Day {
	type figures = map[etd.Bucket]string
	return &etd.Day{Date: 20000, Accounts: map[string]etd.Account{"<P>": {BaseCurrency: "USD", OTE: true}, "A": {Parent: "<P>"}, "B": {Parent: "<P>"}},
		Opening: append(amounts("A", "USD", figures{etd.CashMovements: "402984.23"}), amounts("B", "EUR", figures{etd.CashMovements: "2082.22"})...),
		Posted: append(
			amounts("A", "USD", figures{etd.Commissions: "-50.50", etd.Fees: "-230.75", etd.FuturesPL: "31308.50", etd.OptionPremium: "-100391", etd.OpenTradeEquity: "-201398.42", etd.NetOptionValue: "234882.15"}),
			amounts("B", "EUR", figures{etd.Commissions: "-20", etd.Fees: "-50", etd.FuturesPL: "-38000", etd.CashMovements: "5000", etd.OpenTradeEquity: "95033.20", etd.NetOptionValue: "-45200"})...),
		Margins: []etd.Margin{margin("USD", "1000000"), margin("EUR", "300000")},
		Rates:   []etd.Rate{{From: "EUR", To: "USD", Value: number("1.105")}},
	}
}

func summaryOf(t *testing.T, day *etd.Day) (s Statement, lines []string) {
	s, err := Of(day, "<P>")
	require.NoError(t, err)
	for cells, err := range s.Sections[0].Rows {
		require.NoError(t, err)
		lines = append(lines, strings.Join(cells, "|"))
	}
	return s, lines
}

func TestFinancialSummary(t *testing.T) {
	_, lines := summaryOf(t, twoCurrencies())
	assert.Equal(t, []string{
		"Opening balance|2082.22|402984.23|405285.08", "Commissions|-20|-50.5|-72.6", "Fees|-50|-230.75|-286", "Realized P&L|-38000|31308.5|-10681.5",
		"Premium|0|-100391|-100391", "Cash movements|5000|0|5525", "Closing balance|-30987.78|333620.48|299378.98",
		"Open trade equity|95033.2|-201398.42|-96386.73", "Total equity|64045.42|132222.06|202992.25", "Net option value|-45200|234882.15|184936.15",
		"Account liquidation value|18845.42|367104.21|387928.4", "Securities on deposit|0|0|0", "Total margin requirement|300000|1000000|1331500",
		"Margin excess or deficit|-235954.58|-867777.94|-1128507.75", "Rate to USD|1.105|1|", "Liquidation value in USD|20824.19|367104.21|",
	}, lines)
}

func TestVariationIsCashAndSecuritiesCoverOnlyMargin(t *testing.T) {
	day := &etd.Day{Posted: amounts("<P>", "USD", map[etd.Bucket]string{etd.VariationMargin: "100"}), Margins: []etd.Margin{margin("USD", "500")},
		Deposits: []etd.Deposit{{Client: "<P>", Currency: "USD", Value: number("1000"), Haircut: number("2")}}}
	_, lines := summaryOf(t, day)
	assert.Subset(t, lines, []string{"Variation margin|100|100", "Closing balance|100|100", "Securities on deposit|980|980", "Margin excess or deficit|100|100"})
	assert.NotContains(t, strings.Join(lines, ""), "Open trade equity")
}

func TestWithoutARateThereIsNoTotal(t *testing.T) {
	day := twoCurrencies()
	day.Rates = nil
	s, lines := summaryOf(t, day)
	assert.Contains(t, lines, "Total equity|64045.42|132222.06|")
	assert.Contains(t, s.Gaps[0], "no rate from EUR to USD")
}

func TestFormats(t *testing.T) {
	s, _ := summaryOf(t, twoCurrencies())
	var html, workbook bytes.Buffer
	require.NoError(t, s.Write(&html, "html"))
	assert.Contains(t, html.String(), ">-1,128,507.75<")
	assert.NotContains(t, html.String(), "<P>")
	assert.Equal(t, "statement_%3CP%3E_"+strings.ReplaceAll(s.Date.String(), "-", "")+".html", s.FileName("html"))

	require.NoError(t, s.Write(&workbook, "xlsx"))
	book, err := excelize.OpenReader(&workbook)
	require.NoError(t, err)
	assert.Equal(t, []string{"Financial summary", "Charges and cash", "Account"}, book.GetSheetList())
	total, err := book.GetCellValue("Financial summary", "D2")
	require.NoError(t, err)
	assert.Equal(t, "405,285.08", total)

	_, err = Of(twoCurrencies(), "A")
	assert.ErrorContains(t, err, "statement of its parent")
}

func TestAMissingMarginLeavesNoRequirement(t *testing.T) {
	missing := margin("USD", "1")
	missing.Missing = "no risk file"
	day := twoCurrencies()
	day.Margins = append([]etd.Margin{missing}, day.Margins...)
	s, lines := summaryOf(t, day)
	assert.Subset(t, lines, []string{"Total margin requirement|300000||", "Margin excess or deficit|-235954.58||"})
	assert.Equal(t, []string{"The margin in USD could not be worked out."}, s.Gaps)
}

func TestSecuritiesCoverPartOfTheMargin(t *testing.T) {
	ours := margin("USD", "9000")
	ours.Role = "counterparty"
	day := &etd.Day{
		Opening:  amounts("<P>", "USD", map[etd.Bucket]string{etd.DiscountedEquity: "60"}),
		Posted:   amounts("<P>", "USD", map[etd.Bucket]string{etd.DiscountedEquity: "40"}),
		Margins:  []etd.Margin{margin("USD", "500"), ours},
		Deposits: []etd.Deposit{{Client: "<P>", Currency: "USD", Value: number("300")}},
	}
	_, lines := summaryOf(t, day)
	assert.Subset(t, lines, []string{"Variation margin|0|0", "Open trade equity, discounted|100|100", "Total equity|100|100", "Margin excess or deficit|-100|-100"})
}

func TestEachSectionHasOnlyTheAccountsOwnRows(t *testing.T) {
	day := &etd.Day{Products: map[string]etd.Product{"FUT": {Currency: "USD"}}}
	for _, client := range []string{"<P>", "OTHER"} {
		h := etd.Holding{Client: client, Counterparty: "K", Product: "FUT"}
		terms := etd.Terms{Holding: h}
		day.Trades = append(day.Trades, &etd.Trade{Terms: terms, Open: 1})
		day.Confirmations = append(day.Confirmations, etd.Confirmation{Kind: etd.AmendedTrade, Terms: terms})
		day.Closures = append(day.Closures, &etd.Closure{Kind: etd.Offset, Holding: h}, &etd.Closure{Kind: etd.Expiry, Holding: h}, &etd.Closure{Kind: etd.Exercise, Holding: h})
		day.Deposits = append(day.Deposits, etd.Deposit{Client: client, Currency: "USD"})
		for _, e := range []etd.Entry{{Bucket: etd.Fees}, {Type: etd.Premium}, {Bucket: etd.Fees, PaidByFirm: true}, {Type: etd.NPV}} {
			e.Holding, e.Currency = h, "USD"
			day.Posted = append(day.Posted, etd.Posting{Entry: e})
		}
	}
	assert.Equal(t, []string{"<P>", "OTHER"}, Accounts(day))

	s, _ := summaryOf(t, day)
	rows := map[string]int{}
	for _, section := range s.Sections[1:] {
		for _, err := range section.Rows {
			require.NoError(t, err)
			rows[section.Name]++
		}
		for _, column := range section.Columns {
			assert.NotContains(t, []string{"counterparty_account", "file", "line"}, column.Name)
		}
	}
	assert.Equal(t, map[string]int{"Amended trades": 1, "Purchase and sale": 1, "Exercise and expiry": 2, "Open positions": 1, "Charges and cash": 2, "Securities on deposit": 1}, rows)

	_, err := Of(day, "NOBODY")
	assert.ErrorContains(t, err, "has no position, balance or trade")
}
