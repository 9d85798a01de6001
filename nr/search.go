package nr

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// defaultFalseAlarm is the chance that noise passes as DCI of one size for one
// known RNTI: eight candidates meet a CRC of 24 bits.
const defaultFalseAlarm = 1.0 / (1 << 21)

// A Search says what DCI to look for.
type Search struct {
	Sizes []int    // payload sizes A
	RNTIs []uint16 // if there are none, the RNTI is recovered from the CRC
	List  int      // 0 means DefaultList

	// Recovering an RNTI leaves only 8 bits of the CRC to check, so the
	// codeword must also fit the soft bits. FalseAlarm bounds the chance that
	// noise fits so well, for each candidate and size; 0 means 2^−21, as for
	// one known RNTI. A lower bound needs a stronger signal.
	FalseAlarm float64
}

// A Hit is a DCI that a search found.
type Hit struct {
	Candidate int // its index among the candidates
	A         int
	RNTI      uint16

	payload [(maxDCI + 7) / 8]byte
}

// Payload returns the A bits, packed.
func (h *Hit) Payload() []byte { return h.payload[:(h.A+7)/8] }

// A Searcher decodes DCI blindly. It serves one goroutine.
type Searcher struct {
	sizes      []int    // ascending, since a codeword of one size is often one of the next too
	rntis      []uint16 // ascending
	falseAlarm float64
	cache      Cache
}

// NewSearcher returns a searcher. It keeps no reference to the slices of s.
func NewSearcher(s Search) (*Searcher, error) {
	if len(s.Sizes) == 0 {
		return nil, errors.New("nr: a search needs at least one payload size")
	}
	if !(s.FalseAlarm >= 0 && s.FalseAlarm <= 1) {
		return nil, fmt.Errorf("nr: a false-alarm rate is from 0 to 1, not %v", s.FalseAlarm)
	}
	for _, a := range s.Sizes {
		if _, err := New(Format{DCI, a, pbchE}, s.List); err != nil {
			return nil, err
		}
	}
	const aggregationLevels = 5
	return &Searcher{
		sizes: slices.Sorted(slices.Values(s.Sizes)), rntis: slices.Sorted(slices.Values(s.RNTIs)),
		falseAlarm: cmp.Or(s.FalseAlarm, defaultFalseAlarm),
		cache:      Cache{List: s.List, Size: max(defaultCacheSize, aggregationLevels*len(s.Sizes))},
	}, nil
}

// Find decodes each candidate, whose length is its E, and appends what it finds
// to hits. A candidate carries at most one DCI, so its search ends at the least
// size that decodes. Sizes that are too large for a candidate are passed over.
// Find allocates only to grow hits, and for formats that it has not met lately.
func Find[T Sample](s *Searcher, hits []Hit, candidates ...[]T) ([]Hit, error) {
	if s == nil || len(s.sizes) == 0 {
		return hits, errors.New("nr: this needs a searcher from NewSearcher")
	}
	for i, llr := range candidates {
		if err := (Format{DCI, minA, len(llr)}).Check(); err != nil {
			return hits, fmt.Errorf("candidate %d: %w", i, err)
		}
		for _, a := range s.sizes {
			if a+crc24C.Width > len(llr) {
				continue
			}
			c, err := s.cache.Codec(Format{DCI, a, len(llr)})
			if err != nil {
				return hits, err
			}
			c.searcher = s
			hit := Hit{Candidate: i, A: a}
			if err = Decode(c, hit.Payload(), llr); err == nil {
				hit.RNTI = uint16(c.mask)
				hits = append(hits, hit)
				break
			}
			if !badFrame(err) {
				return hits, err
			}
		}
	}
	return hits, nil
}
