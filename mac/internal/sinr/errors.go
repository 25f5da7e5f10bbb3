package sinr

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// This file is the NIST model of OFDM errors, with the constants that ns-3 uses: a union bound on
// the errors that a convolutional code leaves.

// Modes is the number of OFDM rates in a standard.
const Modes = 8

// Rate is an index of radio.PHY.OFDMRates.
type Rate uint8

// RateOf is the Rate of some Mb/s, which must be one of the standard's OFDMRates.
func RateOf(phy *radio.PHY, mbps float64) Rate { return Rate(slices.Index(phy.OFDMRates, mbps)) }

// code is a convolutional code by its distance spectrum.
type code struct {
	// period is the data bits in one period of its puncturing.
	period float64
	// weights are for the distances free, free+step, and so on.
	free, step int
	weights    []float64
}

var (
	half      = code{1, 10, 2, []float64{36, 211, 1404, 11633, 77433, 502690, 3322763, 21292910, 134365911}}
	twoThirds = code{2, 6, 1, []float64{3, 70, 285, 1276, 6160, 27128, 117019, 498860, 2103891, 8784123}}
	quarters  = code{3, 5, 1, []float64{42, 201, 1492, 10469, 62935, 379644, 2253373, 13073811, 75152755, 428005675}}
)

// mode is a modulation and a code. A coded bit is wrong with chance scale × erfc(√(SINR / spread)).
type mode struct {
	scale, spread float64
	code          *code
}

var modes = [Modes]mode{
	{1. / 2, 1, &half}, {1. / 2, 1, &quarters}, // BPSK
	{1. / 2, 2, &half}, {1. / 2, 2, &quarters}, // QPSK
	{3. / 8, 10, &half}, {3. / 8, 10, &quarters}, // 16-QAM
	{7. / 24, 42, &twoThirds}, {7. / 24, 42, &quarters}, // 64-QAM
}

// bitsPerSymbol is the data bits in one symbol of each mode.
var bitsPerSymbol = [Modes]int64{24, 36, 48, 72, 96, 144, 192, 216}

// bitError is the chance that a decoded bit is wrong.
func (m *mode) bitError(sinr float64) float64 {
	p := m.scale * math.Erfc(math.Sqrt(sinr/m.spread))
	d := math.Sqrt(4 * p * (1 - p))
	stride := power(d, m.code.step)
	sum := 0.0
	for _, weight := range slices.Backward(m.code.weights) {
		sum = sum*stride + weight
	}
	return min(1, sum*power(d, m.code.free)/(2*m.code.period))
}

func power(base float64, exponent int) float64 {
	product := 1.0
	for range exponent {
		product *= base
	}
	return product
}

const (
	// negligibleError would spoil fewer than one in 10⁷ of the largest frames.
	negligibleError = 1e-12
	// hopeless is a hazard that no draw survives.
	hopeless = 40
	// A hazardTable has 128 entries per doubling of the SINR: those whose float64 ends in so many zeros.
	fractionBits = 52 - 7
)

// hazardTable gives one rate's hazard, which is minus the logarithm of the chance to survive.
// Interpolating in it is within 0.003 dB of bitError.
type hazardTable struct {
	// Below the lowest SINR no bit survives. From flawless on, errors are negligible.
	lowest, flawless float64
	perBit           []float64
	bitsPerSymbol    int64
}

// hazardTables is by rate. New fills it.
var hazardTables [len(modes)]hazardTable

var fillHazardTables = sync.OnceFunc(func() {
	for rate := range modes {
		t := &hazardTables[rate]
		t.bitsPerSymbol = bitsPerSymbol[rate]
		for bits, chance := math.Float64bits(0.125), 1.0; chance > negligibleError; bits += 1 << fractionBits {
			t.flawless = math.Float64frombits(bits)
			chance = modes[rate].bitError(t.flawless)
			if chance == 1 {
				t.lowest, t.perBit = t.flawless, t.perBit[:0]
			}
			t.perBit = append(t.perBit, min(hopeless, -math.Log1p(-chance)))
		}
	}
})

// hazard is that of a chunk of a frame.
func (t *hazardTable) hazard(sinr float64, length, symbol time.Duration) float64 {
	if sinr >= t.flawless {
		return 0
	}
	bits := float64(t.bitsPerSymbol * int64(length) / int64(symbol))
	if sinr < t.lowest {
		return bits * hopeless
	}
	offset := math.Float64bits(sinr) - math.Float64bits(t.lowest)
	i, fraction := offset>>fractionBits, float64(int64(offset%(1<<fractionBits)))/(1<<fractionBits)
	return bits * (t.perBit[i] + fraction*(t.perBit[i+1]-t.perBit[i]))
}
