// Package airtime is 802.11 contention at the level of whole messages.
//
// A large message is a transfer, which flows at a rate that the transfers around it determine
// (share.go). Single frames are events: they wait for the medium and collide with each other by
// their timing (frames.go), and with transfers by chance (risk.go). docs/concepts/model.md has the equations.
//
// Stations start and end their transfers at exact instants (sender.go). A change of rate can spread
// any distance, so the rates are solved apart from the regions, once per tick (solver.go).
package airtime

import (
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// Channel implements radio.Channel and radio.Ticker.
type Channel struct {
	queues   queue.Queues
	stations []station
	carriers []carrierSense
	crowded  [][]signal // by node; see signals.go
	timing   timing
	parts    []*part
	solver
	transferMeter *transferMeter // nil unless the run counts energy
}

// part is the channel as one region runs it.
type part struct {
	queue.Queues
	channel  *Channel
	stations []station
	carriers []carrierSense
	changes  []change
	// XOR with adjust[s] turns risks[s].hidden into the risk of signal s for the frame being sent.
	// All of it is 0 between two frames; adjusted lists the entries that expose has set.
	adjust     []uint32
	adjusted   []signal
	spareLists [][]int32 // for station.receivers, which few stations need at a time
	undecided  []int32   // scratch space of reachBySignals
	_          [64]byte  // keeps two regions out of one cache line
}

// New returns a channel with nothing on the air.
func New(config radio.Config) radio.Channel {
	nodes := config.View.Nodes()
	c := &Channel{
		queues:   queue.NewQueues(config),
		stations: make([]station, nodes),
		carriers: make([]carrierSense, nodes),
		crowded:  make([][]signal, nodes),
		timing:   newTiming(newContention(&config.Radio.PHY), &config.Radio, config.Radio.FrameBytes),
		solver:   newSolver(nodes),
	}
	c.transferMeter = newTransferMeter(config)
	for node := range c.stations {
		s := &c.stations[node]
		s.random = random.NewStream(config.Seed, random.Backoff, node)
		s.frameAt, s.transferAt = spatial.Forever, spatial.Forever
	}
	return c
}

// Reach implements radio.Channel.
func (c *Channel) Reach() float64 { return c.queues.SenseRange }

// Divide implements radio.Channel.
func (c *Channel) Divide(_ time.Duration, regions []radio.Region) []radio.Part {
	c.collectChanges()
	c.parts = nil
	var parts []radio.Part
	for _, region := range regions {
		p := &part{Queues: c.queues.For(region), channel: c, stations: c.stations, carriers: c.carriers, adjust: make([]uint32, len(c.risks))}
		c.parts = append(c.parts, p)
		parts = append(parts, p)
	}
	return parts
}

// Send implements radio.Part.
func (c *part) Send(at time.Duration, m radio.Message) {
	switch fifo := c.Admit(at, m); {
	case fifo == &c.Of[m.From].Large:
		c.nextTransfer(m.From, at)
	case fifo != nil && c.stations[m.From].phase == idle:
		c.nextFrame(m.From, at)
	}
}

// Play implements radio.Part.
func (c *part) Play(at time.Duration, flow radio.Flow) {
	c.AddFlow(flow)
	if c.stations[flow.From].phase == idle {
		c.await(flow.From, idle, at)
	}
}

// Sever implements radio.Part.
func (c *part) Sever(at time.Duration, node int32) {
	s := &c.stations[node]
	losesFrame := s.phase != idle && c.FrontIsCut(at, &c.Of[node].Small)
	losesTransfer := s.sending && c.Separated(at, node, s.to)
	c.Queues.Sever(at, node)
	switch {
	case losesTransfer:
		if s.flow >= 0 {
			c.changes = append(c.changes, change{kind: cutBatch, at: at, from: node, flow: s.flow, frames: float64(s.batch)})
		}
		c.stopTransfer(node, at)
	case s.sending:
		c.changes = append(c.changes, change{kind: relink, at: at, from: node})
	}
	if c.Meter != nil && c.Separated(at, node, node) {
		c.changes = append(c.changes, change{kind: departure, at: at, from: node})
	}
	if losesFrame || losesTransfer && s.phase == idle {
		s.phase = idle
		c.nextFrame(node, at)
	}
	c.nextTransfer(node, at)
}

// Fire implements radio.Part.
func (c *part) Fire(at time.Duration, node int32) {
	if c.stations[node].frameAt <= at {
		c.fireFrame(node, at)
	} else {
		c.checkTransfer(node, at)
	}
}

// Prefetch implements radio.Part.
func (c *part) Prefetch(nodes []int32) {
	prefetch.Each(c.stations, nodes)
	prefetch.Each(c.carriers, nodes)
	c.Queues.Prefetch(nodes)
	for _, node := range nodes {
		prefetch.Each(c.carriers, c.View.Last(node))
	}
}

// crowds tells whether so many transfers are under way that packets leave the cache while they wait.
func (c *part) crowds() bool { return c.channel.bitsets.without > 0 }
