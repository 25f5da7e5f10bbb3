package faults

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Clock is a node's own time, which may pass faster or slower than the true time. It never jumps or
// runs backward: at the true time since it showed shown, and it has kept its rate from then on.
type Clock struct {
	since, shown time.Duration
	rate         float64
}

// NewClock returns a clock that keeps the true time.
func NewClock() Clock { return Clock{rate: 1} }

// Rate is the seconds that the clock counts in a true second.
func (c *Clock) Rate() float64 { return c.rate }

// SetRate changes the rate from a true instant on.
func (c *Clock) SetRate(now time.Duration, rate float64) { *c = Clock{now, c.Read(now), rate} }

// Read is what the clock shows at a true instant.
func (c *Clock) Read(now time.Duration) time.Duration {
	return c.shown + time.Duration(min(c.rate*float64(now-c.since), float64(spatial.Forever)))
}

// When is a true instant at which the clock has just reached a reading, at its present rate.
func (c *Clock) When(reading time.Duration) time.Duration {
	wait := math.Ceil(float64(reading-c.shown) / c.rate)
	if reading >= spatial.Forever || wait >= float64(spatial.Forever) {
		return spatial.Forever
	}
	at := c.since + time.Duration(wait)
	for c.Read(at) < reading { // The division may have rounded down.
		at++
	}
	return at
}
