package store

import (
	"database/sql/driver"
	"encoding"
	"encoding/json"
	"fmt"
	"time"
	"unique"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// day is a date in a column.
type day cdml.Date

func (d day) Value() (driver.Value, error) { return cdml.Date(d).String(), nil }

func (d *day) Scan(value any) error { return scanBytes(value, (*cdml.Date)(d).UnmarshalText) }

// word is a text that many rows have. They share one copy of it.
type word string

func (w *word) Scan(value any) error {
	text, ok := value.(string)
	if !ok {
		return fmt.Errorf("a text is stored as %T", value)
	}
	*w = word(unique.Make(text).Value())
	return nil
}

// instant is a time in a column.
type instant time.Time

func (i instant) Value() (driver.Value, error) { return time.Time(i).UnixMicro(), nil }

func (i *instant) Scan(value any) error {
	micros, ok := value.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", value)
	}
	*i = instant(time.UnixMicro(micros).UTC())
	return nil
}

// jsonColumn is a value that a column holds as JSON. The names of its fields are
// part of the store's format.
type jsonColumn[T any] struct{ value *T }

func asJSON[T any](value *T) jsonColumn[T] { return jsonColumn[T]{value} }

func (d jsonColumn[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(d.value)
	return string(text), err
}

func (d jsonColumn[T]) Scan(value any) error {
	return scanBytes(value, func(text []byte) error { return json.Unmarshal(text, d.value) })
}

// compressedJSON is a value that a column holds as compressed JSON.
type compressedJSON[T any] struct{ value *T }

func onlyCompressed[T any](value *T) []any { return []any{compressedJSON[T]{value}} }

func (c compressedJSON[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(c.value)
	return compressor().EncodeAll(text, nil), err
}

func (c compressedJSON[T]) Scan(value any) error {
	return scanCompressed(value, func(text []byte) error { return json.Unmarshal(text, c.value) })
}

func scanCompressed(value any, read func([]byte) error) error {
	return scanBytes(value, func(body []byte) error {
		data, err := decompress(body)
		if err != nil {
			return err
		}
		return read(data)
	})
}

func decompress(body []byte) ([]byte, error) {
	text, err := decompressor().DecodeAll(body, nil)
	if err != nil {
		return nil, fmt.Errorf("a stored document is damaged: %w", err)
	}
	return text, nil
}

// binaryColumn is a value that a column holds in its binary form.
type binaryColumn struct {
	value interface {
		encoding.BinaryMarshaler
		encoding.BinaryUnmarshaler
	}
}

func (p binaryColumn) Value() (driver.Value, error) { return p.value.MarshalBinary() }

func (p binaryColumn) Scan(value any) error { return scanBytes(value, p.value.UnmarshalBinary) }

func scanBytes(value any, read func([]byte) error) error {
	switch v := value.(type) {
	case nil:
		return read(nil)
	case string:
		return read([]byte(v))
	case []byte:
		return read(v)
	}
	return fmt.Errorf("text is stored as %T", value)
}
