//go:build validate

package sensitivity

import (
	"math/rand/v2"
	"testing"
)

func TestCoverageOfTheIntervals(t *testing.T) {
	alone, _ := ishigamiIndices()
	for _, points := range []int{40, 100, 300} {
		plane := coverage(200, points, planeIndices, noisyPlane)
		wavy := coverage(200, points, alone, func(_ *rand.Rand, a, b, c float64) float64 { return ishigami(a, b, c) })
		t.Logf("%d points: %.0f %% for a noisy plane, %.0f %% for Ishigami's function", points, 100*plane, 100*wavy)
		if plane < 0.9 || wavy < 0.8 {
			t.Error("the intervals hold the true index less often than the manual says")
		}
	}
}
