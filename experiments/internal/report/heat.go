package report

import (
	"cmp"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// mostTiles bounds a heat map, whose every tile is a shape in the page.
const mostTiles = 10000

// heatMap draws a metric over the two numeric axes of a grid, with a panel for each combination of the
// others. It returns false unless there are just two, both of which can change a result.
func (r sweepReport) heatMap(a arrangement, name string) (figure.Figure, bool) {
	axes := slices.DeleteFunc(slices.Concat([]*results.Axis{a.x, a.series}, a.panels),
		func(axis *results.Axis) bool { return axis == nil })
	others := slices.DeleteFunc(slices.Clone(axes), numeric)
	if axes = slices.DeleteFunc(axes, func(axis *results.Axis) bool { return !numeric(axis) }); len(axes) != 2 ||
		len(r.sweep.Points) > mostTiles || slices.ContainsFunc(axes, onlyTimed) {
		return figure.Figure{}, false
	}
	x, xPlaces := r.tileAxis(axes[0])
	y, yPlaces := r.tileAxis(axes[1])
	f := r.emptyHeatMap(name, x.Label, y.Label)
	for point := range r.sweep.Points {
		title := r.stepNames(others, point)
		i := slices.IndexFunc(f.Panels, func(panel figure.Panel) bool { return panel.Title == title })
		if i < 0 {
			i, f.Panels = len(f.Panels), append(f.Panels, figure.Panel{Title: title, X: x, Y: y})
		}
		f.Panels[i].Spots = append(f.Panels[i].Spots, figure.Spot{
			X: xPlaces[axes[0].Step[point]], Y: yPlaces[axes[1].Step[point]], Value: r.estimate(point, name).Mean,
		})
	}
	return withFewPanels(f), true
}

func onlyTimed(a *results.Axis) bool { return a.Name == "workers" || a.Name == "engine.regions" }

// tileAxis gives each step of an axis a tile, in order of value.
func (r sweepReport) tileAxis(a *results.Axis) (axis figure.Axis, places []float64) {
	sorted := slices.SortedFunc(slices.Values(a.Values), func(p, q results.Value) int { return cmp.Compare(p.Number, q.Number) })
	axis.Label = axisName(r.sweep, a)
	for i, value := range sorted {
		axis.Categories = append(axis.Categories, value.Text)
		places = append(places, float64(slices.Index(sorted, a.Values[i])))
	}
	return axis, places
}

// designMap colours the points of a design of two keys.
func (r sweepReport) designMap(name string) figure.Figure {
	x, xValues := r.drawnAxis(0)
	y, yValues := r.drawnAxis(1)
	f := r.emptyHeatMap(name, x.Label, y.Label)
	for _, group := range r.sweep.Groups(sealed.Key{}, r.sweep.Design.Axis) {
		panel := figure.Panel{Title: r.groupName(group[0], r.sweep.Design.Axis), X: x, Y: y}
		for _, point := range group[:min(len(group), mostDrawnPoints)] {
			panel.Spots = append(panel.Spots, figure.Spot{X: xValues[point], Y: yValues[point], Value: r.estimate(point, name).Mean})
		}
		f.Panels = append(f.Panels, panel)
	}
	return withFewPanels(f)
}

func (r sweepReport) emptyHeatMap(name, x, y string) figure.Figure {
	colours := r.metricAxis(name)
	colours.Include = nil
	return figure.Figure{
		Name: name + "-map", Colours: &colours, Caption: r.label(name).Name + " against " + x + " and " + y + ": means over runs.",
	}
}
