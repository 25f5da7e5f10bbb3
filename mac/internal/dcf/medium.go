package dcf

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// serial names a frame: the station whose exchange it is part of, and a count. It is never 0.
type serial uint64

const countBits = 43

func (s serial) station() int32 { return int32(s>>countBits) - 1 }

// carrierSense is the medium as one node perceives it. It fills one cache line.
type carrierSense struct {
	busyUntil time.Duration // the last signal ends, the node's own included
	gap       time.Duration // DIFS, or EIFS if that signal was a damaged frame
	nav       time.Duration // reserved by frames decoded earlier
	frameNAV  time.Duration // reserved by the latest frame, unless it gets damaged
	// frame is the latest frame if it is intact, else 0. Its fate is read up to a SIFS after its
	// end, when one more may have begun, so the one before is kept too.
	frame, earlier serial
	sendsUntil     time.Duration // the node's own frame ends
	contending     bool          // its station is backing off, so a signal must freeze it
	border         bool          // see radio.Place
}

func (e *carrierSense) decoded(frame serial) bool { return e.frame == frame || e.earlier == frame }

func (e *carrierSense) reservedUntil() time.Duration { return max(e.nav, e.frameNAV) }

// idleFrom is when the node may count backoff slots, if nothing else is heard.
func (e *carrierSense) idleFrom(difs time.Duration) time.Duration {
	return max(e.busyUntil+e.gap, e.reservedUntil()+difs)
}

// holdUntil keeps the node from counting slots before an instant.
func (e *carrierSense) holdUntil(at time.Duration) { e.gap = max(e.gap, at-e.busyUntil) }

// begin notes a signal on a quiet medium.
func (e *carrierSense) begin(frame serial, end, reserved, gap time.Duration) {
	e.nav = max(e.nav, e.frameNAV)
	e.earlier, e.frame = e.frame, frame
	e.busyUntil, e.frameNAV, e.gap = end, reserved, gap
}

// overlap notes a signal on a busy medium, which destroys it and whatever was being received.
// A node that is sending cannot notice that.
func (e *carrierSense) overlap(at, end, eifs time.Duration) {
	e.frame, e.frameNAV = 0, 0
	e.busyUntil = max(e.busyUntil, end)
	if at >= e.sendsUntil {
		e.gap = eifs
	}
}

// transmit starts a frame of a station's exchange, which reserves the medium for some time after its end.
func (c *part) transmit(s *station, kind string, from, to int32, at, length, reservation time.Duration) {
	if c.Tracer != nil {
		c.Tracer.Transmitted(at, radio.Frame{Kind: kind, From: from, To: to, Length: length, Reservation: reservation})
	}
	s.frame++
	if c.physical != nil {
		c.radiate(s, kind, from, to, at, length, reservation)
		return
	}
	frame, end, carriers := s.frame, at+length, c.carriers
	difs, eifs := c.Radio.DIFS, c.Radio.EIFS
	audience, decoders := c.View.Audience(from, at)
	if c.Meter != nil {
		c.Meter.Frame(at, length, from, audience[:decoders])
	}
	for i, node := range audience {
		e := &carriers[node]
		switch {
		case e.busyUntil > at:
			e.overlap(at, end, eifs)
		case i >= decoders:
			e.begin(0, end, 0, eifs)
		default:
			e.begin(frame, end, end+reservation, difs)
		}
		if e.contending {
			c.freeze(node, at)
		}
	}
	// The addressee is not bound by the reservation made for it.
	s.reached = to != radio.Everyone && (!c.divided || slices.Contains(audience, to))
	if s.reached && carriers[to].frame == frame {
		carriers[to].frameNAV = 0
	}

	own := &carriers[from]
	own.sendsUntil = end
	if own.busyUntil > at {
		own.overlap(at, end, eifs)
		own.gap = difs
	} else {
		own.begin(0, end, 0, difs)
	}
	if own.contending {
		c.freeze(from, at)
	}
}

// countDown takes off the slots that pass before the station notices a signal. The signal began some
// time after resumeAt. The result is false if the backoff ends first, and the station sends regardless.
func (s *station) countDown(phy *radio.PHY, began time.Duration) bool {
	if counted := began + phy.SenseDelay; counted > 0 {
		if counted > s.slots {
			return false
		}
		// A backoff fits into 32 bits, whose division is the faster.
		s.slots -= time.Duration(uint32(counted-1)/uint32(phy.Slot)) * phy.Slot
	}
	return true
}

// freeze stops a backoff for a signal that began at an instant, unless it ends too soon to notice.
func (c *part) freeze(node int32, at time.Duration) {
	s := &c.stations[node]
	if !s.countDown(&c.Radio.PHY, at-s.resumeAt) {
		return
	}
	if resumeAt := c.carriers[node].idleFrom(c.Radio.DIFS); resumeAt != s.resumeAt {
		s.resumeAt = resumeAt
		c.showFreeze(node, at, resumeAt)
		if !c.carriers[node].border {
			c.Timers.Set(node, resumeAt+s.slots)
		}
	}
}

func (c *part) showFreeze(node int32, at, until time.Duration) {
	if c.Tracer != nil {
		c.Tracer.Frozen(at, node, int(c.stations[node].slots/c.Radio.Slot), until)
	}
}
