package airtime

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// change is what a station asks of the solver.
type change struct {
	kind     changeKind
	at       time.Duration
	from, to int32
	flow     int32 // for cutBatch, which also has the frames of the whole batch
	// These describe a transfer that starts. For firstBroadcast, payload is the frame's.
	number, multiplier uint32
	frames             float64
	payload            int64
}

type changeKind uint8

const (
	start changeKind = iota
	end
	cutBatch       // a fault ends a batch, whose frames so far have arrived; its end follows
	relink         // a fault may have changed who senses the node's transfer
	departure      // the node has left the network, in a run that counts energy
	firstBroadcast // there is no usual length of a broadcast yet
)

// transfer is a large message under way, or a batch of a flow's frames. Times held as float64
// are nanoseconds, and rates are per nanosecond.
//
// The lists rivals and others are symmetric: a transfer is on the list of each one that is on its own.
// Its progress is booked lazily: at since it had left frames to go, and it has kept its pace from then on.
type transfer struct {
	// The fields that other transfers read come first, to share cache lines.
	mark                       uint64 // equals solver.serial if the current pass has visited it
	markedOdds, markedCrowding float64
	slack                      float64 // how much more may change around it before it is computed anew
	unpublished                bool    // its state has been computed, but is not yet its pace
	active                     bool    // false while it waits to be used again
	deferringPerOdds           float64 // its time spent waiting, over the odds of the rivals waited for
	rivals                     []rival
	harms                      [threats]harm
	state

	others     []neighbour
	announced  float64                          // the occupancy that its rivals know of
	background struct{ survival, idle float64 } // what single frames leave of its attempts and of its time
	timing     timing
	multiplier uint32 // see risk

	from, to  int32
	payload   int64      // of each frame
	number    uint32     // see sender
	signal    signal     // of its data frames
	bit       uint64     // see bitsets
	listeners [2][]int32 // by side: the nodes that list its signal

	left  float64
	since time.Duration
	pace  struct{ attempts, successes float64 }
}

// solver is the transfers and their effect on each other. Only Tick changes it.
type solver struct {
	transfers   []*transfer // by signal / 2; the first, of silence, is nil
	unused      []*transfer
	risks       []risk // by signal
	usualLength float64
	bitsets     bitsets

	pending  []change
	tick     time.Duration
	serial   uint64 // numbers the passes over the transfers, so that marks need no clearing
	worklist []*transfer
	senses   []relation // by node: which ends of the transfer being linked in sense it
	spare    []int32
	loads    []frameLoad // by node
	// attempts and losses are the parts of a frame that the counters have yet to be told of.
	attempts, losses float64
}

func newSolver(nodes int) solver {
	return solver{
		transfers: []*transfer{nil}, risks: []risk{{free: 1}, {free: 1}},
		senses: make([]relation, nodes), loads: make([]frameLoad, nodes),
		bitsets: bitsets{sensed: make([]signalSet, nodes)},
	}
}

// Pending implements radio.Ticker.
func (c *Channel) Pending() bool {
	for _, p := range c.parts {
		if len(p.changes) > 0 {
			return true
		}
	}
	return len(c.pending) > 0
}

func (c *Channel) collectChanges() {
	for _, p := range c.parts {
		c.pending = append(c.pending, p.changes...)
		p.changes = p.changes[:0]
	}
}

// Tick implements radio.Ticker. Each change of rate counts from the instant of its cause, so the
// tick delays only a transfer that would have ended before it.
func (c *Channel) Tick(at time.Duration) {
	c.tick = at
	c.collectChanges()
	slices.SortStableFunc(c.pending, func(a, b change) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.from, b.from)) })
	for i := range c.pending {
		change := &c.pending[i]
		switch change.kind {
		case start:
			c.addTransfer(change)
		case end:
			c.removeTransfer(change.from, change.at)
		case cutBatch:
			t := c.transferOf(c.stations[change.from].signal)
			c.account(t, change.at)
			c.queues.Counters.CountFlow(change.flow, int64(max(0, change.frames-max(t.left, 0))))
		case relink:
			c.relink(change.from, change.at)
		case departure:
			c.transferMeter.depart(change.from, change.at)
		case firstBroadcast:
			c.adoptLength(float64(c.queues.Radio.BroadcastTime(change.payload)))
		}
		// A station that goes straight from one transfer to the next leaves no gap for others to fill.
		if rest := c.pending[i+1:]; len(rest) == 0 || rest[0].at != change.at || rest[0].from != change.from {
			c.balance(change.at)
			if c.transferMeter != nil {
				c.transferMeter.book(change.at)
			}
		}
	}
	c.pending = c.pending[:0]
}

func (c *Channel) transferOf(s signal) *transfer { return c.transfers[s>>1] }

func (c *Channel) newTransfer() *transfer {
	if last := len(c.unused) - 1; last >= 0 {
		t := c.unused[last]
		c.unused = c.unused[:last]
		return t
	}
	t := &transfer{signal: signal(len(c.risks))}
	c.transfers = append(c.transfers, t)
	c.risks = append(c.risks, risk{}, risk{})
	for _, p := range c.parts {
		p.adjust = append(p.adjust, 0, 0)
	}
	return t
}

