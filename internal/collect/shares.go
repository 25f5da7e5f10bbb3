package collect

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/results"
)

// ReferenceShares returns the three allocations for the items' total demands.
func ReferenceShares(demand []float64) results.Shares {
	return results.Shares{
		Uniform:      normalised(demand, func(float64) float64 { return 1 }),
		Proportional: normalised(demand, math.Abs),
		SquareRoot:   normalised(demand, math.Sqrt),
	}
}

// normalised scales the weights of some values to sum to 1, unless all are 0.
func normalised(values []float64, weight func(float64) float64) []float64 {
	shares := make([]float64, len(values))
	for i, value := range values {
		shares[i] = weight(value)
	}
	if total := floats.Sum(shares); total > 0 {
		for i := range shares {
			shares[i] /= total
		}
	}
	return shares
}
