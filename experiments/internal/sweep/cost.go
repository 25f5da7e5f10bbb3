package sweep

import (
	"math"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// cost is a rough guess at a run's work, which orders runs and weighs progress. It is the same on
// every machine, since shards must agree on the order: conversions keep products from being fused.
func cost(s *scenario.Scenario) float64 {
	nodes, seconds := float64(s.Network.Nodes), s.End().Seconds()
	degree := min(nodes-1, math.Pi*s.Network.Range*s.Network.Range*s.Network.Density/1e6)
	perMegabyte := s.Channel.Chosen().Cost
	const idle = 0.001 // even a node that asks for nothing moves
	perNodeSecond := idle
	for _, item := range s.Items() {
		megabytes := float64(item.AirSize) / 1e6
		demand := item.Rate * item.Popularity
		perNodeSecond += float64(demand * (1 + float64(perMegabyte*megabytes)))
	}
	if c := s.Content; c.Zipf > 0 || c.SizeDistribution != "fixed" {
		// Powers and logarithms may differ in their last digit between machines.
		perNodeSecond = float64(float32(perNodeSecond))
	}
	work := float64(nodes * seconds * (1 + degree) * perNodeSecond)
	if o := s.Optimum; o.Enabled || o.Pin {
		work += float64(seconds / o.Interval.Seconds() * float64(s.Content.Items) * nodes * nodes * o.Effort / 50)
	}
	return work
}
