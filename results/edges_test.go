package results

import (
	"math"
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
)

func TestTheOptimumsMeansAreOverTheDefinedSnapshotsAfterTheWarmup(t *testing.T) {
	series := func(first Number) []Number { return []Number{99, first, Undefined, first + 2} }
	r := Result{Series: Series{Warmup: 10}}
	r.AddOptimum(sealed.Key{}, &OptimumSeries{Time: []float64{0, 10, 20, 30}, Items: []OptimumItem{{
		Replicas: series(1), CostRatio: series(2), Gap: series(3), ChiSquare: series(4), ChiSquareCounts: series(5),
		ChiSquareRandom: series(6), PValue: []Number{0, 0.05, Undefined, 0.051},
	}}})
	values := r.Metrics.Values()
	for name, want := range map[string]float64{
		"optimal_replicas": 2, "optimum.cost_ratio": 3, "optimum.gap": 4, "optimum.chi_square": 5,
		"optimum.chi_square_counts": 6, "optimum.chi_square_random": 7, "optimum.rejected": 0.5,
	} {
		if got := values.Get(name); got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestSettlingNeedsSamplesAndMoreThanAPassingVisit(t *testing.T) {
	s := Series{Replicas: [][]int{nil}}
	for i := range 40 {
		count := 100
		if i < 10 && i != 2 {
			count = 0
		}
		s.Time, s.Replicas[0] = append(s.Time, float64(i)), append(s.Replicas[0], count)
	}
	if got := s.Settle(sealed.Key{}, 0, 0, 40); got.Seconds != 10 || got.Level != 100 {
		t.Errorf("got %+v", got)
	}
	if three, four := s.Settle(sealed.Key{}, 0, 20, 23), s.Settle(sealed.Key{}, 0, 20,
		24); !math.IsNaN(float64(three.Level)) ||
		four.Seconds != 0 {
		t.Errorf("three samples give %+v, and four %+v", three, four)
	}
}

func TestSettlingTimeOfAnExponentialApproach(t *testing.T) {
	s := Series{Replicas: make([][]int, 2)}
	for at := 0.0; at < 2000; at += 10 {
		s.Time = append(s.Time, at)
		s.Replicas[0] = append(s.Replicas[0], int(math.Round(1000*(1-math.Exp(-at/100)))))
		s.Replicas[1] = append(s.Replicas[1], int(at))
	}
	// It comes within 10 % after 100 ln 10 = 230.3 s.
	if got := s.Settle(sealed.Key{}, 0, 0, 2000); math.Abs(float64(got.Seconds)-230.3) > 10 || got.Level != 1000 {
		t.Errorf("got %+v", got)
	}
	if got := s.Settle(sealed.Key{}, 1, 0, 2000); got.Seconds.Defined() {
		t.Errorf("a count that keeps rising settles after %v s", got.Seconds)
	}
}
