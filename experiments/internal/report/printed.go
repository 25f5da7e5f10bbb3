package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// This file makes a sweep's tables for a paper. markup.go writes them.

// printedTable has groups of rows, which rules set apart. Its first columns are keys, and the rest figures.
type printedTable struct {
	name, caption string
	header        []string
	keys          int
	groups        [][][]printedCell
}

type printedCell struct {
	text string
	// number is set for text that this package made of digits, signs and ±.
	number, best bool
}

// mostMetricsInATable is how many fit across a page, beside their gains.
const mostMetricsInATable = 3

// comparedAxis is the index of the axis whose values compete: the baseline's, or else a list of names,
// or else the last. It is -1 if nothing varies.
func (r sweepReport) comparedAxis() int {
	axes := r.axes
	if b := r.sweep.Presentation.Baseline; b != nil && b.Axis >= 0 && b.Axis < len(axes) {
		return b.Axis
	}
	if i := slices.IndexFunc(axes, func(a results.Axis) bool { return len(a.Values) > 1 && !numeric(&a) }); i >= 0 {
		return i
	}
	return len(axes) - 1
}

// better is the user's word on a metric, or else its descriptor's.
func (r sweepReport) better(name string) metricdef.Direction {
	switch p := &r.sweep.Presentation; {
	case slices.Contains(p.Higher, name):
		return metricdef.Higher
	case slices.Contains(p.Lower, name):
		return metricdef.Lower
	}
	return metric.Better(name)
}

// printer holds what the tables of a grid are made from.
type printer struct {
	sweepReport
	compared int
	groups   [][]int
	// values is by point, metric and seed.
	values []map[string][]float64
}

// printedTables has one table for each metric, and one of all if the sweep names only a few.
func (r sweepReport) printedTables(st *results.Store) (tables []printedTable) {
	names := slices.DeleteFunc(slices.Clone(r.metrics), func(name string) bool { return !r.has(name) })
	p := printer{sweepReport: r, compared: r.comparedAxis(), groups: [][]int{{0}}}
	if p.compared >= 0 {
		p.groups = r.sweep.Groups(sealed.Key{}, p.compared)
	}
	for point := range r.sweep.Points {
		p.values = append(p.values, table.BySeed(st, r.sweep, r.summary, point, names))
	}
	for _, name := range names {
		tables = append(tables, p.table(name, name))
	}
	if len(names) > 1 && len(names) <= mostMetricsInATable {
		tables = append(tables, p.table("all", names...))
	}
	return tables
}

func (p printer) table(name string, metrics ...string) printedTable {
	t := p.keyColumns()
	t.name = name
	best, comparisons := p.findBest(metrics)
	var labels []string
	for _, name := range metrics {
		labels, t.header = append(labels, p.label(name).Name), append(t.header, p.label(name).String())
		means := make([]stats.Estimate, len(p.values))
		for point := range means {
			means[point] = p.estimate(point, name)
		}
		p.addColumn(&t, formatColumn(means, ""), best[name])
		if p.sweep.Presentation.Baseline != nil {
			heading, gains := p.gains(name)
			t.header = append(t.header, heading)
			p.addColumn(&t, gains, nil)
		}
	}
	t.caption = strings.Join(labels, "; ") + ". " + p.explain(t.header, comparisons)
	return t
}

// keyColumns has the compared axis last. The other keys stand only in the first row of a group.
func (p printer) keyColumns() (t printedTable) {
	axes := p.axes
	if p.compared >= 0 {
		axes = append(slices.Delete(slices.Clone(axes), p.compared, p.compared+1), axes[p.compared])
	}
	for _, a := range axes {
		t.header, t.keys = append(t.header, axisName(p.sweep, &a)), t.keys+1
	}
	for _, group := range p.groups {
		rows := make([][]printedCell, len(group))
		for row, point := range group {
			rows[row] = make([]printedCell, len(axes))
			for i, a := range axes {
				if row == 0 || i == len(axes)-1 {
					rows[row][i].text = a.Values[a.Step[point]].Text
				}
			}
		}
		t.groups = append(t.groups, rows)
	}
	return t
}

func (p printer) addColumn(t *printedTable, byPoint []string, best []int) {
	for g, group := range p.groups {
		for row, point := range group {
			t.groups[g][row] = append(t.groups[g][row], printedCell{byPoint[point], true, slices.Contains(best, point)})
		}
	}
}

