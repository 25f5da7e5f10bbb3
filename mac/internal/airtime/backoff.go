package airtime

import "github.com/driftsim/driftsim/internal/radio"

// contention is the standard's times in nanoseconds, and its largest backoff in slots after each
// number of failed attempts.
type contention struct {
	slot, sifs, difs        float64
	windows, inverseWindows [radio.Attempts]float64
}

func newContention(phy *radio.PHY) *contention {
	c := &contention{slot: float64(phy.Slot), sifs: float64(phy.SIFS), difs: float64(phy.DIFS)}
	for stage := range c.windows {
		c.windows[stage] = float64(phy.Window(stage) - 1)
		c.inverseWindows[stage] = 1 / c.windows[stage]
	}
	return c
}

// timing is the lengths, in nanoseconds, of one kind of frame exchange.
type timing struct {
	*contention
	rts bool
	// success and failure are how long an attempt keeps the medium, the DIFS after it included.
	success, failure float64
	// exposed is the part of an attempt that a hidden sender can destroy: the data, or the RTS.
	exposed float64
	// quiet is the end of a successful attempt, in which its sender sends nothing.
	quiet float64
	ack   float64
	// answer is how long a success stops a node that senses only its receiver.
	answer float64
}

func newTiming(c *contention, params *radio.Params, payload int64) timing {
	t := timing{contention: c, rts: params.RTS, ack: float64(params.AckTime())}
	t.success = float64(params.ExchangeTime(payload)) + c.difs
	t.exposed = float64(params.DataTime(payload))
	t.quiet = c.sifs + t.ack + c.difs
	t.answer = t.ack + c.difs
	if params.RTS {
		t.exposed = float64(params.RTSTime())
		t.answer = t.success - t.exposed - c.sifs
	}
	t.failure = t.exposed + float64(params.ResponseTimeout()) + c.difs
	return t
}

// state is how a sender that always has a frame behaves.
type state struct {
	// odds is the time that it would spend in attempts over the time that it would spend counting
	// down, were the medium always free. eagerness is its chance of attempting in a free slot.
	odds, eagerness     float64
	attempts, successes float64 // per nanosecond
	occupancy           float64 // share of time that its attempts take

	loss    float64 // chance that an attempt fails
	stretch float64 // the time that one slot of backoff takes, waiting included
	// The share of attempts that are first ones, and the means over attempts of the largest
	// backoff and of its inverse.
	first, window, inverseWindow float64
}

// set derives the state from the chance that an attempt fails, and the share of the time between
// the sender's attempts in which it finds the medium free.
func (s *state) set(t *timing, loss, idle float64) {
	var total, window, inverse float64
	for stage := radio.Attempts - 1; stage >= 0; stage-- {
		total, window, inverse = total*loss+1, window*loss+t.windows[stage], inverse*loss+t.inverseWindows[stage]
	}
	s.loss, s.stretch, s.first = loss, t.slot/idle, 1/total
	s.window, s.inverseWindow = window*s.first, inverse*s.first
	slots, length := s.window/2, loss*t.failure+(1-loss)*t.success
	s.odds, s.eagerness = length/(slots*t.slot), 1/(slots+1)
	s.attempts = 1 / (length + slots*s.stretch)
	s.successes, s.occupancy = s.attempts*(1-loss), s.attempts*length
}

// fits is the chance that a frame which starts at a random instant falls between two of the sender's
// attempts. The frame needs some nanoseconds of the backoff between them. A backoff that is uniform up
// to longest leaves (longest - need)² / (2 longest) on average in which such a frame may start.
func (s *state) fits(t *timing, need float64) float64 {
	room := s.stretch*s.window/2 - need
	if need > 0 {
		room += need * need * s.inverseWindow / (2 * s.stretch)
		for stage, share := 0, s.first; stage < radio.Attempts && t.windows[stage]*s.stretch < need; stage, share = stage+1, share*s.loss {
			longest := t.windows[stage] * s.stretch
			room -= share * (longest - need) * (longest - need) / (2 * longest)
		}
	}
	return chance(s.attempts * room)
}

// rest is the mean time from a random instant until the sender is done with its current frame.
func (s *state) rest(t *timing) float64 {
	var later, weighted, total float64
	for stage := radio.Attempts - 1; stage >= 0; stage-- {
		attempt := t.success + t.windows[stage]/2*s.stretch
		weighted, total = weighted*s.loss+attempt*(attempt/2+s.loss*later), total*s.loss+attempt
		later = attempt + s.loss*later
	}
	return weighted / total
}

// deferring is the share of time in which the sender waits for others.
func (s *state) deferring(t *timing) float64 { return (1 - s.occupancy) * (1 - t.slot/s.stretch) }

// chance clamps a number to [0, 1]. The built-in min and max are slower, for they mind NaN.
func chance(p float64) float64 {
	if p < 0 {
		return 0
	}
	if p > 1 {
		return 1
	}
	return p
}
