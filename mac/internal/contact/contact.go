// Package contact is the link of The ONE and of most work on delay-tolerant networks. A node takes
// part in one transfer at a time, as sender or as receiver, at the data rate. Separate pairs never
// interfere, and a link that breaks aborts its transfer.
package contact

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// Model describes this channel.
var Model = channel.Model{
	Name: "contact", Summary: "one transfer per node at a time", New: New, Oracle: true, Frameless: true,
	Uses:  []string{"data_rate", "frame_size", "queue", "backlog", "patience"},
	Mixes: channel.Mixing{Ranges: true, Rates: true, SecondRadios: true},
}

// Channel implements radio.Channel, and its only radio.Part.
type Channel struct {
	queue.Queues
	stations []station
}

type role uint8

const (
	idle role = iota
	sending
	receiving
)

type station struct {
	role role
	// The rest holds while it is sending.
	job     queue.Job
	ends    time.Duration
	reach   float64 // is the range of the unicast's radio, if the two nodes share a longer one too
	hearers []int32 // of a broadcast
}

// New returns a channel with no transfer under way.
func New(config radio.Config) radio.Channel {
	return &Channel{queue.NewQueues(config), make([]station, config.View.Nodes())}
}

// Reach implements radio.Channel. A radio.Oracle needs all nodes in one region.
func (*Channel) Reach() float64 { return math.Inf(1) }

// Divide implements radio.Channel.
func (c *Channel) Divide(_ time.Duration, regions []radio.Region) []radio.Part {
	c.Queues = c.For(regions[0])
	return []radio.Part{c}
}

// Send implements radio.Part.
func (c *Channel) Send(at time.Duration, m radio.Message) {
	if c.Admit(at, m) != nil {
		c.startNext(at, m.From)
	}
}

// Play implements radio.Part.
func (c *Channel) Play(at time.Duration, flow radio.Flow) {
	c.AddFlow(flow)
	c.startNext(at, flow.From)
}

// Sever implements radio.Part.
func (c *Channel) Sever(at time.Duration, node int32) {
	c.Queues.Sever(at, node)
	if s := &c.stations[node]; s.role == sending && c.IsCutOnAir(at, &s.job) {
		c.abort(at, node)
	}
}

// Fire implements radio.Part.
func (c *Channel) Fire(at time.Duration, node int32) {
	s := &c.stations[node]
	switch {
	case s.role != sending:
		c.Timers.Set(node, spatial.Forever)
		c.startNext(at, node)
	case s.job.To == radio.Everyone:
		c.EndBroadcast(at, &s.job, s.hearers, len(s.hearers))
		c.release(at, node)
	default:
		c.checkTransfer(at, node)
	}
}

func (c *Channel) linkedUntil(at time.Duration, job *queue.Job) time.Duration {
	return c.View.Epoch(at).LinkedUntil(job.From, job.To, at)
}

// checkTransfer ends a unicast if it is whole or its link is gone, and else waits for either.
func (c *Channel) checkTransfer(at time.Duration, node int32) {
	s := &c.stations[node]
	switch until := c.linkedUntil(at, &s.job); {
	case until == at:
		c.abort(at, node)
		return
	case at < s.ends:
		c.Timers.Set(node, min(until, s.ends))
		return
	case s.reach < math.Inf(1) && c.Distance(at, node, s.job.To) > s.reach:
		c.abort(at, node)
		return
	case s.job.Flow >= 0:
		c.Tally.CountFlow(s.job.Flow, 1)
	default:
		c.Deliver(at, s.job)
	}
	c.Tally.Frames++
	c.release(at, node)
}

func (c *Channel) abort(at time.Duration, sender int32) {
	job := c.stations[sender].job
	if job.To != radio.Everyone {
		c.Tally.Broken++
	}
	c.Fail(at, job)
	c.release(at, sender)
}

