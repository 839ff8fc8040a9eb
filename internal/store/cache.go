package store

import (
	"context"
	"database/sql/driver"
	"encoding"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Cached names a result that can be worked out again. It is valid only under the same fingerprint.
type Cached[T any] struct {
	Name        string
	Date        cdml.Date // that it is about
	Fingerprint string
}

// Get returns the result, or [ErrNotFound].
func (c Cached[T]) Get(ctx context.Context, r *Reader) (T, error) {
	return first(stream(ctx, r, func(result *T) []any { return []any{cacheBody[T]{result}} }, "SELECT body FROM cache WHERE name = $1 AND fingerprint = $2", c.Name, c.Fingerprint))
}

// Put stores the result, in place of any other of its name.
func (c Cached[T]) Put(ctx context.Context, tx *Tx, result T) error {
	return tx.exec(ctx, `INSERT INTO cache (name, date, fingerprint, body) VALUES ($1, $2, $3, $4)
		ON CONFLICT (name) DO UPDATE SET fingerprint = excluded.fingerprint, body = excluded.body`,
		c.Name, day(c.Date), c.Fingerprint, cacheBody[T]{&result})
}

// cacheBody is a result in its column. That holds its compressed binary form if a pointer to it has one, and else compressed JSON.
type cacheBody[T any] struct{ value *T }

func (b cacheBody[T]) Value() (driver.Value, error) {
	data, err := marshalDocument(b.value)
	return compressor().EncodeAll(data, nil), err
}

func (b cacheBody[T]) Scan(value any) error {
	binary, isBinary := any(b.value).(encoding.BinaryUnmarshaler)
	if !isBinary {
		return compressedJSON[T](b).Scan(value)
	}
	return scanCompressed(value, binary.UnmarshalBinary)
}