func (c *Channel) addTransfer(change *change) {
	t := c.newTransfer()
	c.stations[change.from].signal = t.signal
	t.active = true
	t.from, t.to, t.payload = change.from, change.to, change.payload
	t.number, t.multiplier = change.number, change.multiplier
	t.timing = c.timing
	if change.payload != c.queues.Radio.FrameBytes {
		t.timing = newTiming(c.timing.contention, &c.queues.Radio, change.payload)
	}
	t.left, t.since = change.frames, change.at
	t.pace.attempts, t.pace.successes = 0, 0
	t.set(&t.timing, 0, 1)
	t.deferringPerOdds = 0
	t.harms, t.announced = [threats]harm{}, 0
	t.background.idle, t.background.survival = 1-c.frameLoad(t.from), 1
	if load := c.frameLoad(t.to); load > 0 {
		t.background.survival = math.Exp(-load * hiddenShare * (1 + t.timing.exposed/max(c.usualLength, t.timing.quiet)))
	}
	c.link(t)
	if c.transferMeter != nil {
		c.meterStart(t)
	}
	c.disturb(t, math.MaxFloat32)
}

func (c *Channel) removeTransfer(node int32, at time.Duration) {
	s := &c.stations[node]
	t := c.transferOf(s.signal)
	c.account(t, at)
	c.announce(t, 0, &[threats]harm{})
	if c.transferMeter != nil {
		c.transferMeter.end(t, at)
	}
	c.unlink(t)
	t.active = false
	s.signal = silence
	c.unused = append(c.unused, t)
}

// relink replaces a station's transfer by one of the frames that are left, so that who senses it is taken anew.
func (c *Channel) relink(node int32, at time.Duration) {
	t := c.transferOf(c.stations[node].signal)
	s := c.current(t)
	if s == nil {
		return
	}
	c.removeTransfer(node, at)
	rest := change{
		at: at, from: node, to: t.to, number: t.number, multiplier: t.multiplier,
		frames: t.left + t.pace.successes*float64(s.heldUp), payload: t.payload,
	}
	s.heldUp = 0
	c.addTransfer(&rest)
}

// current is a transfer's station, or nil if that has already ended it.
func (c *Channel) current(t *transfer) *station {
	if s := &c.stations[t.from]; s.sending && s.number == t.number {
		return s
	}
	return nil
}

// hiddenShare is the mean share of a disc that lies outside an equal disc centred inside it:
// the share of the single frames at a receiver that its sender cannot hear.
var hiddenShare = 3 * math.Sqrt(3) / (4 * math.Pi)

// frameLoad is the share of recent time in which a node sensed single frames.
type frameLoad struct {
	share        float64
	since, heard time.Duration // when the share was taken, and carrierSense.heard then
}

// loadWindow is the least time over which a node's load is averaged.
const loadWindow = time.Second

func (c *Channel) frameLoad(node int32) float64 {
	l, heard := &c.loads[node], c.carriers[node].heard
	if elapsed := c.tick - l.since; elapsed >= loadWindow {
		const mostLoad = 0.9
		*l = frameLoad{min(mostLoad, float64(heard-l.heard)/float64(elapsed)), c.tick, heard}
	}
	return l.share
}

// account books what a transfer has done since its pace was set.
func (c *Channel) account(t *transfer, at time.Duration) {
	elapsed := float64(at - t.since)
	left := max(t.left, 0)
	t.left -= t.pace.successes * elapsed
	t.since = at
	// A transfer may be out of frames before the tick that ends it.
	if t.pace.successes*elapsed > left {
		elapsed = left / t.pace.successes
	}
	c.attempts += t.pace.attempts * elapsed
	c.losses += (t.pace.attempts - t.pace.successes) * elapsed
	attempts, losses := int64(c.attempts), int64(c.losses)
	c.queues.Counters.Frames += attempts
	c.queues.Counters.Collisions += losses
	c.attempts -= float64(attempts)
	c.losses -= float64(losses)
}

// publish makes a transfer go on at the rate that was last computed for it.
func (c *Channel) publish(t *transfer, at time.Duration) {
	c.account(t, at)
	s := c.current(t)
	if s != nil {
		t.left += t.pace.successes * float64(s.heldUp)
		s.heldUp = 0
	}
	t.pace.attempts, t.pace.successes = t.attempts, t.successes
	c.setRisks(t)
	if c.transferMeter != nil {
		c.transferMeter.pace(t, at)
	}
	switch {
	case s == nil:
		return
	case t.left <= 0:
		s.ends = c.tick
	case t.left < t.successes*float64(spatial.Forever/2):
		s.ends = max(c.tick, at+time.Duration(t.left/t.successes)+1)
	default:
		s.ends = spatial.Forever
	}
	c.queues.AllTimers.Set(t.from, s.nextTimer())
}
