package sinr

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial"
)

// leastSINR, which is 4 dB, lets a receiver lock on a preamble.
const leastSINR = 2.5118864315095801

// stage is how far a receiver has come with a frame.
type stage uint8

const (
	free stage = iota
	detecting
	training // locked, and waiting for the header
	header
	payload
)

// signal is a frame on the air at a receiver.
type signal struct {
	end time.Duration
	// sum is its power and that of all signals that outlast it.
	sum float64
}

// receiver is one node's radio. It has no events: it catches up with the time whenever a frame
// arrives or the DCF looks at it.
type receiver struct {
	phy     *radio.PHY
	signals []signal // the last to end comes first

	stage stage
	due   time.Duration // when the stage ends
	since time.Duration // when the chunk began, which is a stretch of constant SINR
	// The frame that it is receiving, and the hazard of the stage's chunks so far.
	rate          Rate
	addressed     bool
	serial, key   uint64
	start, end    time.Duration
	reservation   time.Duration
	power, hazard float64

	decoded uint64 // the last frame that it did decode
	// busyUntil and nav only grow. eifsUntil is void once another payload begins.
	sendsUntil, busyUntil, nav, eifsUntil time.Duration
	// Until unawareUntil the node has not noticed that the medium, idle since idleSince, is busy.
	unawareUntil, idleSince time.Duration

	listensUntil time.Duration // see Medium.awakeUntil
}

// idleFrom is when the node may count backoff slots, if no more frames come and none is lost.
func (r *receiver) idleFrom() time.Duration {
	return max(max(r.busyUntil, r.nav)+r.phy.DIFS, r.eifsUntil)
}

// advance follows a reception up to an instant, through the ends of its stages and of other signals.
func (r *receiver) advance(to time.Duration) {
	for last := len(r.signals) - 1; r.stage != free; {
		// A stage never outlasts its frame's signal, so that is still there when the stage ends.
		switch end := r.signals[last].end; {
		case r.due <= min(end, to):
			r.endChunk(r.due)
			r.endStage()
		case end <= to:
			r.endChunk(end)
			r.signals = r.signals[:last]
			last--
		default:
			return
		}
	}
}

// noise is the noise and the interference that the frame being received meets. Rounding
// never leaves a sum below one of its terms.
func (r *receiver) noise() float64 { return 1 + (r.signals[len(r.signals)-1].sum - r.power) }

// endChunk comes before any change to the signals.
func (r *receiver) endChunk(at time.Duration) {
	if r.stage >= header {
		r.addHazard(at)
	}
}

func (r *receiver) addHazard(at time.Duration) {
	rate := r.rate
	if r.stage == header {
		rate = 0
	}
	if r.hazard < hopeless {
		r.hazard += hazardTables[rate].hazard(r.power/r.noise(), at-r.since, r.phy.Symbol)
	}
	r.since = at
}

func (r *receiver) enter(next stage, until time.Duration) {
	r.since = r.due
	r.stage, r.due, r.hazard = next, until, 0
}

// survives draws the fate of the header or the payload.
func (r *receiver) survives() bool {
	return r.hazard == 0 || r.hazard < hopeless && uniform(random.Mix(r.key+uint64(r.stage))) < math.Exp(-r.hazard)
}

func (r *receiver) endStage() {
	switch {
	case r.stage == detecting && r.power >= leastSINR*r.noise():
		// The header is the last symbol of the preamble, and has the lowest rate.
		r.enter(training, r.start+r.phy.Preamble-r.phy.Symbol)
		return
	case r.stage == training:
		r.enter(header, r.start+r.phy.Preamble)
		return
	case r.stage == header && r.survives():
		r.eifsUntil = 0
		r.enter(payload, r.end)
		return
	case r.stage == payload && r.survives():
		r.decoded = r.serial
		if !r.addressed {
			r.nav = max(r.nav, r.end+r.reservation)
		}
	case r.stage == payload:
		r.eifsUntil = r.end + r.phy.EIFS
	}
	r.enter(free, spatial.Forever)
}

// add puts a signal among those still on the air, and returns until when their sum stays at a threshold.
func (r *receiver) add(start, end time.Duration, power, threshold float64) (busyUntil time.Duration) {
	i := len(r.signals)
	for i > 0 && r.signals[i-1].end <= start {
		i--
	}
	r.signals = append(r.signals[:i], signal{})
	signals := r.signals
	for ; i > 0 && signals[i-1].end < end; i-- {
		signals[i] = signal{signals[i-1].end, signals[i-1].sum + power}
	}
	signals[i] = signal{end, power}
	if i > 0 {
		signals[i].sum += signals[i-1].sum
	}
	if signals[len(signals)-1].sum < threshold {
		return 0
	}
	for signals[i].sum < threshold {
		i++
	}
	// If the signals that outlast this one reach the threshold alone, the medium is busy already.
	return signals[i].end
}

// arrive begins a frame at a node, and tells whether that makes an idle medium busy.
//
// A frame that the node locks on is above the threshold by itself. So the medium is busy just while
// the summed power is, whatever becomes of the frames.
func (r *receiver) arrive(f *transmission, node int32, power, detection float64) (interrupts bool) {
	if r.stage != free {
		r.advance(f.start)
		r.endChunk(f.start)
	}
	noticed := f.start + r.phy.SenseDelay
	if until := r.add(f.start, f.end, power, detection); until > max(r.busyUntil, noticed) {
		if idle := r.idleFrom(); idle <= noticed {
			// The frame is a moment on its way, so a slot that ends at this very instant is still idle.
			r.unawareUntil, r.idleSince, interrupts = noticed+1, idle, true
		}
		r.busyUntil = until
	}
	available := r.stage == free && f.start >= r.sendsUntil || r.stage == detecting && power > r.power
	if available && power >= detection {
		r.stage, r.due = detecting, noticed
		r.serial, r.key = f.Serial, f.keyAt(node)
		r.start, r.end = f.start, f.end
		r.rate, r.power = f.Rate, power
		r.reservation, r.addressed = f.Reservation, f.To == node
	}
	return interrupts
}

// send abandons any reception.
func (r *receiver) send(at, end time.Duration) {
	r.advance(at)
	r.enter(free, spatial.Forever)
	r.sendsUntil = end
	r.hold(end)
}

// hold makes the medium busy to the node until an instant.
func (r *receiver) hold(until time.Duration) {
	r.busyUntil, r.unawareUntil = max(r.busyUntil, until), 0
}
