package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

const (
	mostPanels = 12
	// mostMarkers is the number of values beyond which a series is a line with a band.
	mostMarkers = 30
)

// estimate is a point's metric in the unit of its label.
func (r sweepReport) estimate(point int, name string) stats.Estimate {
	e, ok := r.summary.Points[point].Estimates[name]
	if !ok {
		return stats.Of()
	}
	return e.Scaled(r.label(name).Scale)
}

func numeric(a *results.Axis) bool {
	return !slices.ContainsFunc(a.Values, func(v results.Value) bool { return !v.Number.Defined() })
}

// arrangement assigns a sweep's axes to the horizontal axis, to the series and to the panels.
type arrangement struct {
	x, series *results.Axis
	panels    []*results.Axis
}

// mostSeries is how many series can be told apart by colour, dashes and marker together.
const mostSeries = 2 * figure.Distinct

// arrange follows the user's choices. Otherwise it puts the longest list of numbers along the bottom,
// and into the legend the baseline's list, or the longest other that has colours enough.
func arrange(sweep *results.Sweep) (a arrangement, ok bool) {
	p := &sweep.Presentation
	var axes []*results.Axis
	var compared *results.Axis
	for i, axis := range sweep.Axes() {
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
		func(axis *results.Axis) bool { return len(axis.Values) <= figure.Distinct && !among(axis, p.Panels...) },
	} {
		if i := slices.IndexFunc(a.panels, suits); i >= 0 {
			a.series = a.panels[i]
			a.panels = slices.Delete(a.panels, i, i+1)
			break
		}
	}
	return a, true
}

func (r sweepReport) caption(what string) string {
	caption := what + ": means over runs, with 95 % intervals."
	if r.summary.Missing > 0 {
		caption += " " + Shortfall(r.summary.Tally) + "."
	}
	return caption
}

func (r sweepReport) addFigures(page *Page) {
	a, ok := arrange(r.sweep)
	for _, name := range r.metrics {
		if ok && r.has(name) {
			page.Figure(r.metricFigure(a, name))
		}
	}
}

func (r sweepReport) metricFigure(a arrangement, name string) figure.Figure {
	label := r.label(name)
	y := figure.FromZero(label.String())
	y.Log = logScale(r.sweep, name, false)
	f := r.draw(a, y, func(point int) (stats.Estimate, bool) { return r.estimate(point, name), true })
	f.Name = name
	f.Caption = r.caption(label.Name+" against "+axisLabel(r.sweep, a.x).Name) + f.Caption
	f.Caption = strings.TrimSpace(f.Caption + " " + metric.Meaning(name))
	return f
}

// draw plots an estimate for each point that has one. The caption holds only what is left out.
func (r sweepReport) draw(a arrangement, y figure.Axis, estimate func(point int) (stats.Estimate, bool)) figure.Figure {
	x, at := horizontal(r.sweep, a.x)
	kind := figure.Marked
	switch {
	case len(x.Categories) > 0 && y.Log:
		kind = figure.Markers // a bar has no foot on such a scale
	case len(x.Categories) > 0:
		kind = figure.Bars
	case len(at) > mostMarkers:
		kind = figure.Line
	}
	f := figure.Figure{SharedY: true}
	if a.series != nil {
		f.LegendTitle = axisName(r.sweep, a.series)
		f.Tall = len(a.series.Values) > figure.Distinct
	}
	order := make([]int, len(r.sweep.Points))
	for i := range order {
		order[i] = i
	}
	sort.SliceStable(order, func(i, j int) bool { return at[a.x.Step[order[i]]] < at[a.x.Step[order[j]]] })
	panels, offScale := map[string]int{}, false
	for _, point := range order {
		e, drawn := estimate(point)
		if !drawn {
			continue
		}
		var titles []string
		for _, axis := range a.panels {
			titles = append(titles, stepName(r.sweep, axis, axis.Step[point]))
		}
		title := strings.Join(titles, ", ")
		if _, known := panels[title]; !known {
			panels[title] = len(panels)
			if len(panels) <= mostPanels {
				f.Panels = append(f.Panels, figure.Panel{Title: title, X: x, Y: y, Series: a.emptySeries(kind)})
			}
		}
		if panels[title] >= mostPanels {
			continue
		}
		s := &f.Panels[panels[title]].Series[0]
		if a.series != nil {
			s = &f.Panels[panels[title]].Series[a.series.Step[point]]
		}
		position := at[a.x.Step[point]]
		s.X, s.Y = append(s.X, position), append(s.Y, e.Mean)
		s.Low, s.High = append(s.Low, e.Low), append(s.High, e.High)
		offScale = offScale || x.Log && position <= 0 || y.Log && e.Mean <= 0
	}
	for i := range f.Panels {
		panel := &f.Panels[i]
		panel.Series = slices.DeleteFunc(panel.Series, func(s figure.Series) bool { return len(s.X) == 0 })
	}
	if offScale {
		f.Caption += " A logarithmic scale leaves out values of 0 and below."
	}
	if len(panels) > mostPanels {
		f.Caption += fmt.Sprintf(" These are the first %d of %d panels; summary.csv has every point.",
			mostPanels, len(panels))
	}
	return f
}

