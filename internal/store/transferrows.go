package store

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
)

// Up to format 8, each transfer and each event was a row.

// moveTransfersToPages keeps every id and every time.
func (tx BookTx) moveTransfersToPages(ctx context.Context) error {
	fields := func(e *Event) []any {
		t, a := &e.Transfer, &e.Transfer.Account
		return []any{&e.ID, &e.Status, &e.Previous, (*instant)(&e.At), &t.ID, (*day)(&t.Date), &a.CCP, &a.Service, &a.Member, &a.ID, &a.Segregation, &t.Currency,
			(*day)(&t.SettleDate), (*feeLines)(&t.Fees), &t.Trades, binaryColumn{&t.Skipped}, &t.VersionID, &t.Version, &t.BaseID, &t.Adjustment}
	}
	for after := int64(0); ; {
		events, err := Collect(stream(ctx, tx.reader, fields, `SELECT e.id, e.status, e.previous, e.at, t.id, t.date, t.ccp, t.service, t.member, t.account, t.segregation,
			t.currency, t.settle_date, t.fees, t.trades, t.skipped, t.version_id, v.version, t.base_id, t.adjustment
			FROM transfer_events e JOIN transfers t ON t.id = e.transfer_id JOIN versions v ON v.id = t.version_id WHERE e.id > $1 ORDER BY e.id LIMIT $2`, after, eventsPerPage))
		if err != nil || len(events) == 0 {
			return err
		}
		var pages []transferPage
		for i, e := range events {
			if i == 0 || e.ID != after+1 || e.Transfer.Date != events[i-1].Transfer.Date || !e.At.Equal(events[i-1].At) {
				pages = append(pages, transferPage{firstEvent: e.ID, date: e.Transfer.Date, at: e.At})
			}
			page := &pages[len(pages)-1]
			page.events, after = append(page.events, pageEvent{e.Transfer.ID, e.Status, e.Previous, e.Transfer}), e.ID
		}
		for _, page := range pages {
			if err := tx.addTransferPage(ctx, page); err != nil {
				return err
			}
		}
	}
}

// feeLines is a transfer's fees as such a row has them: a line for each, with its settle date, amount, cash and quoted type.
type feeLines []transfers.Fee

func (f *feeLines) Scan(value any) error {
	text, _ := value.(string)
	for line := range strings.Lines(text) {
		date, rest, _ := strings.Cut(line, " ")
		amount, rest, _ := strings.Cut(rest, " ")
		cash, kind, _ := strings.Cut(rest, " ")
		var fee transfers.Fee
		var errs [4]error
		fee.SettleDate, errs[0] = cdml.ParseDate(date)
		fee.Amount, errs[1] = decimal.NewFromString(amount)
		fee.Cash, errs[2] = decimal.NewFromString(cash)
		fee.Type, errs[3] = strconv.Unquote(strings.TrimSuffix(kind, "\n"))
		if err := cmp.Or(errs[:]...); err != nil {
			return fmt.Errorf("the stored fee %q is damaged: %w", line, err)
		}
		*f = append(*f, fee)
	}
	return nil
}
