package airtime

import (
	"math/bits"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// transferMeter books the radio time of transfers, as shares of the time at every node that hears
// one. It exists only if the run counts energy, and only Tick uses it.
type transferMeter struct {
	meter     *radio.Meter
	transfers []meteredTransfer // by signal / 2
	nodes     []meteredNode
	// stale lists the nodes whose shares have yet to be booked anew.
	stale []int32
	spare []int32
}

type meteredTransfer struct {
	// hearers is by side: its sender and the nodes in range of that, when the transfer began.
	hearers [2][]int32
	// onAir is by side: the share of time that its frames take. Of its rivals' frames on that side,
	// the share apart does not start in one slot with them.
	onAir, apart [2]float64

	began, since time.Duration
	left         float64 // frames, as of since
	successes    float64
}

type meteredNode struct {
	heard              []heardSignal
	sending, receiving float64 // as the meter has them
	stale              bool
}

type heardSignal struct {
	signal
	own bool
	// turns has a bit for each earlier signal in the node's list that this one takes turns with.
	// Beyond the first mostTurns, among which the air is all but full, none is noted.
	turns uint64
}

const mostTurns = 64

func newTransferMeter(config radio.Config) *transferMeter {
	if config.Meter == nil {
		return nil
	}
	return &transferMeter{meter: config.Meter, nodes: make([]meteredNode, config.View.Nodes())}
}

func (m *transferMeter) of(s signal) *meteredTransfer { return &m.transfers[s>>1] }

// meterStart follows link.
func (c *Channel) meterStart(t *transfer) {
	m := c.transferMeter
	for len(m.transfers) <= int(t.signal>>1) {
		m.transfers = append(m.transfers, meteredTransfer{})
	}
	own := m.of(t.signal)
	*own = meteredTransfer{hearers: own.hearers, apart: [2]float64{1, 1}, began: t.since, since: t.since, left: t.left}
	c.serial++
	t.mark = c.serial
	for _, r := range t.rivals {
		r.mark = c.serial
	}
	for side, end := range [2]int32{t.from, t.to} {
		audience, decoders := c.queues.View.Peek(end, c.tick-1, &m.spare)
		own.hearers[side] = append(append(own.hearers[side][:0], end), audience[:decoders]...)
		for _, node := range own.hearers[side] {
			n, h := &m.nodes[node], heardSignal{signal: t.signal | signal(side), own: node == end}
			for i, earlier := range n.heard {
				if c.transferOf(earlier.signal).mark == c.serial {
					h.turns |= 1 << i
				}
			}
			n.heard = append(n.heard, h)
		}
	}
}

// pace notes a transfer's new pace. A call of book must follow.
func (m *transferMeter) pace(t *transfer, at time.Duration) {
	own := m.of(t.signal)
	own.left -= own.successes * float64(at-own.since)
	own.since, own.successes = at, t.successes
	own.onAir = [2]float64{dataSide: t.attempts * t.timing.exposed, ackSide: t.successes * t.timing.ack}
	own.apart = [2]float64{dataSide: 1 - t.eagerness, ackSide: 1}
	if t.timing.rts {
		// What is exposed is then the RTS. A success adds the CTS and the data.
		data := t.timing.success - t.timing.exposed - 2*t.timing.ack - (3*t.timing.sifs + t.timing.difs)
		own.onAir[dataSide] += t.successes * data
		own.onAir[ackSide] *= 2
		own.apart[dataSide] = 1
	}
	for _, hearers := range own.hearers {
		for _, node := range hearers {
			m.outdate(node)
		}
	}
}

// end takes a transfer off the air. It has lasted until a tick, or until its station was done with
// single frames, so its last frame may have gone earlier.
func (m *transferMeter) end(t *transfer, at time.Duration) {
	own := m.of(t.signal)
	if lasted := float64(at - own.since); own.successes*lasted > own.left {
		at = own.since + time.Duration(max(own.left/own.successes, float64(own.began-own.since)))
	}
	for side, hearers := range own.hearers {
		for _, node := range hearers {
			m.nodes[node].forget(t.signal | signal(side))
			m.outdate(node)
		}
	}
	m.book(at)
}

func (n *meteredNode) forget(s signal) {
	i := slices.IndexFunc(n.heard, func(h heardSignal) bool { return h.signal == s })
	if i < 0 {
		return
	}
	n.heard = slices.Delete(n.heard, i, i+1)
	below := uint64(1)<<i - 1
	for j := range n.heard[i:] {
		h := &n.heard[i+j]
		h.turns = h.turns&below | h.turns>>1&^below
	}
}

// depart makes a node that has left hear no more.
func (m *transferMeter) depart(node int32, at time.Duration) {
	n := &m.nodes[node]
	n.heard = n.heard[:0]
	m.outdate(node)
	m.book(at)
}

func (m *transferMeter) outdate(node int32) {
	if n := &m.nodes[node]; !n.stale {
		n.stale = true
		m.stale = append(m.stale, node)
	}
}

// book gives the meter the stale nodes' shares from an instant on.
func (m *transferMeter) book(at time.Duration) {
	for _, node := range m.stale {
		n := &m.nodes[node]
		sending, receiving := m.shares(n.heard)
		m.meter.Share(at, node, sending-n.sending, receiving-n.receiving)
		n.sending, n.receiving, n.stale = sending, receiving, false
	}
	m.stale = m.stale[:0]
}

// shares finds the time in which a node hears no frame by the chain rule: each signal is on the air
// only in the room that the earlier ones that it takes turns with leave, and is independent of the
// others. Attempts of two rivals that start in one slot count once.
func (m *transferMeter) shares(heard []heardSignal) (sending, receiving float64) {
	var counted, apart [mostTurns]float64
	silent := 1.0
	for i, h := range heard {
		t, side := m.of(h.signal), h.side()
		share, room, alone := t.onAir[side], 1.0, 1.0
		if h.own {
			sending += share
		}
		for turns := h.turns; turns != 0; turns &= turns - 1 {
			j := bits.TrailingZeros64(turns)
			room -= counted[j]
			alone *= apart[j]
		}
		if side == dataSide {
			share *= alone
		}
		if i < mostTurns {
			counted[i], apart[i] = share, t.apart[side]
		}
		if share > 0 {
			silent *= 1 - share/max(room, share)
		}
	}
	sending = min(sending, 1)
	return sending, max(0, 1-silent-sending)
}

// meterAttempts books the attempts at a single unicast frame, of which the last may have got through.
func (c *part) meterAttempts(now time.Duration, e radio.Exchange, neighbours []int32, attempts int, delivered bool) {
	bytes := c.Of[e.From].Small.Front().Bytes
	if delivered {
		e.Sent, e.Answered = c.Radio.AirTimes(bytes)
		attempts--
	}
	lost := c.Radio.DataTime(bytes)
	if c.Radio.RTS {
		lost = c.Radio.RTSTime()
	}
	e.Sent += time.Duration(attempts) * lost
	c.Meter.Exchange(now, e, neighbours)
}
