package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/sensitivity"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// This file reports on a sweep whose points were drawn from ranges.

// SensitivityFile says which keys of a design matter.
const SensitivityFile = "sensitivity.csv"

// mostDrawnPoints keeps the figures of a large design small enough for a browser.
const mostDrawnPoints = 500

// drawnKey is one key of the design as an axis of its own, with a value for each point.
func (r sweepReport) drawnKey(key int) *results.Axis {
	name := r.sweep.Design.Ranges[key].Key
	a := &results.Axis{Column: results.Column{Name: name}}
	if i := slices.IndexFunc(r.sweep.Columns, func(c results.Column) bool { return c.Name == name }); i >= 0 {
		a.Column = r.sweep.Columns[i]
	}
	for i, point := range r.sweep.Points {
		a.Values, a.Step = append(a.Values, point.Value(name)), append(a.Step, i)
	}
	return a
}

func (r sweepReport) drawnAxis(key int) (axis figure.Axis, values []float64) {
	a := r.drawnKey(key)
	label := axisLabel(r.sweep, a)
	for _, value := range a.Values {
		values = append(values, float64(value.Number)*label.Scale)
	}
	log := logScale(r.sweep, a.Name, r.sweep.Design.Ranges[key].Log)
	return figure.Axis{Label: label.String(), Log: log, Limits: limits(r.sweep, a.Name)}, values
}

// scatter has a panel for each drawn key, and a series for each combination of the listed ones.
func (r sweepReport) scatter(y figure.Axis, estimate func(point int) (stats.Estimate, bool)) figure.Figure {
	f := figure.Figure{SharedY: true}
	groups := r.sweep.Groups(sealed.Key{}, r.sweep.Design.Axis)
	for key := range r.sweep.Design.Ranges {
		x, values := r.drawnAxis(key)
		panel := figure.Panel{X: x, Y: y, Dodge: true}
		for i, group := range groups[:min(len(groups), mostSeries)] {
			var at []float64
			var estimates []stats.Estimate
			for _, point := range group[:min(len(group), mostDrawnPoints)] {
				if e, drawn := estimate(point); drawn {
					at, estimates = append(at, values[point]), append(estimates, e)
				}
			}
			if len(at) > 0 {
				series := figure.Estimates(r.groupName(group[0], r.sweep.Design.Axis), figure.Markers, at, estimates)
				panel.Series = append(panel.Series, styled(series, i))
			}
		}
		f.Panels = append(f.Panels, panel)
	}
	if len(f.Panels[0].Series) > 1 {
		f.Caption = shiftedNote
	}
	if len(groups) > mostSeries || len(groups[0]) > mostDrawnPoints {
		f.Caption += fmt.Sprintf(" At most %d series of %d points are drawn; summary.csv has all.", mostSeries, mostDrawnPoints)
	}
	return withFewPanels(f)
}

// analyse takes the points of a group that have the metric.
func (r sweepReport) analyse(group []int, name string) (sensitivity.Indices, bool) {
	const quantiles = 1000
	group = slices.DeleteFunc(slices.Clone(group), func(point int) bool { return r.estimate(point, name).N == 0 })
	var factors []sensitivity.Factor
	for _, drawn := range r.sweep.Design.Ranges {
		scale := func(value float64) float64 {
			if drawn.Log {
				return math.Log(value)
			}
			return value
		}
		var factor sensitivity.Factor
		for i := range quantiles {
			factor.Quantiles = append(factor.Quantiles, scale(drawn.Quantile(sealed.Key{}, (float64(i)+0.5)/quantiles)))
		}
		for _, point := range group {
			factor.Values = append(factor.Values, scale(float64(r.sweep.Points[point].Value(drawn.Key).Number)))
		}
		factors = append(factors, factor)
	}
	var response []float64
	for _, point := range group {
		response = append(response, r.estimate(point, name).Mean)
	}
	return sensitivity.Analyse(factors, response)
}

// finding is the indices of one metric, for one combination of the listed keys.
type finding struct {
	metric, group string
	sensitivity.Indices
}

func (r sweepReport) findings() (all []finding) {
	for _, name := range r.metrics {
		for _, group := range r.sweep.Groups(sealed.Key{}, r.sweep.Design.Axis) {
			if indices, ok := r.analyse(group, name); ok {
				all = append(all, finding{name, r.groupName(group[0], r.sweep.Design.Axis), indices})
			}
		}
	}
	return all
}

