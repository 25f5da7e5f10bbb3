package paper

import (
	"math"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

const (
	intervals     = " Means over seeds with 95 % intervals."
	replicasLabel = "Replicas"
	optimumLabel  = "Optimum"
)

// meanCurve averages a curve over the seeds, which all share its x.
func (p point) meanCurve(label string, c curve) figure.Series {
	var x []float64
	var sum stats.Curve
	for _, run := range p.runs {
		if run != nil {
			var y []float64
			x, y = c(run)
			sum.Add(y)
		}
	}
	return figure.Estimates(label, figure.Line, x, sum.Estimates())
}

func styled(s figure.Series, colour, dash int) figure.Series {
	s.Colour, s.Dash = colour, dash
	return s
}

func inMinutes(c curve) curve {
	return func(r *results.Result) (x, y []float64) {
		seconds, y := c(r)
		for _, at := range seconds {
			x = append(x, at/60)
		}
		return x, y
	}
}

// keepUntil drops a series' points past an x.
func keepUntil(s *figure.Series, x float64) {
	kept, _ := slices.BinarySearch(s.X, x)
	for _, values := range []*[]float64{&s.X, &s.Y, &s.Low, &s.High} {
		*values = (*values)[:min(kept, len(*values))]
	}
}

// overTime shows one run behind the mean, since averaging hides oscillations that are out of phase.
func overTime(title, label string, p point, c curve) figure.Panel {
	panel := figure.Panel{Title: title, X: figure.FromZero("Time (min)"), Y: figure.FromZero(label)}
	run := p.first()
	if run == nil {
		return panel
	}
	x, y := inMinutes(c)(run)
	one := figure.Series{Label: "One run", Kind: figure.Line, X: x, Y: y, Colour: figure.Grey, Dash: 1}
	if len(p.runs) == 1 {
		panel.Series = []figure.Series{styled(one, 1, 1)}
		return panel
	}
	panel.Series = []figure.Series{one, styled(p.meanCurve("Mean over seeds", inMinutes(c)), 1, 1)}
	return panel
}

// countPanel follows an item's replicas, beside the optimum that was solved at the point solved.
func countPanel(title string, p, solved point, item int) figure.Panel {
	panel := overTime(title, replicasLabel, p, replicasOf(item))
	optimum := solved.meanCurve(optimumLabel, inMinutes(optimumOf(item)))
	optimum.Low, optimum.High = nil, nil
	panel.Series = append(panel.Series, styled(optimum, 2, 2))
	return panel
}

func chiSquarePanel(title string, p point) figure.Panel {
	index := snapshots(1, func(o results.OptimumItem) []results.Number { return o.ChiSquare })
	random := snapshots(1, func(o results.OptimumItem) []results.Number { return o.ChiSquareRandom })
	panel := overTime(title, "χ² index", p, index)
	yardstick := p.meanCurve("Random placement", inMinutes(random))
	yardstick.Low, yardstick.High = nil, nil
	panel.Series = append(panel.Series, styled(yardstick, 3, 2))
	return panel
}

// labelled is a point with its name in a legend or along an axis.
type labelled struct {
	label string
	point
}

func (g grid) labelled(names map[string]string) (all []labelled) {
	for _, p := range g.along() {
		label := p.last().Text
		if name, renamed := names[label]; renamed {
			label = name
		}
		all = append(all, labelled{label, p})
	}
	return all
}

// workloadPanel pools the nodes of all seeds.
func workloadPanel(points []labelled) figure.Panel {
	panel := figure.Panel{X: figure.FromZero("A node's share of the workload (%)"), Y: figure.Axis{Label: "CDF over nodes", Min: 0, Max: 1.04}}
	for _, p := range points {
		var shares []float64
		for _, run := range p.runs {
			if run == nil || run.Metrics.Outcomes.Peer == 0 {
				continue
			}
			for _, load := range workloads(run) {
				shares = append(shares, 100*load/nodeCount(run))
			}
			panel.Rules = []figure.Rule{{Label: "Even share", At: 100 / nodeCount(run), Vertical: true}}
		}
		slices.Sort(shares)
		const steps = 200
		var quantiles []float64
		for i := 0; i <= steps && len(shares) > 0; i++ {
			quantiles = append(quantiles, shares[i*(len(shares)-1)/steps])
		}
		panel.Series = append(panel.Series, figure.Quantiles(p.label, quantiles))
	}
	return panel
}

func storedPanel(points []labelled) figure.Panel {
	panel := figure.Panel{X: figure.Axis{Label: "Items stored at a node", Ticks: []float64{0, 1, 2, 3, 4}}, Y: figure.Axis{Label: "CDF over nodes and time", Min: 0, Max: 1.04}}
	for _, p := range points {
		var estimates []stats.Estimate
		for most := range tableItems + 1 {
			estimates = append(estimates, p.sample(func(r *results.Result) (share float64) {
				for _, part := range r.Metrics.ItemsStored[:min(most+1, len(r.Metrics.ItemsStored))] {
					share += part
				}
				return share
			}).estimate())
		}
		panel.Series = append(panel.Series, figure.Estimates(p.label, figure.Marked, nil, estimates))
	}
	return panel
}

// fairnessFigure is the pair of distributions that the paper shows for several experiments.
func fairnessFigure(name string, points []labelled) figure.Figure {
	return figure.Figure{
		Name: name + "-fairness", Panels: []figure.Panel{workloadPanel(points), storedPanel(points)},
		Caption: "Each node's share of the answered queries, over the nodes of all seeds, and the number of items that a node stores at a time.",
	}
}

// positions is each point's number on the last axis, in another unit.
func (g grid) positions(scale float64) (x []float64) {
	for _, p := range g {
		x = append(x, float64(p.last().Number)*scale)
	}
	return x
}

func (g grid) series(label string, x []float64, m measure) figure.Series {
	var estimates []stats.Estimate
	for _, p := range g {
		estimates = append(estimates, p.sample(m).estimate())
	}
	return figure.Estimates(label, figure.Marked, x, estimates)
}

// barPanel has a bar for each point.
func barPanel(label string, points []labelled, m measure) figure.Panel {
	panel := figure.Panel{Y: figure.FromZero(label)}
	var estimates []stats.Estimate
	for _, p := range points {
		panel.X.Categories, estimates = append(panel.X.Categories, p.label), append(estimates, p.sample(m).estimate())
	}
	panel.Series = []figure.Series{figure.Estimates("", figure.Bars, nil, estimates)}
	return panel
}

// shareOf is an item's percentage in one of a run's allocations.
func shareOf(item int, pick func(results.Shares) []float64) measure {
	return func(r *results.Result) float64 {
		if shares := pick(r.Metrics.ReplicaShares); item <= len(shares) {
			return 100 * shares[item-1]
		}
		return math.NaN()
	}
}
