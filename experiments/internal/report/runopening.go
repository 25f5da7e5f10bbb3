package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// addOpening is all that a newcomer has to read.
func (r runReport) addOpening() {
	r.page.Text(r.Setting())
	for _, text := range r.Outcome() {
		r.page.Text(text)
	}
	var verdicts Table
	for _, row := range r.Verdicts() {
		verdicts.Rows = append(verdicts.Rows, Cells(row[:]...))
	}
	if len(verdicts.Rows) > 0 {
		r.page.Table(verdicts)
	}
	r.addMap()
	r.addCountAndOptimum()
	r.page.Notice(Plain, fmt.Sprintf("Next, in this report's folder:\n"+
		"To watch the run: %[1]s demo %[2]s\n"+
		"To see how much of it is chance: %[1]s sweep %[2]s --set runs=10 --out seeds", r.program(), ScenarioFile))
}

// overItems is the mean over the items of a figure of the optimum's snapshots.
func (r runReport) overItems(label string, colour int, field func(*results.OptimumItem) []results.Number) figure.Series {
	var curve stats.Curve
	for _, item := range r.Series.Optimum.Items {
		curve.Add(stats.Floats(field(&item)))
	}
	return figure.Series{Label: label, Kind: figure.Line, X: r.Series.Optimum.Time,
		Y: figure.Estimates("", figure.Line, nil, curve.Estimates()).Y, Colour: colour}
}

func (r runReport) addCountAndOptimum() {
	times := r.Series.Time
	panel := r.timePanel("Replicas per item",
		figure.Series{Label: "Protocol", Kind: figure.Line, X: times, Y: MeanReplicas(&r.Series)})
	caption := "Replicas against the optimum of each snapshot, as means over the items."
	switch final := r.finalOptimum(); {
	case r.Series.Optimum != nil:
		panel.Series = append(panel.Series,
			r.overItems("Optimum", figure.Black, func(i *results.OptimumItem) []results.Number { return i.Replicas }))
	case final > 0 && len(times) > 0:
		end := times[len(times)-1]
		level := figure.Series{Label: "Optimum at the end", Kind: figure.Line, Colour: figure.Black,
			X: []float64{0, end}, Y: []float64{final, final}}
		if !r.steady() {
			level.Kind, level.X, level.Y = figure.Markers, level.X[1:], level.Y[1:]
		}
		panel.Series = append(panel.Series, level)
		caption = "Replicas against the optimum for the network as it ended, as means over the items. " +
			"With optimum.enabled, the optimum is solved throughout the run."
	default:
		return
	}
	r.addFigure("optimum", caption, false, panel)
}

// mostDots keeps the map of a huge network small enough for a browser.
const mostDots = 3000

// Holders lists the nodes that had a copy of the first item at the end. One item is as much as a picture can show.
func (o Overview) Holders() (nodes []int32) {
	for node, items := range o.Nodes.Holds {
		if o.Nodes.Present[node] && slices.Contains(items, 1) {
			nodes = append(nodes, int32(node))
		}
	}
	return nodes
}

// OptimalHolders lists the nodes that the optimum gives a copy of that item, if it was solved.
func (o Overview) OptimalHolders() []int32 {
	if len(o.Notes.Optimal) == 0 {
		return nil
	}
	return o.Notes.Optimal[0]
}

// Present lists the nodes that were running at the end.
func (o Overview) Present() (nodes []int32) {
	for node, present := range o.Nodes.Present {
		if present {
			nodes = append(nodes, int32(node))
		}
	}
	return nodes
}

func (r runReport) addMap() {
	n, present := r.Nodes, r.Present()
	if len(present) == 0 {
		return
	}
	every := (len(n.Label)-1)/mostDots + 1
	at := func(layer figure.Series, nodes []int32) figure.Series {
		for _, node := range nodes {
			if int(node)%every == 0 {
				layer.X, layer.Y = append(layer.X, n.X[node]), append(layer.Y, n.Y[node])
			}
		}
		return layer
	}
	nodes := figure.Series{Label: "Node", Kind: figure.Dots, Colour: figure.Black}
	if len(n.Label) <= mostMarkers && len(r.Holders()) == 0 {
		nodes.Kind, nodes.Marker = figure.Markers, 1
	}
	layers := slices.DeleteFunc([]figure.Series{
		r.streets(), r.links(), at(nodes, present),
		at(figure.Series{Label: "Copy of item 1", Kind: figure.Markers, Colour: 1, Marker: 1}, r.Holders()),
		at(figure.Series{Label: "Optimum", Kind: figure.Markers, Colour: 2, Marker: 2}, r.OptimalHolders()),
	}, func(s figure.Series) bool { return len(s.X) == 0 })

	caption := "The network at the end of the run."
	if every > 1 {
		caption += fmt.Sprintf(" One node in %d is drawn; nodes.csv has all.", every)
	}
	x, y := "x (m)", "y (m)"
	if !r.HasPositions() {
		x, y = "Layout, not a position", ""
	}
	if n.Layout && r.layout() == "" {
		caption += " A contact trace has no positions: nodes that meet often are drawn near each other."
	}
	panel := figure.Panel{X: figure.Axis{Label: x}, Y: figure.Axis{Label: y}, Series: layers, Map: true}
	r.addFigure("map", caption, len(r.Streets) > 0, panel)
}

func (r runReport) streets() figure.Series {
	streets := figure.Series{Label: "Street", Kind: figure.Line, Colour: figure.Grey, Dash: 1}
	for _, street := range r.Streets {
		streets.X = append(append(streets.X, street.X...), math.NaN())
		streets.Y = append(append(streets.Y, street.Y...), math.NaN())
	}
	return streets
}

func (r runReport) links() figure.Series {
	links := figure.Series{Label: "Link", Kind: figure.Line, Colour: figure.Grey, Dash: 1, Thin: true}
	if len(r.Streets) > 0 {
		links.Colour, links.Thin = 3, false
	}
	for _, link := range r.Notes.Links {
		links.X = append(links.X, r.Nodes.X[link[0]], r.Nodes.X[link[1]], math.NaN())
		links.Y = append(links.Y, r.Nodes.Y[link[0]], r.Nodes.Y[link[1]], math.NaN())
	}
	return links
}
