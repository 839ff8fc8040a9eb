package store

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
)

// CallKind is what a call is for.
type CallKind string

// The kinds of call.
const (
	VM CallKind = "VM" // variation margin and other cash
	IM CallKind = "IM" // initial margin
)

// CallKey identifies a call. It has nothing that the configuration can change,
// since a call with a new key would be paid again.
type CallKey struct {
	Date cdml.Date
	// Sender is zero for a client of the listed books, whose statement covers all CCPs.
	Sender
	Side        exposures.Side
	Kind        CallKind
	Service     string // only for IM
	Account     string // "" facing the CCP
	Segregation string
	Currency    string
	DueDate     cdml.Date // the settle date of a transfer's fees; zero for other calls
	Adjustment  bool
}

// IsListed reports whether the call is for the deficit on a statement of the listed books.
func (k CallKey) IsListed() bool { return k.CCP == "" }

// IsForBalance reports whether the call tops up a balance, so that a later date's call includes it.
func (k CallKey) IsForBalance() bool { return k.DueDate == 0 }

// Undated returns the key that the call has in common with those of other dates.
func (k CallKey) Undated() CallKey {
	k.Date = 0
	return k
}

// SettlementStatus is where a settlement stands.
type SettlementStatus string

// The statuses of a settlement.
const (
	Released       SettlementStatus = "RELEASED" // it is in a payment file
	Expected       SettlementStatus = "EXPECTED" // the other side moves the money
	AcceptedByBank SettlementStatus = "ACCEPTED"
	Rejected       SettlementStatus = "REJECTED"
	Settled        SettlementStatus = "SETTLED"
)

// Settlement is one movement of cash for a call. Only what the bank says of it ever changes.
type Settlement struct {
	ID        int64
	Reference string
	CallKey
	Party, Contract string
	// Requirement and HeldFrom are those of the call when it was settled.
	Requirement decimal.Decimal
	HeldFrom    string
	OurAccount  string
	Amount      decimal.Decimal // positive if we receive it
	SettleDate  cdml.Date
	File        string // the path of its payment file; "" if it is in none
	Status      SettlementStatus
	Reason      string    // of a rejection, or the code with which the bank has said that it is paid
	ValueDate   cdml.Date // of the entry that last settled it
	MadeAt      time.Time // the time of storing, unless it is set
}

// FirstStatus returns the status that a settlement has until the bank answers.
func (s Settlement) FirstStatus() SettlementStatus {
	if s.File == "" {
		return Expected
	}
	return Released
}

// IsOpen reports whether the money is still to move.
func (s Settlement) IsOpen() bool { return s.Status != Settled && s.Status != Rejected }

const settlementColumns = `id, reference, date, ccp, member, side, kind, service, account, segregation, currency, due_date, adjustment,
	party, contract, requirement, held_from, our_account, amount, settle_date, file, status, reason, value_date, made_at`

func (r PaymentReader) settlements(ctx context.Context, c conditions) iter.Seq2[Settlement, error] {
	fields := func(s *Settlement) []any {
		return []any{&s.ID, &s.Reference, (*day)(&s.Date), &s.CCP, &s.Member, &s.Side, &s.Kind, &s.Service, &s.Account, &s.Segregation,
			&s.Currency, (*day)(&s.DueDate), &s.Adjustment, &s.Party, &s.Contract, &s.Requirement, &s.HeldFrom, &s.OurAccount, &s.Amount,
			(*day)(&s.SettleDate), &s.File, &s.Status, &s.Reason, (*day)(&s.ValueDate), (*instant)(&s.MadeAt)}
	}
	return stream(ctx, r.reader, fields, "SELECT "+settlementColumns+" FROM settlements"+c.where()+" ORDER BY id", c.args...)
}

// SettlementFilter selects settlements. Its account is the party.
type SettlementFilter struct {
	Filter
	Settling    Period // of settle dates
	Status      SettlementStatus
	OnlyOpen    bool
	ForBalances bool // only those whose call [CallKey.IsForBalance]
	File        string
}

