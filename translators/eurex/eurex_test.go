package eurex_test

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/test/producertest"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/producers"
)

var namespaces = map[string]string{"CC203": "EurexIRSVariationMarginReport", "CB202": "EurexIRSFullInventoryReport",
	"CI280": "EurexIRSSettlementReport", "CD200": "EurexIRSCashForecastReport", "CC204": "Anything"}

func name(code string) string { return "EUREX/84RPT" + code + "ABCFR20260312.XML" }

// report puts each of the groups on a line of its own, from line 2.
func report(code string, groups ...string) string {
	return `<Report xmlns="http://www.eurexchange.com/` + namespaces[code] + `" xmlns:fpml="urn:f"><rptHdr/><reportNameGrp><CM><rptSubHdr/>` + "\n" +
		strings.Join(groups, "\n") + "</CM></reportNameGrp></Report>"
}

func group(name, currency, body string) string {
	return `<acctTypGrp name="` + name + `"><currTypCod value="` + currency + `">` + body + "</currTypCod></acctTypGrp>"
}

func valued(id, npv, previous, variation string) string {
	return `<CCPTradeId id="` + id + `"><npv>` + npv + "</npv><prevNpv>" + previous + "</prevNpv><varMgn>" + variation + "</varMgn><pai/></CCPTradeId>"
}

// paying takes flows as "TYPE AMOUNT DATE".
func paying(id string, flows ...string) string {
	text := `<CCPTradeId id="` + id + `">`
	for _, flow := range flows {
		f := strings.Fields(flow)
		text += `<cashFlow type="` + f[0] + `"><amount>` + f[1] + "</amount><valueDate>" + f[2] + "</valueDate></cashFlow>"
	}
	return text + "</CCPTradeId>"
}

func held(id, account string) string {
	return `<rateIndexTenor><CCPTradeId id="` + id + `"><fpml:dataDocument><fpml:trade><fpml:accountId>NOT THIS</fpml:accountId></fpml:trade>` +
		"<fpml:account><fpml:accountId>" + account + "</fpml:accountId></fpml:account></fpml:dataDocument><UTI>1</UTI></CCPTradeId></rateIndexTenor>"
}

func translate(t *testing.T, reports map[string]string) producertest.Result {
	files := producertest.Files{}
	for code, content := range reports {
		files[name(code)] = content
	}
	return producertest.Translate(t, files, producers.Settings{})
}

func TestTrades(t *testing.T) {
	result := translate(t, map[string]string{
		"CC203": report("CC203",
			group("M1", "EUR", valued("1", "123456789012345.123456789", " -5 ", "0.1")),
			group("A1", "EUR", valued("1", "7", "+2", "")+valued("1", "7", "+2", "")),
			group("A1", "CHF", valued("1", "3", "", "3"))),
		"CB202": report("CB202", group("M1", "EUR", held("1", "DESK")), group("A1", "EUR", held("1", "FUND"))),
		"CI280": report("CI280",
			group("M1", "EUR", paying("1", "COUPON 0.1 2026-03-13", "COUPON 0.2 2026-03-13", "COUPON 4 2026-03-16", "FEE -9 2026-03-13", "TAX 1 2026-03-13")),
			group("A2", "USD", paying("ENDED", "COUPON 5 2026-03-13"))),
		"CD200": report("CD200", group("M1", "EUR", paying("1", "COUPON 10 2026-04-01", "FEE 1 2026-05-01"))),
	})
	require.NoError(t, result.Err)
	assert.Equal(t, []string{
		"1 EUREX/IRD/ABCFR/DESK/H NPV_ADJUSTED=123456789012345.123456789EUR NPV_REV=5EUR VARIATION=0.1EUR COUPON=0.3EUR@2026-03-13" +
			" COUPON=4EUR@2026-03-16 UPFRONT_FEE=-9EUR@2026-03-13 | NPV_ADJUSTED=123456789012345.123456789EUR CASH_FORECAST=11EUR",
		"1 EUREX/IRD/ABCFR/FUND/C NPV_ADJUSTED=7EUR NPV_REV=-2EUR NPV_ADJUSTED=3CHF VARIATION=3CHF | NPV_ADJUSTED=7EUR NPV_ADJUSTED=3CHF",
		"ENDED EUREX/IRD/ABCFR/SUSPENSE/C COUPON=5USD@2026-03-13 |",
	}, result.Lines())
	assert.Equal(t, name("CC203")+" line 3", result.Entries[1].Origin()[0].String())
	assert.Equal(t, name("CI280")+" line 3", result.Entries[2].Origin()[0].String())
	for _, want := range []string{`type "TAX" is not booked`, "ENDED of CI280 is not in CC203", "repeats exactly"} {
		assert.Contains(t, result.Warnings, want)
	}
}

