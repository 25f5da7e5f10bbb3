package pacing

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// machine is a run on a simulated clock.
type machine struct {
	seconds float64 // that the run takes on one worker
	cut     time.Duration
	cores   func(done float64) int
	// gain is the speed-up of some workers, when a share of the run is done.
	gain func(workers int, done float64) float64
}

// play returns the run's speed-up with a Chooser, and the most that any choice could have given.
// A sample's time varies by a fifth, the machine's speed drifts, and a switch leaves the caches cold.
func (m machine) play(t *testing.T, seed uint64) (got, best float64) {
	const events, sample = 2000, 0.5e-3
	draw := rand.New(rand.NewPCG(seed, 0))
	var c Chooser
	var alone, took, least, most float64
	workers, cold, samples := 1, 0.0, int(m.seconds/sample)
	for i := range samples {
		done := float64(i) / float64(samples)
		work := sample * math.Exp(0.2*draw.NormFloat64()) * (1 + 0.2*math.Sin(float64(seed)+float64(i)*sample))
		if i%100 == 0 {
			most = 1
			for n := 2; n <= m.cores(done); n++ {
				most = max(most, m.gain(n, done))
			}
		}
		seconds := work + cold
		if workers > 1 {
			seconds = work/m.gain(workers, done) + cold
		}
		alone, took, least, cold = alone+work, took+seconds, least+work/most, 0
		next := c.Next(Sample{Events: events, Took: time.Duration(seconds * 1e9), Switch: m.cut, Done: done, Cores: m.cores(done)})
		if next < 1 || next > m.cores(done) {
			t.Fatalf("%d workers on %d cores", next, m.cores(done))
		}
		if next != workers {
			workers, cold = next, m.cut.Seconds()/2
			took += m.cut.Seconds()
		}
	}
	return alone / took, alone / least
}

func cores(n int) func(float64) int { return func(float64) int { return n } }

func steady(gain float64) func(int, float64) float64 {
	return func(int, float64) float64 { return gain }
}

func TestASecondCoreNeverCostsThreePerCent(t *testing.T) {
	for _, gain := range []float64{0.02, 0.2, 0.75, 0.9, 0.97, 1} {
		for _, seconds := range []float64{0.01, 0.1, 0.2, 0.4, 1, 2, 5, 20} {
			for _, cut := range []time.Duration{100 * time.Microsecond, time.Millisecond, 20 * time.Millisecond} {
				// One sample of so slow a trial takes 25 ms.
				if gain < 0.1 && seconds < 2 {
					continue
				}
				for seed := range uint64(5) {
					if got, _ := (machine{seconds, cut, cores(2), steady(gain)}).play(t, seed); got < 0.97 {
						t.Errorf("%g s, a cut of %v, two workers at %g, seed %d: %.3f", seconds, cut, gain, seed, got)
					}
				}
			}
		}
	}
}

func TestARunGetsNearlyAllThatItsCoresCanGive(t *testing.T) {
	const ms = time.Millisecond
	between := func(from, until, inside, outside float64) func(int, float64) float64 {
		return func(_ int, done float64) float64 {
			if from <= done && done < until {
				return inside
			}
			return outside
		}
	}
	peakAt := func(best float64) func(int, float64) float64 {
		return func(workers int, _ float64) float64 { n := float64(workers); return n / (1 + n*(n-1)/(best*best)) }
	}
	for name, c := range map[string]struct {
		machine
		share float64
	}{
		"a small gain":               {machine{10, ms / 5, cores(2), steady(1.15)}, 0.96},
		"a large network":            {machine{8, 20 * ms, cores(2), steady(1.7)}, 0.95},
		"a load that grows":          {machine{20, ms / 5, cores(2), between(0.5, 1, 1.5, 0.6)}, 0.96},
		"a machine that is busy":     {machine{30, 20 * ms, cores(2), between(0.1, 1, 0.1, 1.7)}, 0.93},
		"a busy spell":               {machine{30, ms, cores(2), between(0.3, 0.5, 0.1, 1.7)}, 0.93},
		"a server":                   {machine{200, 20 * ms, cores(64), peakAt(60)}, 0.7},
		"a server with too many":     {machine{60, ms, cores(48), peakAt(6)}, 0.88},
		"cores that are lent late":   {machine{20, ms, func(done float64) int { return 1 + 3*int(2*done) }, peakAt(60)}, 0.95},
		"cores that are taken again": {machine{20, ms, func(done float64) int { return 4 - 3*int(2*done) }, peakAt(60)}, 0.95},
	} {
		for seed := range uint64(5) {
			if got, best := c.play(t, seed); got < c.share*best {
				t.Errorf("%s, seed %d: a speed-up of %.2f, where %.2f was possible", name, seed, got, best)
			}
		}
	}
}
