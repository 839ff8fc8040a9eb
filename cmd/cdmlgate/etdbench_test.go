package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/test/benchdata"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// putListedDay writes a day's trades of 1,000 accounts. Most of them offset each other.
func putListedDay(h *testhome.Home, date cdml.Date, trades int) {
	var rows strings.Builder
	rows.WriteString("Trade ID,Trade Date,Client Account,Counterparty Account,Product,Quantity,Price\n")
	for i := range trades {
		fmt.Fprintf(&rows, "T%d-%d,%s,C%d,X,%s,%d,%d.5\n", date, i, date, i%1000, []string{"FUT", "BUND", "CALL"}[i%3], (i%7+1)*(i/1000%2*2-1), 95+i%11)
	}
	suffix := date.Time().Format("_20060102.csv")
	h.Put("inbox/ETD/trades"+suffix, rows.String())
	h.Put("inbox/ETD/prices"+suffix, "Product,Price\nFUT,100\nBUND,100\nCALL,100\n")
}

// BenchmarkListedDay books trades with two fees each, on a first day and on the day after one of the same size.
func BenchmarkListedDay(b *testing.B) {
	for _, trades := range []int{100_000, 1_000_000} {
		for day, name := range []string{"first", "second"} {
			b.Run(fmt.Sprint(name, "/", trades), func(b *testing.B) {
				h, date := testhome.New(b), benchdata.Day+cdml.Date(day)
				h.Put("cdmlgate.yaml", "etd: {fees: [{type: EXCHANGE_FEE, role: counterparty, rate: 0.2}, {type: COMMISSION, rate: 1.5}]}")
				h.Put("inbox/ETD/products.csv", "Product,Exchange,CCP,Type,Strike,Expiry,Currency,Multiplier,Strategy Rate\n"+
					"FUT,X,C,F,,2099-01-01,USD,10,1\nBUND,X,C,F,,2099-01-01,EUR,1000,1\nCALL,X,C,C,100,2099-01-01,USD,10,1\n")
				if day > 0 {
					putListedDay(h, benchdata.Day, trades)
					timeCommand(b, h.Dir, "etd", "eod", "--date", benchdata.Day.String())
				}
				putListedDay(h, date, trades)
				timeOnCopies(b, h, "etd", "eod", "--date", date.String())
			})
		}
	}
}
