package etd

import (
	"maps"
	"slices"
)

// productList is the products of a day. A product that the day's files no longer list keeps the terms that it had the day before.
type productList struct {
	current, previous map[string]Product
}

func (l productList) find(id string) (p Product, listed bool) {
	p, listed = l.current[id]
	if !listed {
		p, listed = l.previous[id]
	}
	return p, listed
}

// get returns the product of a booked trade, which is always listed.
func (l productList) get(id string) Product {
	p, _ := l.find(id)
	return p
}

// byCascadeParent returns the shorter contracts of each contract that cascades, in the order of their ids.
func (l productList) byCascadeParent() map[string][]Product {
	shorter := map[string][]Product{}
	for _, id := range slices.Sorted(maps.Keys(l.current)) {
		if p := l.current[id]; p.CascadeFrom != "" {
			shorter[p.CascadeFrom] = append(shorter[p.CascadeFrom], p)
		}
	}
	return shorter
}

// usedBy returns the products that appear in a day, which are stored with it.
func (l productList) usedBy(day *Day) map[string]Product {
	used := map[string]Product{}
	for _, t := range day.Trades {
		used[t.Product] = l.get(t.Product)
	}
	for _, s := range day.Settled {
		used[s.Product] = l.get(s.Product)
	}
	for _, row := range day.Held {
		used[row.Product] = l.get(row.Product)
	}
	for i := range day.Posted {
		id := day.Posted[i].Product
		if _, isUsed := used[id]; isUsed {
			continue
		}
		if p, listed := l.find(id); listed {
			used[id] = p
		}
	}
	return used
}
