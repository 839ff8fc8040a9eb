package store

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/klauspost/compress/s2"
)

// A chunk is stored in one of two forms, which are part of the store's format. One is a zstd frame.
// The other is s2Form, a CRC-32C of the rest, and an S2 block. S2 is three times as quick, and its result is nearly twice as large.
const s2Form = 'S'

// The start of a blob is packed with zstd, and the rest with S2. So small files take the least room, and large ones the least time.
const (
	tightFileBytes = 2 << 20
	tightPartBytes = 512 << 10
)

const s2Header = 1 + crc32.Size

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// packChunk uses a buffer again.
func packChunk(plain []byte, isTight bool, buffer []byte) []byte {
	if isTight {
		return compressor().EncodeAll(plain, buffer[:0])
	}
	buffer = resized(buffer, s2Header+s2.MaxEncodedLen(len(plain)))
	block := s2.Encode(buffer[s2Header:], plain)
	buffer[0] = s2Form
	binary.LittleEndian.PutUint32(buffer[1:], crc32.Checksum(block, castagnoli))
	return buffer[:s2Header+len(block)]
}

func isS2(packed []byte) bool { return len(packed) >= s2Header && packed[0] == s2Form }

func unpackChunk(packed, buffer []byte) ([]byte, error) {
	if !isS2(packed) {
		return decompressor().DecodeAll(packed, buffer[:0])
	}
	if err := checkS2(packed); err != nil {
		return nil, err
	}
	return s2.Decode(buffer[:cap(buffer)], packed[s2Header:])
}

func checkS2(packed []byte) error {
	if binary.LittleEndian.Uint32(packed[1:]) != crc32.Checksum(packed[s2Header:], castagnoli) {
		return errors.New("a chunk's checksum is wrong")
	}
	return nil
}
