package store

import (
	"context"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Waiver is a person's decision to let a control through.
type Waiver struct {
	Name   string // what it waives, as the controls name it
	Date   cdml.Date
	By     string
	Reason string
	At     time.Time
}

// Waivers returns the waivers that have some names, by name.
func (r ControlReader) Waivers(ctx context.Context, names []string) (map[string]Waiver, error) {
	fields := func(w *Waiver) []any { return []any{&w.Name, (*day)(&w.Date), &w.By, &w.Reason, (*instant)(&w.At)} }
	found := map[string]Waiver{}
	for some := range slices.Chunk(names, namesPerQuery) {
		var c conditions
		c.in("name", some)
		for w, err := range stream(ctx, r.reader, fields, "SELECT name, date, actor, reason, at FROM waivers"+c.where(), c.args...) {
			if err != nil {
				return nil, err
			}
			found[w.Name] = w
		}
	}
	return found, nil
}

// AddWaiver stores a waiver. The first one of a name stays.
func (tx ControlTx) AddWaiver(ctx context.Context, w Waiver) error {
	return tx.all.exec(ctx, "INSERT INTO waivers (name, date, actor, reason, at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
		w.Name, day(w.Date), storable(w.By), storable(w.Reason), instant(tx.all.now))
}
