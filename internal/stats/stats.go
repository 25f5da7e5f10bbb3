// Package stats sums up independent runs: means with Student-t intervals, in constant memory.
package stats

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sample accumulates one value per run, by Welford's method. The zero value is empty.
type Sample struct {
	n             int
	mean, squares float64
}

// Add counts a value, unless it is NaN or infinite.
func (s *Sample) Add(value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	s.n++
	step := value - s.mean
	s.mean += step / float64(s.n)
	// The conversion forbids a fused multiply-add, which would change the last digit on some processors.
	s.squares += float64(step * (value - s.mean))
}

// Estimate is a mean with its 95 % interval. Mean is NaN with no value; SD, Low and High with fewer than two.
type Estimate struct {
	N                   int
	Mean, SD, Low, High float64
}

// Estimate describes the values so far.
func (s Sample) Estimate() Estimate {
	nan := math.NaN()
	e := Estimate{s.n, nan, nan, nan, nan}
	if s.n > 0 {
		e.Mean = s.mean
	}
	if s.n > 1 {
		e.SD = math.Sqrt(s.squares / float64(s.n-1))
		half := critical(s.n-1) * e.SD / math.Sqrt(float64(s.n))
		e.Low, e.High = e.Mean-half, e.Mean+half
	}
	return e
}

// Of estimates the mean of some values. For a paired comparison, give it the differences by seed.
func Of(values ...float64) Estimate {
	var s Sample
	for _, value := range values {
		s.Add(value)
	}
	return s.Estimate()
}

// Scaled is the estimate in another unit. The factor is positive.
func (e Estimate) Scaled(factor float64) Estimate {
	return Estimate{e.N, e.Mean * factor, e.SD * factor, e.Low * factor, e.High * factor}
}

// criticalValues remembers quantiles, each of which takes a numerical search.
var criticalValues sync.Map

func critical(freedom int) float64 {
	if known, ok := criticalValues.Load(freedom); ok {
		return known.(float64)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
	criticalValues.Store(freedom, t)
	return t
}

// Curve accumulates one series per run, position by position. The zero value is empty.
type Curve []Sample

// Add counts one run's series.
func (c *Curve) Add(values []float64) {
	for i, value := range values {
		if i == len(*c) {
			*c = append(*c, Sample{})
		}
		(*c)[i].Add(value)
	}
}

// Estimates has an entry per position.
func (c Curve) Estimates() []Estimate {
	estimates := make([]Estimate, len(c))
	for i, sample := range c {
		estimates[i] = sample.Estimate()
	}
	return estimates
}

// Floats converts a series of counts or of results.Number.
func Floats[Value ~int | ~int64 | ~float64](values []Value) []float64 {
	floats := make([]float64, len(values))
	for i, value := range values {
		floats[i] = float64(value)
	}
	return floats
}

// Stopping is the state of a rule that adds runs until an interval is narrow enough.
type Stopping struct {
	// Runs is how many the rule needs. Unless it is Settled, some of them are lacking, and more may follow.
	Runs    int
	Settled bool
	// Precise tells whether it settled because every interval was narrow enough.
	Precise bool
	// Excess is the widest interval over the width that would do, or 0 if that is not known.
	Excess float64
}
