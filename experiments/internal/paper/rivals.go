package paper

import (
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/results"
)

// Our experiment on the rivals that the paper names and does not measure.

// The values of the axes of rivals.toml that the claims name.
var (
	rivalSettings = []string{"Paper's setting", "Bounded caches"}
	rivalSpeeds   = []string{"1", "10"}
	// ownSchemes are the paper's and ours. Every other one is a rival.
	ownSchemes = []string{replicating, steered, "replication, flooding", "replication, clusters", "replication, rumour"}
)

var (
	accessDelay   = named("access_delay.mean")
	trafficMB     = named("air.bytes_per_request").times(1e-6)
	failedPercent = named("failure_ratio").times(100)
	stalePercent  = named("stale_ratio").times(100)
)

// copiesPerNode counts the originals too.
func copiesPerNode(r *results.Result) float64 {
	return replicas(r) * float64(len(r.Metrics.Replicas)) / nodeCount(r)
}

// perRequest sums a figure over the kinds of message on the air, except some.
func perRequest(figure func(results.Traffic) int64, except ...string) measure {
	return func(r *results.Result) (total float64) {
		for kind, traffic := range r.Metrics.Air {
			if !slices.Contains(except, kind) {
				total += float64(figure(traffic))
			}
		}
		return total / named("requests")(r)
	}
}

func bytesOf(t results.Traffic) int64 { return t.Bytes }
func countOf(t results.Traffic) int64 { return t.Count }

// usersKinds are the messages that ask for an item that a user wants, and that bring it.
var usersKinds = []string{"request", "query", "found", "fetch", "wait", "reply"}

var (
	// upkeepKB is all that places, moves and renews copies, or keeps track of them.
	upkeepKB = perRequest(bytesOf, usersKinds...).times(1e-3)
	// controlMessages is all that carry no content, the search included. A notice to wait depends only
	// on how long a transfer takes.
	controlMessages = perRequest(countOf, "reply", "replica", "copy", "wait")
)

// inEverySetting has a case for each setting and speed.
func inEverySetting(values func(g grid, at func(scheme string) point) []testCase) caseList {
	return func(g grid) (cases []testCase) {
		for _, setting := range rivalSettings {
			for _, speed := range rivalSpeeds {
				for _, c := range values(g.along(setting, speed), func(scheme string) point { return g.at(setting, speed, scheme) }) {
					cases = append(cases, testCase{setting + ", " + speed + " m/s" + c.label, c.values})
				}
			}
		}
		return cases
	}
}

// rivalsOver tests the ratio of a measure under each of some schemes to that under another.
func rivalsOver(m measure, reference string, schemes ...string) caseList {
	return inEverySetting(func(_ grid, at func(string) point) (cases []testCase) {
		for _, scheme := range schemes {
			cases = append(cases, testCase{", " + scheme, ratio(m, at(scheme), at(reference))})
		}
		return cases
	})
}

// overEveryRival tests the ratio of a measure under one of our schemes to that under each rival.
func overEveryRival(m measure, own string) caseList {
	return inEverySetting(func(line grid, at func(string) point) (cases []testCase) {
		for _, p := range line {
			if rival := p.last().Text; !slices.Contains(ownSchemes, rival) {
				cases = append(cases, testCase{", against " + rival, ratio(m, at(own), p)})
			}
		}
		return cases
	})
}

// farMore is "exceedingly high".
var farMore = atLeast(2)

const upkeepTest = "bytes of upkeep per request ÷ those of the paper's rule"

