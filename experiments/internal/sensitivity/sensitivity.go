// Package sensitivity estimates Sobol's indices from the points of a random or Latin design.
//
// It fits polynomials that are orthonormal over each factor's range, and products of two of them. The
// square of a term's coefficient is then that term's share of the variance (a polynomial chaos expansion).
// The degrees are those that best predict each point when it is left out. The jackknife removes the
// bias of the squares and gives the intervals.
package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/driftsim/driftsim/internal/stats"
)

// Factor is one key of a design.
type Factor struct {
	// Values has an entry for each point.
	Values []float64
	// Quantiles are evenly spaced ones of the distribution that the values were drawn from.
	Quantiles []float64
}

// Indices are shares of the variance of the response, from 0 to 1.
type Indices struct {
	// Alone is by factor: its first-order index. WithPairs adds its interactions with each other factor.
	Alone, WithPairs []stats.Estimate
	// Trend is by factor: the correlation of the response with it, all else being averaged out.
	Trend []float64
	// Unexplained is noise, and whatever the polynomials cannot follow.
	Unexplained stats.Estimate
}

// PointsPerTerm is the fewest points for each term of the fit.
const PointsPerTerm = 3

const (
	highestDegree = 10
	mostTerms     = 150
)

// term is a polynomial of one factor, or the product of two. A factor of degree 0 has no part in it.
type term struct{ factors, degrees [2]int }

func (t term) has(factor int) bool {
	return t.degrees[0] > 0 && t.factors[0] == factor || t.degrees[1] > 0 && t.factors[1] == factor
}

// Analyse returns false if the response is constant, or the points are too few.
func Analyse(factors []Factor, response []float64) (Indices, bool) {
	if len(response) == 0 || floats.Min(response) == floats.Max(response) {
		return Indices{}, false
	}
	bases := make([][][]float64, len(factors))
	for i, factor := range factors {
		bases[i] = polynomials(factor)
	}
	var best *fit
	for degree := 1; degree <= highestDegree; degree++ {
		for _, pairDegree := range slices.Compact([]int{0, min(degree, 2), min(degree, 3), min(degree, 5), degree}) {
			terms := termsUpTo(bases, degree, pairDegree)
			if pairDegree == 1 || len(terms) > min(len(response)/PointsPerTerm, mostTerms) {
				continue
			}
			// A larger model must predict clearly better, or it would often be chosen by chance.
			if f := leastSquares(bases, terms, response); f != nil && (best == nil || f.leftOutError < 0.95*best.leftOutError) {
				best = f
			}
		}
	}
	if best == nil {
		return Indices{}, false
	}
	return best.indices(len(factors)), true
}

// polynomials has, by degree, the values at the points of polynomials that are orthonormal over the
// quantiles. It ends early for a factor that takes only a few values.
func polynomials(factor Factor) [][]float64 {
	count := len(factor.Quantiles)
	x := slices.Concat(factor.Quantiles, factor.Values)
	spread := stats.Of(factor.Quantiles...)
	floats.AddConst(-spread.Mean, x)
	floats.Scale(1/spread.SD, x)
	product := func(a, b []float64) float64 { return floats.Dot(a[:count], b[:count]) / float64(count) }
	basis := [][]float64{slices.Repeat([]float64{1}, len(x))}
	for range highestDegree {
		next := floats.MulTo(make([]float64, len(x)), x, basis[len(basis)-1])
		for _, lower := range basis {
			floats.AddScaled(next, -product(next, lower), lower)
		}
		norm := math.Sqrt(product(next, next))
		if !(norm > 1e-6) {
			break
		}
		floats.Scale(1/norm, next)
		basis = append(basis, next)
	}
	for degree := range basis {
		basis[degree] = basis[degree][count:]
	}
	return basis
}

// termsUpTo starts with the constant. The degrees of a product add up to pairDegree at most.
func termsUpTo(bases [][][]float64, degree, pairDegree int) []term {
	terms := []term{{}}
	for a := range bases {
		for i := 1; i <= degree && i < len(bases[a]); i++ {
			terms = append(terms, term{[2]int{a, a}, [2]int{i, 0}})
			for b := range a {
				for j := 1; i+j <= pairDegree && j < len(bases[b]); j++ {
					terms = append(terms, term{[2]int{a, b}, [2]int{i, j}})
				}
			}
		}
	}
	return terms
}

