// Package airtime is 802.11 contention at the level of whole messages.
//
// A large message is a transfer, which flows at a rate that the transfers around it determine
// (share.go). Single frames are events: they wait for the medium, collide with each other by their
// timing, and collide with transfers by chance (frames.go). docs/model.md has the equations.
package airtime

import (
	"time"

	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/random"
)

// Channel implements mac.Channel.
type Channel struct {
	mac.Queues
	stations  []station
	ears      []ear
	transfers []*transfer // by sender; nil until it first has one

	frameTimers, transferTimers mac.Timers
	timing                      timing

	serial          uint64 // numbers frames and passes over the transfers, so that marks need no clearing
	worklist, found []*transfer
	// attempts and losses are the parts of a frame that the counters have yet to be told of.
	attempts, losses float64
}

// New returns a channel with nothing on the air.
func New(config mac.Config) mac.Channel {
	nodes := config.View.Nodes()
	c := &Channel{
		Queues:         mac.NewQueues(config),
		stations:       make([]station, nodes),
		ears:           make([]ear, nodes),
		transfers:      make([]*transfer, nodes),
		frameTimers:    mac.NewTimers(nodes),
		transferTimers: mac.NewTimers(nodes),
		timing:         newTiming(&config.Radio, config.Radio.FrameBytes),
	}
	for node := range c.stations {
		c.stations[node].random = random.NewStream(config.Seed, random.Backoff, node)
	}
	return c
}

// Send implements mac.Channel.
func (c *Channel) Send(at time.Duration, m mac.Message) {
	switch line := c.Admit(at, m); {
	case line == &c.Of[m.From].Large:
		c.nextTransfer(m.From, at)
	case line != nil && c.stations[m.From].phase == idle:
		c.nextFrame(m.From, at)
	}
}

// Play implements mac.Channel.
func (c *Channel) Play(at time.Duration, flow mac.Flow) {
	c.AddFlow(flow)
	if c.stations[flow.From].phase == idle {
		c.frameTimers.Set(flow.From, at)
	}
}

// Silence implements mac.Channel. Transfers nearby look at once whether their link is still there.
func (c *Channel) Silence(at time.Duration, node int32) {
	queue := &c.Of[node]
	c.Flush(at, &queue.Small, c.stations[node].phase != idle)
	c.Flush(at, &queue.Large, c.transferring(node))
	for _, sender := range append([]int32{node}, c.sendersNear(node)...) {
		if c.transferring(sender) {
			c.transferTimers.Set(sender, at)
		}
	}
}

// Next implements mac.Channel.
func (c *Channel) Next() time.Duration {
	_, frame := c.frameTimers.First()
	_, transfer := c.transferTimers.First()
	return min(frame, transfer)
}

// Advance implements mac.Channel.
func (c *Channel) Advance(time.Duration) {
	node, at := c.frameTimers.First()
	if sender, ends := c.transferTimers.First(); ends < at {
		c.checkTransfer(sender, ends)
	} else {
		c.fire(node, at)
	}
}