// The verdicts rest on our readings of the rivals, so they count among our claims and not the paper's.
var rivalClaims = []claim{
	{"quorum-overhead", ours, "As the paper says, quorums cause an exceedingly high overhead.",
		upkeepTest, farMore, "", rivalsOver(upkeepKB, replicating, "quorum")},
	{"quorum-messages", ours, "As the paper says, quorums cause an exceedingly high overhead, counted in messages.",
		"control messages per request ÷ those of the paper's rule", farMore, "", rivalsOver(controlMessages, replicating, "quorum")},
	{"clusters-overhead", ours, "As the paper says, clusters cause an exceedingly high overhead.",
		"control messages per request of the paper's rule, with clusters ÷ with flooding", farMore, "",
		rivalsOver(controlMessages, "replication, flooding", "replication, clusters")},
	{"lighter-than-groups", ours, "As the paper says, the rule is lightweight beside groups with stable links.",
		upkeepTest, clearlyMore, "", rivalsOver(upkeepKB, replicating, "stable-groups")},
	{"lighter-than-thresholds", ours, "As the paper says, the rule is extremely lightweight beside threshold-based schemes.",
		upkeepTest, clearlyMore, "", rivalsOver(upkeepKB, replicating, "threshold-ring", "threshold-local")},
	{"facility-overhead", ours, "As the paper says, the rule is lightweight beside distributed facility location, which needs extended knowledge.",
		"control messages per request ÷ those of the paper's rule", clearlyMore, "",
		rivalsOver(controlMessages, replicating, "local-facility")},
	{"rule-fastest", ours, "The paper's rule is no slower than any rival.",
		"mean access delay ÷ that of each rival", atMost(unchanged.high), "", overEveryRival(accessDelay, replicating)},
	{"steered-fastest", ours, "The steered rule is no slower than any rival.",
		"mean access delay ÷ that of each rival", atMost(unchanged.high), "", overEveryRival(accessDelay, steered)},
}

type rivalColumn struct {
	label string
	measure
}

// rivalCosts are what the delay is drawn against.
var rivalCosts = []rivalColumn{
	{"Traffic per request (MB)", trafficMB}, {"Copies per node", copiesPerNode}, {"Jain's index of workload", fairness},
}

// rivalFamilies gives the schemes of one idea one look, since 28 looks could not be told apart.
var rivalFamilies = []struct {
	label   string
	schemes []string
}{
	{"Paper's rule", []string{replicating}},
	{"Steered", []string{steered}},
	{"Paper's rule, paid search", ownSchemes[2:]},
	{"Planned", []string{"allocation", "saf", "dafn", "dcg", "stable-groups", "local-facility"}},
	{"Pushed", []string{"gossip-push", "threshold-ring", "quorum", "random-replication"}},
	{"Isolated caches", []string{"simple-cache"}},
}

const otherRivals = "Cooperating caches"

func drawRivals(page *sheet, g grid) {
	columns := slices.Concat([]rivalColumn{{"Mean access delay (s)", accessDelay}}, rivalCosts, []rivalColumn{
		{"Upkeep per request (kB)", upkeepKB}, {"Control messages per request", controlMessages},
		{"Failed (%)", failedPercent}, {"Stale (%)", stalePercent},
	})
	f := figure.Figure{
		Name: "rivals", Columns: len(rivalCosts),
		Caption: "Each mark is one scheme's mean over the seeds; the tables name them and give intervals.",
	}
	var tables []report.Table
	for _, setting := range rivalSettings {
		for _, speed := range rivalSpeeds {
			line, title := g.along(setting, speed), setting+", "+speed+" m/s"
			for _, cost := range rivalCosts {
				f.Panels = append(f.Panels, delayAgainst(title, cost, line))
			}
			tables = append(tables, rivalTable(title, columns, line))
		}
	}
	page.figure(f)
	for _, t := range tables {
		page.Table(t)
	}
}

func rivalTable(title string, columns []rivalColumn, line grid) report.Table {
	t := report.Table{Caption: title + ". Means over seeds ± half the 95 % interval.", Header: []string{"Scheme"}}
	for _, column := range columns {
		t.Header = append(t.Header, column.label)
	}
	for _, p := range line {
		row := report.Cells(p.last().Text)
		for _, column := range columns {
			row = append(row, report.Estimate(p.sample(column.measure).estimate()))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func delayAgainst(title string, cost rivalColumn, line grid) figure.Panel {
	series := make([]figure.Series, len(rivalFamilies)+1)
	for i, family := range rivalFamilies {
		series[i] = figure.Series{Label: family.label, Kind: figure.Markers}
	}
	others := len(rivalFamilies)
	series[others] = figure.Series{Label: otherRivals, Kind: figure.Markers}
	for _, p := range line {
		s := &series[others]
		for i, family := range rivalFamilies {
			if slices.Contains(family.schemes, p.last().Text) {
				s = &series[i]
			}
		}
		s.X, s.Y = append(s.X, p.sample(cost.measure).estimate().Mean), append(s.Y, p.sample(accessDelay).estimate().Mean)
	}
	return figure.Panel{
		Title: title, X: figure.FromZero(cost.label), Y: figure.Axis{Label: "Mean access delay (s)", Log: true}, Series: series,
	}
}