// emptySeries gives each value one look in all figures, whichever others they show.
func (a arrangement) emptySeries(kind figure.Kind) []figure.Series {
	if a.series == nil {
		return []figure.Series{{Kind: kind}}
	}
	var series []figure.Series
	for i, value := range a.series.Values {
		// When the colours come round again, each has another marker.
		marker := i + 1 + 3*(i/figure.Distinct)
		series = append(series, figure.Series{
			Label: value.Text, Kind: kind, Colour: i + 1, Dash: i + 1, Marker: marker,
		})
	}
	return series
}

// mostCurveRuns keeps the report of a sweep with very many seeds quick.
const mostCurveRuns = 100

// addCurves follows the points through time, if they are few enough to tell apart.
func (r sweepReport) addCurves(ctx context.Context, page *Page, st *results.Store) error {
	if len(r.sweep.Points) > figure.Distinct {
		return nil
	}
	replicas := figure.Panel{
		X: figure.Axis{Label: "Time (s)"}, Y: figure.Axis{Label: "Replicas per item", Include: []float64{0}},
	}
	delays := delayPanel()
	axes, note := r.sweep.Axes(), ""
	for i, point := range r.sweep.Points {
		var names []string
		for _, a := range axes {
			if len(a.Values) > 1 {
				names = append(names, stepName(r.sweep, &a, a.Step[i]))
			}
		}
		var counts, quantiles stats.Curve
		var times []float64
		runs := 0
		for _, result := range st.Results(point, results.WithSeries) {
			if runs++; runs > mostCurveRuns || ctx.Err() != nil {
				note = fmt.Sprintf(" They cover each point's first %d runs.", mostCurveRuns)
				break
			}
			times = result.Series.Time
			counts.Add(MeanReplicas(&result.Series))
			quantiles.Add(result.Series.DelayQuantiles)
		}
		label := strings.Join(names, ", ")
		replicas.Series = append(replicas.Series, figure.Estimates(label, figure.Line, times, counts.Estimates()))
		delays.Series = append(delays.Series,
			figure.Quantiles(label, figure.Estimates("", figure.Line, nil, quantiles.Estimates()).Y))
	}
	if slices.Contains(r.metrics, "replicas") && r.has("replicas") {
		page.Figure(figure.Figure{
			Name: "replicas-over-time", Caption: r.caption("Replicas over time, warm-up included") + note,
			Panels: []figure.Panel{replicas}, Wide: true,
		})
	}
	if slices.ContainsFunc(delays.Series, func(s figure.Series) bool { return len(s.X) > 0 }) {
		page.Figure(figure.Figure{Name: "delay-distribution", Caption: "Distribution of the delay of queries; each " +
			"percentile is a mean over runs." + note, Panels: []figure.Panel{delays}, Wide: true})
	}
	return ctx.Err()
}
