package controls

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/breaks"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd/listed"
	"github.com/cdmlgate/cdmlgate/internal/otc/otcfile"
	"github.com/cdmlgate/cdmlgate/internal/otc/variation"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/totals"
)

// breakChecker raises a control for each account on which the firm's own books disagree with the CCP.
type breakChecker struct {
	listed    *listed.Books
	variation *variation.Checker
	tolerance config.Breaks
	isFunded  bool
	// settings stands for the release and the configuration.
	settings string
}

// breakSum is the breaks of one account, kind and currency.
type breakSum struct {
	breaks.Key // Its subject is that of the first break.
	Count      int
	Difference decimal.Decimal
	Digest     string
	At         cdml.Source
}

func (k breakChecker) check(ctx context.Context, e *evidence) ([]Control, error) {
	sums, err := k.sums(ctx, e)
	if err != nil {
		return nil, err
	}
	var raised []Control
	for _, sum := range sums {
		for _, s := range holdersOf(e, sum.CCP, sum.Account) {
			raised = append(raised, breakControl(s, sum))
		}
	}
	return raised, nil
}

// sums compares the books only if a break is possible, and only once for the same figures, because that reads every trade.
func (k breakChecker) sums(ctx context.Context, e *evidence) ([]breakSum, error) {
	today, err := e.today(ctx, cdml.TV)
	if err != nil {
		return nil, err
	}
	listedDay, err := k.listed.Revision(ctx, e.date)
	if err != nil {
		return nil, err
	}
	hasOTC := k.isFunded || slices.ContainsFunc(today.Members, func(m totals.Member) bool { return m.Adjusted > 0 })
	if listedDay == 0 && !hasOTC {
		return nil, nil
	}
	token, err := e.db.Inbox.ChangeTokenFor(ctx, otcfile.Folder, store.Period{From: e.date - LookBack, To: e.date})
	if err != nil {
		return nil, err
	}
	cached := store.Cached[[]breakSum]{Name: "breaks " + e.date.String(), Date: e.date, Fingerprint: store.Fingerprint(k.settings, token, fmt.Sprint(listedDay))}
	sums, err := cached.Get(ctx, e.db)
	if !errors.Is(err, store.ErrNotFound) {
		return sums, err
	}
	lines, err := k.lines(ctx, e.date, listedDay != 0, hasOTC)
	if err != nil {
		return nil, err
	}
	sums = sumBreaks(lines)
	e.unsaved = append(e.unsaved, func(ctx context.Context, tx *store.Tx) error { return cached.Put(ctx, tx, sums) })
	return sums, nil
}

func (k breakChecker) lines(ctx context.Context, date cdml.Date, hasListed, hasOTC bool) ([]breaks.Line, error) {
	isBreak := func(l breaks.Line) bool { return l.Status(k.tolerance) == breaks.Broken }
	var all []breaks.Line
	if hasListed {
		lines, err := k.listed.Breaks(ctx, date)
		if err != nil {
			return nil, fmt.Errorf("comparing the listed books: %w", err)
		}
		all = slices.DeleteFunc(lines, func(l breaks.Line) bool { return !isBreak(l) })
	}
	if hasOTC {
		// The variation of swaps is what roll-forward checks.
		lines, err := k.variation.Breaks(ctx, date, store.Filter{}, func(l breaks.Line) bool { return l.Kind != breaks.Variation && isBreak(l) })
		if err != nil {
			return nil, fmt.Errorf("comparing the swaps: %w", err)
		}
		all = append(all, lines...)
	}
	return all, nil
}

func sumBreaks(lines []breaks.Line) []breakSum {
	var sums []breakSum
	places := map[breaks.Key]int{}
	for _, l := range lines {
		key := l.Key
		key.Subject = ""
		if _, seen := places[key]; !seen {
			places[key], sums = len(sums), append(sums, breakSum{Key: l.Key, At: l.At})
		}
		sum := &sums[places[key]]
		sum.Count++
		sum.Difference, sum.Digest = sum.Difference.Add(*l.Difference()), store.Fingerprint(sum.Digest, l.Subject, l.Ours.String(), l.Theirs.String())
	}
	return sums
}

// holdersOf returns the members of a CCP that have an account, or else all of its members.
func holdersOf(e *evidence, ccp, account string) []store.Sender {
	var holders, members []store.Sender
	for _, b := range e.batches {
		for _, a := range b.Part.Accounts {
			if a.CCP == ccp && a.ID == account {
				holders = append(holders, store.NewSender(a.CCP, a.Member))
			}
		}
	}
	for _, d := range e.deliveries {
		if d.CCP == ccp && d.Date == e.date {
			members = append(members, d.Sender)
		}
	}
	if len(holders) == 0 {
		holders = members
	}
	slices.SortFunc(holders, store.Sender.Compare)
	return slices.Compact(holders)
}

func breakControl(s store.Sender, sum breakSum) Control {
	amount := money(sum.Difference, sum.Currency)
	if sum.Kind == breaks.Position {
		amount = sum.Difference.String() + " lots"
	}
	where := ""
	if sum.Count > 1 {
		where = fmt.Sprintf(", in %d breaks", sum.Count)
	} else if sum.Subject != "" {
		where = ", in " + sum.Subject
	}
	return Control{Sender: s, Name: Break, Account: sum.Account, Currency: sum.Currency, Difference: &sum.Difference, At: sum.At, figures: sum.Book + sum.Kind + sum.Digest,
		Text: fmt.Sprintf("Our own %s of account %s differs from the CCP's by %s%s. See `cdmlgate breaks --date %s`. Correct the side that is wrong, or waive this.",
			strings.ReplaceAll(sum.Kind, "trade_", "trade "), sum.Account, amount, where, sum.Date)}
}
