package table

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

func TestASweepSaysWhichRunsHaveEachWarning(t *testing.T) {
	st := &results.Store{Dir: t.TempDir(), Model: 1}
	sweep := &results.Sweep{Seed: 1, Runs: 1, Warnings: []string{"of the keys"}}
	for point := 1; point <= 24; point++ {
		hash := strconv.Itoa(point)
		sweep.Points = append(sweep.Points, &results.Point{Hash: hash, Sweep: sweep})
		warnings := []string{"of the keys", "always", fmt.Sprintf("%d.5 open", point)}
		if point == 24 {
			warnings[2] = "rare"
		}
		must(t, st.Put(sealed.Key{}, hash, 1, &results.Result{Format: 1, Model: 1, Warnings: warnings}))
	}
	summary, err := Sweep(t.Context(), st, sweep, st.Dir, nil)
	must(t, err)
	want := []string{
		"of the keys", "always (in 24 of 24 runs)",
		"1.5 open (in 23 of 24 runs, at points 1, 2, 3, 4, 5, 6, 7, 8 and others of summary.csv; the figures are the first one's)",
		"rare (in 1 of 24 runs, at point 24 of summary.csv)",
	}
	if !slices.Equal(summary.Warnings, want) {
		t.Errorf("got %q", summary.Warnings)
	}
}
