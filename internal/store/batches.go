package store

import (
	"context"
)

// Batch is the part that is in force for one of a producer's batches.
type Batch struct {
	Folder string
	Name   string
	Part   Part
	// Basis is the [CashReader.Basis] that the cash of the part was netted against, or "" if it has none.
	Basis string
}

// Batches returns a cycle's batches by folder and name.
func (r PartReader) Batches(ctx context.Context, cycle Cycle) ([]Batch, error) {
	fields := func(b *Batch) []any { return append([]any{&b.Folder, &b.Name, &b.Basis}, b.Part.fields()...) }
	return Collect(stream(ctx, r.reader, fields, "SELECT b.folder, b.name, b.basis, "+partColumns+
		" FROM batches b JOIN parts p ON p.id = b.part_id WHERE b.date = $1 AND b.intraday = $2 ORDER BY b.folder, b.name",
		day(cycle.Date), cycle.Intraday))
}

// SetBatches replaces a cycle's batches.
func (tx PartTx) SetBatches(ctx context.Context, cycle Cycle, batches []Batch) error {
	if err := tx.all.exec(ctx, "DELETE FROM batches WHERE date = $1 AND intraday = $2", day(cycle.Date), cycle.Intraday); err != nil {
		return err
	}
	for _, b := range batches {
		err := tx.all.exec(ctx, "INSERT INTO batches (date, intraday, folder, name, part_id, basis) VALUES ($1, $2, $3, $4, $5, $6)",
			day(cycle.Date), cycle.Intraday, b.Folder, b.Name, b.Part.ID, b.Basis)
		if err != nil {
			return err
		}
	}
	if cycle.Intraday {
		return nil
	}
	return tx.all.Reports.indexDeliveries(ctx, cycle.Date, batches)
}
