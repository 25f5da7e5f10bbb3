package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// pairs keeps the places at which both lists have a value.
func pairs(a, b []float64) (keptA, keptB []float64) {
	for i := range min(len(a), len(b)) {
		if sum := a[i] + b[i]; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			keptA, keptB = append(keptA, a[i]), append(keptB, b[i])
		}
	}
	return keptA, keptB
}

// Change estimates (mean of a − mean of b) / |mean of b| from values that are paired by their place.
// The interval is the delta method's, which allows for the uncertainty of the denominator.
func Change(a, b []float64) Estimate {
	a, b = pairs(a, b)
	meanA, meanB := Of(a...).Mean, Of(b...).Mean
	var linearised Sample
	for i := range a {
		linearised.Add((meanA - meanB + a[i] - float64(meanA/meanB*b[i])) / math.Abs(meanB))
	}
	return linearised.Estimate()
}

// Difference estimates the mean of a − b from values that are paired by their place.
func Difference(a, b []float64) Estimate {
	var differences Sample
	for i := range min(len(a), len(b)) {
		differences.Add(a[i] - b[i])
	}
	return differences.Estimate()
}

// PairedP is the two-sided p-value of Student's test that paired values have equal means.
// It is 1 with fewer than two pairs.
func PairedP(a, b []float64) float64 {
	e := Difference(a, b)
	switch {
	case e.N < 2 || e.Mean == 0:
		return 1
	case e.SD == 0:
		return 0
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: float64(e.N - 1)}.Survival(math.Abs(e.Mean)/e.SD*math.Sqrt(float64(e.N)))
}

// Holm says which of several tests are significant, so that the chance of any false finding is at most 5 %.
func Holm(pValues []float64) []bool {
	order := make([]int, len(pValues))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(pValues[i], pValues[j]) })
	significant := make([]bool, len(pValues))
	for rank, i := range order {
		if pValues[i] > 0.05/float64(len(order)-rank) {
			break
		}
		significant[i] = true
	}
	return significant
}

// PowerLaw fits y = factor × x^exponent by least squares on the logarithms, leaving out values that
// have none. The exponent is NaN unless x takes two values.
func PowerLaw(x, y []float64) (factor float64, exponent Estimate) {
	logs := func(values []float64) []float64 {
		all := make([]float64, len(values))
		for i, value := range values {
			all[i] = math.Log(value)
		}
		return all
	}
	x, y = pairs(logs(x), logs(y))
	if exponent = Of(); len(x) < 2 || slices.Min(x) == slices.Max(x) {
		return math.NaN(), exponent
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	if exponent.N, exponent.Mean = len(x), slope; len(x) > 2 {
		residuals := 0.0
		for i := range x {
			residual := y[i] - intercept - slope*x[i]
			residuals += residual * residual
		}
		freedom := len(x) - 2
		half := critical(freedom) * math.Sqrt(residuals/float64(freedom)/(stat.Variance(x, nil)*float64(len(x)-1)))
		exponent.Low, exponent.High = slope-half, slope+half
	}
	return math.Exp(intercept), exponent
}

// Geometric estimates the geometric mean of positive values, which suits times and their ratios. It has no SD.
func Geometric(values ...float64) Estimate {
	var logs Sample
	for _, value := range values {
		logs.Add(math.Log(value))
	}
	e := logs.Estimate()
	return Estimate{e.N, math.Exp(e.Mean), math.NaN(), math.Exp(e.Low), math.Exp(e.High)}
}
