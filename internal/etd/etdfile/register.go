package etdfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/breaks"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/cmeregister"
)

// registers reads CME's trade registers, each version once, and gives their products our names.
type registers struct {
	previous map[string]etd.Product
	bySHA256 map[string]cmeregister.Register
	// own are the products of our files and Clara's. It is nil until a register is read.
	own productIndex
	// used are those of the previous day.
	used productIndex
}

// read returns a register, and adds to the listed products those that our files lack.
func (r *registers) read(f File, listed map[string]etd.Product) (cmeregister.Register, error) {
	if register, known := r.bySHA256[f.SHA256]; known {
		return register, nil
	}
	register, err := cmeregister.Read(f.File)
	if err != nil {
		return register, err
	}
	if r.bySHA256 == nil {
		r.bySHA256, r.own, r.used = map[string]cmeregister.Register{}, indexProducts(listed), indexProducts(r.previous)
	}
	names := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(register.Products)) {
		p, err := r.ours(f, register.Products[name])
		if err != nil {
			return register, err
		}
		if !listed[p.ID].InRegister {
			listed[p.ID] = p
		}
		names[name] = p.ID
	}
	for i, t := range register.Trades {
		register.Trades[i].Product = names[t.Product]
	}
	for i, p := range register.Positions {
		register.Positions[i].Product = names[p.Product]
	}
	r.bySHA256[f.SHA256] = register
	return register, nil
}

// productIndex finds our products by a register's.
type productIndex struct {
	byID     map[string]etd.Product
	bySeries map[seriesKey][]etd.Product
}

type seriesKey struct{ exchange, code, kind, strike string }

func seriesOf(p etd.Product) seriesKey {
	return seriesKey{p.Exchange, cmp.Or(p.MarginCode, p.ID), p.Type, p.Strike.String()}
}

func indexProducts(products map[string]etd.Product) productIndex {
	index := productIndex{maps.Clone(products), map[seriesKey][]etd.Product{}}
	for _, p := range products {
		index.bySeries[seriesOf(p)] = append(index.bySeries[seriesOf(p)], p)
	}
	return index
}

func (index productIndex) matching(theirs etd.Product) (found []etd.Product) {
	if p, isListed := index.byID[theirs.ID]; isListed {
		found = append(found, p)
	}
	for _, p := range index.bySeries[seriesOf(theirs)] {
		if p.ID != theirs.ID && (p.Period == theirs.Period || (p.Period == "" && p.Expiry == theirs.Expiry)) {
			found = append(found, p)
		}
	}
	return found
}

// ours returns our own product for one of a register or, if there is none, that product itself.
func (r *registers) ours(f File, theirs etd.Product) (etd.Product, error) {
	found := r.own.matching(theirs)
	// A product keeps its name while the books use it. Otherwise its new trades would not offset its open ones.
	if used := r.used.matching(theirs); len(used) == 1 && !slices.ContainsFunc(found, func(p etd.Product) bool { return p.ID == used[0].ID }) {
		if used[0].ID == theirs.ID {
			return theirs, nil
		}
		found = used
	}
	switch {
	case found == nil:
		return theirs, nil
	case len(found) > 1:
		return theirs, diag.Errorf(f.At(0), "%d of our products are %s; keep one of them", len(found), theirs.ID)
	case !found[0].Multiplier.Equal(theirs.Multiplier) || found[0].Currency != theirs.Currency:
		return theirs, diag.Errorf(f.At(0), "our product %s must have the multiplier %s and the currency %s, since the register's prices go with those", found[0].ID, theirs.Multiplier, theirs.Currency)
	}
	found[0].InRegister = true
	return found[0], nil
}

func (r *registers) trades(f File, listed map[string]etd.Product) (rows []etd.Instruction, _ error) {
	register, err := r.read(f, listed)
	for _, t := range register.Trades {
		rows = append(rows, t.Instruction)
	}
	return rows, err
}

// addReported adds the figures of the day's registers. A trade that two of them have counts once.
func (d DayFiles) addReported(in *etd.Input) error {
	for id, p := range in.Products {
		if d.registers.previous[id].InRegister {
			p.InRegister = true
			in.Products[id] = p
		}
	}
	seen := map[string]bool{}
	add := func(kind, account, product, subject string, amount *decimal.Decimal, at cdml.Source) {
		p, key := in.Products[product], fmt.Sprint(kind, " ", account, " ", product, " ", subject)
		if kind == breaks.Position {
			p.Currency = ""
		}
		if amount != nil && (kind != breaks.TradeVariation || !seen[key]) {
			in.Reported = append(in.Reported, etd.Reported{Kind: kind, CCP: p.CCP, Account: account, Subject: subject, Currency: p.Currency, Amount: *amount, At: at})
		}
		seen[key] = true
	}
	for _, f := range d.on(d.Date, registerToken) {
		register, err := d.registers.read(f, in.Products)
		if err != nil {
			return err
		}
		for _, t := range register.Trades {
			if t.HasTerms() {
				add(breaks.TradeVariation, t.Counterparty, t.Product, t.ID, t.Variation, t.At)
			}
		}
		for _, p := range register.Positions {
			add(breaks.Position, p.Account, p.Product, p.Product, p.Quantity, p.At)
			add(breaks.Variation, p.Account, p.Product, "", p.Variation, p.At)
			add(breaks.Premium, p.Account, p.Product, "", p.Premium, p.At)
		}
	}
	return nil
}

// checkRetyped returns an error if a product has new trades both in our files and in a register, because they may be the same trades.
func (d DayFiles) checkRetyped(in *etd.Input) error {
	for _, row := range in.Instructions {
		if row.IsTyped && row.Verb == etd.Unspecified && in.Products[row.Product].InRegister {
			return cellError(row.At, "Product", row.Product, "CME's register gives the trades of this product, so this one may count twice; if the register lacks it, give it the Action NEW")
		}
	}
	return nil
}