func (r sweepReport) addSensitivity(page *Page, findings []finding) {
	page.Heading("Which keys matter")
	ranges := r.sweep.Design.Ranges
	if len(findings) == 0 {
		page.Text(fmt.Sprintf("This needs a metric that varies, and at least %d finished points.",
			sensitivity.PointsPerTerm*(len(ranges)+1)))
		return
	}
	page.Text("Each figure gives the share of a metric's variance over the design that one key explains by itself " +
		"(Sobol's first-order index). The shares depend on the ranges. Their intervals hold for these seeds.")
	x := figure.Axis{}
	for key := range ranges {
		x.Categories = append(x.Categories, axisLabel(r.sweep, r.drawnKey(key)).Name)
	}
	for _, name := range r.metrics {
		panel := figure.Panel{X: x, Y: figure.Axis{Label: "Share of the variance (%)", Min: 0, Max: 100}}
		for _, f := range findings {
			if f.metric == name && len(panel.Series) < mostSeries {
				var shares []stats.Estimate
				for _, e := range f.Alone {
					shares = append(shares, e.Scaled(100))
				}
				panel.Series = append(panel.Series, figure.Estimates(f.group, figure.Bars, nil, shares))
			}
		}
		if panel.Title = r.label(name).Name; len(panel.Series) > 0 {
			page.Figure(figure.Figure{
				Name: name + "-sensitivity", Panels: []figure.Panel{panel}, Caption: "What decides " + name + ", with 95 % intervals.",
			})
		}
	}
	page.Table(r.sensitivityTable(findings).html())
}

func (r sweepReport) sensitivityTable(findings []finding) printedTable {
	t := printedTable{
		name: "sensitivity", keys: 2, header: []string{"Metric", "Key", "Alone (%)", "With pairs (%)", "Trend"},
		caption: "Shares of each metric's variance, with 95 % intervals. A key's share with pairs includes its joint effects " +
			"with each other key. The trend is its correlation with the metric. The rest is noise, or is beyond the fit.",
	}
	share := func(e stats.Estimate) printedCell {
		return printedCell{text: fmt.Sprintf("%.0f (%.0f to %.0f)", 100*e.Mean, 100*e.Low, 100*e.High)}
	}
	for _, f := range findings[:min(len(findings), longestTable)] {
		var rows [][]printedCell
		for key := range f.Alone {
			rows = append(rows, []printedCell{
				{}, {text: axisLabel(r.sweep, r.drawnKey(key)).Name}, share(f.Alone[key]), share(f.WithPairs[key]),
				{text: fmt.Sprintf("%+.2f", f.Trend[key]), number: true},
			})
		}
		if rows[0][0].text = r.label(f.metric).Name; f.group != "" {
			rows[0][0].text += ", " + f.group
		}
		t.groups = append(t.groups, append(rows, []printedCell{{}, {text: "the rest"}, share(f.Unexplained), {}, {}}))
	}
	return t
}

func (r sweepReport) writeSensitivity(dir string, findings []finding) error {
	header := []string{
		"metric", "group", "key", "alone", "alone_ci_low", "alone_ci_high", "with_pairs", "with_pairs_ci_low",
		"with_pairs_ci_high", "trend", "unexplained", "points",
	}
	// The last digits of linear algebra differ between processors.
	cells := func(values ...float64) (texts []string) {
		for _, value := range values {
			texts = append(texts, table.Number(math.Round(value*1e4)/1e4))
		}
		return texts
	}
	return table.Write(filepath.Join(dir, SensitivityFile), header, func(add func(...string)) error {
		for _, f := range findings {
			for key, alone := range f.Alone {
				paired := f.WithPairs[key]
				add(slices.Concat(
					[]string{table.Text(f.metric), table.Text(f.group), table.Text(r.sweep.Design.Ranges[key].Key)},
					cells(alone.Mean, alone.Low, alone.High, paired.Mean, paired.Low, paired.High, f.Trend[key], f.Unexplained.Mean),
					[]string{strconv.Itoa(alone.N)})...)
			}
		}
		return nil
	})
}
