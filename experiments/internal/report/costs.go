package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// costReport draws what the runs took, against their size and their cores.
type costReport struct {
	sweepReport
	// costs is by point and then by seed. It is nil where a run has no cost, or had fewer cores than it asked for.
	costs [][]*results.Cost
	// measured counts the costs, shared those that were not exclusive, and starved those left out for lack of cores.
	measured, shared, starved int
	machines                  []string
}

// measure is one figure of a run's cost.
type measure struct {
	name, label string
	of          func(*results.Cost) float64
}

var (
	wallTime = measure{"wall-time", "Wall time (s)", func(c *results.Cost) float64 { return c.WallSeconds }}
	measures = []measure{
		wallTime,
		{"cpu-time", "CPU time (s)", func(c *results.Cost) float64 { return c.CPUSeconds }},
		{"memory", "Live data (MB)", func(c *results.Cost) float64 { return float64(c.LiveBytes) / 1e6 }},
		{"events", "Events", func(c *results.Cost) float64 { return float64(c.Events) }},
	}
)

// varied finds a column that has several values, all numbers above 0.
func (r sweepReport) varied(wanted func(name string) bool) *results.Axis {
	for c, column := range r.sweep.Columns {
		a := &results.Axis{Column: column}
		for _, point := range r.sweep.Points {
			a.Values = append(a.Values, point.Values[c])
		}
		if wanted(column.Name) && !slices.ContainsFunc(a.Values, func(v results.Value) bool { return !(v.Number > 0) }) &&
			slices.ContainsFunc(a.Values, func(v results.Value) bool { return v.Number != a.Values[0].Number }) {
			return a
		}
	}
	return nil
}

func (r sweepReport) addCosts(ctx context.Context, page *Page, st *results.Store) {
	size := r.varied(func(name string) bool { return name == "network.nodes" })
	workers := r.varied(func(name string) bool { return name == "workers" })
	first := st.Cost(sealed.Key{}, r.sweep.Points[0], r.sweep.Seed)
	if size == nil && workers == nil && !r.sweep.Presentation.Costs && (first == nil || !first.Exclusive) {
		return
	}
	c := r.readCosts(ctx, st)
	if c.measured+c.starved == 0 {
		return
	}
	page.Heading("Cost of the runs")
	c.addNotices(page)
	size = cmp.Or(size, r.varied(func(name string) bool { return name != "workers" }))
	var exponents Table
	if size != nil {
		exponents = c.addGrowth(page, size)
	}
	if workers != nil {
		c.addSpeedUp(page, workers)
	}
	if len(exponents.Rows) > 0 {
		page.Table(exponents)
	}
	page.Table(c.table())
}

func (r sweepReport) readCosts(ctx context.Context, st *results.Store) *costReport {
	c := &costReport{sweepReport: r, costs: make([][]*results.Cost, len(r.sweep.Points))}
	for i, point := range r.sweep.Points {
		for run := 0; run < min(r.summary.Points[i].Total(), mostCurveRuns) && ctx.Err() == nil; run++ {
			cost := st.Cost(sealed.Key{}, point, r.sweep.Seed+int64(run))
			if cost != nil && results.Number(min(cost.Workers, cost.Cores)) < point.Value("workers").Number {
				cost, c.starved = nil, c.starved+1
			}
			if c.costs[i] = append(c.costs[i], cost); cost == nil {
				continue
			}
			if c.measured++; !cost.Exclusive {
				c.shared++
			}
			machine := fmt.Sprintf("%s with %s (%s)", cmp.Or(cost.Processor, "a processor"), input.Count(cost.Cores, "core"), cost.Platform)
			if !slices.Contains(c.machines, machine) {
				c.machines = append(c.machines, machine)
			}
		}
	}
	return c
}

func (c *costReport) addNotices(page *Page) {
	if c.measured > 0 {
		page.Text("Measured on " + strings.Join(c.machines, "; ") + ". Other programs on the machine are not seen, but slow the runs.")
	}
	if c.shared > 0 {
		page.Notice(Caution, fmt.Sprintf("%d of %d runs were not timed alone. Their wall times include the competition for "+
			"caches and memory, their CPU times are shares of the process's, and their own memory is unknown. "+
			"Repeat the sweep with --exclusive for figures to publish.", c.shared, c.measured))
	}
	if len(c.machines) > 1 {
		page.Notice(Caution, "The runs were made on different machines, so their times do not compare.")
	}
	if c.starved > 0 {
		page.Notice(Caution, fmt.Sprintf("Left out for having had fewer cores than workers: %s.", input.Count(c.starved, "run")))
	}
}

// values has a point's measure by seed.
func (c *costReport) values(point int, m measure) []float64 {
	values := make([]float64, len(c.costs[point]))
	for i, cost := range c.costs[point] {
		if values[i] = math.NaN(); cost != nil {
			values[i] = m.of(cost)
		}
	}
	return values
}

// groups lists the points that differ only along a column, in its order.
func (c *costReport) groups(along *results.Axis) [][]int {
	groups := c.sweep.Groups(sealed.Key{}, along.Axis)
	for _, group := range groups {
		slices.SortFunc(group, func(a, b int) int { return cmp.Compare(along.Values[a].Number, along.Values[b].Number) })
	}
	return groups[:min(len(groups), mostSeries)]
}

