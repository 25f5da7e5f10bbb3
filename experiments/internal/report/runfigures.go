package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// MeanReplicas is the number of replicas per item at each of the series' times.
func MeanReplicas(series *results.Series) []float64 {
	if series.MeanReplicas != nil {
		return series.MeanReplicas
	}
	var byItem stats.Curve
	for _, counts := range series.Replicas {
		byItem.Add(stats.Floats(counts))
	}
	return figure.Estimates("", figure.Line, nil, byItem.Estimates()).Y
}

func cumulative(label string) figure.Axis { return figure.Axis{Label: label, Min: 0, Max: 1} }

func delayPanel() figure.Panel {
	return figure.Panel{X: figure.Axis{Label: "Delay of queries (s)", Log: true}, Y: cumulative("Share of queries")}
}

func (r runReport) addFigure(name, caption string, wide bool, panels ...figure.Panel) {
	r.page.Figure(figure.Figure{Name: name, Caption: caption, Panels: panels, Wide: wide, SharedY: true})
}

func itemName(item int) string { return "Item " + strconv.Itoa(item+1) }

func (r runReport) timePanel(label string, series ...figure.Series) figure.Panel {
	panel := figure.Panel{X: figure.Axis{Label: "Time (s)"}, Y: figure.FromZero(label), Series: series}
	if r.Series.Warmup > 0 {
		panel.Rules = []figure.Rule{{Label: "End of warm-up", At: r.Series.Warmup, Vertical: true}}
	}
	return panel
}

func (r runReport) addReplicas() {
	series := &r.Series
	mean := MeanReplicas(series)
	if !slices.ContainsFunc(mean, func(count float64) bool { return count > 0 }) {
		return
	}
	r.page.Heading("Replicas")
	const mostItems = 6
	panel, caption := r.timePanel("Replicas"), "Copies of each item in the network."
	if len(series.Replicas) > mostItems {
		panel.Series = []figure.Series{{Label: "Mean of the items", Kind: figure.Line, X: series.Time, Y: mean}}
		caption = "Copies per item; replicas.csv has single items."
	} else {
		for item, counts := range series.Replicas {
			panel.Series = append(panel.Series, figure.Series{
				Label: itemName(item), Kind: figure.Line, X: series.Time, Y: stats.Floats(counts),
			})
		}
	}
	r.addFigure("replicas", caption, true, panel)
	if series.Optimum != nil {
		r.addChiSquare()
	}
	r.addItemTable()
}

func (r runReport) addChiSquare() {
	r.addFigure("chi-square", "How unlike the optimum's the distances between replicas are, as means over the "+
		"items; 0 is alike.", false, r.timePanel("χ² index",
		r.overItems("Protocol", 0, func(i *results.OptimumItem) []results.Number { return i.ChiSquare }),
		r.overItems("Random", 0, func(i *results.OptimumItem) []results.Number { return i.ChiSquareRandom })))
}

func (r runReport) addQueries() {
	if len(r.Series.DelayQuantiles) == 0 {
		return
	}
	r.page.Heading("Queries and storage")
	delay := delayPanel()
	delay.Series = []figure.Series{figure.Quantiles("", r.Series.DelayQuantiles)}
	r.addFigure("delay", "Distribution of the time from a query to the whole item, from a peer or over cellular.",
		false, delay)
	if answered := r.Metrics.Outcomes.Peer; answered > 0 {
		shares := stats.Floats(r.Nodes.Answered)
		for i := range shares {
			shares[i] *= 100 / float64(answered)
		}
		slices.Sort(shares)
		r.addFigure("workload", "Distribution over nodes of each one's share of the queries that peers answered.",
			false, figure.Panel{
				X: figure.FromZero("Workload (% of queries)"), Y: cumulative("Share of nodes"),
				Series: []figure.Series{figure.CDF("", shares)},
				Rules:  []figure.Rule{{Label: "Even share", At: 100 / float64(len(shares)), Vertical: true}},
			})
	}
	stored := figure.Panel{X: figure.Axis{Label: "Items held"}, Y: figure.FromZero("Node time (%)"),
		Series: []figure.Series{{Kind: figure.Bars}}}
	for count, share := range r.Metrics.ItemsStored {
		stored.X.Categories = append(stored.X.Categories, strconv.Itoa(count))
		stored.Series[0].Y = append(stored.Series[0].Y, 100*share)
	}
	if len(stored.X.Categories) > mostMarkers {
		stored.X.Categories, stored.Series[0].Kind = nil, figure.Line
	}
	r.addFigure("items-stored", "How many items a node holds at once.", false, stored)
}

func (r runReport) addFlows() {
	goodput := r.Metrics.GoodputMbps
	if len(goodput) == 0 {
		return
	}
	r.page.Heading("Flows")
	const mostBars = 150
	if len(goodput) > mostBars {
		goodput = slices.DeleteFunc(slices.Clone(goodput), math.IsNaN)
		r.addFigure("goodput", "Distribution of the flows' goodput.", false, figure.Panel{
			X: figure.FromZero("Goodput (Mb/s)"), Y: cumulative("Share of flows"),
			Series: []figure.Series{figure.CDF("", slices.Sorted(slices.Values(goodput)))},
		})
		return
	}
	r.addFigure("goodput", "Payload that each flow delivered; flows count from 0 in the order of their table.",
		len(goodput) > mostMarkers, figure.Panel{
			X: figure.Axis{Label: "Flow"}, Y: figure.FromZero("Goodput (Mb/s)"),
			Series: []figure.Series{{Kind: figure.Bars, Y: goodput}},
		})
}