func TestMargins(t *testing.T) {
	result := translate(t, map[string]string{"CC204": report("CC204",
		group("P", "EUR", "<totalMargin>-85</totalMargin><initialMargin>-80</initialMargin><liquidityMargin>-5</liquidityMargin>"),
		group("A1", "CHF", "<totalMargin>9</totalMargin><initialMargin>9</initialMargin><liquidityMargin/>"))})
	assert.Equal(t, []string{
		"EUREX/IRD/ABCFR/ABCFR_P/H MAINTENANCE_REQUIREMENT=85EUR INITIAL_MARGIN=80EUR LIQUIDITY_MARGIN=5EUR",
		"EUREX/IRD/ABCFR/ABCFR_A1/C MAINTENANCE_REQUIREMENT=9CHF INITIAL_MARGIN=9CHF",
	}, result.Lines())
}

func TestEmptyReportsAreValid(t *testing.T) {
	reports := map[string]string{}
	for code, space := range namespaces {
		reports[code] = `<Report xmlns="http://www.eurexchange.com/` + space + `"><rptHdr><membId>ABCFR</membId></rptHdr><reportNameGrp/></Report>`
	}
	result := translate(t, reports)
	require.NoError(t, result.Err)
	assert.Empty(t, result.Entries)
}

func TestAnotherLayoutNeverBecomesZeros(t *testing.T) {
	good := map[string]string{
		"CC203": report("CC203", group("P", "EUR", valued("1", "7", "2", "5"))),
		"CI280": report("CI280", group("P", "EUR", paying("1", "COUPON 4 2026-03-16"))),
		"CC204": report("CC204", group("P", "EUR", "<totalMargin>9</totalMargin><initialMargin>8</initialMargin>")),
	}
	for _, c := range []struct{ code, old, changed, want string }{
		{"CC203", "varMgn", "vm", "line 2: CCPTradeId lacks the element varMgn; it has: npv prevNpv vm pai"},
		{"CC203", ">7<", ">seven<", `value "seven"`},
		{"CC203", ">7<", "><", "line 2"},
		{"CC203", "</currTypCod>", valued("1", "7", "2", "6") + "</currTypCod>", "trade 1 comes twice"},
		{"CI280", "Settlement", "Payment", "none of the known reports"},
		{"CI280", "cashFlow", "payment", "lacks the element cashFlow"},
		{"CI280", "amount", "sum", "lacks the element amount"},
		{"CI280", ">4<", ">four<", `value "four"`},
		{"CI280", "2026-03-16", "soon", `value "soon"`},
		{"CC204", "totalMargin", "total", "lacks the element totalMargin"},
		{"CC204", "acctTypGrp", "group", ""},
	} {
		reports := maps.Clone(good)
		reports[c.code] = strings.ReplaceAll(good[c.code], c.old, c.changed)
		err := translate(t, reports).Err
		require.ErrorContains(t, err, name(c.code), c)
		assert.ErrorContains(t, err, c.want, c)
	}
}

func TestTwoEnvironmentsAreAnErrorThatNamesBoth(t *testing.T) {
	h, other := testhome.New(t), strings.Replace(name("CC203"), "84", "85", 1)
	h.Put("inbox/"+name("CC203"), report("CC203", group("P", "EUR", valued("1", "7", "2", "5"))))
	h.Put("inbox/"+other, report("CC203", group("P", "EUR", valued("2", "7", "1", "6"))))
	said := h.RunFailing(testhome.Day)
	assert.Contains(t, said, name("CC203"))
	assert.Contains(t, said, other)
	assert.Equal(t, []string{"ABCFR_P EUR 5"}, h.Cash(testhome.Day))
}

func TestPaymentsWaitForTheTrades(t *testing.T) {
	h := testhome.New(t)
	h.Put("inbox/"+name("CI280"), report("CI280", group("P", "EUR", paying("1", "COUPON 4 2026-03-16"))))
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	assert.Empty(t, testhome.Messages(outcome, diag.Error))
	assert.Empty(t, h.Cash(testhome.Day))
	h.Put("inbox/"+name("CC203"), report("CC203", group("P", "EUR", valued("1", "7", "2", "5"))))
	h.Run(testhome.Day)
	assert.Equal(t, []string{"ABCFR_P EUR 9"}, h.Cash(testhome.Day))
}

func TestAnElementThatNoTradeHasIsAWarning(t *testing.T) {
	good := report("CC203", group("P", "EUR", valued("1", "7", "2", "5")))
	for _, element := range []string{"pai", "prevNpv"} {
		want := "no trade of CC203 has the element " + element
		assert.NotContains(t, translate(t, map[string]string{"CC203": good}).Warnings, want)
		assert.Contains(t, translate(t, map[string]string{"CC203": strings.ReplaceAll(good, element, "other")}).Warnings, want)
	}
}

