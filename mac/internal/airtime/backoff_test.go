package airtime

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/driftsim/driftsim/internal/radio"
)

// The closed forms are held against a sender that is played attempt by attempt.
func TestASendersStateIsThatOfItsAttemptsPlayedOneByOne(t *testing.T) {
	for _, phy := range radio.PHYs[:2] {
		params := radio.Standard
		params.PHY, params.Rates = phy, phy.Defaults
		timing := newTiming(newContention(&phy), &params, 1500)
		for _, c := range []struct{ loss, idle float64 }{{0, 1}, {0.3, 1}, {0.3, 0.4}, {0.9, 0.7}} {
			need := 20 * timing.slot
			draw := rand.New(rand.NewPCG(1, 2))
			var elapsed, busy, room, successes float64
			const attempts = 1_000_000
			failures := 0
			for range attempts {
				backoff := draw.Float64() * float64(phy.Window(failures)-1) * timing.slot / c.idle
				length := timing.failure
				failures = (failures + 1) % radio.Attempts
				if draw.Float64() >= c.loss {
					length, failures = timing.success, 0
					successes++
				}
				elapsed += backoff + length
				busy += length
				room += max(0, backoff-need)
			}
			var s state
			s.set(&timing, c.loss, c.idle)
			for name, pair := range map[string][2]float64{
				"attempts":  {s.attempts, attempts / elapsed},
				"successes": {s.successes, successes / elapsed},
				"occupancy": {s.occupancy, busy / elapsed},
				"fits":      {s.fits(&timing, need), room / elapsed},
				"deferring": {s.deferring(&timing), (1 - busy/elapsed) * (1 - c.idle)},
			} {
				if math.Abs(pair[0]-pair[1]) > 0.02*pair[1]+1e-15 {
					t.Errorf("%s, %+v: %s is %g, and %g when played", phy.Name, c, name, pair[0], pair[1])
				}
			}
		}
	}
}
