package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/results"
)

// headlines are shown unless the sweep names its own metrics.
var headlines = sync.OnceValue(func() []string { return metric.Shown(metricdef.InSweepReport) })

// tells reports whether a value is worth showing unasked. Flows have no replicas, and a protocol that serves
// nothing has no workload. But a share of 0 % is a result.
func tells(name string, value float64) bool {
	return !math.IsNaN(value) && (value != 0 || strings.HasPrefix(metric.Describe(name).Unit, "%"))
}

// mostOwnMetrics bounds how many of the metrics of a user's protocol are shown unasked.
const mostOwnMetrics = 6

func isHeadline(name string) bool {
	return slices.Contains(headlines(), name) || strings.HasPrefix(name, "counters.") ||
		strings.HasPrefix(name, "decisions.") ||
		strings.HasPrefix(name, "samples.") && strings.HasSuffix(name, ".mean")
}

type sweepReport struct {
	sweep   *results.Sweep
	summary *table.Summary
	metrics []string
	axes    []results.Axis
	labels  map[string]metric.Label // remembers the results of label
}

func newSweepReport(sweep *results.Sweep, summary *table.Summary) sweepReport {
	return sweepReport{sweep, summary, shownMetrics(sweep, summary), namedAxes(sweep), map[string]metric.Label{}}
}

func shownMetrics(sweep *results.Sweep, summary *table.Summary) []string {
	names := watched(sweep)
	wanted := sweep.Metrics
	if len(wanted) == 0 {
		// With neither content nor messages, what a protocol counts and decides is all there is to show.
		nothingElse := !slices.Contains(summary.Metrics, "replicas") &&
			!slices.Contains(summary.Metrics, "messages.created")
		own := slices.DeleteFunc(slices.Clone(summary.Metrics), func(name string) bool {
			ofUsers := sweep.Program != "" && !strings.HasPrefix(name, "decisions.")
			return !metric.OfProtocol(name) || !isHeadline(name) || !ofUsers && !nothingElse
		})
		// A user's own go first, or the built-in schemes beside it would crowd them out.
		slices.SortStableFunc(own, func(a, b string) int {
			return metric.Order(a) - metric.Order(b)
		})
		wanted = slices.DeleteFunc(slices.Concat(headlines(), own[:min(len(own), mostOwnMetrics)]),
			func(name string) bool {
				return !slices.ContainsFunc(summary.Points, func(p table.PointSummary) bool {
					return p.Estimates[name].N > 0 && tells(name, p.Estimates[name].Mean)
				})
			})
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r sweepReport) has(name string) bool {
	return slices.ContainsFunc(r.summary.Points, func(p table.PointSummary) bool { return p.Estimates[name].N > 0 })
}

func (r sweepReport) definedInOnlySomeRuns(name string) bool {
	return slices.ContainsFunc(r.summary.Points, func(p table.PointSummary) bool {
		return p.Estimates[name].N > 0 && p.Estimates[name].N < p.Finished
	})
}

func (r sweepReport) doubts() (doubts []string) {
	for _, name := range r.metrics {
		if r.summary.Finished > 0 && !r.has(name) {
			doubts = append(doubts, "no run has the metric "+name+"; runs.csv shows those there are")
		}
		if strings.HasPrefix(name, "energy.lifetime.") && r.definedInOnlySomeRuns(name) {
			doubts = append(doubts, "some runs ended before "+name+" and others of their point did not; the means "+
				"leave those out, so they come out low; raise duration")
		}
	}
	wide := 0
	for _, point := range r.summary.Points {
		if !point.Precise && point.Missing == 0 {
			wide++
		}
	}
	if until := r.sweep.Until; until != nil && wide > 0 && slices.ContainsFunc(watched(r.sweep), r.has) {
		of, whose, advice := "", "its", ""
		if compares := r.sweep.Presentation.Baseline != nil; compares && until.Paired {
			of, whose = "the difference in ", "the baseline's"
		} else if compares {
			advice = ", or set until.paired = true to judge the differences from the baseline, which are often known far sooner"
		}
		doubts = append(doubts, fmt.Sprintf("at %d of %d points the interval of %s%s is still wider than %g of %s "+
			"mean; raise until.max_runs or until.width%s",
			wide, len(r.sweep.Points), of, strings.Join(watched(r.sweep), " or "), until.Width, whose, advice))
	}
	return doubts
}

const longestTable = 500

func (r sweepReport) points() Table {
	t := Table{Caption: "Means over runs ± half the 95 % interval (Student's t)."}
	if len(r.sweep.Points) > longestTable {
		t.Caption += fmt.Sprintf(" These are the first %d points; summary.csv has all.", longestTable)
	}
	if r.summary.Missing > 0 {
		t.Caption += " " + Shortfall(r.summary.Tally) + "."
	}
	var start func(point int) []Cell
	t.Header, start = r.pointColumns()
	t.Header = append(t.Header, "Runs")
	for _, name := range r.metrics {
		t.Header = append(t.Header, r.label(name).String())
	}
	for i, point := range r.summary.Points[:min(len(r.summary.Points), longestTable)] {
		row, runs := start(i), Cell{Text: strconv.Itoa(point.Finished), Number: true}
		if point.Missing > 0 {
			runs.Text, runs.Tone = fmt.Sprintf("%d, %d missing", point.Finished, point.Missing), Bad
		}
		row = append(row, runs)
		for _, name := range r.metrics {
			row = append(row, Estimate(r.estimate(i, name)))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
