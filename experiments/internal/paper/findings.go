package paper

import (
	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/internal/stats"
)

// This file shows the study's main findings under some variants of the model. The sweep's first axis
// has the schemes below, and its second the variants, of which the first is the reference.

// The schemes. The last two have one item that expires.
const (
	lowBudget     = "10 MB"
	statedBudget  = "40 MB"
	steeredRule   = "Steered"
	expiringCopy  = "Replication"
	expiringCache = "Caching"
)

// mainFinding is one number that a main finding of the study rests on.
type mainFinding struct {
	id, says, quantity string
	pass               bounds
	values             func(g grid, variant string) sample
}

func ofScheme(scheme string, m measure) func(grid, string) sample {
	return func(g grid, variant string) sample { return g.at(scheme, variant).sample(m) }
}

func ofSchemes(compare comparison, m measure, a, b string) func(grid, string) sample {
	return func(g grid, variant string) sample { return compare(m, g.at(a, variant), g.at(b, variant)) }
}

var mainFindings = []mainFinding{
	{
		"count-low", "the count is roughly the optimum with a budget of 10 MB",
		"replicas ÷ optimum, 10 MB", roughly, ofScheme(lowBudget, overOptimum),
	},
	{
		"count-stated", "the count is clearly above the optimum with a budget of 40 MB",
		"replicas ÷ optimum, 40 MB", clearlyMore, ofScheme(statedBudget, overOptimum),
	},
	{
		"steered", "steered keeps roughly the optimum with a budget of 40 MB",
		"replicas ÷ optimum, steered", roughly, ofScheme(steeredRule, overOptimum),
	},
	{
		"delay", "replication answers sooner than caching",
		"mean delay, replication ÷ caching", falls, ofSchemes(ratio, meanDelay, expiringCopy, expiringCache),
	},
	{
		"cellular", "replication leaves fewer queries to the cellular link than caching",
		"% of queries over cellular, replication − caching", below(-leastPoints),
		ofSchemes(difference, cellularPercent, expiringCopy, expiringCache),
	},
}

// variantsOf lists the labels of the second axis.
func variantsOf(g grid) (labels []string) {
	for _, p := range g.along(statedBudget) {
		labels = append(labels, p.last().Text)
	}
	return labels
}

// findingClaims claims each main finding for every variant. The phrase names the variants.
func findingClaims(id, phrase string) (claims []claim) {
	for _, f := range mainFindings {
		cases := func(g grid) (cases []testCase) {
			for _, variant := range variantsOf(g) {
				cases = append(cases, testCase{variant, f.values(g, variant)})
			}
			return cases
		}
		claims = append(claims, claim{
			id: id + "-" + f.id, source: ours, says: phrase + ", " + f.says + ".",
			quantity: f.quantity, pass: f.pass, cases: cases,
		})
	}
	return claims
}

// findingsTable has a row for each main finding and a column for each variant.
func findingsTable(g grid) report.Table {
	variants := variantsOf(g)
	t := report.Table{
		Caption: "Means over seeds ± half the 95 % interval.",
		Header:  append([]string{"Quantity"}, variants...),
	}
	add := func(label string, values func(grid, string) sample) {
		row := report.Cells(label)
		for _, variant := range variants {
			row = append(row, report.Estimate(values(g, variant).estimate()))
		}
		t.Rows = append(t.Rows, row)
	}
	for _, f := range mainFindings {
		add(f.quantity, f.values)
	}
	add("Jain's index of the workload, 10 MB", ofScheme(lowBudget, fairness))
	add("median delay of peers' answers (s), 40 MB", ofScheme(statedBudget, peerMedianDelay))
	add("% of unicast frames lost, 40 MB", ofScheme(statedBudget, lostPercent))
	return t
}

var (
	peerMedianDelay = named("peer_delay.p50")
	lostPercent     = named("channel.collisions").over(named("channel.frames")).times(100)
)

// groupedBars has the same bars in each of some groups.
func groupedBars(label string, m measure, groups, bars []string, at func(group, bar string) point) figure.Panel {
	panel := figure.Panel{X: figure.Axis{Categories: groups}, Y: figure.FromZero(label)}
	for _, bar := range bars {
		var estimates []stats.Estimate
		for _, group := range groups {
			estimates = append(estimates, at(group, bar).sample(m).estimate())
		}
		panel.Series = append(panel.Series, figure.Estimates(bar, figure.Bars, nil, estimates))
	}
	return panel
}

// findingsFigure shows what the main findings rest on, with a bar for each variant.
func findingsFigure(name string, g grid) figure.Figure {
	at := func(scheme, variant string) point { return g.at(scheme, variant) }
	panel := func(label string, m measure, schemes ...string) figure.Panel {
		return groupedBars(label, m, schemes, variantsOf(g), at)
	}
	count := panel("Replicas ÷ optimum", overOptimum, lowBudget, statedBudget, steeredRule)
	count.Rules = []figure.Rule{{At: 1}}
	return figure.Figure{
		Name: name, Columns: 2,
		Caption: "Above, the paper's rule at two budgets, and steered at 40 MB. Below, one item that expires." + intervals,
		Panels: []figure.Panel{
			count, panel("Queries over cellular (%)", cellularPercent, lowBudget, statedBudget, steeredRule),
			panel("Mean delay (s)", meanDelay, expiringCopy, expiringCache),
			panel("Queries over cellular (%)", cellularPercent, expiringCopy, expiringCache),
		},
	}
}

var fadingClaims = findingClaims("fading", "On every radio")

func drawFading(page *sheet, g grid) {
	page.Text("A copy takes a tenth of its size on the air, since the physical radio cannot carry the paper's load.")
	page.Table(findingsTable(g))
	page.figure(findingsFigure("fading", g))
}
