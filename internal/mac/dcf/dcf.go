// Package dcf is the 802.11 distributed coordination function, frame by frame.
//
// Each station has a single timer, and the sender's timer also drives the responses to its frames.
// A frame touches the nodes that sense it once, when it starts; backoff has no event per slot.
package dcf

import (
	"time"

	"github.com/driftsim/driftsim/internal/agenda"
	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/spatial"
)

// phase says what a station's timer means.
type phase uint8

const (
	idle         phase = iota // a flow makes its next frame
	backingOff                // the backoff reaches zero
	ctsDue                    // the addressee answers the RTS, if it can
	dataDue                   // the data follows the CTS, if that was heard
	ackDue                    // the addressee acknowledges, if it can
	ackEnds                   // the ACK has been heard or lost
	timedOut                  // no response began
	broadcastEnd              // the broadcast is over
)

type station struct {
	phase    phase
	failures int
	slots    time.Duration // backoff left when counting resumes
	resumeAt time.Duration
	random   random.Stream

	line      *mac.Line // holds the job in service; nil between frames
	to        int32
	frame     serial // the latest frame of the exchange; 0 if it could not reach its addressee
	counted   bool   // the addressee has this flow frame already
	payload   int64
	dataTime  time.Duration
	sent      int64   // bytes acknowledged of the large message in front
	receivers []int32 // in range when the broadcast began
}

// Channel implements mac.Channel.
type Channel struct {
	mac.Queues
	stations []station
	ears     []ear
	timers   agenda.Timers
	frames   serial
	ackTime  time.Duration
	rtsTime  time.Duration
}

// New returns a channel with nothing on the air.
func New(config mac.Config) mac.Channel {
	nodes := config.View.Nodes()
	c := &Channel{
		Queues:   mac.NewQueues(config),
		stations: make([]station, nodes),
		ears:     make([]ear, nodes),
		timers:   agenda.NewTimers(nodes),
		ackTime:  config.Radio.AckTime(),
		rtsTime:  config.Radio.RTSTime(),
	}
	for node := range c.stations {
		c.stations[node].random = random.NewStream(config.Seed, random.Backoff, node)
		c.stations[node].payload = -1
	}
	return c
}

// Send implements mac.Channel.
func (c *Channel) Send(at time.Duration, m mac.Message) {
	c.Pull(at, m.From)
	if c.Admit(at, m) != nil && c.stations[m.From].phase == idle {
		c.timers.Set(m.From, at)
	}
}

// Play implements mac.Channel.
func (c *Channel) Play(at time.Duration, flow mac.Flow) {
	c.AddFlow(flow)
	if c.stations[flow.From].phase == idle {
		c.timers.Set(flow.From, at)
	}
}

// Silence implements mac.Channel.
func (c *Channel) Silence(at time.Duration, node int32) {
	c.DropFlows(node)
	s, queue := &c.stations[node], &c.Of[node]
	c.Flush(at, &queue.Small, s.line == &queue.Small)
	c.Flush(at, &queue.Large, s.line == &queue.Large)
	if queue.Large.Len() == 0 {
		s.sent = 0
	}
}

// Next implements mac.Channel.
func (c *Channel) Next() time.Duration {
	_, at := c.timers.First()
	return at
}

// Advance implements mac.Channel.
func (c *Channel) Advance(until time.Duration) {
	c.Reported = false
	node, at := c.timers.First()
	for {
		c.fire(node, at)
		if node, at = c.timers.First(); at >= until || c.Reported {
			return
		}
	}
}

func (c *Channel) fire(node int32, at time.Duration) {
	s := &c.stations[node]
	switch s.phase {
	case idle:
		// A frame that finds the medium idle goes at once; otherwise it backs off.
		if !c.choose(node, at) {
			return
		}
		if c.ears[node].idleFrom() > at {
			c.backOff(node, at)
		} else {
			c.begin(node, at)
		}
	case backingOff:
		c.ears[node].contending = false
		if s.line != nil || c.choose(node, at) {
			c.begin(node, at)
		}
	case ctsDue:
		if c.ears[s.to].decoded(s.frame) && c.ears[s.to].reservedUntil() <= at {
			s.frame = c.transmit(s.to, node, at, c.ackTime, 2*mac.SIFS+s.dataTime+c.ackTime)
			c.await(node, dataDue, at+c.ackTime+mac.SIFS)
		} else {
			c.await(node, timedOut, at-mac.SIFS+mac.ResponseTimeout)
		}
	case dataDue:
		if c.ears[node].decoded(s.frame) {
			c.sendData(node, at)
		} else {
			c.retry(node, at)
		}
	case ackDue:
		c.acknowledge(node, at)
	case ackEnds:
		if c.ears[node].decoded(s.frame) {
			c.succeed(node, at)
		} else {
			c.retry(node, at)
		}
	case timedOut:
		c.ears[node].holdUntil(at + mac.DIFS)
		c.retry(node, at)
	case broadcastEnd:
		c.endBroadcast(node, at)
	}
}

func (c *Channel) await(node int32, next phase, at time.Duration) {
	c.stations[node].phase = next
	c.timers.Set(node, at)
}

// choose takes the next frame into service. If there is none, the station goes idle.
func (c *Channel) choose(node int32, at time.Duration) bool {
	s, queue := &c.stations[node], &c.Of[node]
	wake := spatial.Forever
	if queue.Small.Len() == 0 {
		wake = c.Pull(at, node)
	}
	for {
		var payload int64
		fresh := true
		switch {
		case queue.Small.Len() > 0:
			s.line, payload = &queue.Small, queue.Small.Front().Bytes
		case queue.Large.Len() > 0:
			s.line, payload = &queue.Large, min(c.Radio.FrameBytes, queue.Large.Front().Bytes-s.sent)
			fresh = s.sent == 0
		default:
			s.line = nil
			c.await(node, idle, wake)
			return false
		}
		job := s.line.Front()
		if job.Flow < 0 && job.To != mac.Everyone && (fresh || at >= job.Deadline) && c.Hopeless(at, job) {
			c.Fail(at, c.finish(node, at))
			continue
		}
		s.to, s.counted = job.To, false
		if payload != s.payload {
			s.payload, s.dataTime = payload, c.Radio.DataTime(payload)
		}
		return true
	}
}

// finish takes the job in service off its queue.
func (c *Channel) finish(node int32, at time.Duration) mac.Job {
	s := &c.stations[node]
	if s.line == &c.Of[node].Large {
		s.sent = 0
	}
	c.Pull(at, node)
	return s.line.Pop()
}
