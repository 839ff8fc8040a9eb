package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// A blob's file can be lost apart from the database. Its content can then be made again from the input.

// hasDamagedFile reports whether the blob whose id a query gives has a chunk in a file that cannot be read.
func (r *Reader) hasDamagedFile(ctx context.Context, id string, args ...any) (bool, error) {
	references, err := r.references(ctx, id, args...)
	return slices.ContainsFunc(references, func(reference chunkReference) bool {
		_, err := r.readChunkFile(reference)
		return err != nil
	}), err
}

// IsDamaged reports whether the file that holds some archived content is lost or damaged. [InboxTx.Archive] mends that.
func (r InboxReader) IsDamaged(ctx context.Context, sum string) (bool, error) {
	return r.reader.hasDamagedFile(ctx, "SELECT blob_id FROM archive WHERE sha256 = $1", sum)
}

// ofDate returns the parts that the batches and the versions of a date have, with those that they were made from.
func (r PartReader) ofDate(ctx context.Context, date cdml.Date) ([]Part, error) {
	parts, err := Collect(stream(ctx, r.reader, (*Part).fields, "SELECT "+partColumns+` FROM parts p WHERE id IN (SELECT part_id FROM batches WHERE date = $1
		UNION SELECT part_id FROM version_parts JOIN versions v ON v.id = version_id WHERE v.date = $1)`, day(date)))
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		if part.Base == 0 {
			continue
		}
		base, err := r.PartWithID(ctx, part.Base)
		if err != nil {
			return nil, err
		}
		parts = append(parts, base)
	}
	return parts, nil
}

// ForgetDamaged returns the parts of a date whose files are lost or damaged. No fingerprint finds them any more, so they are made again.
func (tx PartTx) ForgetDamaged(ctx context.Context, date cdml.Date) (damaged []Part, _ error) {
	parts, err := tx.ofDate(ctx, date)
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		isDamaged, err := tx.reader.hasDamagedFile(ctx, "$1", part.blob)
		if err == nil && isDamaged {
			damaged = append(damaged, part)
			err = tx.all.exec(ctx, "UPDATE parts SET fingerprint = $1 WHERE id = $2", fmt.Sprint("damaged ", part.ID), part.ID)
		}
		if err != nil {
			return nil, err
		}
	}
	return damaged, nil
}

// Mend gives each damaged part the content of a sound one of its date that has the same entries from the same files, if there is one.
func (tx PartTx) Mend(ctx context.Context, date cdml.Date, damaged []Part) error {
	if len(damaged) == 0 {
		return nil
	}
	parts, err := tx.ofDate(ctx, date)
	if err != nil {
		return err
	}
	sound := slices.DeleteFunc(parts, func(p Part) bool { return slices.ContainsFunc(damaged, func(d Part) bool { return d.blob == p.blob }) })
	for _, d := range damaged {
		// A merged part names no files, and the digest leaves out the sources. So its entries could have other lines.
		i := slices.IndexFunc(sound, func(p Part) bool {
			return p.digest == d.digest && p.Entries == d.Entries && len(d.Arrivals) > 0 && slices.Equal(p.Arrivals, d.Arrivals)
		})
		if i < 0 {
			continue
		}
		if err := tx.all.exec(ctx, "UPDATE parts SET blob_id = $1 WHERE id = $2", sound[i].blob, d.ID); err != nil {
			return err
		}
		if err := tx.all.deleteChunks(ctx, "$1", d.blob); err != nil {
			return err
		}
	}
	return nil
}
