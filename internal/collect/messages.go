package collect

import "github.com/driftsim/driftsim/results"

// Deliveries completes the figures from each delivery's latency and hops, and returns the
// latency's percentiles.
func Deliveries(m *results.Messages, latencies, hops []float64) []float64 {
	latency := histogramOf(latencies)
	m.Delivered, m.Latency, m.Hops = int64(len(latencies)), latency.Summary(), histogramOf(hops).Summary()
	m.DeliveryRatio, m.Overhead = results.Number(m.Delivered)/results.Number(m.Created), results.Undefined
	if m.Delivered > 0 {
		m.Overhead = results.Number(m.Relayed-m.Delivered) / results.Number(m.Delivered)
	}
	return latency.Percentiles()
}

// Earliest completes the figures from each reachable message's least latency, and each delivered
// one's excess over it. It returns the percentiles of the first.
func Earliest(m *results.Messages, least, excess []float64) []float64 {
	bound := histogramOf(least)
	m.Reachable, m.ReachableRatio = int64(len(least)), results.Number(len(least))/results.Number(m.Created)
	m.EarliestLatency, m.ExcessLatency = bound.Summary(), histogramOf(excess).Summary()
	return bound.Percentiles()
}
