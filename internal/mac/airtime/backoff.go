package airtime

import "github.com/driftsim/driftsim/internal/mac"

const slot = float64(mac.Slot)

// timing is the lengths, in nanoseconds, of one kind of frame exchange.
type timing struct {
	rts bool
	// success and failure are how long an attempt keeps the medium, the DIFS after it included.
	success, failure float64
	// exposed is the part of an attempt that a hidden sender can destroy: the data, or the RTS.
	exposed float64
	// quiet is the end of a successful attempt, in which a hidden receiver is free to receive.
	quiet float64
	ack   float64
}

func newTiming(radio *mac.Radio, payload int64) timing {
	t := timing{rts: radio.RTS, success: float64(radio.ExchangeTime(payload) + mac.DIFS), ack: float64(radio.AckTime())}
	t.exposed, t.quiet = float64(radio.DataTime(payload)), float64(mac.SIFS+radio.AckTime()+mac.DIFS)
	if radio.RTS {
		t.exposed = float64(radio.RTSTime())
	}
	t.failure = t.exposed + float64(mac.ResponseTimeout+mac.DIFS)
	return t
}

// state is how a sender that always has a frame behaves, given two probabilities.
type state struct {
	// loss is the chance that an attempt fails, and idle the share of the time between its own
	// attempts in which the sender finds the medium free.
	loss, idle float64

	attempts, successes float64 // per nanosecond
	occupancy           float64 // share of time that its attempts take
	// odds is the time that it would spend in attempts over the time that it would spend counting
	// down, were the medium always free. eagerness is its chance of attempting in a free slot.
	odds, eagerness float64
}

func (t *timing) state(loss, idle float64) state {
	// The mean number of slots per attempt, over the stages of exponential backoff.
	weighted, total := 0.0, 0.0
	for stage := mac.Attempts - 1; stage >= 0; stage-- {
		weighted, total = weighted*loss+float64(mac.Window(stage)), total*loss+1
	}
	slots := (weighted/total - 1) / 2
	length := loss*t.failure + (1-loss)*t.success
	attempts := idle / (idle*length + slots*slot)
	return state{loss, idle, attempts, attempts * (1 - loss), attempts * length, length / (slots * slot), 1 / (slots + 1)}
}

// clear is the chance that a frame which starts at a random instant fits into one of the gaps
// that the transfer's sender leaves. A gap is a fixed part, and a backoff stretched by waiting.
func (t *transfer) clear(length, fixed float64) float64 {
	need, stretch := length-fixed, slot/t.idle
	weighted, total := 0.0, 0.0
	for stage := mac.Attempts - 1; stage >= 0; stage-- {
		longest := float64(mac.Window(stage)-1) * stretch
		room := longest/2 - need
		if need > 0 {
			room = max(0, longest-need)
			room *= room / (2 * longest)
		}
		weighted, total = weighted*t.loss+room, total*t.loss+1
	}
	return min(1, t.attempts*weighted/total)
}
