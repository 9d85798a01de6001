package minlut

import (
	"fmt"
	"sort"

	"github.com/polarfec/polar/internal/ib"
	"github.com/polarfec/polar/ldpc"
)

// reaches reports whether any stage that is designed for noise σ has an output
// that is good.
func (p *plan) reaches(sigma float64, good func(ib.Dist) bool) bool {
	_, channel := ib.AWGN(sigma, 1<<p.ChannelBits)
	for _, sent := range p.evolve(channel) {
		if good(sent) {
			return true
		}
	}
	return false
}

// Threshold returns the largest noise σ, as a multiple of 10⁻⁴ below 3, at which
// density evolution on the (dv, dc)-regular ensemble brings the messages' mutual
// information above 1−ε within the design's iterations. Each σ has its own
// tables and channel quantiser. This is the thesis's Algorithm 6.
func Threshold(dv, dc int, d Design, epsilon float64) (float64, error) {
	if dv < 2 || dc <= dv || dc > 1024 || !(epsilon > 0 && epsilon < 1) {
		return 0, fmt.Errorf("minlut: weights (%d,%d) and ε = %v, but an ensemble has 2 ≤ dv < dc ≤ 1024, and 0 < ε < 1", dv, dc, epsilon)
	}
	p, err := newPlan(d, ensemble{map[int]int{dv: 1}, map[int]int{dc: 1}})
	if err != nil {
		return 0, err
	}
	return float64(sort.Search(3e4, func(i int) bool {
		return !p.reaches(float64(i+1)/1e4, func(sent ib.Dist) bool { return sent.Information() > 1-epsilon })
	})) / 1e4, nil
}

// DesignEbN0 suggests an Eb/N0 to design for: the lowest, in tenths of a dB, at
// which density evolution predicts one wrong bit in ten frames.
func DesignEbN0(code *ldpc.Code, d Design) (float64, error) {
	p, err := planFor(code, d)
	if err != nil {
		return 0, err
	}
	return float64(sort.Search(200, func(i int) bool {
		return p.reaches(sigmaAt(code, float64(i)/10), func(sent ib.Dist) bool { return sent.ErrorRate()*float64(code.E()) < 0.1 })
	})) / 10, nil
}
