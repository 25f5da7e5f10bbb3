// Package dcf is the 802.11 distributed coordination function, frame by frame.
//
// Each station has a single timer, and the sender's timer also drives the responses to its frames.
// A frame touches the nodes that sense it once, when it starts; backoff has no event per slot.
// The radio below it is a disc (medium.go) or a physical one (physical.go).
package dcf

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// phase says what a station's timer means.
type phase uint8

const (
	idle         phase = iota // a flow makes its next frame, or a message's pause ends
	backingOff                // the backoff reaches zero
	ctsDue                    // the addressee answers the RTS, if it can
	dataDue                   // the data follows the CTS, if that was heard
	ackDue                    // the addressee acknowledges, if it can
	ackEnds                   // the ACK has been heard or lost
	timedOut                  // no response began
	broadcastEnd              // the broadcast is over
)

// station is the sending side of one node. It fills two cache lines.
//
// The job in service is the front of fifo, and stays there until its frame is acknowledged or out of
// attempts. Only the station's own events change it, except that another's frame may stop its backoff.
type station struct {
	phase    phase
	failures int // counts the failed attempts at the frame in service
	// A backoff ends at resumeAt + slots, unless the medium becomes busy before that.
	slots, resumeAt time.Duration
	random          random.Stream

	fifo  *queue.FIFO // nil between two frames
	to    int32
	frame serial // names the latest frame of the exchange
	// reached says that the latest frame's addressee may be read, as no other region can be changing it.
	reached bool
	// counted says that the addressee has this frame of a flow already, though its ACK was lost.
	counted   bool
	payload   int64
	dataTime  time.Duration // is the air time of the payload
	sent      int64         // counts the acknowledged bytes of the large message in front
	receivers []int32       // were in range when the broadcast began
	pauses    *pauses
}

// Send implements radio.Part.
func (c *part) Send(at time.Duration, m radio.Message) {
	c.Pull(at, m.From)
	if c.Admit(at, m) != nil && c.stations[m.From].phase == idle {
		c.Timers.Set(m.From, at)
	}
}

// Play implements radio.Part.
func (c *part) Play(at time.Duration, flow radio.Flow) {
	c.AddFlow(flow)
	if c.stations[flow.From].phase == idle {
		c.Timers.Set(flow.From, at)
	}
}

// Sever implements radio.Part. An exchange that is cut stops where it is, so no answer follows.
func (c *part) Sever(at time.Duration, node int32) {
	s := &c.stations[node]
	abandons := s.fifo != nil && c.FrontIsCut(at, s.fifo)
	if c.FrontIsCut(at, &c.Of[node].Large) {
		s.sent = 0
	}
	if s.pauses != nil {
		s.pauses.list = slices.DeleteFunc(s.pauses.list, func(p pause) bool { return c.Separated(at, node, p.to) })
	}
	c.Queues.Sever(at, node)
	switch {
	case abandons:
		if c.physical != nil {
			c.sense(node, at)
		}
		c.rest(node, at)
	case s.reached && s.to != radio.Everyone && c.Separated(at, node, s.to):
		s.reached = false
	}
}

// Fire implements radio.Part.
func (c *part) Fire(at time.Duration, node int32) {
	if c.physical != nil {
		c.perceive(node, at)
	}
	s := &c.stations[node]
	switch s.phase {
	case idle:
		// A frame that finds the medium idle goes at once; otherwise it backs off.
		if !c.choose(node, at) {
			return
		}
		if c.carriers[node].idleFrom(c.Radio.DIFS) > at {
			c.backOff(node, at)
		} else {
			c.begin(node, at)
		}
	case backingOff:
		if at < s.resumeAt+s.slots {
			c.armBackoff(node, at)
			return
		}
		c.carriers[node].contending = false
		if s.fifo != nil || c.choose(node, at) {
			c.begin(node, at)
		}
	case ctsDue:
		if c.addresseeDecoded(s) && c.carriers[s.to].reservedUntil() <= at {
			c.transmit(s, "CTS", s.to, node, at, c.ackTime, 2*c.Radio.SIFS+s.dataTime+c.ackTime)
			c.await(node, dataDue, at+c.ackTime+c.Radio.SIFS)
		} else {
			c.await(node, timedOut, at-c.Radio.SIFS+c.Radio.ResponseTimeout())
		}
	case dataDue:
		if c.carriers[node].decoded(s.frame) {
			c.sendData(node, at)
		} else {
			c.retry(node, at)
		}
	case ackDue:
		c.acknowledge(node, at)
	case ackEnds:
		if c.carriers[node].decoded(s.frame) {
			c.succeed(node, at)
		} else {
			c.retry(node, at)
		}
	case timedOut:
		c.carriers[node].holdUntil(at + c.Radio.DIFS)
		c.retry(node, at)
	case broadcastEnd:
		c.endBroadcast(node, at)
	}
}

func (c *part) await(node int32, next phase, at time.Duration) {
	c.stations[node].phase = next
	c.Timers.Set(node, at)
}

// choose takes the next frame into service. If there is none, the station goes idle.
func (c *part) choose(node int32, at time.Duration) bool {
	s, own := &c.stations[node], &c.Of[node]
	wake := spatial.Forever
	if !s.ready(&own.Small, at) {
		wake = c.Pull(at, node)
	}
	for {
		var payload int64
		fresh := true
		switch {
		case s.ready(&own.Small, at):
			s.fifo, payload = &own.Small, own.Small.Front().Bytes
		case s.ready(&own.Large, at):
			fresh = s.sent == 0
			if p := s.pauses.of(&own.Large, own.Large.Front()); p != nil {
				s.sent = p.sent
			}
			s.fifo, payload = &own.Large, min(c.Radio.FrameBytes, own.Large.Front().Bytes-s.sent)
		default:
			s.fifo = nil
			if c.physical != nil {
				c.physical.Deactivate(node, at)
			}
			c.await(node, idle, min(wake, s.pauses.nextEnd()))
			return false
		}
		job := s.fifo.Front()
		// In the gray zone only trying tells whether an addressee is too far.
		inDoubt := fresh && !c.grayZone || at >= job.Deadline
		if inDoubt && job.Flow < 0 && job.To != radio.Everyone && c.Undeliverable(at, job) {
			c.Fail(at, c.finish(node, at))
			continue
		}
		s.to, s.counted = job.To, false
		if c.Radio.Mix != nil && job.To != radio.Everyone {
			s.payload, s.dataTime = payload, c.RadioFor(at, node, job.To).DataTime(payload)
		} else if payload != s.payload {
			s.payload, s.dataTime = payload, c.Radio.DataTime(payload)
		}
		return true
	}
}

// finish takes the job in service off its queue.
func (c *part) finish(node int32, at time.Duration) queue.Job {
	s := &c.stations[node]
	if s.fifo == &c.Of[node].Large {
		s.sent = 0
	}
	s.pauses.forget(s.fifo)
	c.Pull(at, node)
	return s.fifo.Pop()
}
