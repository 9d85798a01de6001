//go:build !purego

package packed

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/klauspost/cpuid/v2"

	"github.com/polarfec/polar/internal/backend"
)

// Before Zen 3, AMD's PEXT and PDEP are microcoded, and take hundreds of cycles.
var fastPEXT = cpuid.CPU.Supports(cpuid.BMI2, cpuid.MOVBE) &&
	(cpuid.CPU.VendorID == cpuid.Intel || cpuid.CPU.VendorID == cpuid.AMD && cpuid.CPU.Family >= 0x19)

func hasPEXT() bool { return fastPEXT && backend.Active != backend.Generic }

// A piece is the selected bits that lie in one 64 of the word, and in one 64
// of their gathered form. Both are big-endian.
type piece struct {
	inWord             uint64
	keep               uint64 // all ones, unless it starts its gathered 64
	wordAt, gatheredAt uint32 // in bytes
	shift              uint32 // the bits that follow it in its gathered 64
}

func piecesOf(mask []byte) []piece {
	pieces := make([]piece, 0, len(mask)/4)
	for at, count := 0, 0; at < len(mask); at += 8 {
		for selected := binary.BigEndian.Uint64(mask[at:]); selected != 0; {
			held, head := count%64, selected
			for bits.OnesCount64(head) > 64-held {
				head &= head - 1
			}
			size := bits.OnesCount64(head)
			pieces = append(pieces, piece{head, -uint64(min(held, 1)), uint32(at), uint32(count / 64 * 8), uint32(64 - held - size)})
			selected, count = selected^head, count+size
		}
	}
	return pieces
}

//go:noescape
func gatherPEXT(dst *byte, pitch int, words unsafe.Pointer, stride, count int, pieces []piece)

//go:noescape
func spreadPDEP(word, src *byte, pieces []piece)
