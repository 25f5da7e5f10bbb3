package results

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/driftsim/driftsim/internal/stats"
)

// coverage is the share of stopped points whose interval holds the true mean of 1, and their mean number of runs.
func coverage(draw func() float64, fewest int) (share, runs float64) {
	const trials = 10000
	until := &Until{Width: 0.1, MaxRuns: 1000}
	for range trials {
		sample := make([]stats.Sample, 1)
		var state stats.Stopping
		for !state.Settled {
			sample[0].Add(draw())
			if state.Runs++; state.Runs >= fewest {
				until.judge(&state, sample, sample)
			}
		}
		if e := sample[0].Estimate(); e.Low <= 1 && 1 <= e.High {
			share++
		}
		runs += float64(state.Runs)
	}
	return share / trials, runs / trials
}

// A rule that stops at the first narrow interval stops early when the runs agree by chance, so its
// intervals hold the mean less than 95 % of the time. The manual quotes what this logs.
func TestCoverageOfSequentialStopping(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		shape  string
		draw   func() float64
		lowest map[int]float64
	}{
		{"normal", random.NormFloat64, map[int]float64{3: 0.895, 5: 0.915, 10: 0.93}},
		{"exponential", func() float64 { return random.ExpFloat64() - 1 }, map[int]float64{3: 0.79, 5: 0.815, 10: 0.855}},
	} {
		for _, fewest := range []int{3, 5, 10} {
			worst, at := math.Inf(1), 0.0
			for _, deviation := range []float64{0.05, 0.1, 0.15, 0.2} {
				if share, runs := coverage(func() float64 { return 1 + deviation*c.draw() }, fewest); share < worst {
					worst, at = share, runs
				}
			}
			t.Logf("%s, from %d runs on: %.1f %% at worst, where points stop after %.0f runs", c.shape, fewest, 100*worst, at)
			if worst < c.lowest[fewest] || worst > 0.95 {
				t.Errorf("that is not what the manual says")
			}
		}
	}
}
