package paper

import (
	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// The figures of Section VII, and of our own experiments.

func drawShares(page *sheet, g grid) {
	f := figure.Figure{Name: "shares", SharedY: true, Caption: "Each item's share of all replicas against its share of the demand, at three budgets." + intervals}
	for _, p := range g.labelled(nil) {
		allocation := func(label string, kind figure.Kind, pick func(results.Shares) []float64) figure.Series {
			var x []float64
			var estimates []stats.Estimate
			for item := tableItems; item > 0; item-- {
				x = append(x, p.sample(shareOf(item, func(s results.Shares) []float64 { return s.Proportional })).estimate().Mean)
				estimates = append(estimates, p.sample(shareOf(item, pick)).estimate())
			}
			return figure.Estimates(label, kind, x, estimates)
		}
		f.Panels = append(f.Panels, figure.Panel{
			Title: "Budget " + p.label, X: figure.Axis{Label: "Share of the demand (%)", Ticks: []float64{10, 20, 30, 40}}, Y: figure.FromZero("Share of the replicas (%)"),
			Series: []figure.Series{
				allocation("Scheme", figure.Marked, func(s results.Shares) []float64 { return s.Actual }),
				allocation("Proportional", figure.Line, func(s results.Shares) []float64 { return s.Proportional }),
				allocation("Square root", figure.Line, func(s results.Shares) []float64 { return s.SquareRoot }),
				allocation("Uniform", figure.Line, func(s results.Shares) []float64 { return s.Uniform }),
			},
		})
	}
	page.figure(f)
}

var schemeNames = map[string]string{replicating: "Replication", caching: "Caching"}

func drawCaching(page *sheet, g grid) {
	points := g.labelled(schemeNames)
	// Over three hours, the caches' rise and fall with every version would be a solid band.
	const minutesShown = 30
	counts := countFigure("caching", points)
	counts.Caption += " The first half hour."
	for _, panel := range counts.Panels {
		for i := range panel.Series {
			keepUntil(&panel.Series[i], minutesShown)
		}
	}
	page.figure(counts)
	page.figure(chiSquareFigure("caching", points))
}

func drawCachingPopularity(page *sheet, g grid) {
	page.figure(cachingFigure("caching-popularity", "Popularity (%)", 100, g))
}

func drawCachingValidity(page *sheet, g grid) {
	page.figure(cachingFigure("caching-validity", "Validity (s)", 1, g))
}

func cachingFigure(name, xLabel string, scale float64, g grid) figure.Figure {
	panel := func(label string, m measure) figure.Panel {
		panel := figure.Panel{X: figure.Axis{Label: xLabel}, Y: figure.FromZero(label)}
		for colour, scheme := range schemes {
			for dash, discovery := range discoveries {
				line := g.along(scheme, discovery)
				panel.X.Ticks = line.positions(scale)
				panel.Series = append(panel.Series, styled(line.series(schemeNames[scheme]+", "+discovery, panel.X.Ticks, m), colour+1, dash+1))
			}
		}
		return panel
	}
	return figure.Figure{
		Name: name, Caption: "Replication against caching, for one item. Cellular traffic includes the replicas' refreshes, which the share of queries leaves out." + intervals,
		Panels: []figure.Panel{
			panel("Mean delay (s)", meanDelay), panel("Queries over cellular (%)", cellularPercent), panel("Cellular traffic (MB)", cellularMB),
		},
	}
}

func drawFlashCrowd(page *sheet, g grid) {
	p := g.at()
	panel := countPanel("", p, p, 1)
	if run := p.first(); run != nil {
		for _, change := range run.Metrics.Settling {
			panel.Rules = append(panel.Rules, figure.Rule{Label: "Demand changes", At: change.At / 60, Vertical: true})
		}
	}
	page.figure(figure.Figure{Name: "flash-crowd", Wide: true, Panels: []figure.Panel{panel}, Caption: countCaption + " Between the marks its demand is four times as high."})
}

// variants compares setups with the first, which is the one that solves the optimum.
func variants(page *sheet, name string, points []labelled) {
	t := report.Table{
		Caption: "Means over items and seeds ± half the 95 % interval.",
		Header:  []string{"Setup", "Replicas", "÷ optimum", "Standard deviation in time", "Jain's index", "Handed over (MB)", "Over cellular (%)", "Median delay (s)"},
	}
	f := figure.Figure{Name: name + "-replicas", Caption: countCaption, SharedY: true, Columns: 1, Wide: true}
	for _, p := range points {
		row := report.Cells(p.label)
		for _, s := range []sample{
			p.sample(replicas), p.sample(replicas).over(points[0].sample(optimal)), p.sample(swing),
			p.sample(fairness), p.sample(movedMB), p.sample(cellularPercent), p.sample(medianDelay),
		} {
			row = append(row, report.Estimate(s.estimate()))
		}
		t.Rows, f.Panels = append(t.Rows, row), append(f.Panels, countPanel(p.label, p.point, points[0].point, 1))
	}
	if len(points) > 3 {
		f.Columns = 2
	}
	page.Table(t)
	page.figure(f)
}

func drawRefinements(page *sheet, g grid) {
	points := g.labelled(nil)
	variants(page, "refinements", points)
	page.figure(figure.Figure{
		Name: "refinements", Caption: "Fairness of the workload, steadiness of the count, and bytes moved by hand-overs." + intervals,
		Panels: []figure.Panel{
			barPanel("Jain's index", points, fairness), barPanel("SD of the count (replicas)", points, swing), barPanel("Handed over (MB)", points, movedMB),
		},
	})
}

func drawCrossChecks(page *sheet, g grid) { variants(page, "cross-checks", g.labelled(nil)) }
