package main

import (
	"testing"

	"github.com/driftsim/driftsim/results"
)

// Three values a step apart have a 95 % interval of 4.303 / √3 = 2.484 steps.
func TestADifferenceIsWithinUnsettledOrOutside(t *testing.T) {
	twin := []record{{"replicas": "99"}, {"replicas": "100"}, {"replicas": "101"}}
	for _, c := range []struct {
		mean    float64
		cell    string
		differs bool
	}{
		{106, "100 → 106 (+6.0 ± 3.5 %)", false},
		{107, "*100 → 107 (+7.0 ± 3.5 %)*", false},
		{87, "*100 → 87 (-13.0 ± 3.5 %)*", false},
		{86, "**100 → 86 (-14.0 ± 3.5 %)**", true},
	} {
		ours := []results.Values{{"replicas": c.mean - 1}, {"replicas": c.mean}, {"replicas": c.mean + 1}}
		if cell, differs := criteria[0].judge(twin, ours); cell != c.cell || differs != c.differs {
			t.Errorf("got %s, %v; want %s, %v", cell, differs, c.cell, c.differs)
		}
	}
}
