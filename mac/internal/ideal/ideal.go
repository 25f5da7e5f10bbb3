// Package ideal is a channel with range and transmission time only: no contention, no queueing
// and no loss. A message arrives if its addressee is in range when it is sent.
package ideal

import (
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// Model describes this channel.
var Model = channel.Model{
	Name: "ideal", Summary: "no contention", New: New,
	Uses:  []string{"standard", "rts", "data_rate", "control_rate", "broadcast_rate", "frame_size"},
	Mixes: channel.Mixing{Ranges: true, Rates: true, SecondRadios: true},
}

// Channel implements radio.Channel.
type Channel struct {
	queues   queue.Queues
	stations []station
}

// station is a sender's arrivals to come, in the order sent where their times are equal.
type station struct {
	arrivals eventq.Heap[arrival]
	sent     uint64
}

// arrival is a job reaching its receivers, or a node's flows making a frame.
type arrival struct {
	job       queue.Job
	receivers []int32
	wake      bool
}

// New returns a channel with nothing on the air.
func New(config radio.Config) radio.Channel {
	return &Channel{queue.NewQueues(config), make([]station, config.View.Nodes())}
}

// Reach implements radio.Channel.
func (c *Channel) Reach() float64 { return c.queues.Range }

// Divide implements radio.Channel.
func (c *Channel) Divide(_ time.Duration, regions []radio.Region) []radio.Part {
	var parts []radio.Part
	for _, region := range regions {
		parts = append(parts, &part{Queues: c.queues.For(region), stations: c.stations})
	}
	return parts
}

type part struct {
	queue.Queues
	stations []station
	spare    [][]int32 // lists of receivers, to be used again
}

func (c *part) schedule(at time.Duration, a arrival) {
	s := &c.stations[a.job.From]
	s.sent++
	s.arrivals.Push(at, s.sent, a)
	c.Timers.Set(a.job.From, s.arrivals.Next())
}

// Send implements radio.Part.
func (c *part) Send(at time.Duration, m radio.Message) {
	c.launch(at, queue.Job{Message: m, Flow: -1, Deadline: spatial.Forever})
}

func (c *part) launch(at time.Duration, job queue.Job) {
	switch {
	case job.To == radio.Everyone:
		var receivers []int32
		if last := len(c.spare) - 1; last >= 0 {
			receivers, c.spare = c.spare[last], c.spare[:last]
		}
		audience, decoders := c.View.Audience(job.From, at)
		receivers = append(receivers, audience[:decoders]...)
		length := c.Radio.BroadcastTime(job.Bytes)
		if c.Meter != nil {
			c.Meter.Frame(at, length, job.From, receivers)
		}
		c.schedule(at+length, arrival{job: job, receivers: receivers})
	case c.Undeliverable(at, &job):
		c.Fail(at, job)
	default:
		link := c.RadioFor(at, job.From, job.To)
		end := at + link.IdleTime(job.Bytes)
		if c.Meter != nil {
			audience, decoders := c.View.Audience(job.From, at)
			e := radio.Exchange{From: job.From, To: job.To, Start: at, End: end}
			e.Sent, e.Answered = link.AirTimes(job.Bytes)
			c.Meter.Exchange(at, e, audience[:decoders])
		}
		c.schedule(end, arrival{job: job})
	}
}

// Play implements radio.Part.
func (c *part) Play(at time.Duration, flow radio.Flow) {
	c.AddFlow(flow)
	c.schedule(at, arrival{job: queue.Job{Message: radio.Message{From: flow.From}}, wake: true})
}

// Sever implements radio.Part.
func (c *part) Sever(at time.Duration, node int32) {
	c.Queues.Sever(at, node)
	s := &c.stations[node]
	var kept eventq.Heap[arrival]
	for s.arrivals.Len() > 0 {
		if due, order, a := s.arrivals.Pop(); !a.wake && c.IsCutOnAir(at, &a.job) {
			c.Abort(at, a.job)
		} else {
			kept.Push(due, order, a)
		}
	}
	s.arrivals = kept
	c.Timers.Set(node, kept.Next())
}

// Fire implements radio.Part.
func (c *part) Fire(at time.Duration, node int32) {
	arrivals := &c.stations[node].arrivals
	_, _, a := arrivals.Pop()
	c.Timers.Set(node, arrivals.Next())
	switch job := a.job; {
	case a.wake:
		if next := c.Pull(at, node); next < spatial.Forever {
			c.schedule(next, a)
		}
		for fifo := &c.Of[node].Small; fifo.Len() > 0; {
			c.launch(at, fifo.Pop())
		}
	case job.To == radio.Everyone:
		c.EndBroadcast(at, &job, a.receivers, len(a.receivers))
		c.spare = append(c.spare, a.receivers[:0])
	case job.Flow >= 0:
		c.Tally.Frames++
		c.Tally.CountFlow(job.Flow, 1)
	default:
		c.Tally.Frames += max(1, (job.Bytes+c.Radio.FrameBytes-1)/c.Radio.FrameBytes)
		c.Deliver(at, job)
	}
}
