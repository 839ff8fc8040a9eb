package web

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
)

// BenchmarkLargeReport shows what a person waits for on a day of 200,000 trades. A page or a trade should be under 300 ms.
func BenchmarkLargeReport(b *testing.B) {
	c := newClient(b)
	require.NoError(b, benchdata.CME(c.Path("inbox"), 200_000))
	c.Run(benchdata.Day)
	const report, marks = "/reports/tv/2026-03-12/1", "/api/v1/marks?date=2026-03-12&kind=trade&limit=1000"
	for _, page := range []struct{ name, target, shows string }{
		{"first page", report, ">1000099<"},
		{"middle page", report + "?page=1000", ">1099999<"},
		{"last page", report + "?page=2000", ">1199999<"},
		{"searched page", report + "?q=1199999", ">1199999<"},
		{"sorted page", report + "?sort=-cash", `aria-sort="descending"`},
		{"sorted against its order", report + "?sort=-trade_id", ">1199999<"},
		{"trade by number", report + "/entry?n=200000", "1199999"},
		{"trade by key", report + "/entry?ccp=CME&member=4Q0&account=AC199&trade=1199999", "1199999"},
		{"XML page", report + "/xml?page=4000", "1199999"},
		{"transfer", "/transfers/1", "IRSTR_4Q0"},
		{"trade marks", marks, `"1000000"`},
		{"day board", "/", "2026-03-12"},
	} {
		c.Run(benchdata.Day) // as the daemon does; until a run can trust the register's times, the board hashes it
		b.Run(page.name, func(b *testing.B) {
			for b.Loop() {
				require.Contains(b, c.text(page.target), page.shows)
			}
		})
	}
}
