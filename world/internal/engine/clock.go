package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world/internal/faults"
)

// ownClock is the clock of a node whose time drifts. The node's Now and its timers follow it.
//
// When its rate changes, each pending timer is queued again under the same sequence number. Of those
// entries, one that comes early does nothing, and the first that does not frees the slot.
type ownClock struct {
	faults.Clock
	due []time.Duration // by slot: the reading at which the timer fires
}

// SetClockRate makes a node's clock count some seconds in each true second, from now on. The first
// call should come before any node sets a timer, since earlier timers keep the true time.
func (w *World) SetClockRate(node int32, rate float64) {
	if !w.drifts {
		w.drifts = true
		for i := range w.hosts {
			w.hosts[i].ensureExtras().clock = &ownClock{Clock: faults.NewClock()}
		}
	}
	n := w.nodeAt(node)
	h, x := n.host, n.host.extras
	if rate == x.clock.Rate() {
		return
	}
	x.clock.SetRate(w.now, rate)
	for slot, due := range x.clock.due {
		if at, sequence := x.clock.When(due), h.timers[slot].sequence; sequence != 0 && due > 0 && at < spatial.Forever {
			n.timers.Push(max(at, w.now), nodeRank(node, sequence), int32(slot))
		}
	}
	w.tell(event.Event{Kind: event.Clock, Node: node, Value: rate})
}

func (n *node) Now() time.Duration {
	if n.world.drifts {
		return n.host.extras.clock.Read(n.now)
	}
	return n.now
}

// trueTimeAfter is the true instant at which some time will have passed on the node's clock.
func (n *node) trueTimeAfter(after time.Duration) time.Duration {
	after = min(after, spatial.Forever)
	if n.world.drifts {
		return max(n.host.extras.clock.When(n.Now()+after), n.now+min(after, 1))
	}
	return n.now + after
}

// expect notes the reading at which the timer in a slot is due.
func (c *ownClock) expect(slot int32, due time.Duration) {
	for len(c.due) <= int(slot) {
		c.due = append(c.due, 0)
	}
	c.due[slot] = due
}

// isEarly tells whether the clock has slowed down since a timer was queued for now.
func (c *ownClock) isEarly(slot int32, now time.Duration) bool {
	return int(slot) < len(c.due) && c.Read(now) < c.due[slot]
}
