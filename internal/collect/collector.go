// Package collect turns what happens in a run into its metrics.
package collect

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// Collector turns what happens in a run into metrics. It is told things in order of time, and its
// memory does not grow with the length of the run.
type Collector struct {
	warmup  time.Duration
	metrics results.Metrics
	series  results.Series

	replicas []level // by item
	storing  []level // by number of items: how many present nodes hold that many
	copies   int     // of all items
	stored   []int   // by node
	answered []int64 // by node

	// downloading is by node: whether each download in its queue is a refresh.
	downloading map[int32][]bool
	// askedAt sums the instants, in seconds, at which the open queries were made.
	askedAt float64

	delay, peerDelay, hops histogram
	samples                map[string]*histogram
}

// level is a count that changes over time, with its integrals since the warm-up.
type level struct {
	count        int
	since        time.Duration
	sum, squares float64
}

func (l *level) add(at time.Duration, change int) {
	if at > l.since {
		area := float64(l.count) * (at - l.since).Seconds()
		l.sum, l.squares, l.since = l.sum+area, l.squares+area*float64(l.count), at
	}
	l.count += change
}

// New returns a collector that ignores what happens before the end of the warm-up, the series apart.
func New(nodes, items int, warmup time.Duration) *Collector {
	c := &Collector{
		warmup:   warmup,
		metrics:  results.Metrics{Decisions: map[string]int64{}, Counters: map[string]float64{}},
		series:   results.Series{Warmup: warmup.Seconds(), Replicas: make([][]int, input.TrackedItems(items))},
		replicas: make([]level, items),
		storing:  make([]level, items+1),
		stored:   make([]int, nodes),
		answered: make([]int64, nodes),
		samples:  map[string]*histogram{},
	}
	for _, levels := range [][]level{c.replicas, c.storing} {
		for i := range levels {
			levels[i].since = warmup
		}
	}
	return c
}

// Presence notes a node that joins (+1) or leaves (-1), holding nothing.
func (c *Collector) Presence(at time.Duration, change int) { c.storing[0].add(at, change) }

// Copy notes a node that starts (+1) or stops (-1) holding an item.
func (c *Collector) Copy(at time.Duration, node int32, item, change int) {
	c.replicas[item].add(at, change)
	c.copies += change
	c.storing[c.stored[node]].add(at, -1)
	c.stored[node] += change
	c.storing[c.stored[node]].add(at, 1)
}

// tally adds to a total if what it counts began after the warm-up.
func (c *Collector) tally(began time.Duration, total *int64, amount int64) {
	if began >= c.warmup {
		*total += amount
	}
}

// Query notes a request for an item that the node does not hold.
func (c *Collector) Query(at time.Duration) {
	if at >= c.warmup {
		c.metrics.Queries++
		c.askedAt += at.Seconds()
	}
}

// OpenSeconds is how long the queries that are still open have waited in all.
func (c *Collector) OpenSeconds(now time.Duration) float64 {
	o := c.metrics.Outcomes
	return float64(c.metrics.Queries-o.Peer-o.Cellular-o.Abandoned-o.Failed)*now.Seconds() - c.askedAt
}

// LocalHit notes a request for an item that the node holds.
func (c *Collector) LocalHit(at time.Duration) { c.tally(at, &c.metrics.LocalHits, 1) }

// Abandon notes the end of a query whose node left.
func (c *Collector) Abandon(askedAt time.Duration) {
	if askedAt >= c.warmup {
		c.metrics.Outcomes.Abandoned++
		c.askedAt -= askedAt.Seconds()
	}
}

// Fail notes the end of a query that the protocol gave up.
func (c *Collector) Fail(askedAt time.Duration) {
	if askedAt >= c.warmup {
		c.metrics.Outcomes.Failed++
		c.askedAt -= askedAt.Seconds()
	}
}

// Answer notes the end of a query. A negative server is the cellular link.
func (c *Collector) Answer(askedAt, at time.Duration, server int32, hops int) {
	if askedAt < c.warmup {
		return
	}
	c.askedAt -= askedAt.Seconds()
	delay := (at - askedAt).Seconds()
	c.delay.Add(delay)
	if server < 0 {
		c.metrics.Outcomes.Cellular++
		return
	}
	c.metrics.Outcomes.Peer++
	c.answered[server]++
	c.peerDelay.Add(delay)
	c.hops.Add(float64(hops))
}

