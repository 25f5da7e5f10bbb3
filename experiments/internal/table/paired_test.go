package table

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// twoPoints stores three seeds each of a baseline and of another point.
func twoPoints(t *testing.T, metrics func(point int, seed int64) *results.Metrics) (*results.Store, *results.Sweep) {
	st := &results.Store{Dir: t.TempDir()}
	sweep := &results.Sweep{Seed: 1, Runs: 3, Columns: []results.Column{{Name: "scheme"}}}
	sweep.Presentation.Baseline = &results.Baseline{}
	for point, name := range []string{"a", "b"} {
		p := &results.Point{Hash: strings.Repeat(name, 32), Values: []results.Value{{Text: name}}, Sweep: sweep}
		sweep.Points = append(sweep.Points, p)
		for seed := int64(1); seed <= 3; seed++ {
			if m := metrics(point, seed); m != nil {
				if err := st.Put(sealed.Key{}, p.Hash, seed,
					&results.Result{Scenario: []byte("{}"), Metrics: *m}); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	sweep.Link(sealed.Key{})
	return st, sweep
}

// The seeds differ by hundreds and the points by 1 and 3. The baseline lacks seed 2.
func TestDifferencesArePairedBySeed(t *testing.T) {
	st, sweep := twoPoints(t, func(point int, seed int64) *results.Metrics {
		if point == 0 && seed == 2 {
			return nil
		}
		return &results.Metrics{Queries: 100*seed + int64(point)*seed}
	})
	summary, err := Sweep(t.Context(), st, sweep, st.Dir, func(string) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	c, err := Paired(t.Context(), st, sweep, summary, []string{"queries"})
	if err != nil {
		t.Fatal(err)
	}
	const studentsT = 12.7062
	if e := c.Differences[1]["queries"]; c.Differences[0] != nil || e.N != 2 || e.Mean != 2 ||
		math.Abs(e.High-2-studentsT) > 1e-3 {
		t.Errorf("the differences are %+v", c.Differences)
	}
	path := filepath.Join(st.Dir, PairedFile)
	if text, _ := os.ReadFile(path); !strings.Contains(string(text), "\n2,b,1,queries,200,2,") {
		t.Errorf("the table is %s", text)
	}

	sweep.Presentation.Baseline = nil
	for _, isUsers := range []bool{false, true} {
		if isUsers {
			_ = os.WriteFile(path, []byte("my,own\n"), 0o600) // the check below fails if this does
		}
		_, err := Paired(t.Context(), st, sweep, summary, nil)
		if _, statErr := os.Stat(path); err != nil || (statErr == nil) != isUsers {
			t.Errorf("with no baseline only a stale table must go: %v, %v", err, statErr)
		}
	}
}

func TestBeyond1024ItemsTheirFiguresAreRowsAndNotColumns(t *testing.T) {
	st, sweep := twoPoints(t, func(point int, seed int64) *results.Metrics {
		stored := slices.Repeat([]float64{1 / float64(seed)}, int(seed))
		return &results.Metrics{Replicas: slices.Repeat([]float64{float64(seed)}, 1024+point), ItemsStored: stored}
	})
	summary, err := Sweep(t.Context(), st, sweep, st.Dir, func(string) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	if last := summary.Metrics[len(summary.Metrics)-4]; last != "replicas.1024" ||
		summary.Points[1].Estimates[last].N != 0 {
		t.Errorf("the columns by item end with %s", last)
	}
	text, _ := os.ReadFile(filepath.Join(st.Dir, ByItemFile))
	for _, want := range []string{"\n2,b,replicas,1025,2,1,", "\n2,b,items_stored,2,0.1111"} {
		if !strings.Contains(string(text), want) || strings.Contains(string(text), "\n1,a,") {
			t.Errorf("the long table lacks %q, or has the small catalogue", want)
		}
	}
}
