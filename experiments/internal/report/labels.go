package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/results"
)

// This file names and scales what a sweep's report shows, as its [report] asks.

// chosen applies the user's words and unit to a label. A size with no chosen unit fits its largest value.
func chosen(sweep *results.Sweep, name string, label metric.Label, largest float64) metric.Label {
	p, name := &sweep.Presentation, strings.ToLower(name)
	label.Name = cmp.Or(p.Labels[name], label.Name)
	unit, given := p.Units[name]
	if !given {
		return label.Fitted(largest)
	}
	label, _ = label.In(unit) // the sweep has checked it
	return label
}

func (r sweepReport) label(name string) metric.Label {
	if label, known := r.labels[name]; known {
		return label
	}
	largest := 0.0
	for _, point := range r.summary.Points {
		if e := point.Estimates[name]; e.N > 0 {
			largest = max(largest, math.Abs(e.Mean))
		}
	}
	r.labels[name] = chosen(r.sweep, name, metric.Describe(name), largest)
	return r.labels[name]
}

func axisLabel(sweep *results.Sweep, a *results.Axis) metric.Label {
	largest := 0.0
	for _, value := range a.Values {
		if value.Number.Defined() {
			largest = max(largest, float64(value.Number))
		}
	}
	label := metric.DescribeKey(a.Name, a.Unit)
	if names := strings.Split(a.Name, ", "); len(names) > 1 {
		for i, name := range names {
			names[i] = metric.DescribeKey(name, "").Name
		}
		label.Name = strings.Join(names, ", ")
	}
	return chosen(sweep, a.Name, label, largest)
}

// axisName heads values as the user wrote them. Times and sizes then carry their own units.
func axisName(sweep *results.Sweep, a *results.Axis) string {
	label := metric.DescribeKey(a.Name, "")
	label.Name = axisLabel(sweep, a).Name
	return label.String()
}

// stepName is "name = value", or a case's label, which speaks for itself.
func stepName(sweep *results.Sweep, a *results.Axis, step int) string {
	value := a.Values[step]
	if !value.Number.Defined() && (!strings.Contains(a.Name, ".") && a.Unit == "" || a.Name == "protocol.name") {
		return value.Text
	}
	return axisName(sweep, a) + " = " + value.Text
}

// logScale tells whether a name is drawn on a logarithmic scale, given what would suit its values.
func logScale(sweep *results.Sweep, name string, suits bool) bool {
	p, name := &sweep.Presentation, strings.ToLower(name)
	return slices.Contains(p.Log, name) || suits && !slices.Contains(p.Linear, name)
}

// horizontal returns the axis, and the position of each step on it.
func horizontal(sweep *results.Sweep, a *results.Axis) (figure.Axis, []float64) {
	var at []float64
	if !numeric(a) {
		axis := figure.Axis{Label: axisName(sweep, a)}
		for i, value := range a.Values {
			axis.Categories, at = append(axis.Categories, value.Text), append(at, float64(i))
		}
		return axis, at
	}
	label := axisLabel(sweep, a)
	for _, value := range a.Values {
		at = append(at, float64(value.Number)*label.Scale)
	}
	sorted := slices.Sorted(slices.Values(at))
	low, high := sorted[0], sorted[len(at)-1]
	// Values that grow by factors have their middle far below the middle of their range.
	geometric := low > 0 && high/low >= 16 && sorted[len(at)/2] < high/3
	log := logScale(sweep, a.Name, geometric)
	return figure.Axis{Label: label.String(), Log: log, Ticks: sweptTicks(at), Limits: limits(sweep, a.Name)}, at
}

// mostTicks is how many swept values get a tick each. With more, round numbers read better.
const mostTicks = 12

func sweptTicks(values []float64) []float64 {
	if ticks := slices.Compact(slices.Sorted(slices.Values(values))); len(ticks) <= mostTicks {
		return ticks
	}
	return nil
}

// limits is nil unless the user has fixed an end of the name's axis.
func limits(sweep *results.Sweep, name string) *[2]float64 {
	if ends, given := sweep.Presentation.Limits[strings.ToLower(name)]; given {
		return &[2]float64{float64(ends[0]), float64(ends[1])}
	}
	return nil
}

func (r sweepReport) metricAxis(name string) figure.Axis {
	axis := figure.FromZero(r.label(name).String())
	axis.Log, axis.Limits = logScale(r.sweep, name, false), limits(r.sweep, name)
	if strings.HasPrefix(r.label(name).Unit, "%") {
		axis.Ceiling = 100
	}
	return axis
}

// namedAxes is the sweep's axes, with the user's names for their values.
func namedAxes(sweep *results.Sweep) []results.Axis {
	axes, renamed := sweep.Axes(), *sweep
	if len(sweep.Presentation.Names) == 0 {
		return axes
	}
	renamed.Points = nil
	for _, point := range sweep.Points {
		values := slices.Clone(point.Values)
		for i, column := range sweep.Columns {
			values[i].Text = cmp.Or(sweep.Presentation.Names[column.Name][strings.ToLower(values[i].Text)], values[i].Text)
		}
		renamed.Points = append(renamed.Points, &results.Point{Values: values})
	}
	for i, named := range renamed.Axes() {
		// Two values that were given one name keep their own, or they would merge.
		if len(named.Values) == len(axes[i].Values) {
			axes[i] = named
		}
	}
	return axes
}

// stepNames says where a point lies along some axes.
func (r sweepReport) stepNames(axes []*results.Axis, point int) string {
	return strings.Join(mapped(axes, func(a *results.Axis) string { return stepName(r.sweep, a, a.Step[point]) }), ", ")
}

// groupName says where a point lies along all axes that vary, but one.
func (r sweepReport) groupName(point, except int) string {
	var others []*results.Axis
	for i, a := range r.axes {
		if i != except && len(a.Values) > 1 {
			others = append(others, &r.axes[i])
		}
	}
	return r.stepNames(others, point)
}