// Decision counts one of the protocol's decisions.
func (c *Collector) Decision(at time.Duration, action string) {
	if at >= c.warmup {
		c.metrics.Decisions[action]++
	}
}

// Count adds to one of the protocol's totals. In the warm-up it only shows that the protocol has it.
func (c *Collector) Count(at time.Duration, name string, amount float64) {
	if at < c.warmup {
		amount = 0
	}
	c.metrics.Counters[name] += amount
}

// Observe adds to one of the protocol's distributions.
func (c *Collector) Observe(at time.Duration, name string, value float64) {
	if at < c.warmup {
		return
	}
	if c.samples[name] == nil {
		c.samples[name] = &histogram{}
	}
	c.samples[name].Add(value)
}

// Sample extends the series.
func (c *Collector) Sample(at time.Duration) { c.SampleInto(&c.series, at) }

// SampleInto extends any series, which may be empty, by the present number of replicas.
func (c *Collector) SampleInto(series *results.Series, at time.Duration) {
	if series.Replicas == nil {
		series.Replicas = make([][]int, len(c.series.Replicas))
	}
	series.Time = append(series.Time, at.Seconds())
	for item := range series.Replicas {
		series.Replicas[item] = append(series.Replicas[item], c.replicas[item].count)
	}
	if len(series.Replicas) < len(c.replicas) {
		series.MeanReplicas = append(series.MeanReplicas, float64(c.copies)/float64(len(c.replicas)))
	}
}

// Finish computes the metrics at the end of the run, given each item's mean total demand.
// It also returns how many queries each node answered.
func (c *Collector) Finish(end time.Duration, demand []float64) (results.Metrics, results.Series, []int64) {
	m, seconds := c.metrics, (end - c.warmup).Seconds()
	for _, l := range c.replicas {
		l.add(end, 0)
		mean := l.sum / seconds
		m.Replicas = append(m.Replicas, mean)
		m.ReplicasSD = append(m.ReplicasSD, math.Sqrt(max(0, l.squares/seconds-mean*mean)))
	}
	m.ReplicaShares = ReferenceShares(demand)
	m.ReplicaShares.Actual = normalised(m.Replicas, math.Abs)
	m.ItemsStored = c.itemsStored(end)

	ended := m.Outcomes.Peer + m.Outcomes.Cellular
	m.Outcomes.Open = m.Queries - ended - m.Outcomes.Abandoned - m.Outcomes.Failed
	m.CellularShare = float64(m.Outcomes.Cellular) / float64(ended)
	m.Delay, m.PeerDelay, m.Hops = c.delay.Summary(), c.peerDelay.Summary(), c.hops.Summary()
	m.Workload, m.Fairness = c.workload()
	c.addAccess(&m)
	m.Samples = map[string]results.Distribution{}
	for name, values := range c.samples {
		m.Samples[name] = values.Summary()
	}
	m.MarkUndefined(sealed.Key{})
	c.series.DelayQuantiles = c.delay.Percentiles()
	return m, c.series, c.answered
}

// addAccess fills in the metrics that cover all requests, local hits included.
func (c *Collector) addAccess(m *results.Metrics) {
	requests := m.Queries + m.LocalHits
	m.Requests = &requests
	delay := c.delay.withZeros(m.LocalHits).Summary()
	m.AccessDelay = &delay
}

func (c *Collector) itemsStored(end time.Duration) []float64 {
	var nodeSeconds []float64
	for _, l := range c.storing {
		l.add(end, 0)
		nodeSeconds = append(nodeSeconds, l.sum)
	}
	for len(nodeSeconds) > 2 && nodeSeconds[len(nodeSeconds)-1] == 0 {
		nodeSeconds = nodeSeconds[:len(nodeSeconds)-1]
	}
	return normalised(nodeSeconds, math.Abs)
}

func (c *Collector) workload() (results.Distribution, results.Number) {
	var shares histogram
	if c.metrics.Outcomes.Peer == 0 {
		return shares.Summary(), results.Undefined
	}
	squares := 0.0
	for _, answered := range c.answered {
		share := float64(answered) / float64(c.metrics.Outcomes.Peer)
		shares.Add(share)
		squares += share * share
	}
	return shares.Summary(), results.Number(1 / (float64(len(c.answered)) * squares))
}
