package paper

import (
	"slices"
	"testing"

	"github.com/driftsim/driftsim/results"
)

func TestOneSeedIsNotCalledAMean(t *testing.T) {
	flat := func(*results.Result) (x, y []float64) { return []float64{0, 60}, []float64{1, 1} }
	for seeds, want := range [][]string{nil, {"One run"}, {"One run", "Mean over seeds"}} {
		var labels []string
		for _, series := range overTime("", "", point{runs: slices.Repeat([]*results.Result{{}}, seeds)}, flat).Series {
			labels = append(labels, series.Label)
		}
		if !slices.Equal(labels, want) {
			t.Errorf("%d seeds: the legend has %q", seeds, labels)
		}
	}
}
