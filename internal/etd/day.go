package etd

import (
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Day is the books at the end of a booking date, with what happened on it.
type Day struct {
	Date cdml.Date `json:"date"`
	// Trades are the open ones, and those that the day has changed, by holding and sequence.
	Trades   []*Trade           `json:"trades,omitzero"`
	Held     []Instruction      `json:"held,omitzero"` // rows that cannot be booked yet
	Products map[string]Product `json:"products,omitzero"`
	Prices   map[string]Price   `json:"prices,omitzero"`
	Accounts map[string]Account `json:"accounts,omitzero"` // the clients, as they were set up on the day
	// HasCategories is set if the configuration assigned regulatory categories on the day.
	HasCategories bool  `json:"categories,omitzero"`
	Sequence      int64 `json:"sequence"` // the last that a trade was given

	Actions       []Action       `json:"actions,omitzero"`
	Confirmations []Confirmation `json:"confirmations,omitzero"`
	Closures      []*Closure     `json:"closures,omitzero"`

	Opening []Posting `json:"opening,omitzero"` // the balances, by client, currency, bucket and category
	// Posted is booked on the day, whenever it settles. Use [Day.Postings], because the charges of the day's trades are
	// not repeated here: they belong at the index ChargesAt. That is nil in a day of an earlier release, which has them here.
	Posted    []Posting `json:"postings,omitzero"`
	ChargesAt *int      `json:"charges_at,omitzero"`
	Billed    []Posting `json:"billed,omitzero"`  // booked before the day, and settled on it
	Accrued   []Posting `json:"accrued,omitzero"` // not settled yet
	// Unallocated has the cash movements, up to the day, that went to the error account.
	Unallocated []UnallocatedCash `json:"strays,omitzero"`

	// Settled has the lots whose final price can still be corrected.
	Settled []Settled `json:"settled,omitzero"`

	Deposits []Deposit  `json:"deposits,omitzero"`
	Rates    []Rate     `json:"rates,omitzero"`
	Reported []Reported `json:"reported,omitzero"`
	Margins  []Margin   `json:"margins,omitzero"`

	// BookedFiles has the hash of each file that has been booked up to the day. A later version of a file has the same key.
	BookedFiles map[string]string `json:"consumed,omitzero"`

	// These are set by [Day.KeepForNextDay].
	valuations []Posting
	finished   []finishedTrade
}

// Deposit is a security that a client has lodged.
type Deposit struct {
	Client   string   `json:"client"`
	Security string   `json:"security"`
	Currency string   `json:"currency"`
	Category Category `json:"category,omitzero"`
	// HasCategory is set if the file gives the category.
	HasCategory bool            `json:"-"`
	Value       decimal.Decimal `json:"value"`
	Haircut     decimal.Decimal `json:"haircut,omitzero"` // in percent
	At          cdml.Source     `json:"at"`
}

// Net returns the value after the haircut.
func (d Deposit) Net() decimal.Decimal {
	return round(d.Value.Sub(d.Value.Mul(d.Haircut).Shift(-2)), d.Currency)
}

// Rate is what one unit of a currency is worth in another.
type Rate struct {
	From  string          `json:"from"`
	To    string          `json:"to"`
	Value decimal.Decimal `json:"value"`
}

// Rate returns an exchange rate of the day, or the inverse of the opposite rate if only that is given.
func (d *Day) Rate(from, to string) (rate decimal.Decimal, known bool) {
	const places = 16
	one := decimal.New(1, 0)
	if from == to {
		return one, true
	}
	for _, r := range d.Rates {
		if r.From == from && r.To == to {
			return r.Value, true
		}
		if r.From == to && r.To == from {
			rate, known = one.DivRound(r.Value, places), true
		}
	}
	return rate, known
}

// Lots returns the trades that are open.
func (d *Day) Lots() []*Trade {
	return openTrades(d.Trades)
}

// Finished returns the ids of the trades that the next day will not carry.
func (d *Day) Finished() (ids []string) {
	for _, t := range d.Trades {
		if !t.isOpen() {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

// Value returns an open trade's unrealised profit or, if its premium is paid, its net option value.
func (d *Day) Value(t *Trade) decimal.Decimal {
	return d.Products[t.Product].value(t, d.Prices[t.Product].Value)
}

// Postings streams all that was booked on the day, whenever it settles, in the order of its booking.
func (d *Day) Postings() iter.Seq[Posting] {
	if d.ChargesAt == nil {
		return slices.Values(d.Posted)
	}
	charged := slices.DeleteFunc(slices.Clone(d.Trades), func(t *Trade) bool { return t.Booked != d.Date })
	slices.SortFunc(charged, compareBooking)
	return concat(slices.Values(d.Posted[:*d.ChargesAt]), chargesOf(charged), slices.Values(d.Posted[*d.ChargesAt:]))
}

// Settling streams what settles on the day, including the fees that the firm pays.
func (d *Day) Settling() iter.Seq[Posting] {
	return where(concat(d.Postings(), slices.Values(d.Billed)), func(p Posting) bool { return p.Settles <= d.Date })
}

// Cash streams the postings that reach the clients' balances on the day.
func (d *Day) Cash() iter.Seq[Posting] {
	return where(d.Settling(), func(p Posting) bool { return !p.PaidByFirm })
}

// Closing returns the balances at the end of the day.
func (d *Day) Closing() []Posting {
	return sumOf(concat(d.Cash(), slices.Values(d.Opening)), func(e Entry) Entry {
		return Entry{Holding: Holding{Client: e.Client}, Currency: e.Currency, Bucket: e.Bucket, Category: e.Category}
	})
}

// KeepForNextDay drops all that the next day is not made from, because a large day takes much memory.
func (d *Day) KeepForNextDay() {
	d.Opening = d.Closing()
	d.valuations = append(d.valuations, slices.Collect(where(slices.Values(d.Posted), Posting.isValuation))...)
	d.Posted, d.ChargesAt, d.Billed, d.Confirmations, d.Closures = nil, nil, nil, nil, nil
	for _, t := range d.Trades {
		if !t.isOpen() {
			d.finished = append(d.finished, finishedTrade{t.ID, t.Counterparty})
		}
	}
	d.Trades = slices.Clone(d.Lots())
}

// finishedTrade is what the next day needs of a trade that it does not carry, to notice other spellings.
type finishedTrade struct{ id, counterparty string }

// Within reports whether a client account is the given one, or a child of it.
func (d *Day) Within(client, account string) bool {
	return client == account || (account != "" && d.Accounts[client].Parent == account)
}
