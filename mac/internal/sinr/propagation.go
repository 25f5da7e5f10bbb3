package sinr

import (
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial"
)

// thermalNoise is kTB at 290 K over 20 MHz, in milliwatts.
const thermalNoise = 1.3803e-23 * 290 * 20e6 * 1e3

// propagation gives the power of a frame at a node. All powers are multiples of the noise.
type propagation struct {
	detection, sensitivity float64

	atRange, exponent float64
	perRangeSquared   float64
	// nearest is the squared distance, in ranges, below which the power grows no more.
	nearest float64

	fading, shadowing *quantiles // nil for none
	perCell           float64
	shadowingKey      uint64
}

func fromDecibels(decibels float64) float64 { return math.Pow(10, decibels/10) }

func newPropagation(p *radio.Physical, symbol time.Duration, metres float64, seed int64) propagation {
	// Symbols of 4 µs fill 20 MHz, and longer ones as much less.
	bandwidth := float64(4*time.Microsecond) / float64(symbol)
	noise := thermalNoise * bandwidth * fromDecibels(p.NoiseFigure)
	// The path loss is known from one metre on, unless the whole range is on that scale.
	nearest := min(1/metres, 0.01)
	stream := random.NewStream(seed, random.Shadowing, 0)
	model := propagation{
		detection: fromDecibels(p.Detection) / noise, sensitivity: fromDecibels(p.Sensitivity) / noise,
		atRange: fromDecibels(radio.PowerAtRange) / noise, exponent: p.Exponent,
		perRangeSquared: 1 / (metres * metres), nearest: nearest * nearest,
		perCell: 1 / p.ShadowingDistance, shadowingKey: stream.Uint64(),
	}
	if p.Fading > 0 {
		model.fading = newQuantiles(p.FadingGain)
	}
	if p.Shadowing > 0 {
		model.shadowing = newQuantiles(func(chance float64) float64 {
			return fromDecibels(p.Shadowing * distuv.UnitNormal.Quantile(chance))
		})
	}
	return model
}

// fillPowers computes a frame's power at some nodes. Each step is a short loop of its own, in which
// the processor overlaps the roots and divisions of many nodes.
func (p *propagation) fillPowers(powers []float64, t *transmission, nodes []int32, epoch *spatial.Epoch, at time.Duration) {
	epoch.SquaredDistances(powers, t.origin, nodes, at)
	for i, squared := range powers {
		squared *= p.perRangeSquared
		if squared < p.nearest {
			squared = p.nearest
		}
		if p.exponent == 3 {
			powers[i] = p.atRange / (squared * math.Sqrt(squared))
		} else {
			powers[i] = p.atRange * math.Exp(-p.exponent/2*math.Log(squared))
		}
	}
	if p.shadowing != nil {
		origin := p.cell(t.origin)
		for i, node := range nodes {
			// A sum is the same in both directions.
			powers[i] *= p.shadowing.draw(random.Mix(origin + p.cell(epoch.Position(node, at))))
		}
	}
	if p.fading != nil {
		for i, node := range nodes {
			powers[i] *= p.fading.draw(t.keyAt(node))
		}
	}
}

// cell names the square of the shadowing's grid that holds a point.
func (p *propagation) cell(at spatial.Point) uint64 {
	column, row := int64(math.Floor(at.X*p.perCell)), int64(math.Floor(at.Y*p.perCell))
	return random.Mix(random.Mix(p.shadowingKey+uint64(column)) + uint64(row))
}

// quantiles draws from a distribution by inversion, which needs one random word and no state. It
// interpolates in a table, and is exact in the two tails, where that would be poor.
type quantiles struct {
	table [1<<binBits + 1]float64
	exact func(chance float64) float64
}

const binBits = 10

func newQuantiles(exact func(chance float64) float64) *quantiles {
	q := &quantiles{exact: exact}
	for bin := 1; bin < 1<<binBits; bin++ {
		q.table[bin] = exact(float64(bin) / (1 << binBits))
	}
	return q
}

func (q *quantiles) draw(word uint64) float64 {
	bin := word >> (64 - binBits)
	if bin == 0 || bin == 1<<binBits-1 {
		return q.exact(uniform(word))
	}
	return q.table[bin] + uniform(word<<binBits)*(q.table[bin+1]-q.table[bin])
}

// uniform maps a random word into (0, 1).
func uniform(word uint64) float64 { return (float64(int64(word>>12)) + 0.5) / (1 << 52) }
