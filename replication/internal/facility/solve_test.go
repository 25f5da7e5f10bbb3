package facility

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/testenv"
)

func solveFully(p Problem) Solution {
	return Solve(context.Background(), p, Options{Work: p.Thorough(), Stream: random.NewStream(1, random.Optimum, 0)})
}

// exhaustive tries every set of sites.
func exhaustive(p Problem) float64 {
	best := math.Inf(1)
	for set := range 1 << len(p.Opening) {
		var open []int32
		for site := range int32(len(p.Opening)) {
			if set>>site&1 == 1 {
				open = append(open, site)
			}
		}
		if p.Medians == 0 || len(open) == p.Medians {
			best = min(best, naiveCost(p, open))
		}
	}
	return best
}

// check holds a solution against the optimum, which is known to within tolerance.
func check(t *testing.T, name string, p Problem, s Solution, optimum, tolerance float64) {
	t.Helper()
	if s.Cost < optimum-tolerance || s.Cost > optimum*1.005+tolerance || s.Bound > optimum+tolerance ||
		s.Unserved != 0 {
		t.Errorf("%s: cost %.4f, bound %.4f and %v unserved, for an optimum of %.4f",
			name, s.Cost, s.Bound, s.Unserved, optimum)
	}
	if p.Medians > 0 && len(s.Open) != p.Medians {
		t.Errorf("%s: opened %d sites, want %d", name, len(s.Open), p.Medians)
	}
	if cost := naiveCost(p, s.Open); !near(s.Cost, cost) {
		t.Errorf("%s: the sites %v cost %v, not %v", name, s.Open, cost, s.Cost)
	}
}

func TestMatchesExhaustiveSearch(t *testing.T) {
	for seed := range 300 {
		p := randomProblem(seed, false)
		if seed%3 == 0 {
			p.Medians = 1 + seed/3%len(p.Opening)
			p.Capacity = slices.Repeat([]float64{math.Inf(1)}, len(p.Opening))
		}
		check(t, fmt.Sprint("seed ", seed), p, solveFully(p), exhaustive(p), 1e-6)
	}
}

func TestORLibrary(t *testing.T) {
	folder := testenv.Shared(t, "orlib")
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	rows, err := csv.NewReader(strings.NewReader(read("optima.csv"))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows of optima: %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		optimum, err := strconv.ParseFloat(row[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		instance, err := parse(row[0], read(row[0]), 0)
		if err != nil {
			t.Fatal(err)
		}
		s := solveFully(instance.Problem)
		t.Logf("%-11s optimum %12.3f, cost %12.3f, gap %.3f %%", row[0], optimum, s.Cost, 100*s.Gap())
		check(t, row[0], instance.Problem, s, optimum, 0.001)
		if s.Gap() > 0.01 {
			t.Errorf("%s: the bound leaves a gap of %.2f %%", row[0], 100*s.Gap())
		}
	}
}

func TestSameOptionsSameAnswer(t *testing.T) {
	for seed := range 20 {
		p := randomProblem(seed, false)
		if a, b := solveFully(p), solveFully(p); !reflect.DeepEqual(a, b) {
			t.Fatalf("seed %d: %+v, then %+v", seed, a, b)
		}
	}
}

func TestNoWorkOrNoTimeStillServesEveryone(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range 100 {
		p := randomProblem(seed, false)
		for _, s := range []Solution{Solve(t.Context(), p, Options{}),
			Solve(ended, p, Options{Work: math.MaxInt64 / 8})} {
			if cost := naiveCost(p, s.Open); !near(s.Cost, cost) || s.Bound > s.Cost {
				t.Fatalf("seed %d: cost %v and bound %v, for sites that cost %v", seed, s.Cost, s.Bound, cost)
			}
		}
	}
}

func TestBoundAllowsForLinksLeftOut(t *testing.T) {
	for seed := range 100 {
		whole := randomProblem(seed, false)
		cut := whole
		cut.Links = NewLinks(len(whole.Opening), len(whole.Demand), 0, func(client int) ([]Link, float64) {
			var links []Link
			for _, a := range whole.Links.row(int32(client)) {
				if len(links) == 2 {
					return links, a.cost
				}
				links = append(links, Link{a.site, a.cost})
			}
			return links, math.Inf(1)
		})
		if bound, optimum := Solve(t.Context(), cut,
			Options{Work: 1e5}).Bound, exhaustive(whole); bound > optimum+1e-6 {
			t.Errorf("seed %d: bound %v above the optimum %v", seed, bound, optimum)
		}
	}
}
