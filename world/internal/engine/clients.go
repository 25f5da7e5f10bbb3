package engine

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// client is the state of a node's client. It either awaits a reply or the timer of its next call.
type client struct {
	open     *protocol.Call // the call that awaits its reply, or nil
	since    time.Duration  // when that was made
	sequence uint64         // of the timer that counts, or 0
}

func (n *node) awaitCall(at time.Duration) {
	c := &n.host.ensureExtras().client
	*c = client{}
	if at < spatial.Forever {
		c.sequence = n.arm(at, callTimer)
	}
}

// PromptClient makes a node's client call now. It tells false, and does nothing, if the node is out of
// the network or its client awaits a reply. If the node joins at this instant, Clients.Join decides.
func (w *World) PromptClient(node int32) bool {
	if !w.Epoch().Present(node, w.now) || w.hosts[node].ensureExtras().client.open != nil {
		return false
	}
	w.nodeAt(node).awaitCall(w.now)
	return true
}

func (n *node) makeCall(sequence uint64) {
	c, clients := &n.host.extras.client, n.world.config.Clients
	if c.sequence != sequence {
		return
	}
	if n.host.paused {
		n.postponeTimer(callTimer, sequence)
		return
	}
	call := clients.Call(n.host.id)
	if call.Op == protocol.OpBroadcast || call.Op == protocol.OpRelease {
		n.awaitCall(clients.End(n.host.id, n.now, 0))
	} else {
		*c = client{open: call, since: n.now}
	}
	n.noteCall(event.Call, call)
	n.step.Event.Call = call
	n.handle(protocol.Called, uint64(call.Number))
}

func (n *node) Reply(call *protocol.Call, value int) {
	n.needClients("Reply")
	if call == nil {
		panic("Reply to a nil call")
	}
	if call.Client != n.ID() {
		panic(fmt.Sprintf("Reply to a call of node %s, which only that node can answer: send it a message", n.Label(call.Client)))
	}
	c := n.host.extras.client
	if c.open == nil || c.open.Number != call.Number {
		return
	}
	n.host.fold(uint64(value))
	reply := n.noteCall(event.Reply, c.open)
	reply.Value, reply.Since = float64(value), c.since
	n.awaitCall(n.world.config.Clients.End(n.host.id, n.now, value))
}

func (n *node) Deliver(value int) {
	n.needClients("Deliver")
	n.guard.Call("Deliver")
	n.host.fold(uint64(value))
	n.note(event.Accept, -1).Value = float64(value)
}

func (n *node) needClients(method string) {
	if n.world.config.Clients == nil {
		panic(method + " needs clients: set clients.workload")
	}
}

func (n *node) noteCall(kind event.Kind, call *protocol.Call) *event.Event {
	e := n.note(kind, -1)
	e.Name, e.Call = string(call.Op), call
	if n.Watched() {
		e.Reason = call.String()
	}
	return e
}

// SilentSince is when a node last handled an event. The run is silent if no machine or client has a timer
// set, and no request for content can come: then only a message under way, a link or a fault can wake one.
func (w *World) SilentSince() (last time.Duration, silent bool) {
	for i := range w.hosts {
		h := &w.hosts[i]
		if len(h.timers) > h.freeSlots() || h.demandSequence != 0 || h.extras != nil && h.extras.client.sequence != 0 {
			return w.lastStep, false
		}
	}
	return w.lastStep, true
}