func TestAnotherDaysReportIsRefused(t *testing.T) {
	for code := range namespaces {
		dated := func(date string) error {
			reports := map[string]string{"CC203": report("CC203", group("P", "EUR", valued("1", "5", "0", "5")))}
			reports[code] = `<Report xmlns="http://www.eurexchange.com/` + namespaces[code] + `"><rptHdr><rptPrntEffDat>` + date +
				"T23:59:00</rptPrntEffDat></rptHdr><reportNameGrp/></Report>"
			return translate(t, reports).Err
		}
		require.NoError(t, dated("2026-03-12"), code)
		require.ErrorContains(t, dated("2026-03-11"), name(code)+` line 1: column "rptPrntEffDat", value "2026-03-11T23:59:00": the file is of 2026-03-11, but its name has 2026-03-12`)
	}
}

func TestPaymentOfAnEndedTradeGoesToItsLastAccount(t *testing.T) {
	h := testhome.New(t)
	for code, body := range map[string]string{"CC203": valued("1", "0", "0", "0"), "CB202": held("1", "FUND")} {
		h.Put("inbox/"+strings.Replace(name(code), "0312", "0311", 1), report(code, group("A1", "EUR", body)))
	}
	h.Run(testhome.Day - 1)
	h.Put("inbox/"+name("CC203"), report("CC203", group("A1", "EUR", valued("2", "5", "0", "5"))))
	h.Put("inbox/"+name("CB202"), report("CB202", group("A1", "EUR", held("2", "OTHER"))))
	ended := group("A1", "EUR", paying("1", "COUPON 300 2026-03-13"))
	h.Put("inbox/"+name("CI280"), report("CI280", ended))
	assert.Contains(t, testhome.Messages(h.Run(testhome.Day), diag.Info), "its last account, FUND")
	assert.ElementsMatch(t, []string{"FUND EUR 300", "OTHER EUR 5"}, h.Cash(testhome.Day))
	assert.Empty(t, h.List("controls", testhome.Day, "control"))

	h.Put("inbox/"+name("CI280"), report("CI280", ended,
		group("A2", "EUR", paying("8", "FEE 8 2026-03-13")), group("P", "EUR", paying("9", "FEE 9 2026-03-13"))))
	h.Run(testhome.Day)
	assert.ElementsMatch(t, []string{"FUND EUR 300", "OTHER EUR 5", "SUSPENSE EUR 8", "SUSPENSE EUR 9"}, h.Cash(testhome.Day))
	assert.Equal(t, []string{"suspense", "suspense"}, h.List("controls", testhome.Day, "control"))
}

func TestPaymentWithAKnownAccountIsNotInSuspense(t *testing.T) {
	one := group("A1", "EUR", paying("1", "COUPON 4 2026-03-13"))
	for want, reports := range map[string]map[string]string{
		"FUND":              {"CI280": report("CI280", one), "CB202": report("CB202", group("A1", "EUR", held("1", "FUND")))},
		"ABCFR_A1":          {"CI280": report("CI280", one)},
		"ABCFR_A1 ABCFR_A2": {"CI280": report("CI280", one, strings.Replace(one, "A1", "A2", 1)), "CB202": report("CB202", group("A1", "EUR", held("2", "FUND")))},
	} {
		reports["CC203"] = report("CC203", group("P", "EUR", valued("2", "0", "0", "0")))
		result := translate(t, reports)
		require.NoError(t, result.Err)
		var accounts []string
		for _, entry := range result.Entries[1:] {
			accounts = append(accounts, entry.Key().Account)
		}
		assert.Equal(t, want, strings.Join(accounts, " "))
	}
}

func TestALargeDayIsTranslatedInPartsWithTheSameJoinsAndLines(t *testing.T) {
	const trades = 5000
	var values, accounts, payments []string
	for n := range trades {
		id := strconv.Itoa(n + 1)
		values, accounts = append(values, valued(id, id, "0", id)), append(accounts, held(" "+id, "AC"+id))
		payments = append(payments, strings.Replace(paying(id, "COUPON "+id+" 2026-03-13"), `id="1`, `id="&#49;`, 1))
	}
	slices.Reverse(accounts)
	reports := map[string]string{
		"CC203": report("CC203", group("A1", "EUR", strings.Join(values, "\n")), group("A2", "CHF", valued("LAST", "1", "0", "1")+"<total/>")),
		"CB202": report("CB202", group("A1", "EUR", strings.Join(accounts, "\n"))),
		"CI280": report("CI280", group("A1", "EUR", strings.Join(payments, "\n"))),
	}
	result := translate(t, reports)
	require.NoError(t, result.Err)
	require.Len(t, result.Entries, trades+1)
	var numbers []int
	for i, line := range result.Lines() {
		id, _, _ := strings.Cut(line, " ")
		if n, err := strconv.Atoi(id); err == nil {
			numbers = append(numbers, n)
			require.Regexp(t, "/AC"+id+"/C .* COUPON="+id+"EUR", line)
			require.Equal(t, n+1, result.Entries[i].Origin()[0].Line)
		}
	}
	assert.False(t, slices.IsSorted(numbers), "the day is too small to be split")

	reports["CC203"] = strings.Replace(reports["CC203"], "<npv>4321<", "<npv>x<", 1)
	assert.ErrorContains(t, translate(t, reports).Err, "line 4322")
}