// release frees both ends of a transfer. The sender may go on first, then the receiver, and then
// those that wait for either.
func (c *Channel) release(at time.Duration, sender int32) {
	s := &c.stations[sender]
	ends := []int32{sender, s.job.To}
	if s.job.To == radio.Everyone {
		ends = ends[:1]
	} else {
		c.meter(at, &s.job, -1)
	}
	s.job.Packet = nil
	c.Timers.Set(sender, spatial.Forever)
	for _, node := range ends {
		c.stations[node].role = idle
	}
	for _, node := range ends {
		c.startNext(at, node)
	}
	for _, node := range ends {
		audience, decoders := c.View.Audience(node, at)
		for _, neighbour := range audience[:decoders] {
			if own := &c.Of[neighbour]; own.Small.Len()+own.Large.Len() > 0 {
				c.startNext(at, neighbour)
			}
		}
	}
}

// startNext makes an idle station send its oldest job whose addressee is idle too, single frames first.
func (c *Channel) startNext(at time.Duration, node int32) {
	s := &c.stations[node]
	if s.role != idle {
		return
	}
	own, wake := &c.Of[node], c.Pull(at, node)
	for _, fifo := range [...]*queue.FIFO{&own.Small, &own.Large} {
		for range fifo.Len() {
			switch job := fifo.Pop(); {
			case s.role != idle:
				fifo.Push(job)
			case job.To == radio.Everyone && c.IsCut(at, &job), job.To != radio.Everyone && c.Undeliverable(at, &job):
				c.Fail(at, job)
			case job.To != radio.Everyone && c.stations[job.To].role != idle:
				wake = min(wake, job.Deadline, c.linkedUntil(at, &job))
				fifo.Push(job)
			default:
				c.start(at, job)
			}
		}
	}
	if s.role == idle {
		c.Timers.Set(node, wake)
	}
}

// transferTime is how long some bytes take at a rate in Mb/s.
func transferTime(bytes int64, mbps float64) time.Duration {
	nanoseconds := 8 * float64(bytes) / mbps * float64(time.Microsecond)
	return max(1, time.Duration(math.Round(min(nanoseconds, float64(spatial.Forever)))))
}

func (c *Channel) start(at time.Duration, job queue.Job) {
	s := &c.stations[job.From]
	s.role, s.job = sending, job
	if job.To != radio.Everyone {
		link := c.LinkFor(at, job.From, job.To)
		s.ends, s.reach = at+transferTime(job.Bytes, link.Params.DataRate), link.Range
		c.stations[job.To].role = receiving
		c.meter(at, &job, 1)
		c.Timers.Set(job.From, min(s.ends, c.linkedUntil(at, &job)))
		return
	}
	// A broadcast takes only its sender's time: were it to wait for all neighbours, it might never start.
	audience, decoders := c.View.Audience(job.From, at)
	s.hearers = append(s.hearers[:0], audience[:decoders]...)
	length := transferTime(job.Bytes, c.broadcastRate(at, job.From, s.hearers))
	s.ends = at + length
	if c.Meter != nil {
		c.Meter.Frame(at, length, job.From, s.hearers)
	}
	c.Timers.Set(job.From, s.ends)
}

// broadcastRate is that of the slowest link to some hearers, or the sender's own if there are none.
func (c *Channel) broadcastRate(at time.Duration, from int32, hearers []int32) float64 {
	if c.Radio.Mix == nil || len(hearers) == 0 {
		return c.RadioFor(at, from, from).DataRate
	}
	slowest := math.Inf(1)
	for _, to := range hearers {
		slowest = min(slowest, c.RadioFor(at, from, to).DataRate)
	}
	return slowest
}

// meter books the start of a unicast with a share of 1, and its end with -1.
func (c *Channel) meter(at time.Duration, job *queue.Job, share float64) {
	if c.Meter != nil {
		c.Meter.Share(at, job.From, share, 0)
		c.Meter.Share(at, job.To, 0, share)
	}
}
