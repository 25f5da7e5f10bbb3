package airtime

import (
	"time"

	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/spatial"
)

// phase says what a station's frame timer means.
type phase uint8

const (
	idle         phase = iota // a flow makes its next frame
	waiting                   // the broadcast in front may start
	broadcasting              // it is over
	delivering                // the unicast frame in front has been acknowledged
	failing                   // it has used up its attempts
)

type station struct {
	phase      phase
	random     random.Stream
	frame      uint64
	receivers  []int32 // in range of the broadcast, and spared by the transfers
	inRange    int
	size       int64 // of the last broadcast,
	length     time.Duration
	loadSince  time.Duration
	loadBefore time.Duration
	load       float64
}

// ear is the medium as one node perceives it. It fills one cache line.
type ear struct {
	busySince, busyUntil time.Duration // broadcasts only
	frame, earlier       uint64        // the last two broadcasts, or 0 where one was damaged
	heard                time.Duration // all broadcasts so far
	sounds               []int32       // the transfers sensed
}

// loadWindow is the least time over which a node's broadcast load is averaged.
const loadWindow = time.Second

// broadcastLoad is the share of recent time in which a node sensed broadcasts.
func (c *Channel) broadcastLoad(node int32, at time.Duration) float64 {
	s, heard := &c.stations[node], c.ears[node].heard
	if at-s.loadSince >= loadWindow {
		const mostLoad = 0.9
		s.load = min(mostLoad, float64(heard-s.loadBefore)/float64(at-s.loadSince))
		s.loadSince, s.loadBefore = at, heard
	}
	return s.load
}

func (c *Channel) await(node int32, next phase, at time.Duration) {
	c.stations[node].phase = next
	c.frameTimers.Set(node, at)
}

func (c *Channel) fire(node int32, at time.Duration) {
	s, line := &c.stations[node], &c.Of[node].Small
	switch s.phase {
	case waiting:
		c.broadcast(node, at)
		return
	case broadcasting:
		heard := s.receivers[:0]
		for _, peer := range s.receivers {
			if e := &c.ears[peer]; e.frame == s.frame || e.earlier == s.frame {
				heard = append(heard, peer)
			}
		}
		c.Pull(at, node)
		c.Spread(at, line.Pop(), heard, s.inRange)
	case delivering:
		c.Deliver(at, line.Pop())
	case idle, failing:
	}
	c.nextFrame(node, at)
	if len(c.worklist) > 0 {
		c.relax(at)
	}
}

// nextFrame takes the first single frame into service, or goes idle.
func (c *Channel) nextFrame(node int32, at time.Duration) {
	line, wake := &c.Of[node].Small, c.Pull(at, node)
	for line.Len() > 0 {
		switch job := line.Front(); {
		case job.To == mac.Everyone:
			c.seekMedium(node, at)
			return
		case job.Flow >= 0 && c.transferring(node):
			c.await(node, idle, spatial.Forever)
			return
		case job.Flow >= 0:
			c.startBatch(node, at)
		case c.Hopeless(at, job):
			c.Fail(at, line.Pop())
		default:
			c.unicast(node, at, job)
			return
		}
	}
	c.await(node, idle, wake)
}

// freeShare is the share of time that the transfers around a node leave the medium free.
func (c *Channel) freeShare(node int32) float64 {
	free := 1.0
	for _, sound := range c.ears[node].sounds {
		if sound&1 == dataSide {
			free *= 1 - c.transfers[sound>>1].occupancy
		}
	}
	const leastFree = 0.01
	return max(free, leastFree)
}

func (s *station) backoff(failures int, free float64) time.Duration {
	return time.Duration(float64(s.random.IntN(mac.Window(failures))) * slot / free)
}

// seekMedium sends the broadcast in front at once if the medium is free, and else after a backoff.
func (c *Channel) seekMedium(node int32, at time.Duration) {
	s, e := &c.stations[node], &c.ears[node]
	free := c.freeShare(node)
	switch {
	case free < 1 && s.random.Float64() > free:
		rest := time.Duration(s.random.Float64() * c.timing.success)
		c.await(node, waiting, max(at+rest, e.busyUntil+mac.DIFS)+s.backoff(0, free))
	case e.busyUntil+mac.DIFS > at:
		c.await(node, waiting, e.busyUntil+mac.DIFS+s.backoff(0, 1))
	default:
		c.broadcast(node, at)
	}
}

