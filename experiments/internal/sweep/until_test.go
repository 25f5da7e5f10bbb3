package sweep

import (
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

func pips(st *results.Store, point *results.Point) (all []float64) {
	for _, result := range st.Results(point, results.WithMetrics) {
		all = append(all, result.Metrics.Counters["pips"])
	}
	return all
}

// Dice of nearly as many sides throw nearly alike under one seed, so their differences are known long before their means.
func TestPairedStoppingJudgesTheDifferences(t *testing.T) {
	const width = 0.05
	s := parse(t, tiny+"runs = 3 # dice\nuntil = { metric = 'counters.pips', width = 0.05, max_runs = 60, paired = true }\n"+
		"report.baseline = 1000\n[vary]\n'protocol.sides' = [1000, 1010, 1200]")
	one, shards := newStore(t), []*results.Store{newStore(t), newStore(t), newStore(t)}
	carryOut(t, one, Shard{}, 1, s)
	baseline, most := pips(one, s.Points[0]), 0
	for _, point := range s.Points[1:] {
		own := pips(one, point)
		var differences, reference stats.Sample
		for i, value := range own {
			differences.Add(value - baseline[i])
			reference.Add(baseline[i])
			e := differences.Estimate()
			if met := e.High-e.Low <= width*reference.Estimate().Mean; i >= 2 && met != (i == len(own)-1) {
				t.Errorf("%s has %d runs, but after %d the difference is %+v", point.RunName(1), len(own), i+1, e)
			}
		}
		if e := stats.Of(own...); !one.Stopping(sealed.Key{}, point).Precise || e.High-e.Low < width*e.Mean {
			t.Errorf("%s: its own mean is %+v, and should be far less precise", point.RunName(1), e)
		}
		most = max(most, len(own))
	}
	if len(baseline) != most || most < 6 || len(pips(one, s.Points[1])) != 3 {
		t.Errorf("the baseline has %d runs, and the others up to %d", len(baseline), most)
	}
	// Shards that never see each other's runs still reach the same seed.
	for index, st := range shards {
		carryOut(t, st, Shard{index, len(shards)}, 4, s)
	}
	if got := pips(shards[2], s.Points[2]); stats.Of(got...) != stats.Of(pips(one, s.Points[2])...) {
		t.Errorf("its shard alone gives the last point %d runs", len(got))
	}
	if again := carryOut(t, one, Shard{}, 4, s); again.Total != 0 {
		t.Errorf("a finished sweep made more runs: %+v", again)
	}
}

func TestEveryMetricOfUntilMustBePrecise(t *testing.T) {
	st, counts := newStore(t), []int{}
	for _, metrics := range []string{"'counters.absent'", "['counters.absent', 'counters.pips']", "'counters.pips'"} {
		s := parse(t, tiny+"runs = 3 # dice\nuntil = { width = 0.3, metric = "+metrics+" }")
		carryOut(t, st, Shard{}, 1, s)
		counts = append(counts, len(pips(st, s.Points[0])))
	}
	if counts[0] != 3 || counts[1] != counts[2] || counts[1] <= 3 {
		t.Errorf("the sweeps stopped at %v runs", counts)
	}
}

func TestAFailingBaselineEndsPairedStopping(t *testing.T) {
	s := parse(t, tiny+"runs = 2 # dice\nuntil = { metric = 'counters.pips', paired = true }\nreport.baseline = 'step'\n"+
		"[vary]\n'protocol.fault' = ['step', 'none']")
	if got := carryOut(t, newStore(t), Shard{}, 2, s); got.Failed != 2 || got.Finished != 2 {
		t.Errorf("got %+v", got)
	}
}
