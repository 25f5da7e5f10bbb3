package report

import (
	"math"
	"slices"
	"sort"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/results"
)

// arrangement assigns a sweep's axes to the horizontal axis, to the series and to the panels.
type arrangement struct {
	x, series *results.Axis
	panels    []*results.Axis
}

// mostSeries is how many series can be told apart by colour, dashes and marker together.
const mostSeries = 2 * figure.Distinct

// arrange follows the user's choices. Otherwise it puts the longest list of numbers along the bottom,
// and into the legend the baseline's list, or a list of names, or the longest other that has colours enough.
func arrange(sweep *results.Sweep) (a arrangement, ok bool) {
	p := &sweep.Presentation
	var axes []*results.Axis
	var compared *results.Axis
	for i, axis := range namedAxes(sweep) {
		if len(axis.Values) < 2 {
			continue
		}
		axes = append(axes, &axis)
		if p.Baseline != nil && p.Baseline.Axis == i && len(axis.Values) <= mostSeries {
			compared = &axis
		}
	}
	if len(axes) == 0 {
		return a, false
	}
	among := func(axis *results.Axis, names ...string) bool {
		return slices.ContainsFunc(sweep.Columns, func(c results.Column) bool {
			return c.Axis == axis.Axis && slices.Contains(names, c.Name)
		})
	}
	merit := func(axis *results.Axis) int {
		switch {
		case among(axis, sweep.X):
			return math.MaxInt
		case among(axis, p.Panels...):
			return -2
		case among(axis, p.Series):
			return -1
		case numeric(axis):
			return len(sweep.Points) + len(axis.Values)
		}
		return len(axis.Values)
	}
	sort.SliceStable(axes, func(i, j int) bool { return merit(axes[i]) > merit(axes[j]) })
	a.x, a.panels = axes[0], axes[1:]
	for _, suits := range []func(*results.Axis) bool{
		func(axis *results.Axis) bool { return among(axis, p.Series) },
		func(axis *results.Axis) bool { return axis == compared && !among(axis, p.Panels...) },
		func(axis *results.Axis) bool {
			return !numeric(axis) && len(axis.Values) <= mostSeries && !among(axis, p.Panels...)
		},
		func(axis *results.Axis) bool { return len(axis.Values) <= mostSeries && !among(axis, p.Panels...) },
	} {
		if i := slices.IndexFunc(a.panels, suits); i >= 0 {
			a.series = a.panels[i]
			a.panels = slices.Delete(a.panels, i, i+1)
			break
		}
	}
	return a, true
}
