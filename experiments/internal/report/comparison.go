package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// differenceLabel turns per cent into percentage points.
func differenceLabel(label metric.Label) metric.Label {
	label.Name = "Δ " + label.Name
	if strings.HasPrefix(label.Unit, "%") {
		label.Unit = "points"
	}
	return label
}

// compared lists the metrics that some point shares with its baseline. A counter may be one protocol's alone.
func (r sweepReport) compared(c *table.Comparison) []string {
	return slices.DeleteFunc(slices.Clone(r.metrics), func(name string) bool {
		return !slices.ContainsFunc(c.Differences, func(of map[string]stats.Estimate) bool { return of[name].N > 0 })
	})
}

func (r sweepReport) addComparison(page *Page, c *table.Comparison) {
	baseline := stepName(r.sweep, &r.axes[c.Axis.Axis], c.Step)
	page.Heading("Differences from " + baseline)
	page.Text("Runs with one seed have the same movement and requests, unless what varies changes those. " +
		"So each run is compared with the baseline's run of its seed, and the intervals are those of these " +
		"differences.")
	a, drawable := arrange(r.sweep)
	for _, name := range r.compared(c) {
		if !drawable {
			break
		}
		label := r.label(name)
		y := figure.FromZero(differenceLabel(label).String())
		f := r.draw(a, y, func(point int) (stats.Estimate, bool) {
			e, compared := c.Differences[point][name]
			return e.Scaled(label.Scale), compared
		})
		f.Name = name + "-difference"
		f.Caption = r.caption(label.Name+" minus that of "+baseline+", seed by seed") + f.Caption
		for i := range f.Panels {
			f.Panels[i].Rules = []figure.Rule{{Label: baseline}}
		}
		page.Figure(f)
	}
	page.Table(r.differences(c))
}

func (r sweepReport) differences(c *table.Comparison) Table {
	t := Table{Caption: "Mean differences ± half the 95 % interval. A star marks an interval that excludes 0; " +
		"where nothing differs, one in twenty does so by chance."}
	var start func(point int) []Cell
	t.Header, start = r.pointColumns()
	names := r.compared(c)
	for _, name := range names {
		t.Header = append(t.Header, differenceLabel(r.label(name)).String())
	}
	for point, differences := range c.Differences {
		if differences == nil {
			continue
		}
		if len(t.Rows) == longestTable {
			t.Caption += fmt.Sprintf(" These are the first %d points; %s has all.", longestTable, table.PairedFile)
			break
		}
		row := start(point)
		for _, name := range names {
			e := differences[name].Scaled(r.label(name).Scale)
			cell := Estimate(e)
			if e.Mean > 0 {
				cell.Text = "+" + cell.Text
			}
			if e.Low > 0 || e.High < 0 {
				cell.Text += " *"
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// pointColumns returns the headings that say which point a row is, and a function for their cells.
func (r sweepReport) pointColumns() (header []string, cells func(point int) []Cell) {
	var axes []results.Axis
	for _, a := range r.axes {
		if design := r.sweep.Design; design == nil || design.Axis != a.Axis {
			axes = append(axes, a)
			continue
		}
		for key := range r.sweep.Design.Ranges {
			axes = append(axes, *r.drawnKey(key))
		}
	}
	header = []string{"Point"}
	for _, a := range axes {
		header = append(header, axisName(r.sweep, &a))
	}
	return header, func(point int) []Cell {
		row := Cells(strconv.Itoa(point + 1))
		for _, a := range axes {
			text := a.Values[a.Step[point]].Text
			const shortText = 24
			row = append(row, Cell{Text: text, Number: len(text) <= shortText})
		}
		return row
	}
}

// mostAirKinds bounds the columns of the table of messages.
const mostAirKinds = 16

// addAir lists the mean traffic of each point, by kind of message.
func (r sweepReport) addAir(page *Page) {
	var kinds []string
	for _, name := range r.summary.Metrics {
		if kind := metric.AirKind(name); kind != "" && !slices.Contains(kinds, kind) && len(kinds) < mostAirKinds {
			kinds = append(kinds, kind)
		}
	}
	if len(kinds) == 0 {
		return
	}
	t := Table{Caption: "Messages given to the channel and their bytes, as means over runs. summary.csv has the " +
		"intervals."}
	var start func(point int) []Cell
	t.Header, start = r.pointColumns()
	t.Header = append(t.Header, kinds...)
	for i, point := range r.summary.Points[:min(len(r.summary.Points), longestTable)] {
		row := start(i)
		for _, kind := range kinds {
			count, bytes := point.Estimates["air."+kind+".count"].Mean, point.Estimates["air."+kind+".bytes"].Mean
			cell := Cell{Text: Number(count), Number: true}
			if count > 0 {
				cell.Text += " (" + size(bytes) + ")"
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	page.Heading("On the air")
	page.Table(t)
}

// size prints bytes in the unit that suits them.
func size(bytes float64) string {
	label := metric.Label{Unit: "B", Scale: 1}.Fitted(bytes)
	return Number(bytes*label.Scale) + " " + label.Unit
}