// Settlements streams settlements in the order in which they were made.
func (r PaymentReader) Settlements(ctx context.Context, filter SettlementFilter) iter.Seq2[Settlement, error] {
	var c conditions
	c.within("date", filter.Period)
	c.within("settle_date", filter.Settling)
	c.equal("ccp", filter.CCP)
	c.equal("party", filter.Account)
	c.equal("status", string(filter.Status))
	c.equal("file", filter.File)
	if filter.OnlyOpen {
		c.add(isOpen)
	}
	if filter.ForBalances {
		c.add("due_date = ''")
	}
	return r.settlements(ctx, c)
}

// OpenCash streams the open settlements in order, with only their id, their reference, their date, their party, their cash and their status.
func (r PaymentReader) OpenCash(ctx context.Context) iter.Seq2[Settlement, error] {
	fields := func(s *Settlement) []any {
		return []any{&s.ID, &s.Reference, (*day)(&s.Date), &s.Party, (*word)(&s.OurAccount), (*word)(&s.Currency), &s.Amount, (*day)(&s.SettleDate), (*word)(&s.Status)}
	}
	return stream(ctx, r.reader, fields, "SELECT id, reference, date, party, our_account, currency, amount, settle_date, status FROM settlements WHERE "+isOpen+" ORDER BY id")
}

// isOpen is written as in the index of the open settlements, so that the index is used.
const isOpen = "status NOT IN ('SETTLED', 'REJECTED')"

// SettlementsWith returns the settlements that have some references, by reference.
func (r PaymentReader) SettlementsWith(ctx context.Context, references []string) (map[string]*Settlement, error) {
	found := map[string]*Settlement{}
	for some := range slices.Chunk(references, namesPerQuery) {
		var c conditions
		c.in("reference", some)
		for s, err := range r.settlements(ctx, c) {
			if err != nil {
				return nil, err
			}
			found[s.Reference] = &s
		}
	}
	return found, nil
}

// SendersWithSettlements returns who has a settlement on a date.
func (r PaymentReader) SendersWithSettlements(ctx context.Context, date cdml.Date) ([]Sender, error) {
	fields := func(s *Sender) []any { return []any{&s.CCP, &s.Member} }
	return Collect(stream(ctx, r.reader, fields, "SELECT DISTINCT ccp, member FROM settlements WHERE date = $1 ORDER BY ccp, member", day(date)))
}

// AddSettlements stores new settlements. It needs the [BookingLock].
func (tx PaymentTx) AddSettlements(ctx context.Context, settlements []Settlement) error {
	id, err := tx.all.lastID(ctx, "settlements")
	if err != nil {
		return err
	}
	// References are in no order, so each row changes another page of their index.
	shrink, err := tx.reader.dialect.growCache(ctx, tx.all.raw)
	if err != nil {
		return err
	}
	defer shrink()
	return insertRows(ctx, tx.all, "settlements", settlementColumns, settlements, func(s Settlement) []any {
		id++
		return []any{id, s.Reference, s.Date.String(), s.CCP, s.Member, string(s.Side), string(s.Kind), s.Service, s.Account, s.Segregation,
			s.Currency, s.DueDate.String(), s.Adjustment, s.Party, s.Contract, s.Requirement.String(), s.HeldFrom, s.OurAccount, s.Amount.String(),
			s.SettleDate.String(), s.File, string(s.Status), s.Reason, "", instant(cmp.Or(s.MadeAt, tx.all.now))}
	})
}

// SaveStatuses stores the status, the reason and the value date of some settlements. It needs the [BookingLock].
func (tx PaymentTx) SaveStatuses(ctx context.Context, settlements []*Settlement) error {
	type change struct {
		status    SettlementStatus
		reason    string
		valueDate cdml.Date
	}
	ids := map[change][]int64{}
	for _, s := range settlements {
		to := change{s.Status, s.Reason, s.ValueDate}
		ids[to] = append(ids[to], s.ID)
	}
	for to, all := range ids {
		// In the order of the ids, each page of the table is read once.
		slices.Sort(all)
		for some := range slices.Chunk(all, namesPerList) {
			err := tx.all.exec(ctx, "UPDATE settlements SET status = $1, reason = $2, value_date = $3 WHERE id IN (SELECT CAST(value AS BIGINT) FROM ("+
				tx.all.dialect.listed("$4")+") AS ids)", string(to.status), storable(to.reason), day(to.valueDate), jsonList(some))
			if err != nil {
				return err
			}
		}
	}
	return nil
}
