package store

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Delivery is one kind of end-of-day file that a sender has on a date. An empty file is one too.
type Delivery struct {
	Date cdml.Date
	Sender
	Directory string // of the file, in capitals
	Token     string
	Trades    bool // the file is part of the sender's trade report
}

// DirectoryOf returns the directory of an inbox path, as a [Delivery] has it.
func DirectoryOf(inboxPath string) string { return strings.ToUpper(path.Dir(inboxPath)) }

// Deliveries returns those of a period, by date.
func (r ReportReader) Deliveries(ctx context.Context, period Period, sender Sender) ([]Delivery, error) {
	var c conditions
	c.equal("ccp", sender.CCP)
	c.equal("member", sender.Member)
	c.within("date", period)
	fields := func(d *Delivery) []any {
		return []any{(*day)(&d.Date), &d.CCP, &d.Member, &d.Directory, &d.Token, &d.Trades}
	}
	return Collect(stream(ctx, r.reader, fields, "SELECT date, ccp, member, directory, token, trades FROM deliveries"+c.where()+
		" ORDER BY date, ccp, member, directory, token", c.args...))
}

// ReportDatesBefore returns the last n dates before a date on which a sender has a trade report, the latest first.
func (r ReportReader) ReportDatesBefore(ctx context.Context, s Sender, date cdml.Date, n int) ([]cdml.Date, error) {
	return Collect(stream(ctx, r.reader, onlyDate, `SELECT DISTINCT date FROM deliveries WHERE ccp = $1 AND member = $2 AND date < $3 AND trades
		ORDER BY date DESC LIMIT $4`, s.CCP, s.Member, day(date), n))
}

// ReportDateAfter returns the first date after a date on which a sender has a trade report, or zero.
func (r ReportReader) ReportDateAfter(ctx context.Context, s Sender, date cdml.Date) (cdml.Date, error) {
	return OrZero(first(stream(ctx, r.reader, onlyDate, `SELECT date FROM deliveries WHERE ccp = $1 AND member = $2 AND date > $3 AND trades
		ORDER BY date LIMIT 1`, s.CCP, s.Member, day(date))))
}

// NextDeliveryDates returns, for each kind of file in a sender's trade reports, the first date after a date that has one.
func (r ReportReader) NextDeliveryDates(ctx context.Context, s Sender, date cdml.Date) ([]cdml.Date, error) {
	return Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT MIN(date) FROM deliveries WHERE ccp = $1 AND member = $2 AND date > $3 AND trades GROUP BY token",
		s.CCP, s.Member, day(date)))
}

// indexDeliveries works out the deliveries of a date from its end-of-day batches.
func (tx ReportTx) indexDeliveries(ctx context.Context, date cdml.Date, batches []Batch) error {
	if err := tx.all.exec(ctx, "DELETE FROM deliveries WHERE date = $1", day(date)); err != nil {
		return err
	}
	files, err := tx.all.Inbox.FilesOn(ctx, date)
	if err != nil {
		return err
	}
	byPath := map[string]File{}
	for _, f := range files {
		byPath[f.Path] = f
	}
	var all []Delivery
	for _, b := range batches {
		for _, name := range b.Part.Files {
			all = append(all, deliveriesOf(b, byPath[name])...)
		}
	}
	// Those that name their member come first, because they tell whose the others in their directory are.
	slices.SortStableFunc(all, func(a, b Delivery) int { return cmp.Compare(b.Member, a.Member) })
	for _, d := range all {
		members := []string{d.Member}
		if d.Member == "" {
			members, err = tx.MembersIn(ctx, d.Directory, date)
			if err != nil {
				return err
			}
		}
		for _, member := range members {
			err := tx.all.exec(ctx, "INSERT INTO deliveries (date, ccp, member, directory, token, trades) VALUES ($1, $2, $3, $4, $5, $6)",
				day(date), d.CCP, member, d.Directory, d.Token, d.Trades)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func deliveriesOf(b Batch, f File) []Delivery {
	senders, token := b.Part.Senders(), f.Token
	if b.Folder == "" {
		token = "CDML " + strings.ToUpper(string(b.Part.Kind))
	} else if len(senders) == 0 {
		senders = []Sender{NewSender(b.Folder, f.Member)}
	}
	var deliveries []Delivery
	for _, s := range senders {
		// A collateral sheet has entries of a CCP, but that CCP did not send it.
		if b.Folder == "" || b.Folder == s.CCP {
			deliveries = append(deliveries, Delivery{Sender: s, Directory: DirectoryOf(f.Path), Token: token, Trades: b.Part.Kind == cdml.TV})
		}
	}
	return deliveries
}

// MembersIn returns the members that last had files in a directory, or only "" if none has.
func (r ReportReader) MembersIn(ctx context.Context, directory string, date cdml.Date) ([]string, error) {
	members, err := Collect(stream(ctx, r.reader, only[string], `SELECT DISTINCT member FROM deliveries WHERE directory = $1 AND member <> '' AND date = COALESCE(
		(SELECT MAX(date) FROM deliveries WHERE directory = $1 AND member <> '' AND date <= $2),
		(SELECT MIN(date) FROM deliveries WHERE directory = $1 AND member <> '')) ORDER BY member`, directory, day(date)))
	if len(members) == 0 {
		return []string{""}, err
	}
	return members, err
}

// backfillDeliveries indexes the dates that were stored before there was an index.
func (tx ReportTx) backfillDeliveries(ctx context.Context) error {
	dates, err := Collect(stream(ctx, tx.reader, onlyDate,
		"SELECT DISTINCT date FROM batches WHERE NOT intraday AND NOT EXISTS (SELECT 1 FROM deliveries) ORDER BY date"))
	if err != nil {
		return err
	}
	for _, date := range dates {
		batches, err := tx.all.Parts.Batches(ctx, Cycle{Date: date})
		if err != nil {
			return err
		}
		if err := tx.indexDeliveries(ctx, date, batches); err != nil {
			return fmt.Errorf("indexing the files of %s: %w", date, err)
		}
	}
	return nil
}