func (c *Channel) broadcast(node int32, at time.Duration) {
	s, own := &c.stations[node], &c.ears[node]
	if own.busyUntil+mac.DIFS > at && own.busySince+mac.SenseDelay <= at {
		c.await(node, waiting, own.busyUntil+mac.DIFS+s.backoff(0, 1))
		return
	}
	if size := c.Of[node].Small.Front().Bytes; size != s.size || s.length == 0 {
		s.size, s.length = size, c.Radio.BroadcastTime(size)
	}
	c.beginFrame(node)
	s.frame = c.serial
	end := at + s.length
	audience, decoders := c.View.Audience(node, at)
	receivers := s.receivers[:0]
	for i, peer := range audience {
		e := &c.ears[peer]
		if e.sense(s.frame, at, end) && i < decoders && !c.hit(e, s, float64(s.length)) {
			receivers = append(receivers, peer)
		}
	}
	own.sense(0, at, end)
	s.receivers, s.inRange = receivers, decoders
	c.await(node, broadcasting, end)
}

// sense notes a broadcast, and tells whether it found the medium free of others.
func (e *ear) sense(frame uint64, at, end time.Duration) bool {
	e.heard += end - at
	if e.busyUntil > at {
		e.frame, e.busyUntil = 0, max(e.busyUntil, end)
		return false
	}
	e.earlier, e.frame, e.busySince, e.busyUntil = e.frame, frame, at, end
	return true
}

// The bits of transfer.hits say which side of it overlaps the current frame.
const (
	dataHits = 1 << dataSide
	ackHits  = 1 << ackSide
	// undrawn marks a transfer of which the frame's sender senses the receiver only.
	undrawn = 1 << 2
)

// beginFrame settles the fate of a new frame against the transfers that its sender senses. It
// waits for their frames, and collides only by starting in the same slot.
func (c *Channel) beginFrame(node int32) {
	c.serial++
	s := &c.stations[node]
	for _, sound := range c.ears[node].sounds {
		t := c.transfers[sound>>1]
		if sound&1 == dataSide || t.timing.rts {
			if t.drawnFor, t.hits = c.serial, 0; t.from != node && s.random.Float64() < t.eagerness {
				t.hits = dataHits
			}
		} else if t.drawnFor != c.serial {
			t.drawnFor, t.hits = c.serial, undrawn
		}
	}
}

// hit tells whether a transfer destroys the current frame at an ear. Each transfer is drawn once
// per frame, so receivers that sense the same hidden sender lose the frame together.
func (c *Channel) hit(e *ear, sender *station, length float64) bool {
	var hits uint32
	for _, sound := range e.sounds {
		t := c.transfers[sound>>1]
		if t.drawnFor != c.serial || t.hits == undrawn {
			c.draw(t, sender, length)
		}
		hits |= t.hits >> (sound & 1)
	}
	return hits&1 != 0
}

func (c *Channel) draw(t *transfer, sender *station, length float64) {
	if t.clearFor != length {
		t.clearFor, t.clearData = length, t.clear(length, t.timing.quiet)
		t.clearAck = 1 - t.successes*(length+t.timing.ack)
	}
	// A frame that reaches the transfer's receiver destroys the data that an ACK would follow.
	acks := t.drawnFor != c.serial
	chance := sender.random.Float64()
	t.drawnFor, t.hits = c.serial, 0
	if chance > t.clearData {
		t.hits = dataHits
	}
	if acks && chance > t.clearAck {
		t.hits |= ackHits
	}
}

// unicast draws all attempts at a short frame at once, since it is too short to matter to others.
func (c *Channel) unicast(node int32, at time.Duration, job *mac.Job) {
	s, free := &c.stations[node], c.freeShare(node)
	exposed, exchange := float64(c.Radio.DataTime(job.Bytes)), c.Radio.ExchangeTime(job.Bytes)
	if c.Radio.RTS {
		exposed = c.timing.exposed
	}
	at = max(at, c.ears[node].busyUntil+mac.DIFS)
	for failures := range mac.Attempts {
		if failures > 0 || s.random.Float64() > free {
			at += mac.DIFS + s.backoff(failures, free)
		}
		at += exchange
		c.Tally.Frames++
		if c.beginFrame(node); !c.hit(&c.ears[job.To], s, exposed) {
			c.await(node, delivering, at)
			return
		}
		c.Tally.Collisions++
	}
	c.await(node, failing, at)
}
