package run

import (
	"reflect"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/results"
)

func runWithEnding(t *testing.T, wanted bool, assignments ...string) (result *results.Result, ending Ending) {
	t.Helper()
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	s, err := resolver.Load("", append([]string{"network.nodes=60", "warmup=0", "duration=100s", "channel.model=ideal"}, assignments...)...)
	if err != nil {
		t.Fatal(err)
	}
	var options Options
	if wanted {
		options.Ending = func(e Ending) { ending = e }
	}
	if result, err = Run(t.Context(), s, options); err != nil {
		t.Fatal(err)
	}
	return result, ending
}

func TestTheEndingHasTheLastSnapshotsOptimumAndChangesNoResult(t *testing.T) {
	with, ending := runWithEnding(t, true, "mobility.model=static")
	without, _ := runWithEnding(t, false, "mobility.model=static")
	if with.Digest != without.Digest || with.Metrics.Optimum != nil || !reflect.DeepEqual(with.Nodes, without.Nodes) {
		t.Error("asking for the ending changed the result")
	}
	if links := float64(len(ending.Links)); 2*links/60 < 0.999*with.Metrics.MeanDegree || 2*links/60 > 1.001*with.Metrics.MeanDegree {
		t.Errorf("%v links among still nodes of mean degree %v", links, with.Metrics.MeanDegree)
	}
	solved, _ := runWithEnding(t, false, "mobility.model=static", "optimum.enabled=true")
	for item, series := range solved.Series.Optimum.Items {
		if want := int(series.Replicas[len(series.Replicas)-1]); len(ending.Optimal[item]) != want {
			t.Errorf("item %d has %d optimal copies, and %d in the last snapshot", item+1, len(ending.Optimal[item]), want)
		}
	}
}

func TestTheEndingHasNoOptimumOfAnotherProblem(t *testing.T) {
	for _, assignment := range []string{"protocol.name=caching", "storage.capacity=2MB", "content.tastes=2", "content.items=100"} {
		if _, ending := runWithEnding(t, true, assignment, "duration=1s"); ending.Optimal != nil {
			t.Errorf("%s has an optimum", assignment)
		}
	}
}
