package totals

import (
	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/packed"
)

// MarshalBinary returns the stored form. A change to it needs a new revision.
func (r *Report) MarshalBinary() ([]byte, error) {
	c := packed.NewWriter(nil)
	packed.List(c, &r.Members, (*Member).code)
	return c.Bytes(), nil
}

// UnmarshalBinary reads the stored form into an empty report.
func (r *Report) UnmarshalBinary(data []byte) error {
	c := packed.NewReader(data)
	packed.List(c, &r.Members, (*Member).code)
	return c.Err()
}

func (m *Member) code(c *packed.Coder) {
	c.Name(&m.CCP)
	c.Name(&m.Member)
	for _, count := range [...]*int{&m.Entries, &m.DuplicateCount, &m.Adjusted} {
		packed.Int(c, count)
	}
	packed.List(c, &m.Accounts, (*Account).code)
	packed.List(c, &m.Files, func(file *cdml.Source, c *packed.Coder) {
		c.Name(&file.File)
		c.Name(&file.SHA256)
	})
	packed.List(c, &m.Duplicates, func(t *Trade, c *packed.Coder) {
		c.Name(&t.Account)
		c.Text(&t.ID)
	})
}

func (a *Account) code(c *packed.Coder) {
	c.Name(&a.Service)
	c.Text(&a.ID)
	c.Name(&a.Segregation)
	packed.Int(c, &a.Entries)
	packed.Int(c, &a.File)
	packed.List(c, &a.Values, func(v *Value, c *packed.Coder) {
		c.Name(&v.Currency)
		c.Decimal(&v.NPV)
		c.Decimal(&v.Reversal)
	})
}
