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
	// mostNamesInAColumn is how many slanted names fit under a figure of one column.
	mostNamesInAColumn = 16
	shiftedNote        = " The series are shifted slightly sideways."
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

func (r sweepReport) caption(what string) string {
	caption := what + ": means over runs, with 95 % intervals."
	if r.summary.Missing > 0 {
		caption += " " + Shortfall(r.summary.Tally) + "."
	}
	return caption
}

// addFigures draws each metric, and returns its heat map if it has one.
func (r sweepReport) addFigures(page *Page) (maps []figure.Figure) {
	a, varies := arrange(r.sweep)
	for _, name := range r.metrics {
		isCeiling := slices.ContainsFunc(r.metrics, func(other string) bool { return metric.Ceiling(other) == name && r.has(other) })
		if !varies || !r.has(name) || isCeiling && r.sweep.Design == nil {
			continue
		}
		page.Figure(r.metricFigure(a, name))
		if design := r.sweep.Design; design != nil && len(design.Ranges) == 2 {
			maps = append(maps, r.designMap(name))
		} else if f, ok := r.heatMap(a, name); ok && design == nil {
			maps = append(maps, f)
		}
	}
	return maps
}

func (r sweepReport) metricFigure(a arrangement, name string) figure.Figure {
	label := r.label(name)
	f := r.draw(a, r.metricAxis(name), func(point int) (stats.Estimate, bool) { return r.estimate(point, name), true })
	against := axisLabel(r.sweep, a.x).Name
	if r.sweep.Design != nil {
		against = "each drawn key"
	}
	f.Name, f.Caption = name, strings.TrimSpace(r.caption(label.Name+" against "+against)+f.Caption+" "+metric.Meaning(name))
	if ceiling := metric.Ceiling(name); r.has(ceiling) && r.sweep.Design == nil {
		bounds := r.draw(a, figure.Axis{}, func(point int) (stats.Estimate, bool) {
			e, has := r.summary.Points[point].Estimates[ceiling]
			if !has {
				e = stats.Of()
			}
			return e.Scaled(label.Scale), true
		})
		for i := range f.Panels {
			addCeiling(&f.Panels[i], bounds.Panels[i].Series, r.label(ceiling).Name)
		}
		f.Caption += " No point can lie above the ceiling, " + ceiling + "."
	}
	return f
}

// addCeiling draws one line if all series have the same bound, and otherwise one in the colour of each.
// Each bar gets a cap.
func addCeiling(panel *figure.Panel, bounds []figure.Series, label string) {
	same := func(a, b float64) bool { return !(math.Abs(a-b) > 1e-9*math.Abs(a)) }
	shared := !slices.ContainsFunc(bounds, func(s figure.Series) bool { return !slices.EqualFunc(s.Y, bounds[0].Y, same) })
	if shared && len(bounds) > 0 && slices.Max(bounds[0].Y) == slices.Min(bounds[0].Y) {
		panel.Rules = append(panel.Rules, figure.Rule{Label: label, At: bounds[0].Y[0]})
		return
	}
	const dotted = 3
	for i, bound := range bounds {
		line := figure.Series{Label: label, Kind: figure.Line, X: bound.X, Y: bound.Y, Colour: figure.Black, Dash: dotted, Bounds: true}
		switch {
		case bound.Kind == figure.Bars:
			line.Kind, line.Dash = figure.Caps, 1
		case !shared:
			line.Label, line.Colour = label+": "+bound.Label, bound.Colour
		case i > 0:
			return
		}
		panel.Series = append(panel.Series, line)
	}
}

// withFewPanels keeps the first panels of a figure that has too many.
func withFewPanels(f figure.Figure) figure.Figure {
	if len(f.Panels) > mostPanels {
		f.Caption += fmt.Sprintf(" These are the first %d of %d panels; summary.csv has every point.", mostPanels, len(f.Panels))
		f.Panels = f.Panels[:mostPanels]
	}
	return f
}

// draw plots an estimate for each point that has one. The caption holds only what is left out.
func (r sweepReport) draw(a arrangement, y figure.Axis, estimate func(point int) (stats.Estimate, bool)) figure.Figure {
	if r.sweep.Design != nil {
		return r.scatter(y, estimate)
	}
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
	if len(x.Categories) > mostNamesInAColumn {
		f.Wide, f.Columns = true, 1
	}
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
		title := r.stepNames(a.panels, point)
		if _, known := panels[title]; !known {
			panels[title] = len(panels)
			f.Panels = append(f.Panels, figure.Panel{Title: title, X: x, Y: y, Series: a.emptySeries(kind), Dodge: a.series != nil})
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
	if a.series != nil && kind == figure.Marked {
		f.Caption += shiftedNote
	}
	return withFewPanels(f)
}

// emptySeries gives each value one look in all figures, whichever others they show.
func (a arrangement) emptySeries(kind figure.Kind) []figure.Series {
	if a.series == nil {
		return []figure.Series{{Kind: kind}}
	}
	var series []figure.Series
	for i, value := range a.series.Values {
		series = append(series, styled(figure.Series{Label: value.Text, Kind: kind}, i))
	}
	return series
}

// styled gives a series the look of a place in the legend.
func styled(s figure.Series, place int) figure.Series {
	// When the markers come round again, each meets another colour and other dashes.
	s.Colour, s.Dash, s.Marker = place+1, place+1, place+1+3*(place/figure.Distinct)
	return s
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
	note := ""
	for i, point := range r.sweep.Points {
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
		label := r.groupName(i, -1)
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
