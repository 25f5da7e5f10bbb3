package results

import (
	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Optimum compares the protocol's placement with the centralised one. Each list is by item, and
// is a mean over the snapshots after the warm-up in which the figure is defined.
type Optimum struct {
	// CostRatio is the cost of the actual placement over the optimal cost.
	CostRatio []Number `json:"cost_ratio"`
	// Gap is the share of the optimal cost by which it exceeds its lower bound.
	Gap []Number `json:"gap"`
	// ChiSquare is the index on relative frequencies, ChiSquareCounts that on counts of pairs, and
	// ChiSquareRandom the first for as many replicas placed at random.
	ChiSquare       []Number `json:"chi_square"`
	ChiSquareCounts []Number `json:"chi_square_counts"`
	ChiSquareRandom []Number `json:"chi_square_random"`
	// Rejected is the share of snapshots in which the permutation test tells the placements apart at 5 %.
	Rejected []Number `json:"rejected"`
}

func optimumMetrics() []metric {
	return []metric{
		row("optimum.cost_ratio", "Cost over optimal cost", number,
			"The cost of the actual placement over that of the optimal one.").better(lower).shown(inReports),
		row("optimum.gap", "Gap to the lower bound", percent,
			"The share of the solver's cost by which it exceeds its lower bound."),
		row("optimum.chi_square", "χ² index", number,
			"How far the actual placement is from the optimal one, by relative frequencies.").
			better(lower).shown(inReports),
		row("optimum.chi_square_counts", "χ² on counts", number, "The χ² index on counts of pairs."),
		row("optimum.chi_square_random", "χ² index of a random placement", number,
			"The χ² index of as many replicas placed at random."),
		row("optimum.rejected", "Snapshots unlike the optimum", percent,
			"The share of snapshots in which a permutation test tells the placements apart at 5 %."),
	}
}

// OptimumSeries has an entry per snapshot.
type OptimumSeries struct {
	Time []float64 `json:"time"`
	// Items is by item.
	Items []OptimumItem `json:"items"`
}

// OptimumItem follows one item through the snapshots.
type OptimumItem struct {
	Replicas        []Number `json:"replicas"`
	CostRatio       []Number `json:"cost_ratio"`
	Gap             []Number `json:"gap"`
	ChiSquare       []Number `json:"chi_square"`
	ChiSquareCounts []Number `json:"chi_square_counts"`
	ChiSquareRandom []Number `json:"chi_square_random"`
	PValue          []Number `json:"p_value"`
}

const significance = 0.05

// AddOptimum stores the series and its means.
func (r *Result) AddOptimum(_ sealed.Key, series *OptimumSeries) {
	mean := func(values []Number) Number {
		var defined []float64
		for i, value := range values {
			if series.Time[i] >= r.Series.Warmup && value.Defined() {
				defined = append(defined, float64(value))
			}
		}
		return Number(stat.Mean(defined, nil))
	}
	o := &Optimum{}
	for _, item := range series.Items {
		rejected := make([]Number, len(item.PValue))
		for i, p := range item.PValue {
			if !p.Defined() {
				rejected[i] = Undefined
			} else if p <= significance {
				rejected[i] = 1
			}
		}
		r.Metrics.OptimalReplicas = append(r.Metrics.OptimalReplicas, float64(mean(item.Replicas)))
		o.CostRatio, o.Gap = append(o.CostRatio, mean(item.CostRatio)), append(o.Gap, mean(item.Gap))
		o.ChiSquare = append(o.ChiSquare, mean(item.ChiSquare))
		o.ChiSquareCounts = append(o.ChiSquareCounts, mean(item.ChiSquareCounts))
		o.ChiSquareRandom = append(o.ChiSquareRandom, mean(item.ChiSquareRandom))
		o.Rejected = append(o.Rejected, mean(rejected))
	}
	r.Metrics.Optimum, r.Series.Optimum = o, series
}
