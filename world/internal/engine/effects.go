package engine

import (
	"math/bits"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// effects is what nodes have done in a window. A node's event changes nothing but this and its own
// host, which is why nodes can run at once.
type effects struct {
	timers   eventq.Wheel[int32] // those pending, from earlier windows too; each is a slot, or see presenceTimer
	actions  []timedAction
	records  []record
	exposed  []exposure
	steps    int64         // counts the events handled
	lastStep time.Duration // when the latest of them was
}

// timedAction is an action with the instant at which it lands, and its rank among those of that instant.
type timedAction struct {
	lands time.Duration
	rank  uint64
	action
}

// takeOver moves other effects into these.
func (e *effects) takeOver(other *effects) {
	for other.timers.Len() > 0 {
		e.timers.Push(other.timers.Pop())
	}
	e.actions = append(e.actions, other.actions...)
	e.records = append(e.records, other.records...)
	e.exposed, other.exposed = append(e.exposed, other.exposed...), other.exposed[:0]
	e.steps += other.steps
	e.lastStep = max(e.lastStep, other.lastStep)
	other.actions, other.records, other.steps = other.actions[:0], other.records[:0], 0
}

func (n *node) cause() cause { return cause{n.now, n.rank} }

// handle gives the event in n.step to the node's machine, and folds it into the digest.
func (n *node) handle(kind protocol.EventKind, detail uint64) {
	n.step.Event.Kind = kind
	if n.host.paused {
		n.postponeStep(detail)
		return
	}
	n.host.fold(uint64(n.now) ^ uint64(kind)<<60 ^ bits.RotateLeft64(detail, 32))
	n.host.recentSteps++
	n.steps++
	n.lastStep = n.now
	n.host.handling = true
	n.stepper.Step(n.host.id, &n.step)
	n.host.handling = false
	n.guard.EndEvent()
}

// arm queues a timer of the node and returns its sequence number.
func (n *node) arm(at time.Duration, slot int32) uint64 {
	h := n.host
	h.sequence++
	if at < spatial.Forever {
		n.timers.Push(at, nodeRank(h.id, h.sequence), slot)
	}
	return h.sequence
}

// act passes an action to the node's network stack, which gets it after the lookahead and a further delay.
func (n *node) act(delay time.Duration, a action) {
	h := n.host
	h.actions++
	a.node = h.id
	if lands := n.now + n.world.config.Lookahead + delay; lands < spatial.Forever {
		n.actions = append(n.actions, timedAction{lands, nodeRank(h.id, h.actions), a})
	}
}

// note records a trace event of the node. The caller fills in the rest.
func (n *node) note(kind event.Kind, item int) *event.Event {
	n.records = append(n.records, record{n.cause(), event.Event{At: n.now, Kind: kind, Node: n.host.id, Peer: -1, Item: item}})
	return &n.records[len(n.records)-1].Event
}
