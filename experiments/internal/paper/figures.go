package paper

import (
	"fmt"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/internal/stats"
)

// The figures and tables of Section VI. Docs and users' papers rely on the figures' names.

var modeNames = map[string]string{shared: "Shared budget", split: "Split budget"}

func drawBudget(page *sheet, g grid) {
	panel := figure.Panel{X: figure.Axis{Label: "Budget (MB)"}, Y: figure.FromZero("Replicas per item")}
	for i, mode := range modes {
		line := g.along(mode)
		x := line.positions(1e-6)
		panel.Series = append(panel.Series,
			styled(line.series("Optimum, "+word(mode), x, optimal), i+1, 1), styled(line.series("Scheme, "+word(mode), x, replicas), i+1, 2))
	}
	page.figure(figure.Figure{Name: "budget", Panels: []figure.Panel{panel}, Caption: "The optimal number of replicas, and the scheme's, against the budget." + intervals})
}

func drawOptimumDelay(page *sheet, g grid) {
	percentiles := []string{"5", "25", "50", "75", "95"}
	panel := figure.Panel{X: figure.Axis{Label: "Percentile", Categories: percentiles}, Y: figure.Axis{Label: "Delay (s)", Log: true}}
	for _, p := range g.labelled(modeNames) {
		var estimates []stats.Estimate
		for _, percentile := range percentiles {
			estimates = append(estimates, p.sample(named("delay.p"+percentile)).estimate())
		}
		panel.Series = append(panel.Series, figure.Estimates(p.label, figure.Markers, nil, estimates))
	}
	page.figure(figure.Figure{Name: "optimum-delay", Panels: []figure.Panel{panel}, Caption: "Delay with the replicas placed by the optimum, at 40 MB." + intervals})
}

const countCaption = "Replicas of item 1 over time, warm-up included: one run, the mean over seeds with its 95 % interval, and the mean optimum."

func countFigure(name string, points []labelled) figure.Figure {
	f := figure.Figure{Name: name + "-replicas", Caption: countCaption, SharedY: true, Columns: 1, Wide: true}
	for _, p := range points {
		f.Panels = append(f.Panels, countPanel(p.label, p.point, p.point, 1))
	}
	return f
}

func chiSquareFigure(name string, points []labelled) figure.Figure {
	f := figure.Figure{Name: name + "-chi-square", SharedY: true,
		Caption: "The χ² index, on relative frequencies, of the distances between replicas of item 1, against the optimal placement. As many replicas placed at random give the yardstick. " +
			fmt.Sprintf("The critical value is %g.", placement.Threshold)}
	for _, p := range points {
		f.Panels = append(f.Panels, chiSquarePanel(p.label, p.point))
	}
	return f
}

func drawBaseline(page *sheet, g grid) {
	points := g.labelled(modeNames)
	page.figure(countFigure("baseline", points))
	page.figure(chiSquareFigure("baseline", points))
	page.figure(fairnessFigure("baseline", points))
}

func drawPopularity(page *sheet, g grid) { tableI.draw(page, "popularity", g) }

func drawSize(page *sheet, g grid) { tableII.draw(page, "size", g) }

