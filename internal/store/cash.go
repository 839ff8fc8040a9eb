package store

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Some files are cumulative: they list a row of cash on every day until it settles. Such a
// batch has two parts. The first is what its translator gave, with a [CashList]. The second,
// which the version has, holds only the cash that no other date has booked.

// CashList is all the cash that the cumulative files of a batch list. Its JSON form is part of the store's format.
type CashList struct {
	Files []CashFile `json:"files"`
	Items []CashItem `json:"items"`
}

// CashFile is a cumulative file.
type CashFile struct {
	Path   string `json:"path"`
	Token  string `json:"token"`
	Member string `json:"member"`
}

// CashItem is the total of the rows with one key.
type CashItem struct {
	Key        string          `json:"key"`
	Date       cdml.Date       `json:"date"` // of the transaction
	Account    cdml.Account    `json:"account"`
	Trade      string          `json:"trade"`
	Type       string          `json:"type"`
	Currency   string          `json:"currency"`
	SettleDate cdml.Date       `json:"settle_date"`
	Amount     decimal.Decimal `json:"amount"`
	Sources    []cdml.Source   `json:"sources"`
}

// NetCash is what one date books of a sender's items, by key. An item that it lists and that is booked elsewhere has zero.
type NetCash struct {
	Sender
	Amounts map[string]decimal.Decimal `json:"amounts"`
}

// CashSpan is what is known of a [NetCash] without reading it.
type CashSpan struct {
	Sender
	// First and Last span the transaction dates of the listed items, and the report date.
	First  cdml.Date `json:"first"`
	Last   cdml.Date `json:"last"`
	Digest string    `json:"digest"` // of the amounts, and of the kinds of file
	Items  int       `json:"items"`  // how many amounts there are
}

// BookedCash says that the books of a date hold a sender's net cash from a part.
type BookedCash struct {
	Date   cdml.Date
	PartID int64
	CashSpan
}

const partCash = "SELECT body FROM part_cash WHERE part_id = $1"

// List returns the list of a part whose summary is Cumulative.
func (r CashReader) List(ctx context.Context, partID int64) (CashList, error) {
	return first(stream(ctx, r.reader, onlyCompressed[CashList], partCash, partID))
}

// SetList stores the list of a new part.
func (tx CashTx) SetList(ctx context.Context, partID int64, list CashList) error {
	return tx.all.exec(ctx, "INSERT INTO part_cash (part_id, body) VALUES ($1, $2)", partID, compressedJSON[CashList]{&list})
}

// Net returns the amounts of a part whose summary has Cash.
func (r CashReader) Net(ctx context.Context, partID int64) ([]NetCash, error) {
	return first(stream(ctx, r.reader, onlyCompressed[[]NetCash], partCash, partID))
}

// SetNet stores the amounts of a new part.
func (tx CashTx) SetNet(ctx context.Context, partID int64, cash []NetCash) error {
	return tx.all.exec(ctx, "INSERT INTO part_cash (part_id, body) VALUES ($1, $2)", partID, compressedJSON[[]NetCash]{&cash})
}

func (r CashReader) booked(ctx context.Context, where string, args ...any) ([]BookedCash, error) {
	fields := func(b *BookedCash) []any {
		return []any{(*day)(&b.Date), &b.PartID, &b.CCP, &b.Member, (*day)(&b.First), (*day)(&b.Last), &b.Digest, &b.Items}
	}
	return Collect(stream(ctx, r.reader, fields, "SELECT date, part_id, ccp, member, first_date, last_date, digest, items FROM booked_cash WHERE "+where+" ORDER BY date, id", args...))
}

// BookedOn returns what the books of a date hold.
func (r CashReader) BookedOn(ctx context.Context, date cdml.Date) ([]BookedCash, error) {
	return r.booked(ctx, "date = $1", day(date))
}

// BookedWithin returns, for all dates, a sender's booked cash whose span overlaps a period.
func (r CashReader) BookedWithin(ctx context.Context, s Sender, period Period) ([]BookedCash, error) {
	return r.booked(ctx, "ccp = $1 AND member = $2 AND last_date >= $3 AND first_date <= $4", s.CCP, s.Member, day(period.From), day(period.To))
}

// SetBooked replaces what the books of a date hold for a sender. It needs the [BookingLock].
func (tx CashTx) SetBooked(ctx context.Context, date cdml.Date, s Sender, cash []BookedCash) error {
	if err := tx.all.exec(ctx, "DELETE FROM booked_cash WHERE date = $1 AND ccp = $2 AND member = $3", day(date), s.CCP, s.Member); err != nil {
		return err
	}
	for _, b := range cash {
		err := tx.all.exec(ctx, "INSERT INTO booked_cash (date, ccp, member, part_id, first_date, last_date, digest, items) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
			day(date), s.CCP, s.Member, b.PartID, day(b.First), day(b.Last), b.Digest, b.Items)
		if err != nil {
			return err
		}
	}
	return nil
}

// Basis returns a text that changes whenever another date's booked cash does, or another date is closed or reopened.
func (r CashReader) Basis(ctx context.Context, date cdml.Date) (string, error) {
	numbers, err := first(stream(ctx, r.reader, func(n *[3]int64) []any { return []any{&n[0], &n[1], &n[2]} },
		`SELECT COUNT(*), COALESCE(MAX(id), 0), (SELECT COALESCE(MAX(id), 0) FROM closings WHERE date <> $1) FROM booked_cash WHERE date <> $1`, day(date)))
	return fmt.Sprint(numbers), err
}

// FirstFileDate returns the first date on which a folder has an accepted file like f, or zero.
func (r CashReader) FirstFileDate(ctx context.Context, folder string, f CashFile) (cdml.Date, error) {
	return OrZero(first(stream(ctx, r.reader, onlyDate, "SELECT date FROM files WHERE folder = $1 AND token = $2 AND member = $3 AND status = $4 ORDER BY date LIMIT 1",
		folder, f.Token, f.Member, string(Accepted))))
}

// FileDates returns the dates of a period on which a folder has ever had an accepted file like f.
func (r CashReader) FileDates(ctx context.Context, folder string, f CashFile, period Period) ([]cdml.Date, error) {
	var c conditions
	c.add("folder = ? AND token = ? AND member = ? AND was_accepted", folder, f.Token, f.Member)
	c.within("date", period)
	return Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT date FROM files"+c.where()+" ORDER BY date", c.args...))
}
