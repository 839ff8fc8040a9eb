package store

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/minio/minlz"
)

// A chunk is stored in one of two forms, which are part of the store's format. One is a zstd frame.
// The other is quickForm, a CRC-32C of the rest, and a block of MinLZ or S2. That is several times as quick, and about twice as large.
const quickForm = 'S'

// The start of a blob is packed with zstd, and the rest with MinLZ. So small files take the least room, and large ones the least time.
const (
	tightFileBytes = 2 << 20
	tightPartBytes = 512 << 10
)

const quickHeader = 1 + crc32.Size

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// packChunk uses a buffer again.
func packChunk(plain []byte, isTight bool, buffer []byte) []byte {
	if isTight {
		return compressor().EncodeAll(plain, buffer[:0])
	}
	buffer = resized(buffer, quickHeader+max(minlz.MaxEncodedLen(len(plain)), 0))
	block, err := minlz.Encode(buffer[quickHeader:], plain, minlz.LevelSuperFast)
	if err != nil { // It is too long for one block.
		return compressor().EncodeAll(plain, buffer[:0])
	}
	copy(buffer[quickHeader:], block) // It is there already, unless the library has chosen a buffer of its own.
	buffer[0] = quickForm
	binary.LittleEndian.PutUint32(buffer[1:], crc32.Checksum(block, castagnoli))
	return buffer[:quickHeader+len(block)]
}

func isQuick(packed []byte) bool { return len(packed) >= quickHeader && packed[0] == quickForm }

func unpackChunk(packed, buffer []byte) ([]byte, error) {
	if !isQuick(packed) {
		return decompressor().DecodeAll(packed, buffer[:0])
	}
	if err := checkQuick(packed); err != nil {
		return nil, err
	}
	return minlz.Decode(buffer, packed[quickHeader:])
}

func checkQuick(packed []byte) error {
	if binary.LittleEndian.Uint32(packed[1:]) != crc32.Checksum(packed[quickHeader:], castagnoli) {
		return errors.New("a chunk's checksum is wrong")
	}
	return nil
}
