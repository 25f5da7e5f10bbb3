package sensitivity

import (
	"math"
	"math/rand/v2"
	"testing"
)

// latin draws a design over [-π, π] in three factors, and gives the response at each point.
func latin(random *rand.Rand, points int, response func(a, b, c float64) float64) ([]Factor, []float64) {
	factors := make([]Factor, 3)
	for i := range factors {
		for _, stratum := range random.Perm(points) {
			factors[i].Values = append(factors[i].Values, math.Pi*(2*(float64(stratum)+random.Float64())/float64(points)-1))
		}
		for q := range 1000 {
			factors[i].Quantiles = append(factors[i].Quantiles, math.Pi*(2*(float64(q)+0.5)/1000-1))
		}
	}
	y := make([]float64, points)
	for i := range y {
		y[i] = response(factors[0].Values[i], factors[1].Values[i], factors[2].Values[i])
	}
	return factors, y
}

func ishigami(a, b, c float64) float64 {
	return math.Sin(a) + 7*math.Pow(math.Sin(b), 2) + 0.1*math.Pow(c, 4)*math.Sin(a)
}

// ishigamiIndices are the closed forms. The third factor matters only together with the first.
func ishigamiIndices() (alone, withPairs []float64) {
	first, second, joint := math.Pow(1+0.1*math.Pow(math.Pi, 4)/5, 2)/2, 49.0/8, 0.01*math.Pow(math.Pi, 8)*8/225
	total := first + second + joint
	return []float64{first / total, second / total, 0}, []float64{(first + joint) / total, second / total, joint / total}
}

func TestIshigamisFunction(t *testing.T) {
	found, _ := Analyse(latin(rand.New(rand.NewPCG(1, 2)), 300, ishigami))
	alone, withPairs := ishigamiIndices()
	for i := range alone {
		if math.Abs(found.Alone[i].Mean-alone[i]) > 0.02 || math.Abs(found.WithPairs[i].Mean-withPairs[i]) > 0.02 {
			t.Errorf("factor %d: got %+v and %+v, want %.3f and %.3f", i, found.Alone[i], found.WithPairs[i], alone[i], withPairs[i])
		}
	}
}

// coverage is the share of the intervals of Alone that hold the true index, over some designs.
func coverage(designs, points int, want []float64, response func(random *rand.Rand, a, b, c float64) float64) float64 {
	random, held := rand.New(rand.NewPCG(3, 4)), 0
	for range designs {
		found, _ := Analyse(latin(random, points, func(a, b, c float64) float64 { return response(random, a, b, c) }))
		for i, e := range found.Alone {
			if e.Low <= want[i] && want[i] <= e.High {
				held++
			}
		}
	}
	return float64(held) / float64(designs*len(want))
}

// The variances are 4, 1 and 0 for the factors, and 1 for the noise.
func noisyPlane(random *rand.Rand, a, b, _ float64) float64 {
	return 2*a - b + random.NormFloat64()*math.Pi/math.Sqrt(3)
}

var planeIndices = []float64{4.0 / 6, 1.0 / 6, 0}

func TestIntervalsHoldTheIndicesOfANoisyPlane(t *testing.T) {
	if held := coverage(100, 40, planeIndices, noisyPlane); held < 0.9 || held > 0.995 {
		t.Errorf("%.1f %% of the intervals hold the true index", 100*held)
	}
	random := rand.New(rand.NewPCG(5, 6))
	found, _ := Analyse(latin(random, 200, func(a, b, c float64) float64 { return noisyPlane(random, a, b, c) }))
	if math.Abs(found.Trend[1]+math.Sqrt(1.0/6)) > 0.08 || math.Abs(found.Unexplained.Mean-1.0/6) > 0.06 {
		t.Errorf("got %+v", found)
	}
}

func TestASwitchIsAFactorToo(t *testing.T) {
	factors := []Factor{{Values: []float64{0, 1, 0, 1, 0, 1, 0, 1, 1}, Quantiles: []float64{0, 1}}}
	if found, ok := Analyse(factors, []float64{3, 5, 3, 5, 3, 5, 3, 5, 5}); !ok || found.Alone[0].Low < 0.999 {
		t.Errorf("got %+v", found)
	}
	if _, ok := Analyse(factors, make([]float64, 9)); ok {
		t.Error("a constant has indices")
	}
}
