package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Student's data on sleep, for which the paired test has t = 4.062 and p = 0.002833.
func TestPairedP(t *testing.T) {
	a := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2, math.NaN()}
	b := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4, 9}
	if p := PairedP(a, b); math.Abs(p-0.002833) > 1e-6 || PairedP(a, a) != 1 || PairedP(a[:1], b[:1]) != 1 {
		t.Errorf("p is %g", p)
	}
}

func TestHolmStopsAtTheFirstTestThatFails(t *testing.T) {
	if got := Holm([]float64{0.04, 0.012, 0.03, 0.016}); !slices.Equal(got, []bool{false, true, false, true}) {
		t.Errorf("got %v", got)
	}
}

func TestIntervalsOfChangesAndExponentsHoldTheTruth19TimesIn20(t *testing.T) {
	const trials = 2000
	random, changes, exponents := rand.New(rand.NewPCG(1, 1)), 0.0, 0.0
	for range trials {
		var a, b, x, y []float64
		for i := range 8 {
			shared := 3 * random.NormFloat64()
			a, b = append(a, 30+shared+random.NormFloat64()), append(b, 20+shared+random.NormFloat64())
			x = append(x, math.Pow(4, float64(i%4)))
			y = append(y, 3*math.Pow(x[i], 1.5)*math.Exp(0.2*random.NormFloat64()))
		}
		if e := Change(a, b); e.Low < 0.5 && 0.5 < e.High {
			changes++
		}
		if _, e := PowerLaw(x, y); e.Low < 1.5 && 1.5 < e.High {
			exponents++
		}
	}
	if math.Abs(changes/trials-0.95) > 0.015 || math.Abs(exponents/trials-0.95) > 0.015 {
		t.Errorf("of %d intervals, %.0f hold the change and %.0f the exponent", trials, changes, exponents)
	}
	if e := Change([]float64{1, 2}, []float64{0, 0}); e.N != 0 {
		t.Errorf("a change from 0 is %+v", e)
	}
}