// gains is each point's change from its baseline in per cent, signed so that better is positive if that is known.
func (p printer) gains(name string) (heading string, byPoint []string) {
	heading, factor := "Change (%)", 100.0
	if direction := p.better(name); direction != metricdef.Neither {
		heading, factor = "Gain (%)", 100*float64(direction)
	}
	changes := make([]stats.Estimate, len(p.values))
	for i, point := range p.sweep.Points {
		changes[i] = stats.Of()
		if baseline := slices.Index(p.sweep.Points, point.Baseline(sealed.Key{})); baseline >= 0 {
			e := stats.Change(p.values[i][name], p.values[baseline][name])
			half := 100 * (e.High - e.Low) / 2
			changes[i] = stats.Estimate{N: e.N, Mean: factor * e.Mean, Low: factor*e.Mean - half, High: factor*e.Mean + half}
		}
	}
	byPoint = formatColumn(changes, "+")
	for i, point := range p.sweep.Points {
		if point.Baseline(sealed.Key{}) == nil {
			byPoint[i] = ""
		}
	}
	return heading, byPoint
}

// findBest lists, by metric, the points that beat every other of their group significantly. Any point could
// have come out best, so the correction counts every pair in the table.
func (p printer) findBest(metrics []string) (best map[string][]int, comparisons int) {
	type pair struct {
		metric        string
		winner, group int
	}
	var pairs []pair
	var pValues []float64
	rivals := map[pair]int{}
	for _, name := range metrics {
		direction := float64(p.better(name))
		for g, group := range p.groups {
			group = slices.DeleteFunc(slices.Clone(group), func(point int) bool { return p.estimate(point, name).N == 0 || direction == 0 })
			for i, a := range group {
				rivals[pair{name, a, g}] = len(group) - 1
				for _, b := range group[:i] {
					winner := a
					if direction*stats.Difference(p.values[a][name], p.values[b][name]).Mean < 0 {
						winner = b
					}
					pairs, pValues = append(pairs, pair{name, winner, g}), append(pValues, stats.PairedP(p.values[a][name], p.values[b][name]))
				}
			}
		}
	}
	best = map[string][]int{}
	for i, significant := range stats.Holm(pValues) {
		if won := pairs[i]; significant {
			if rivals[won]--; rivals[won] == 0 {
				best[won.metric] = append(best[won.metric], won.winner)
			}
		}
	}
	return best, len(pairs)
}

func (p printer) explain(header []string, comparisons int) string {
	text := "Means over " + runsPerPoint(p.summary) + " ± half the 95 % interval."
	if b := p.sweep.Presentation.Baseline; b != nil && b.Axis == p.compared && b.Step >= 0 && b.Step < len(p.axes[b.Axis].Values) {
		baseline := stepName(p.sweep, &p.axes[b.Axis], b.Step)
		if slices.Contains(header, "Gain (%)") {
			text += " Gains are over " + baseline + ", and positive where better."
		}
		if slices.Contains(header, "Change (%)") {
			text += " Changes are from " + baseline + "."
		}
	}
	if comparisons > 0 {
		text += " Bold marks a value that is better than every other of its group (paired t-tests at 5 %, with Holm's " +
			"correction for " + input.Count(comparisons, "comparison") + ")."
	}
	if p.summary.Missing > 0 {
		text += " " + Shortfall(p.summary.Tally) + "."
	}
	return text
}

// runsPerPoint is "10 runs", or "10 to 24 runs".
func runsPerPoint(summary *table.Summary) string {
	fewest, most := math.MaxInt, 0
	for _, point := range summary.Points {
		fewest, most = min(fewest, point.Finished), max(most, point.Finished)
	}
	if fewest < most {
		return fmt.Sprintf("%d to %d runs", fewest, most)
	}
	return input.Count(most, "run")
}

// formatColumn gives all estimates the same decimals: two digits of the median interval, and of the
// smallest mean that is clear of 0. The sign is "+" to show it on positive values.
func formatColumn(estimates []stats.Estimate, sign string) []string {
	decimalsFor := func(value float64, digits int) int { return digits - 1 - int(math.Floor(math.Log10(value))) }
	var halves []float64
	decimals := 0
	for _, e := range estimates {
		half, size := (e.High-e.Low)/2, math.Abs(e.Mean)
		switch {
		case half > 1e-9*size:
			if halves = append(halves, half); size > half {
				decimals = max(decimals, decimalsFor(size, 2))
			}
		case size > 0 && size != math.Trunc(size):
			decimals = max(decimals, decimalsFor(size, 3))
		}
	}
	if slices.Sort(halves); len(halves) > 0 {
		decimals = max(decimals, decimalsFor(halves[len(halves)/2], 2))
	}
	const mostDecimals = 9
	decimals = min(decimals, mostDecimals)
	texts := make([]string, len(estimates))
	for i, e := range estimates {
		if texts[i] = fmt.Sprintf("%"+sign+".*f", decimals, e.Mean); strings.Trim(texts[i], "+-0.") == "" {
			texts[i] = strings.TrimLeft(texts[i], "+-") // What rounds to 0 has no sign.
		}
		switch {
		case e.N == 0:
			texts[i] = "–"
		case e.N > 1:
			texts[i] += fmt.Sprintf(" ± %.*f", decimals, (e.High-e.Low)/2)
		}
	}
	return texts
}