func (t printedTable) draw(page *sheet, name string, g grid) {
	printed := report.Table{
		Caption: t.name + ": the optimal number of replicas, as printed and as we find it at the stated budgets and at the 10 MB reading " +
			"(10 MB shared, or 10 MB for each item). Means ± half the 95 % interval.",
		Header: []string{"Item", t.property, "Split: printed", "stated, 60 MB", "4 × 10 MB", "Shared: printed", "stated, 40 MB", "10 MB"},
	}
	scheme := report.Table{Caption: "The scheme's mean number of replicas in the same runs.", Header: []string{"Item", t.property}}
	for _, p := range g.labelled(nil) {
		if label := p.label; t.name == tableII.name && (label == splitStated || label == splitTen) {
			p.label += ", ideal"
		}
		scheme.Header = append(scheme.Header, p.label)
	}
	counts := figure.Figure{Name: name + "-replicas", Caption: "Replicas of each item over time with a shared budget of 40 MB: one run, the mean over seeds with its 95 % interval, and the mean optimum."}
	for i, property := range t.items {
		optimum := func(setup string) report.Cell {
			return report.Estimate(g.at(setup).sample(ofItem("optimal_replicas", i+1)).estimate())
		}
		row := func(cells ...report.Cell) []report.Cell {
			return append(report.Cells(fmt.Sprint(i+1), property), cells...)
		}
		printed.Rows = append(printed.Rows, row(
			report.Cell{Text: fmt.Sprint(t.split[i])}, optimum(splitStated), optimum(splitTen),
			report.Cell{Text: fmt.Sprint(t.shared[i])}, optimum(sharedStated), optimum(sharedTen)))
		var actual []report.Cell
		for _, p := range g.along() {
			actual = append(actual, report.Estimate(p.sample(ofItem("replicas", i+1)).estimate()))
		}
		scheme.Rows = append(scheme.Rows, row(actual...))
		counts.Panels = append(counts.Panels, countPanel(fmt.Sprintf("Item %d (%s)", i+1, property), g.at(sharedStated), g.at(sharedStated), i+1))
	}
	page.Table(printed)
	page.Table(scheme)
	page.figure(counts)
	page.figure(fairnessFigure(name, []labelled{{"Shared 40 MB", g.at(sharedStated)}, {"Shared 10 MB", g.at(sharedTen)}}))
}

func drawMobility(page *sheet, g grid) {
	points := g.labelled(map[string]string{"waypoint": "Random waypoint", "slaw": "SLAW"})
	page.figure(countFigure("mobility", points))
	page.figure(fairnessFigure("mobility", points))
}

// scaling is the paper's three panels against one key, and the cellular share, which shows overload.
func scaling(name, against string, x figure.Axis, line grid, positions []float64) figure.Figure {
	panel := func(y figure.Axis, series ...figure.Series) figure.Panel {
		return figure.Panel{X: x, Y: y, Series: series}
	}
	of := func(label string, m measure) figure.Series { return line.series(label, positions, m) }
	count := panel(figure.FromZero("Replicas per item"), of("Mean", replicas))
	if len(line) > 0 && line[0].sample(optimal).estimate().N > 0 {
		count.Series = append(count.Series, of(optimumLabel, optimal))
	}
	median, tail := styled(of("Median", medianDelay), 3, 3), styled(of("95th percentile", named("delay.p95")), 4, 4)
	median.Marker, tail.Marker = 3, 4
	return figure.Figure{
		Name: name, Caption: "Replicas, workload per replica, delay and queries that fall back on the cellular network, against " + against + "." + intervals,
		Panels: []figure.Panel{
			count,
			panel(figure.FromZero("Served per storage time (MB)"), of("Mean", servedMB)),
			panel(figure.Axis{Label: "Delay (s)", Log: true}, of("Mean", meanDelay), median, tail),
			panel(figure.FromZero("Queries over cellular (%)"), of("Mean", cellularPercent)),
		},
	}
}

func drawSpeed(page *sheet, g grid) {
	x := g.along().positions(1)
	page.figure(scaling("speed", "the speed of the nodes", figure.Axis{Label: "Speed (m/s)", Ticks: x}, g.along(), x))
}

func drawItems(page *sheet, g grid) {
	x := g.along().positions(1)
	page.figure(scaling("items", "the number of items", figure.Axis{Label: "Items", Log: true, Ticks: x}, g.along(), x))
}

func drawDegree(page *sheet, g grid) {
	degrees := g.along().series("", nil, named("mean_degree")).Y
	page.figure(scaling("degree", "the measured degree", figure.FromZero("Mean degree"), g.along(), degrees))
}

func drawNodes(page *sheet, g grid) {
	x := g.along().positions(1)
	page.figure(scaling("nodes", "the size of the network", figure.Axis{Label: "Nodes", Ticks: x}, g.along(), x))
}
