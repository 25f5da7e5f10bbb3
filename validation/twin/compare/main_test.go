package main

import (
	"testing"

	"github.com/driftsim/driftsim/results"
)

// Three values a step apart have a 95 % interval of 4.303 / √3 = 2.484 steps.
func TestTheWholeIntervalMustLieWithinTheToleranceOrTheBound(t *testing.T) {
	twin := []record{{"replicas": "99"}, {"replicas": "100"}, {"replicas": "101"}}
	for _, c := range []struct {
		mean, step, bound float64
		cell              string
		fails             bool
	}{
		{106, 1, 0, "100 → 106 (+6.0 ± 3.5 %)", false},
		{107, 1, 0, "**100 → 107 (+7.0 ± 3.5 %)**", true},
		{87, 1, 17, "*100 → 87 (-13.0 ± 3.5 %)*", false},
		{86, 1, 17, "**100 → 86 (-14.0 ± 3.5 %)**", true},
		// Equal means do not pass on noise.
		{100, 10, 17, "**100 → 100 (+0.0 ± 25.0 %)**", true},
	} {
		ours := []results.Values{{"replicas": c.mean - c.step}, {"replicas": c.mean}, {"replicas": c.mean + c.step}}
		if cell, fails := criteria[0].judge(twin, ours, c.bound); cell != c.cell || fails != c.fails {
			t.Errorf("got %s, %v; want %s, %v", cell, fails, c.cell, c.fails)
		}
	}
}
