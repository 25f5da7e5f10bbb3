// Package ideal is a channel with range and transmission time only: no contention, no queueing
// and no loss. A message arrives if its addressee is in range when it is sent.
package ideal

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/agenda"
	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/spatial"
)

// Channel implements mac.Channel.
type Channel struct {
	mac.Queues
	arrivals agenda.Agenda[arrival]
	sent     uint64
}

// arrival is a job reaching its receivers, or a node's flows making a frame.
type arrival struct {
	job       mac.Job
	receivers []int32
	wake      bool
}

// New returns a channel with nothing on the air.
func New(config mac.Config) mac.Channel { return &Channel{Queues: mac.NewQueues(config)} }

func (c *Channel) schedule(at time.Duration, a arrival) {
	c.sent++
	c.arrivals.Push(at, c.sent, a)
}

// Send implements mac.Channel.
func (c *Channel) Send(at time.Duration, m mac.Message) {
	c.launch(at, mac.Job{Message: m, Flow: -1, Deadline: spatial.Forever})
}

func (c *Channel) launch(at time.Duration, job mac.Job) {
	switch {
	case job.To == mac.Everyone:
		audience, decoders := c.View.Audience(job.From, at)
		c.schedule(at+c.Radio.BroadcastTime(job.Bytes), arrival{job: job, receivers: slices.Clone(audience[:decoders])})
	case c.Hopeless(at, &job):
		c.Fail(at, job)
	default:
		c.schedule(at+c.Radio.IdleTime(job.Bytes), arrival{job: job})
	}
}

// Play implements mac.Channel.
func (c *Channel) Play(at time.Duration, flow mac.Flow) {
	c.AddFlow(flow)
	c.schedule(at, arrival{job: mac.Job{Message: mac.Message{From: flow.From}}, wake: true})
}

// Silence implements mac.Channel. Nothing ever waits here.
func (c *Channel) Silence(_ time.Duration, node int32) { c.DropFlows(node) }

// Next implements mac.Channel.
func (c *Channel) Next() time.Duration { return c.arrivals.Next() }

// Advance implements mac.Channel.
func (c *Channel) Advance(time.Duration) {
	at, _, a := c.arrivals.Pop()
	switch job := a.job; {
	case a.wake:
		if next := c.Pull(at, job.From); next < spatial.Forever {
			c.schedule(next, a)
		}
		for line := &c.Of[job.From].Small; line.Len() > 0; {
			c.launch(at, line.Pop())
		}
	case job.To == mac.Everyone:
		c.Spread(at, job, a.receivers, len(a.receivers))
	case job.Flow >= 0:
		c.Tally.Frames++
		c.Tally.FlowFrames[job.Flow]++
	case !c.View.Epoch(at).Present(job.From, at) || !c.View.Epoch(at).Present(job.To, at):
		c.Tally.Broken++
		c.Fail(at, job)
	default:
		c.Tally.Frames += max(1, (job.Bytes+c.Radio.FrameBytes-1)/c.Radio.FrameBytes)
		c.Deliver(at, job)
	}
}
