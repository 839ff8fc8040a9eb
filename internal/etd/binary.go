package etd

import (
	"encoding/binary"
	"encoding/json"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/packed"
)

// binaryForm starts the stored form of a day. A day of an earlier release is JSON, and starts with a brace.
const binaryForm = 1

// MarshalBinary returns the stored form. The lists that grow with the trades are packed, and the rest is JSON.
func (d *Day) MarshalBinary() ([]byte, error) {
	rest := *d
	rest.Trades, rest.Confirmations, rest.Closures, rest.Posted = nil, nil, nil, nil
	text, err := json.Marshal(rest)
	if err != nil {
		return nil, err
	}
	const usualTrade = 200
	head := binary.AppendUvarint(append(make([]byte, 0, len(text)+usualTrade*len(d.Trades)), binaryForm), uint64(len(text)))
	c := packed.NewWriter(append(head, text...))
	d.code(c)
	return c.Bytes(), nil
}

// UnmarshalBinary reads the stored form of any release.
func (d *Day) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || data[0] != binaryForm {
		return json.Unmarshal(data, d)
	}
	length, n := binary.Uvarint(data[1:])
	if n <= 0 || length > uint64(len(data[1+n:])) {
		return packed.ErrDamaged
	}
	data = data[1+n:]
	if err := json.Unmarshal(data[:length], d); err != nil {
		return err
	}
	c := packed.NewReader(data[length:])
	d.code(c)
	if d.ChargesAt != nil && *d.ChargesAt > len(d.Posted) {
		return packed.ErrDamaged
	}
	return c.Err()
}

// The order of the fields in these methods is part of the store's format.

func (d *Day) code(c *packed.Coder) {
	// The day's closures come first, because each is also in the lists of one or two trades.
	closures := packed.NewShared((*Closure).code)
	packed.List(c, &d.Closures, closures.Code)
	packed.List(c, &d.Trades, func(t **Trade, c *packed.Coder) {
		if *t == nil {
			*t = new(Trade)
		}
		(*t).code(c)
		packed.List(c, &(*t).Closures, closures.Code)
	})
	packed.List(c, &d.Confirmations, (*Confirmation).code)
	packed.List(c, &d.Posted, (*Posting).code)
}

func (h *Holding) code(c *packed.Coder) {
	c.Name(&h.Client)
	c.Name(&h.Counterparty)
	c.Name(&h.Product)
}

func codeSource(at *cdml.Source, c *packed.Coder) {
	c.Name(&at.File)
	c.Name(&at.SHA256)
	packed.Int(c, &at.Line)
}

func (t *Terms) code(c *packed.Coder) {
	t.Holding.code(c)
	packed.Int(c, &t.Date)
	packed.Int(c, &t.Quantity)
	c.Decimal(&t.Price)
	c.Bool(&t.Covered)
	c.Bool(&t.Closing)
}

func (t *Trade) code(c *packed.Coder) {
	c.Text(&t.ID)
	t.Terms.code(c)
	codeSource(&t.At, c)
	packed.Int(c, &t.Sequence)
	packed.Int(c, &t.Booked)
	packed.Int(c, &t.Open)
	c.Name(&t.NamedClient)
	c.Name(&t.Origin)
	c.Name(&t.ReplacedBy)
	c.Bool(&t.Canceled)
	packed.Int(c, &t.Category)
	packed.Int(c, &t.Corrected)
	packed.List(c, &t.Charges, (*Charge).code)
}

func (x *Charge) code(c *packed.Coder) {
	c.Name(&x.Currency)
	c.Name(&x.Type)
	c.Name((*string)(&x.Bucket))
	c.Bool(&x.PaidByFirm)
	packed.Int(c, &x.Settles)
	c.Decimal(&x.Amount)
}

func (x *Closure) code(c *packed.Coder) {
	c.Name(&x.Kind)
	x.Holding.code(c)
	packed.Int(c, &x.Date)
	c.Text(&x.Trade)
	c.Text(&x.With)
	packed.Int(c, &x.Quantity)
	c.Decimal(&x.Price)
	c.Decimal(&x.ClosePrice)
	c.Decimal(&x.Amount)
	c.Bool(&x.Undone)
}

func (x *Confirmation) code(c *packed.Coder) {
	c.Name(&x.Kind)
	c.Text(&x.ID)
	x.Terms.code(c)
	c.Name(&x.Origin)
	codeSource(&x.At, c)
}

func (p *Posting) code(c *packed.Coder) {
	p.Holding.code(c)
	c.Name(&p.Currency)
	c.Name(&p.Type)
	c.Name((*string)(&p.Bucket))
	c.Bool(&p.PaidByFirm)
	packed.Int(c, &p.Category)
	packed.Int(c, &p.Settles)
	c.Decimal(&p.Amount)
	c.Text(&p.Trade)
	c.Text(&p.Note)
	codeSource(&p.At, c)
}
