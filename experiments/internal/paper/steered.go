package paper

import (
	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/results"
)

// Our experiment on the steered rule.

// The values of the two axes of steered.toml that the claims name.
const (
	steered      = "steered"
	defaultSetup = "Default"
	onDCF        = "dcf"
)

var (
	relativeSwing = swing.over(replicas)
	costRatio     = named("optimum.cost_ratio")
)

// ofSteered tests a measure of the steered rule in the default scenario, on both channels.
func ofSteered(m measure) caseList {
	return onBothChannels(func(g grid, setup string) sample { return g.at(steered, setup).sample(m) })
}

// overPapersRule tests its ratio to that of the paper's rule.
func overPapersRule(m measure) caseList {
	return onBothChannels(func(g grid, setup string) sample { return ratio(m, g.at(steered, setup), g.at(replicating, setup)) })
}

func onBothChannels(values func(g grid, setup string) sample) caseList {
	return func(g grid) []testCase {
		return []testCase{{"airtime", values(g, defaultSetup)}, {"dcf", values(g, onDCF)}}
	}
}

var steeredClaims = []claim{
	{"steered-count", ours, "The steered rule holds about the optimal number of replicas.",
		"replicas ÷ optimum", between(0.75, 1.25), "", ofSteered(overOptimum)},
	{"steered-steady", ours, "Its count is steady.",
		"standard deviation in time ÷ mean", atMost(0.2), "", ofSteered(relativeSwing)},
	{"steered-cost", ours, "Its placement is near the optimal one.",
		"cost of the placement ÷ optimal cost", atMost(1.25), "", ofSteered(costRatio)},
	{"steered-cellular", ours, "It halves the use of the cellular network.",
		"share of queries over cellular ÷ that of the paper's rule", atMost(0.5), "", overPapersRule(cellularPercent)},
	{"steered-delay", ours, "It is no slower.",
		"median delay ÷ that of the paper's rule", atMost(1), "", overPapersRule(medianDelay)},
	{"steered-fair", ours, "It spreads the workload no less evenly.",
		"Jain's index ÷ that of the paper's rule", atLeast(unchanged.low), "", overPapersRule(fairness)},
}

// upkeepPercent is the share of the bytes on the air that move copies, or arrange their moving.
func upkeepPercent(r *results.Result) float64 {
	var bytes float64
	for _, kind := range []string{"poll", "status", "offer", "accept", "refuse", "stay", "copy"} {
		bytes += float64(r.Metrics.Air[kind].Bytes)
	}
	return 100 * bytes / named("air.bytes")(r)
}

func drawSteered(page *sheet, g grid) {
	rules := []string{plainRule, steeredRule}
	protocols := map[string]string{plainRule: replicating, steeredRule: steered}
	at := func(setup, rule string) point { return g.at(protocols[rule], setup) }
	columns := []struct {
		label string
		measure
	}{
		{"Replicas ÷ optimum", overOptimum}, {"Swing ÷ mean", relativeSwing}, {"Cost ÷ optimal cost", costRatio},
		{"Queries over cellular (%)", cellularPercent}, {"Median delay (s)", medianDelay}, {"Jain's index", fairness},
		{"Own traffic (% of bytes)", upkeepPercent},
	}
	t := report.Table{Caption: "Means over items and seeds ± half the 95 % interval.", Header: []string{"Setup", "Rule"}}
	f := figure.Figure{Name: "steered", Columns: 1, Wide: true, Caption: "The steered rule beside the paper's." + intervals}
	var setups []string
	for _, p := range g.along(steered) {
		setups = append(setups, p.last().Text)
	}
	const drawn = 4
	for i, column := range columns {
		t.Header = append(t.Header, column.label)
		if i < drawn {
			f.Panels = append(f.Panels, groupedBars(column.label, column.measure, setups, rules, at))
		}
	}
	for _, setup := range setups {
		for _, rule := range rules {
			row := report.Cells(setup, rule)
			for _, column := range columns {
				row = append(row, report.Estimate(at(setup, rule).sample(column.measure).estimate()))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	page.Table(t)
	page.figure(f)
	for _, shown := range [][2]string{{"steered", defaultSetup}, {"steered-crowd", "Crowd"}} {
		page.figure(countFigure(shown[0], []labelled{{plainRule, at(shown[1], plainRule)}, {steeredRule, at(shown[1], steeredRule)}}))
	}
}

func drawCorner(page *sheet, g grid) {
	p := g.at()
	t := report.Table{
		Caption: "1000 nodes with 32 items. Means over items and seeds ± half the 95 % interval.",
		Header:  []string{"Replicas per item", "Served per storage time (MB)", "Median delay (s)", "Over cellular (%)", "Jain's index"},
		Rows:    make([][]report.Cell, 1),
	}
	for _, m := range []measure{replicas, servedMB, medianDelay, cellularPercent, fairness} {
		t.Rows[0] = append(t.Rows[0], report.Estimate(p.sample(m).estimate()))
	}
	page.Table(t)
	panel := overTime("", replicasLabel, p, replicasOf(1))
	page.figure(figure.Figure{Name: "corner", Wide: true, Panels: []figure.Panel{panel}, Caption: "Replicas of item 1 over time, warm-up included."})
}
