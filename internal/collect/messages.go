package collect

import (
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/results"
)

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

// Copies counts what becomes of the copies of messages.
type Copies struct {
	// InUse is set if the protocol tells of its copies.
	InUse      bool
	counts     results.MessageCopies
	bufferTime histogram
}

// Add counts an event of the kind Copy.
func (c *Copies) Add(e *event.Event) {
	switch e.Name {
	case event.Started:
		c.counts.Started++
	case event.Aborted:
		c.counts.Aborted++
	case event.Dropped:
		c.counts.Dropped++
		c.bufferTime.Add(e.Value)
	case event.Removed:
		c.counts.Removed++
		c.bufferTime.Add(e.Value)
	}
}

// Summary is nil unless InUse is set.
func (c *Copies) Summary() *results.MessageCopies {
	if !c.InUse {
		return nil
	}
	summary := c.counts
	summary.BufferTime = c.bufferTime.Summary()
	return &summary
}
