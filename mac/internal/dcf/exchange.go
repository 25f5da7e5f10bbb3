package dcf

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// begin puts the frame in service on the air, or its RTS.
func (c *part) begin(node int32, at time.Duration) {
	s := &c.stations[node]
	if s.to == radio.Everyone {
		length := c.Radio.BroadcastTime(s.payload)
		audience, decoders := c.View.Audience(node, at)
		s.receivers = append(s.receivers[:0], audience[:decoders]...)
		c.transmit(s, "data", node, radio.Everyone, at, length, 0)
		c.await(node, broadcastEnd, at+length)
		return
	}
	c.Tally.Frames++
	if c.physical != nil {
		c.chooseRate(node)
	}
	if !c.Radio.RTS {
		c.sendData(node, at)
		return
	}
	c.transmit(s, "RTS", node, s.to, at, c.rtsTime, 3*c.Radio.SIFS+2*c.ackTime+s.dataTime)
	c.await(node, ctsDue, at+c.rtsTime+c.Radio.SIFS)
}

func (c *part) sendData(node int32, at time.Duration) {
	s := &c.stations[node]
	c.transmit(s, "data", node, s.to, at, s.dataTime, c.Radio.SIFS+c.ackTime)
	c.await(node, ackDue, at+s.dataTime+c.Radio.SIFS)
}

func (c *part) acknowledge(node int32, at time.Duration) {
	s := &c.stations[node]
	if !c.addresseeDecoded(s) {
		c.await(node, timedOut, at-c.Radio.SIFS+c.Radio.ResponseTimeout())
		return
	}
	if flow := s.fifo.Front().Flow; flow >= 0 && !s.counted {
		s.counted = true
		c.Tally.CountFlow(flow, 1)
	}
	c.transmit(s, "ACK", s.to, node, at, c.ackTime, 0)
	c.await(node, ackEnds, at+c.ackTime)
}

// succeed follows an ACK. A message arrives with its last ACK, so that sender and receiver always
// agree on whether it did.
func (c *part) succeed(node int32, at time.Duration) {
	s := &c.stations[node]
	s.pauses.forget(s.fifo)
	more := false
	if s.fifo == &c.Of[node].Large {
		s.sent += s.payload
		more = s.sent < s.fifo.Front().Bytes
	}
	if !more {
		if job := c.finish(node, at); job.Flow < 0 {
			c.Deliver(at, job)
		}
	}
	c.rest(node, at)
}

// retry follows a failed attempt. After the last, a flow loses the frame; a message offers it again
// after a pause, unless that is hopeless.
func (c *part) retry(node int32, at time.Duration) {
	s := &c.stations[node]
	c.Tally.Collisions++
	c.Listener.Collided(at, node, s.to)
	if s.failures++; s.failures < radio.Attempts {
		c.backOff(node, at)
		return
	}
	if job := s.fifo.Front(); job.Flow >= 0 {
		c.Tally.RetryDrops++
		c.finish(node, at)
	} else if c.Undeliverable(at, job) {
		c.Fail(at, c.finish(node, at))
	} else {
		c.pauseMessage(node, at)
	}
	c.rest(node, at)
}

func (c *part) endBroadcast(node int32, at time.Duration) {
	s := &c.stations[node]
	heard := s.receivers[:0]
	for _, peer := range s.receivers {
		if c.carriers[peer].decoded(s.frame) {
			heard = append(heard, peer)
		}
	}
	job := c.finish(node, at)
	c.EndBroadcast(at, &job, heard, len(s.receivers))
	c.rest(node, at)
}

// rest starts the backoff that follows every frame, whether or not another is waiting.
func (c *part) rest(node int32, at time.Duration) {
	s := &c.stations[node]
	s.fifo, s.failures = nil, 0
	c.backOff(node, at)
}

func (c *part) backOff(node int32, at time.Duration) {
	s, e := &c.stations[node], &c.carriers[node]
	e.contending = true
	s.slots = c.Radio.Slot * time.Duration(s.random.IntN(c.Radio.Window(s.failures)))
	s.resumeAt = max(at, e.idleFrom(c.Radio.DIFS))
	s.phase = backingOff
	if c.Tracer != nil {
		c.Tracer.BackedOff(at, node, int(s.slots/c.Radio.Slot), c.Radio.Window(s.failures))
		if s.resumeAt > at+c.Radio.DIFS {
			c.showFreeze(node, at, s.resumeAt)
		}
	}
	c.armBackoff(node, at)
}

// armBackoff sets the timer for the end of a backoff. Another region cannot move the timer of a
// station on a border, so that one is set for the earliest end that any further frame could cause,
// and Fire looks again then.
func (c *part) armBackoff(node int32, now time.Duration) {
	s, e := &c.stations[node], &c.carriers[node]
	due := s.resumeAt + s.slots
	if e.border && now < s.resumeAt {
		// This is the least time from the start of a frame until backoff can resume after it.
		shortestDelay := c.Radio.Preamble + c.Radio.DIFS
		due = min(due, max(now+shortestDelay, e.busyUntil+c.Radio.DIFS)+s.slots)
	}
	c.Timers.Set(node, due)
}

func (c *part) addresseeDecoded(s *station) bool {
	return s.reached && c.carriers[s.to].decoded(s.frame)
}
