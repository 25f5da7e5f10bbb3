package run

import (
	"fmt"
	"math"

	"github.com/driftsim/driftsim/experiments/internal/memory"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
)

// Bytes of live data, measured on runs in which each part dominates. The estimate covers what is
// known before a run. Whatever grows during one is left to Run, which watches the heap.
const (
	bytesPerNode       = 2000
	bytesPerSLAWWalker = 2500
	bytesPerGoroutine  = 5000
	// A link is stored under both its nodes, and under movement in two epochs while a third is built.
	bytesPerStaticLink = 40
	bytesPerMovingLink = 64
	// The solver keeps a client's link to a site as seen from both, and the flow on it.
	bytesPerSolverLink = 56
	// A value of a series is held by the result, and again as JSON.
	bytesPerSeriesValue = 24
)

// part is one share of a run's memory, with the keys that would shrink it.
type part struct {
	bytes        float64
	what, remedy string
}

func parts(s *scenario.Scenario, workers int) []part {
	nodes, perNode := float64(s.Network.Nodes), float64(bytesPerNode)
	if s.Mobility.Model == "slaw" {
		perNode += bytesPerSLAWWalker
	}
	if s.NodeGoroutines() {
		perNode += bytesPerGoroutine
	}
	links, perLink := nodes*expectedLinks(s), float64(bytesPerMovingLink)
	if s.Mobility.Model == "static" || s.Trace != nil {
		perLink = bytesPerStaticLink
	}
	samples := float64(s.End()/s.Metrics.Interval) * float64(1+input.TrackedItems(s.Content.Items))
	all := []part{
		{nodes * perNode, fmt.Sprintf("%.0f nodes", nodes), "lower network.nodes"},
		{links * perLink, fmt.Sprintf("about %.0f links per node", links/nodes), "lower the range, density or speed"},
		{samples * bytesPerSeriesValue, "the time series", "raise metrics.interval"},
	}
	if s.Optimum.Enabled || s.Optimum.Pin {
		reach := float64(s.Optimum.TTL) * s.Network.Range
		// In a large network the solver links a client only to its nearest sites.
		sites := min(nodesWithin(s, reach), max(4e6/nodes, 256))
		solving := min(float64(workers), float64(s.End()/s.Optimum.Interval+1))
		bytes := nodes * sites * bytesPerSolverLink * solving
		all = append(all, part{bytes, "the optimum", "lower optimum.ttl or --workers"})
	}
	return all
}

func nodesWithin(s *scenario.Scenario, metres float64) float64 {
	const squareMetresPerKm2 = 1e6
	metres *= s.RangeFactor()
	return min(float64(s.Network.Nodes-1), math.Pi*metres*metres*s.Network.Density/squareMetresPerKm2)
}

// expectedLinks is how many links the index holds for a node, or 0 if the keys do not tell.
func expectedLinks(s *scenario.Scenario) float64 {
	if s.Supplied != nil || s.Trace != nil && s.Trace.Duration() > 0 {
		return 0
	}
	// An epoch lists every link that is up at some instant of it, and lasts at least this long.
	const shortestEpoch = 0.1
	drift := 0.0
	if s.Mobility.Model != "static" && s.Trace == nil {
		drift = s.Mobility.Speed * shortestEpoch / 2
	}
	links := nodesWithin(s, s.Network.Range+drift)
	if s.Channel.SenseRange > s.Network.Range {
		links += nodesWithin(s, s.Channel.SenseRange+drift)
	}
	return links
}

// Footprint estimates the bytes that a run on some cores keeps in use.
func Footprint(s *scenario.Scenario, workers int) int64 {
	total := 0.0
	for _, p := range parts(s, max(workers, 1)) {
		total += p.bytes
	}
	return int64(total)
}

// checkFootprint refuses a run that cannot fit.
func checkFootprint(s *scenario.Scenario, workers int) error {
	limit, err := memory.Allowed()
	footprint := Footprint(s, workers)
	if err != nil || footprint <= limit.Usable() {
		return err
	}
	var largest part
	for _, p := range parts(s, workers) {
		if p.bytes > largest.bytes {
			largest = p
		}
	}
	// The garbage collector needs room too.
	needed := float64(footprint) * float64(limit.Bytes) / float64(max(limit.Usable(), 1))
	return input.Errorf("this run needs about %s of memory, mostly for %s, which is more than %s; "+
		"%s, or set %s to try it anyway",
		memory.Format(int64(needed)), largest.what, limit, largest.remedy, memory.Variable)
}
