package span_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/etd/span"
	"github.com/cdmlgate/cdmlgate/producers"
)

const everything = "5 OAT F 202603, -2 OAT F 202609, -3 OAT C 202605 102.5, -4 RYE F 202606, -1 HAY F 202606"

func TestPackingIsToldByContent(t *testing.T) {
	for _, text := range []string{grains().xml(), grains().pa2()} {
		var gzipped, zipped bytes.Buffer
		gz, archive := gzip.NewWriter(&gzipped), zip.NewWriter(&zipped)
		entry, err := archive.Create("risk")
		require.NoError(t, err)
		_, err = io.WriteString(io.MultiWriter(gz, entry), text)
		require.NoError(t, errors.Join(err, gz.Close(), archive.Close()))
		for _, saved := range []string{gzipped.String(), zipped.String(), "\uFEFF" + text} {
			assert.Equal(t, outcome(load(t, text), everything, span.Hedger), outcome(load(t, saved), everything, span.Hedger))
		}
		_, err = span.Load(memory("risk", gzipped.String()[:gzipped.Len()-20]))
		assert.ErrorAs(t, err, new(*producers.Fault))
	}
}

func TestBusinessDateReadsOnlyTheHeader(t *testing.T) {
	for _, text := range []string{grains().xml(), grains().pa2()} {
		date, err := span.BusinessDate(memory("risk", text[:200]+"<damaged"))
		require.NoError(t, err)
		assert.Equal(t, "2026-03-19", date.String())
		_, err = span.BusinessDate(memory("risk", edit(t, text, "20260319", "20261319")))
		assert.ErrorContains(t, err, "20261319")
	}
}

func TestDamageIsRefusedWithItsLine(t *testing.T) {
	xml, pa2 := grains().xml(), grains().pa2()
	for _, c := range []struct{ text, old, replacement, says string }{
		{xml, "<a>-220.000000", "<a>-2,20", `"-2,20"`},
		{xml, "<a>-220.000000", "<a>NaN", "not a number"},
		{xml, "<a>-220.000000", "<a>1E30", "not a number"},
		{xml, "<a>-220.000000</a>", "<a>-220</b>", "</b> does not close"},
		{xml, "<ra>\n<r>1</r>\n<a>0.000000</a>", "<ra><r>1</r>", "has 15 values"},
		{xml, "<opt>\n<o>C</o>", "<opt>", "<opt> lacks <o>"},
		{xml, "<rs>A", "<rs>C", "not one of A, B"},
		{xml, "<i>1", "<i>0", "above zero"},
		{xml, "</spanFile>", "<pointInTime/></spanFile>", "a second <pointInTime>"},
		{xml, "<spanFile>", "<html>", "not a SPAN file"},
		{pa2, "00220-", "002x0-", `"002x0"`},
		{pa2, "00220-", "00220*", "not a sign"},
		{pa2, "82XEXOAT", "82XEXRYE", "does not begin the risk array"},
		{pa2, "82XEXOAT", "81XEXOAT", "a type 82 record is due"},
		{pa2, "3 OAT", "3 FIG", "no type 2 record"},
		{pa2, "C OAT   100302", "C OAT   100303", "not a number"},
		{pa2, "020201B", "020201A", "lacks a leg"},
		{pa2, "0030000B", "0030000A", "lacks a leg"},
		{pa2, "4 OAT", "4OAT ", "not a type of record"},
		{pa2, "U2", "UP", "only the expanded unpacked format"},
		{pa2, "0 XCH", "Exchange,", "not a SPAN file"},
	} {
		_, err := span.Load(memory("risk", edit(t, c.text, c.old, c.replacement)))
		var fault *producers.Fault
		require.ErrorAs(t, err, &fault, c.says)
		assert.Contains(t, fault.Error(), c.says)
		before, _, _ := strings.Cut(c.text, c.old)
		assert.Equal(t, 1+strings.Count(before, "\n"), fault.At.Line, c.says)
	}
}

func TestAFileCutAnywhereGivesNoOtherMargin(t *testing.T) {
	for _, text := range []string{grains().xml(), grains().pa2()} {
		want := outcome(load(t, text), everything, span.Hedger)
		for size := 0; size < len(text); size += 1 + (len(text)-size)/200 {
			params, err := span.Load(memory("risk", text[:size]))
			if err != nil {
				require.ErrorAs(t, err, new(*producers.Fault), size)
			} else if got := outcome(params, everything, span.Hedger); !strings.Contains(got, "is not in risk") {
				require.Equal(t, want, got, size)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	xml, pa2 := grains().xml(), grains().pa2()
	for _, c := range []struct {
		text, key string
		limits    producers.Limits
	}{
		{xml, "limits.xml_depth", producers.Limits{XMLDepth: 5}},
		{xml, "limits.row_size", producers.Limits{RowBytes: 10}},
		{xml, "limits.file_size", producers.Limits{FileBytes: 2000}},
		{pa2, "limits.row_size", producers.Limits{RowBytes: 100}},
		{pa2, "limits.file_size", producers.Limits{FileBytes: 2000}},
	} {
		file := memory("risk", c.text)
		file.Limits = c.limits
		_, err := span.Load(file)
		assert.ErrorContains(t, err, c.key)
	}
}

func TestReadPortfolios(t *testing.T) {
	const header = "Exchange,Currency,Product Code,Contract Type,Strike Price,Expiry Date,Quantity\n"
	portfolios, err := span.ReadPortfolios(memory("p.csv", header+"XEX,USD,06,f,,202606,15\nXEX,USD,06,P,60.5,202605,-20\n"))
	require.NoError(t, err)
	assert.Equal(t, "[{ [{{XEX 06 F 202606 0} 15 p.csv line 2} {{XEX 06 P 202605 60.5} -20 p.csv line 3}]}]", fmt.Sprint(portfolios))
	for row, says := range map[string]string{
		"XEX,USD,06,Q,,202606,1\n":   "not F, C or P",
		"XEX,USD,06,F,60,202606,1\n": "a future has no strike",
		"XEX,USD,06,C,,202606,1\n":   "Strike Price",
		"XEX,USD,06,F,,202606,\n":    "Quantity",
	} {
		_, err := span.ReadPortfolios(memory("p.csv", header+row))
		require.ErrorContains(t, err, "p.csv line 2")
		assert.ErrorContains(t, err, says)
	}
}

// fuzz holds a reader to giving faults, and whatever it loads to a margin that is not negative.
func fuzz(f *testing.F, seed string) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		var results []span.Result
		params, err := span.Load(memory("risk", text))
		if err == nil {
			results, err = params.Margin(positions(everything), span.Speculator)
		}
		if err != nil {
			require.ErrorAs(t, err, new(*producers.Fault))
		}
		for _, r := range results {
			require.False(t, r.Margin.IsNegative(), r)
		}
	})
}

func FuzzXML(f *testing.F) { fuzz(f, grains().xml()) }
func FuzzPA2(f *testing.F) { fuzz(f, grains().pa2()) }

func TestAFileOfAnotherMethodIsRefusedByName(t *testing.T) {
	for name, want := range map[string]string{"00THEORINSTPUBLI20150603OISERIESEODX0001_0001.TXT.ZIP": "Eurex Prisma", "LIF0315F.SP5": "London SPAN"} {
		_, err := span.Load(producers.MemoryFile(name, []byte(grains().pa2())))
		assert.ErrorContains(t, err, want)
	}
}
