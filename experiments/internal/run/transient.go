package run

import (
	"fmt"
	"math"
	"sort"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/results"
)

// This file finds the two ends of a run that bias its means: a start that the warm-up did not
// cover, and queries that the end cut off.

// keepReference samples the replicas at the automatic interval too, if the user chose another.
// What is computed from the series then does not depend on metrics.interval.
func (r *Session) keepReference() {
	step := r.Scenario.AutoInterval()
	if step == r.Scenario.Metrics.Interval || r.Scenario.Content.Items == 0 {
		return
	}
	r.reference = &results.Series{}
	for at := time.Duration(0); at < r.Scenario.End(); at += step {
		// What is seen at time 0 includes the nodes' first step.
		r.World.At(max(at, 1), func() { r.collector.SampleInto(r.reference, at) })
	}
}

// referenceSeries is the replicas at the automatic interval.
func (r *Session) referenceSeries(result *results.Result) *results.Series {
	if r.reference != nil {
		return r.reference
	}
	return &result.Series
}

// Open queries matter if they are this share of all, or if their waits so far would raise the mean
// delay by this share.
const (
	mostOpenShare = 0.05
	mostDelayBias = 0.1
)

func (r *Session) openQueryWarnings(m *results.Metrics) []string {
	open, answered := float64(m.Outcomes.Open), float64(m.Delay.Count)
	// A protocol that is not about content answers none, and has no delay to get wrong.
	if open == 0 || answered == 0 && r.Scenario.Search() == nil {
		return nil
	}
	mean := float64(m.Delay.Mean)
	leastMean := (mean*answered + r.collector.OpenSeconds(r.Scenario.End())) / (answered + open)
	if biased := leastMean > (1+mostDelayBias)*mean; !biased && open <= mostOpenShare*float64(m.Queries) {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d queries were still open at the end; the delay and the cellular share leave "+
		"them out, so they come out low; raise duration, or lower the load", m.Outcomes.Open, m.Queries)}
}

// abandonedQueryWarnings tells of queries whose nodes left before the answer came. Those are mostly the
// slow ones, so they flatter the means. They matter if they are many, or if they outnumber a tenth
// of the queries that went to the cellular link, which is where most of them were bound.
func abandonedQueryWarnings(m *results.Metrics) []string {
	const fewShare, cellularShare = 0.01, 0.1
	abandoned, queries := float64(m.Outcomes.Abandoned), float64(m.Queries)
	many := abandoned > mostOpenShare*queries
	if !many && (abandoned <= fewShare*queries || abandoned <= cellularShare*float64(m.Outcomes.Cellular)) {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d queries were abandoned, since their nodes crashed, ran flat or left; the "+
		"delay and the cellular share leave them out, so they come out low; compare outcomes.abandoned as well",
		m.Outcomes.Abandoned, m.Queries)}
}

// failedQueryWarnings tells of so many queries without an answer that the means do not speak for the run.
func failedQueryWarnings(m *results.Metrics) []string {
	if float64(m.Outcomes.Failed) <= mostOpenShare*float64(m.Queries) {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d queries failed; the delay and the hit ratios leave them out, so compare "+
		"failure_ratio as well", m.Outcomes.Failed, m.Queries)}
}

// warmupWarnings compares the number of copies as the warm-up ends with its level later on: in the
// second half of the measured time before any change of demand.
func (r *Session) warmupWarnings(series *results.Series) []string {
	s := r.Scenario
	if _, fixed := r.supply(); fixed {
		return nil
	}
	until := s.End()
	for _, change := range s.Content.Schedule {
		if *change.At >= s.Warmup && *change.At > 0 {
			until = min(until, *change.At)
		}
	}
	first := sort.SearchFloat64s(series.Time, s.Warmup.Seconds())
	totals := make([]float64, sort.SearchFloat64s(series.Time, until.Seconds())-first)
	for _, counts := range series.Replicas {
		for i := range totals {
			totals[i] += float64(counts[first+i])
		}
	}
	// A large catalogue has a series for only its first items.
	if series.MeanReplicas != nil {
		floats.ScaleTo(totals, float64(s.Content.Items), series.MeanReplicas[first:first+len(totals)])
	}
	// The originals of a large catalogue would hide that the caches are still filling.
	nodesStay := s.Trace == nil && s.Supplied == nil && !s.Faults.InUse() && s.Energy.Battery == 0
	if r.Catalogue.Origins > 0 && nodesStay {
		for i := range totals {
			totals[i] = max(0, math.Round(totals[i])-float64(s.Content.Items))
		}
	}
	start, level, settled := steadyFromStart(totals)
	if settled {
		return nil
	}
	return []string{fmt.Sprintf("the number of copies had not settled by the end of the warm-up: %.0f then, and %.0f "+
		"later on; the means include that transient; raise warmup", start, level)}
}

// steadyFromStart tells whether a count begins, and spends its first tenth, within a band around the
// level of its second half. If not, start is the value that lies outside.
func steadyFromStart(counts []float64) (start, level float64, steady bool) {
	const fewestSamples = 4
	if len(counts) < fewestSamples {
		return 0, 0, true
	}
	level, spread := stat.MeanStdDev(counts[len(counts)/2:], nil)
	// A short run shows little of the count's spread, so allow for that of a Poisson count too.
	band := max(3*spread, 2*math.Sqrt(level), 0.1*level)
	for _, early := range []float64{counts[0], stat.Mean(counts[:1+len(counts)/10], nil)} {
		if math.Abs(early-level) > band {
			return early, level, false
		}
	}
	return counts[0], level, true
}