// logAxis has ticks at a column's values, which it returns by point.
func (c *costReport) logAxis(a *results.Axis) (axis figure.Axis, at []float64) {
	label := axisLabel(c.sweep, a)
	for _, value := range a.Values {
		at = append(at, float64(value.Number)*label.Scale)
	}
	axis = figure.Axis{Label: label.String(), Log: true}
	if c.sweep.Design == nil {
		axis.Ticks = sweptTicks(at)
	}
	return axis, at
}

// addGrowth draws each measure against the size, and returns a table of the fitted exponents.
func (c *costReport) addGrowth(page *Page, size *results.Axis) Table {
	x, at := c.logAxis(size)
	exponents := Table{Header: []string{"Cost", "Series", "Exponent"},
		Caption: "Each cost grows as " + axisLabel(c.sweep, size).Name + " to this power, ± half the 95 % interval."}
	for _, m := range measures {
		panel := figure.Panel{X: x, Y: figure.Axis{Label: m.label, Log: true}, Dodge: true}
		for i, group := range c.groups(size) {
			var places, sizes, costs []float64
			var means []stats.Estimate
			for _, point := range group {
				values := c.values(point, m)
				places, means = append(places, at[point]), append(means, stats.Geometric(values...))
				sizes, costs = append(sizes, slices.Repeat(at[point:point+1], len(values))...), append(costs, values...)
			}
			factor, exponent := stats.PowerLaw(sizes, costs)
			if exponent.N == 0 {
				continue
			}
			name := c.groupName(group[0], size.Axis)
			label := strings.TrimPrefix(fmt.Sprintf("%s: exponent %.2f", name, exponent.Mean), ": ")
			line := figure.Series{Kind: figure.Line, X: []float64{places[0], places[len(places)-1]}}
			line.Y = []float64{factor * math.Pow(line.X[0], exponent.Mean), factor * math.Pow(line.X[1], exponent.Mean)}
			panel.Series = append(panel.Series, styled(line, i), styled(figure.Estimates(label, figure.Markers, places, means), i))
			exponents.Rows = append(exponents.Rows, append(Cells(m.label, cmp.Or(name, "all")), Estimate(exponent)))
		}
		if len(panel.Series) > 0 {
			page.Figure(figure.Figure{Name: "cost-" + m.name, Panels: []figure.Panel{panel},
				Caption: m.label + " of a run: geometric means with 95 % intervals, and power laws fitted to all runs."})
		}
	}
	return exponents
}

// addSpeedUp compares each run with that of the same seed on the fewest workers.
func (c *costReport) addSpeedUp(page *Page, workers *results.Axis) {
	x, at := c.logAxis(workers)
	fewest, most := slices.Min(at), slices.Min(at)
	speedUp := figure.Panel{Y: figure.Axis{Label: "Speed-up", Log: true}, Dodge: true}
	efficiency := figure.Panel{Y: figure.FromZero("Efficiency (%)"), Rules: []figure.Rule{{Label: "Ideal", At: 100}}, Dodge: true}
	efficiency.Y.Ceiling = 150 // One noisy run's interval would else flatten the figure.
	for i, group := range c.groups(workers) {
		var places []float64
		var gains, shares []stats.Estimate
		reference := c.values(group[0], wallTime)
		for _, point := range group {
			var ratios []float64
			for seed, wall := range c.values(point, wallTime) {
				if seed < len(reference) {
					ratios = append(ratios, reference[seed]/wall)
				}
			}
			if gain := stats.Geometric(ratios...); gain.N > 0 && at[group[0]] == fewest {
				places, most = append(places, at[point]), max(most, at[point])
				gains, shares = append(gains, gain), append(shares, gain.Scaled(100*fewest/at[point]))
			}
		}
		name := c.groupName(group[0], workers.Axis)
		speedUp.Series = append(speedUp.Series, styled(figure.Estimates(name, figure.Marked, places, gains), i))
		efficiency.Series = append(efficiency.Series, styled(figure.Estimates(name, figure.Marked, places, shares), i))
	}
	if most == fewest {
		return
	}
	x.Ticks = slices.DeleteFunc(x.Ticks, func(tick float64) bool { return tick > most })
	speedUp.X, efficiency.X = x, x
	speedUp.Series = append(speedUp.Series, figure.Series{
		Label: "Ideal", Kind: figure.Line, X: []float64{fewest, most}, Y: []float64{1, most / fewest}, Colour: figure.Grey, Dash: 1,
	})
	page.Figure(figure.Figure{Name: "speed-up", Panels: []figure.Panel{speedUp}, Caption: fmt.Sprintf(
		"Wall time on %s over that on more, seed by seed: geometric means with 95 %% intervals.", input.Count(int(fewest), "worker"))})
	page.Figure(figure.Figure{Name: "efficiency", Panels: []figure.Panel{efficiency}, Caption: "Speed-up as a share of the ideal."})
}

func (c *costReport) table() Table {
	t := Table{Caption: "The cost at each point", Folded: len(c.costs) > mostMarkers}
	var start func(point int) []Cell
	t.Header, start = c.pointColumns()
	for _, m := range measures {
		t.Header = append(t.Header, m.label)
	}
	for point := range min(len(c.costs), longestTable) {
		row := start(point)
		for _, m := range measures {
			row = append(row, Estimate(stats.Of(c.values(point, m)...)))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
