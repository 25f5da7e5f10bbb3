package paper

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

func decide(pass bounds, samples ...sample) score {
	return claim{pass: pass, cases: func(grid) (cases []testCase) {
		for _, s := range samples {
			cases = append(cases, testCase{values: s})
		}
		return cases
	}}.decide(Experiment{}, nil)
}

func TestVerdicts(t *testing.T) {
	// Student's t with two degrees of freedom is 4.303, so the interval is 10 ± 2.484.
	ten, nan := sample{9, 10, 11}, math.NaN()
	for name, c := range map[string]struct {
		pass    bounds
		samples []sample
		want    verdict
	}{
		"inside":                   {between(7.5, 12.5), []sample{ten}, holds},
		"just over the top":        {between(7.5, 12.48), []sample{ten}, undecided},
		"just under the bottom":    {between(7.52, 12.5), []sample{ten}, undecided},
		"mean fails, edge passes":  {atLeast(12.48), []sample{ten}, undecided},
		"wholly below":             {atLeast(12.5), []sample{ten}, doesNotHold},
		"wholly above":             {atMost(7.5), []sample{ten}, doesNotHold},
		"equal is not above":       {above(1), []sample{{1, 1}}, doesNotHold},
		"equal is not below":       {below(1), []sample{{1, 1}}, doesNotHold},
		"equal is at least":        {atLeast(1), []sample{{1, 1}}, holds},
		"one seed":                 {atLeast(0), []sample{{5}}, undecided},
		"a missing run":            {atLeast(0), []sample{{5, 5, nan}}, undecided},
		"a division by zero":       {atLeast(0), []sample{{5, 5, math.Inf(1)}}, undecided},
		"a missing point":          {atLeast(0), []sample{ten, nil}, undecided},
		"no case":                  {atLeast(0), nil, undecided},
		"the worst case decides":   {atLeast(9), []sample{{20, 20}, ten, {1, 1}}, doesNotHold},
		"an open case":             {atLeast(9), []sample{{20, 20}, ten}, undecided},
		"failing, but runs lacked": {atLeast(9), []sample{{1, 1}, {20, nan}}, undecided},
	} {
		if got := decide(c.pass, c.samples...).worst.verdict; got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestOppositeTestsGiveOppositeVerdicts(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		values, limit := rapid.SliceOfN(rapid.Float64Range(-10, 10), 0, 8).Draw(t, "values"), rapid.Float64Range(-20, 20).Draw(t, "limit")
		if a, b := decide(atLeast(limit), values).worst.verdict, decide(below(limit), values).worst.verdict; a != holds-b {
			t.Fatalf("at least: %v, below: %v", a, b)
		}
	})
}

func TestPairingRemovesWhatSeedsShare(t *testing.T) {
	a, b := sample{11, 101, 1001}, sample{10, 100, 1000}
	if got := decide(above(0), a.minus(b)).worst; got.verdict != holds || got.Mean != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestExponentOfTheClassicAllocations(t *testing.T) {
	shares := collect.ReferenceShares([]float64{1, 0.75, 0.5, 0.25})
	for want, actual := range map[float64][]float64{0: shares.Uniform, 0.5: shares.SquareRoot, 1: shares.Proportional} {
		shares.Actual = actual
		if got := exponent(&results.Result{Metrics: results.Metrics{ReplicaShares: shares}}); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("exponent %g, want %g", got, want)
		}
	}
}

func TestNodesLoaded(t *testing.T) {
	run := &results.Result{Nodes: results.Nodes{Answered: []int64{0, 10, 12, 18}}}
	if got := nodesLoaded(0.5, 1.5)(run); got != 50 {
		t.Errorf("%g %% of the nodes, want 50", got)
	}
}

func TestLevelTakesTheSecondHalfOfEachPhase(t *testing.T) {
	run := &results.Result{
		Metrics: results.Metrics{Settling: []results.Settling{{At: 3}, {At: 5}}},
		Series:  results.Series{Warmup: 1, Time: []float64{0, 1, 2, 3, 4, 5, 6, 7}, Replicas: [][]int{{99, 99, 10, 99, 40, 99, 12, 99}}},
	}
	for phase, want := range map[int]float64{beforeCrowd: 10, duringCrowd: 40, afterCrowd: 12} {
		if got := level(replicasOf(1), phase)(run); got != want {
			t.Errorf("phase %d: %g, want %g", phase, got, want)
		}
	}
}
