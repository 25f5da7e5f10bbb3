package report

import (
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/results"
)

func (r runReport) addEnergy() {
	nodes := r.Nodes.Energy
	if nodes == nil {
		return
	}
	r.page.Heading("Energy")
	if len(nodes.AboveIdle) > 1 {
		spent := slices.Sorted(slices.Values(nodes.AboveIdle))
		quantiles := make([]float64, min(len(spent), mostEnergyPoints))
		for i := range quantiles {
			quantiles[i] = spent[i*(len(spent)-1)/(len(quantiles)-1)]
		}
		r.addFigure("energy", "Distribution over nodes of the energy above the idle floor.", false, figure.Panel{
			X: figure.FromZero("Energy above idle (J)"), Y: cumulative("Share of nodes"),
			Series: []figure.Series{figure.Quantiles("", quantiles)},
		})
	}
	if r.Metrics.Energy.Lifetime != nil {
		left := figure.Series{Kind: figure.Line, X: r.Series.Time, Y: charged(nodes.EmptyAt, r.Series.Time)}
		r.addFigure("batteries", "Nodes whose battery is not empty.",
			false, r.timePanel("Nodes with energy left", left))
	}
}

const mostEnergyPoints = 400

// charged counts the batteries that are not empty at each of some times.
func charged(emptyAt []results.Number, times []float64) []float64 {
	empty := slices.DeleteFunc(slices.Clone(emptyAt), func(at results.Number) bool { return !at.Defined() })
	slices.Sort(empty)
	counts := make([]float64, len(times))
	for i, at := range times {
		gone, _ := slices.BinarySearch(empty, results.Number(at))
		counts[i] = float64(len(emptyAt) - gone)
	}
	return counts
}
