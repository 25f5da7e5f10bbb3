package main

import (
	"math"
	"testing"
)

func TestAKnownMissHasAnUpperBound(t *testing.T) {
	for _, c := range []struct {
		airtime, bound float64
		want           verdict
	}{
		{91, 0, within}, {89, 0, outside}, {81, 20, knownMiss}, {119, 20, knownMiss}, {79, 20, outside}, {math.NaN(), 20, outside},
	} {
		if cell, got := criteria[0].judge(100, c.airtime, c.bound); got != c.want {
			t.Errorf("%s with a bound of %g %%: verdict %d, want %d", cell, c.bound, got, c.want)
		}
	}
}
