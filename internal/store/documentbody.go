package store

import (
	"encoding"
	"encoding/json"
	"reflect"
)

func marshalDocument[T any](body T) ([]byte, error) {
	if binary, ok := any(body).(encoding.BinaryMarshaler); ok {
		return binary.MarshalBinary()
	}
	return json.Marshal(body)
}

// documentBody reads the column of a document.
type documentBody[T any] struct{ value *T }

func (d documentBody[T]) Scan(value any) error {
	if _, isBinary := any(*d.value).(encoding.BinaryUnmarshaler); !isBinary {
		return compressedJSON[T](d).Scan(value)
	}
	return scanCompressed(value, func(data []byte) error {
		*d.value = reflect.New(reflect.TypeFor[T]().Elem()).Interface().(T)
		return any(*d.value).(encoding.BinaryUnmarshaler).UnmarshalBinary(data)
	})
}

// storedForm is a document that is not decoded.
type storedForm []byte

func (f *storedForm) UnmarshalBinary(data []byte) error {
	*f = data
	return nil
}
