package results

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
)

func TestOnlyCountsAreZeroWhenAbsent(t *testing.T) {
	for name, zero := range map[string]bool{"counters.a": true, "decisions.a": true, "samples.a.count": true,
		"samples.a.mean": false, "replicas": false} {
		if got := (Values{}).GetOrZero(name); (got == 0) != zero {
			t.Errorf("%s is %v", name, got)
		}
	}
}

func TestAStoreEstimatesFromWholeRunsAlone(t *testing.T) {
	st := &Store{Dir: t.TempDir(), Model: 1}
	point := &Point{Hash: "a", Sweep: &Sweep{Seed: 1, Runs: 3}}
	if e := st.Estimate(point, "counters.a"); e.N != 0 {
		t.Errorf("no run gives %+v", e)
	}
	for seed := range int64(2) {
		if err := st.Put(sealed.Key{}, "a", seed+1,
			&Result{Format: 1, Model: 1, Metrics: Metrics{Queries: 7, Fairness: Undefined}}); err != nil {
			t.Fatal(err)
		}
	}
	// More seeds will not help a metric that no run has.
	endless := &Point{
		Hash: "a", Sweep: &Sweep{Seed: 1, Runs: 2, Until: &Until{Metric: "fairness", Width: 0.1, MaxRuns: 9}},
	}
	if runs := slices.Collect(st.Runs(endless, WithMetrics)); len(runs) != 2 {
		t.Errorf("%d runs are wanted", len(runs))
	}
	if err := os.WriteFile(st.path("a", 2, resultExtension), []byte("junk"), 0o666); err != nil {
		t.Fatal(err)
	}
	runs := slices.Collect(st.Runs(point, WithMetrics))
	if e := st.Estimate(point, "queries"); e.N != 1 || e.Mean != 7 || !math.IsNaN(e.SD) || runs[1].Problem == "" ||
		runs[2].Problem != "" {
		t.Errorf("got %+v from %+v", e, runs)
	}
}
