package facility

import (
	"context"
	"strconv"

	"github.com/driftsim/driftsim/internal/random"
)

// Solved is the answer to a problem from a file. Sites count from 1, as in the files.
type Solved struct {
	Problem string  `json:"problem"`
	Sites   int     `json:"sites"`
	Clients int     `json:"clients"`
	Cost    float64 `json:"cost"`
	Bound   float64 `json:"bound"`
	Gap     float64 `json:"gap"`
	Open    []int32 `json:"open"`
}

// SolveFile solves the problem that [Read] finds in a file, with effort times the work of a thorough search.
func SolveFile(ctx context.Context, path string, capacity, effort float64) (Solved, error) {
	instance, err := Read(path, capacity)
	if err != nil {
		return Solved{}, err
	}
	solution := Solve(ctx, instance.Problem, Options{
		Work:   int64(effort * float64(instance.Thorough())),
		Stream: random.NewStream(1, random.Optimum, 0),
	})
	solution.Cost, solution.Bound = withoutRoundingError(solution.Cost), withoutRoundingError(solution.Bound)
	s := Solved{
		Problem: instance.Format, Sites: len(instance.Opening), Clients: len(instance.Demand),
		Cost: solution.Cost, Bound: solution.Bound, Gap: solution.Gap(),
	}
	for _, site := range solution.Open {
		s.Open = append(s.Open, site+1)
	}
	return s, nil
}

// withoutRoundingError keeps the twelve digits that a long sum gets right.
func withoutRoundingError(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64) // its own output always parses
	return rounded
}