// fit is a least-squares fit, with what it takes to leave out any one point.
type fit struct {
	terms        []term
	coefficients []float64
	// influence has a column for each point: how a unit of its response moves the coefficients.
	influence mat.Dense
	// residuals are those of the fit to all points, and leftOut those of the fit to all others.
	residuals, leftOut []float64
	leftOutError       float64
}

// leastSquares returns nil if the points do not determine the terms.
func leastSquares(bases [][][]float64, terms []term, response []float64) *fit {
	x := mat.NewDense(len(response), len(terms), nil)
	x.Apply(func(point, column int, _ float64) float64 {
		t := terms[column]
		return bases[t.factors[0]][t.degrees[0]][point] * bases[t.factors[1]][t.degrees[1]][point]
	}, x)
	var normal mat.SymDense
	normal.SymOuterK(1, x.T())
	var cholesky mat.Cholesky
	f := &fit{terms: terms}
	if !cholesky.Factorize(&normal) || cholesky.SolveTo(&f.influence, x.T()) != nil {
		return nil
	}
	var coefficients mat.VecDense
	coefficients.MulVec(&f.influence, mat.NewVecDense(len(response), response))
	f.coefficients = coefficients.RawVector().Data
	for point, value := range response {
		residual := value - floats.Dot(x.RawRowView(point), f.coefficients)
		leverage := mat.Dot(x.RowView(point), f.influence.ColView(point))
		if leverage > 1-1e-6 {
			return nil
		}
		f.residuals, f.leftOut = append(f.residuals, residual), append(f.leftOut, residual/(1-leverage))
	}
	f.leftOutError = floats.Dot(f.leftOut, f.leftOut)
	return f
}

// shares has each factor's index alone, then each one's with pairs, then the unexplained share.
func (f *fit) shares(factors int, coefficients []float64, residualVariance float64) []float64 {
	shares := append(make([]float64, 2*factors), max(residualVariance, 0))
	total := shares[2*factors]
	for i, t := range f.terms[1:] {
		variance := coefficients[i+1] * coefficients[i+1]
		total += variance
		for factor := range factors {
			if t.has(factor) {
				shares[factors+factor] += variance
				if t.degrees[1] == 0 {
					shares[factor] += variance
				}
			}
		}
	}
	floats.Scale(1/total, shares)
	return shares
}

func (f *fit) indices(factors int) Indices {
	points, squares := float64(len(f.residuals)), floats.Dot(f.residuals, f.residuals)
	freedom := points - float64(len(f.terms))
	whole := f.shares(factors, f.coefficients, squares/freedom)
	pseudoValues := make(stats.Curve, len(whole))
	for point, leftOut := range f.leftOut {
		coefficients := slices.Clone(f.coefficients)
		floats.AddScaled(coefficients, -leftOut, mat.Col(nil, point, &f.influence))
		for i, share := range f.shares(factors, coefficients, (squares-leftOut*f.residuals[point])/(freedom-1)) {
			pseudoValues[i].Add(points*whole[i] - (points-1)*share)
		}
	}
	estimates := pseudoValues.Estimates()
	for i := range estimates {
		for _, value := range []*float64{&estimates[i].Mean, &estimates[i].Low, &estimates[i].High} {
			*value = min(max(*value, 0), 1)
		}
	}
	found := Indices{Alone: estimates[:factors], WithPairs: estimates[factors : 2*factors], Unexplained: estimates[2*factors]}
	deviation := math.Sqrt(floats.Dot(f.coefficients[1:], f.coefficients[1:]) + squares/freedom)
	for factor := range factors {
		trend := 0.0
		if i := slices.Index(f.terms, term{[2]int{factor, factor}, [2]int{1, 0}}); i >= 0 {
			trend = f.coefficients[i] / deviation
		}
		found.Trend = append(found.Trend, trend)
	}
	return found
}
