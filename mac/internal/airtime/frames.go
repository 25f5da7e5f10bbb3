package airtime

import (
	"math/bits"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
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

// station is the sending side of one node, which has at most one single frame and one transfer in
// service. Its timer is the earlier of frameAt and transferAt. It fills two cache lines.
type station struct {
	phase               phase
	signal              signal // is that of its transfer as of the last tick, or silence
	frameAt, transferAt time.Duration
	random              random.Stream
	// These are the name, the bytes and the air time of its last broadcast.
	frame  uint32
	size   int32
	length time.Duration
	sender
	receivers []int32 // were in range when that broadcast began; nil once it is over
	_         [8]byte
}

// contending tells whether the station's single frames must take turns with its own transfer.
func (s *station) contending() bool { return s.sending && s.signal != silence }

// nameFrame gives a broadcast a name that is never 0, and that the station will not soon use again.
func (s *station) nameFrame(node int32) {
	const countBits = 12
	s.frame = uint32(node+1)<<countBits | (s.frame+1)&(1<<countBits-1)
}

func (c *part) await(node int32, next phase, at time.Duration) {
	s := &c.stations[node]
	s.phase, s.frameAt = next, at
	c.Timers.Set(node, min(at, s.transferAt))
}

func (c *part) fireFrame(node int32, at time.Duration) {
	s, fifo := &c.stations[node], &c.Of[node].Small
	switch s.phase {
	case waiting:
		c.broadcast(node, at)
		return
	case broadcasting:
		heard := keepDecoders(c.carriers, s.receivers, s.frame)
		c.Pull(at, node)
		c.EndBroadcast(at, fifo.Front(), heard, len(s.receivers))
		c.spareLists, s.receivers = append(c.spareLists, s.receivers), nil
		fifo.Drop()
		if fifo.Len() == 0 && !c.HasFlows(node) {
			c.await(node, idle, spatial.Forever)
			return
		}
	case delivering:
		c.Deliver(at, fifo.Pop())
	case idle, failing:
	}
	c.nextFrame(node, at)
}

// keepDecoders cuts a list of nodes down to those that decoded a broadcast. Inlined, it would lose its registers.
//
//go:noinline
func keepDecoders(carriers []carrierSense, nodes []int32, frame uint32) []int32 {
	count := 0
	for _, node := range nodes {
		nodes[count] = node
		count += carriers[node].decoded(frame)
	}
	return nodes[:count]
}

// nextFrame takes the first single frame into service, or goes idle.
func (c *part) nextFrame(node int32, at time.Duration) {
	fifo, wake := &c.Of[node].Small, c.Pull(at, node)
	for fifo.Len() > 0 {
		job := fifo.Front()
		if c.crowds() {
			prefetch.Value(job.Packet)
		}
		switch {
		case job.To == radio.Everyone:
			c.seekMedium(node, at)
			return
		case job.Flow >= 0 && c.stations[node].sending:
			c.await(node, idle, spatial.Forever)
			return
		case job.Flow >= 0:
			c.startBatch(node, at)
		case c.Undeliverable(at, job):
			c.Fail(at, fifo.Pop())
		default:
			c.unicast(node, at, job)
			return
		}
	}
	c.await(node, idle, wake)
}

// backoff draws the time that a station counts down, if the medium is free for a share of it.
func (c *part) backoff(s *station, failures int, free float64) time.Duration {
	return time.Duration(float64(s.random.IntN(c.Radio.Window(failures))) * float64(c.Radio.Slot) / free)
}

// turn is when a node with a transfer may send the single frame in front. After another single frame
// that is at once. Otherwise the transfer first finishes the frame that it is sending.
func (c *part) turn(node int32, at time.Duration) time.Duration {
	s := &c.stations[node]
	if s.phase != idle {
		return at
	}
	t := c.channel.transferOf(s.signal)
	return at + time.Duration(min(2*s.random.Float64()*t.rest(&t.timing), float64(min(s.ends-at, time.Second))))
}

// seekMedium sends the broadcast in front at once if the medium is free, and else after a backoff.
func (c *part) seekMedium(node int32, at time.Duration) {
	s, e := &c.stations[node], &c.carriers[node]
	free := c.freeShare(node)
	switch {
	case s.contending():
		from, wait := c.turn(node, at), c.Radio.DIFS+c.backoff(s, 0, free)
		s.interrupt(wait + s.length)
		c.await(node, waiting, max(from, e.busyUntil)+wait)
	case free < 1 && s.random.Float64() > free:
		rest := time.Duration(s.random.Float64() * c.channel.timing.success)
		c.await(node, waiting, max(at+rest, e.busyUntil+c.Radio.DIFS)+c.backoff(s, 0, free))
	case e.busyUntil+c.Radio.DIFS > at:
		c.await(node, waiting, e.busyUntil+c.Radio.DIFS+c.backoff(s, 0, 1))
	default:
		c.broadcast(node, at)
	}
}

func (c *part) broadcast(node int32, at time.Duration) {
	s, own := &c.stations[node], &c.carriers[node]
	if own.busyUntil+c.Radio.DIFS > at && own.busySince+c.Radio.SenseDelay <= at {
		c.await(node, waiting, own.busyUntil+c.Radio.DIFS+c.backoff(s, 0, 1))
		return
	}
	if size := c.Of[node].Small.Front().Bytes; size != int64(s.size) || s.length == 0 {
		s.size, s.length = int32(size), c.Radio.BroadcastTime(size)
	}
	audience, decoders := c.View.Audience(node, at)
	if c.channel.usualLength == 0 {
		c.changes = append(c.changes, change{kind: firstBroadcast, at: at, from: node, payload: int64(s.size)})
	}
	if c.Meter != nil {
		c.Meter.Frame(at, s.length, node, audience[:decoders])
	}
	ends, draw := at+s.length, uint32(s.random.Uint64())
	s.nameFrame(node)
	if last := len(c.spareLists) - 1; last >= 0 {
		s.receivers, c.spareLists = c.spareLists[last], c.spareLists[:last]
	}
	s.receivers = append(s.receivers[:0], audience[:decoders]...)
	if p := c.Of[node].Small.Front().Packet; c.crowds() && p != nil {
		p.Flood.PrefetchAll()
	}
	if float64(s.length) == c.channel.usualLength && c.channel.bitsets.without == 0 {
		c.reachBySets(s, at, c.channel.destroyers(node, s.receivers, draw))
	} else {
		c.reachBySignals(node, at, draw)
	}
	for _, peer := range audience[decoders:] {
		c.carriers[peer].sense(0, at, ends)
	}
	own.sense(0, at, ends)
	c.await(node, broadcasting, ends)
}

// reachBySets begins a broadcast at its receivers, given the signals that destroy it.
func (c *part) reachBySets(s *station, at time.Duration, destroyers signalSet) {
	carriers, intact, ends := c.carriers, s.frame, at+s.length
	if c.channel.bitsets.taken == 0 {
		for _, peer := range s.receivers {
			carriers[peer].sense(intact, at, ends)
		}
		return
	}
	sensed := c.channel.bitsets.sensed[:len(carriers)]
	for _, peer := range s.receivers {
		frame := intact
		if sensed[peer].meets(destroyers) {
			frame = 0
		}
		carriers[peer].sense(frame, at, ends)
	}
}

// reachBySignals begins a broadcast at its receivers, testing each signal at each of them.
func (c *part) reachBySignals(node int32, at time.Duration, draw uint32) {
	s, carriers := &c.stations[node], c.carriers
	if length := float64(s.length); length != c.channel.usualLength {
		for _, peer := range s.receivers {
			c.expose(peer, length)
		}
	}
	c.shield(node)
	// Each pass tests one more block at the receivers that are still undecided. Whether a receiver is
	// cannot be predicted, so each is written to the list and only some are kept.
	undecided, count := slices.Grow(c.undecided[:0], len(s.receivers))[:len(s.receivers)], 0
	for _, peer := range s.receivers {
		e := &carriers[peer]
		spared := c.spares(&e.first, draw)
		e.sense(s.frame*uint32(spared), at, at+s.length)
		undecided[count] = peer
		count += spared & int(uint32(-e.first[blockSignals-1])>>31)
	}
	for _, peer := range undecided[:count] {
		prefetch.Slice(c.channel.crowded[peer])
	}
	for next := blockSignals; count > 0; next += blockSignals {
		undecided, count = undecided[:count], 0
		for _, peer := range undecided {
			signals := c.channel.crowded[peer]
			spared := c.spares((*signalBlock)(signals[next:next+blockSignals]), draw)
			carriers[peer].frame *= uint32(spared)
			undecided[count] = peer
			count += spared & int(uint(next+blockSignals-len(signals))>>(bits.UintSize-1))
		}
	}
	c.undecided = undecided
	c.restore(node)
}

// unicast draws all attempts at a single frame at once. To others they are background load.
func (c *part) unicast(node int32, now time.Duration, job *queue.Job) {
	at := now
	audience, decoders := c.View.Audience(node, at)
	s, free := &c.stations[node], c.freeShare(node)
	exposed, exchange := float64(c.Radio.DataTime(job.Bytes)), c.Radio.ExchangeTime(job.Bytes)
	if c.Radio.RTS {
		exposed = c.channel.timing.exposed
	}
	if s.contending() {
		at = c.turn(node, at)
	}
	at = max(at, c.carriers[node].busyUntil+c.Radio.DIFS)
	began, onAir := at, time.Duration(0)
	outcome := failing
	c.expose(job.To, exposed)
	c.shield(node)
	failures := 0
	for ; failures < radio.Attempts && outcome == failing; failures++ {
		if failures > 0 || s.random.Float64() > free {
			at += c.Radio.DIFS + c.backoff(s, failures, free)
		}
		at, onAir = at+exchange, onAir+exchange+c.Radio.DIFS
		c.Tally.Frames++
		if c.spared(job.To, uint32(s.random.Uint64())) {
			outcome = delivering
		} else {
			c.Tally.Collisions++
		}
	}
	c.restore(node)
	if c.Meter != nil {
		all := radio.Exchange{From: node, To: job.To, Start: began, End: at}
		c.meterAttempts(now, all, audience[:decoders], failures, outcome == delivering)
	}
	for _, peer := range audience {
		c.carriers[peer].heard += onAir
	}
	if s.contending() {
		s.interrupt(at - began)
	}
	c.await(node, outcome, at)
}
