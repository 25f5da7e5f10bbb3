package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world/internal/guard"
)

// This file implements protocol.Node, where each method is documented. Misuse panics, which ends
// the run with the node, the time and the protocol's stack.

// node is the protocol.Node of whichever host is handling an event. One serves all the hosts of an
// eventLoop in turn, which is why a machine must not keep it.
type node struct {
	sealed.Seal
	world   *World
	stepper dispatch.Stepper
	effects

	// The event being handled.
	host  *host
	now   time.Duration
	rank  uint64        // its place among the events of that instant; see cause
	heard *radio.Packet // the broadcast being received, or nil
	from  int32         // the sender of the packet being received, or -1
	guard guard.Watch
	step  dispatch.Step
	yield func(finished bool) bool // nil unless the event runs on a coroutine

	// Scratch space.
	spare      []int32
	neighbours []protocol.NodeID
}

var _ protocol.Node = (*node)(nil)

func (n *node) Play(flow radio.Flow) {
	p := &radio.Packet{Packet: protocol.Packet{Message: &protocol.Message{Body: flow}}, SentAt: n.now}
	n.act(0, action{packet: p, kind: play})
}

func (n *node) ID() protocol.NodeID { return protocol.NodeID(n.host.id) }
func (n *node) Rand() *rand.Rand    { return &n.host.rand }
func (n *node) Items() int          { return n.world.config.Catalogue.Items() }
func (n *node) Holds(item int) bool { return n.host.holds(item) }

func (n *node) Neighbours() []protocol.NodeID {
	audience, decoders := n.world.view.Peek(n.host.id, n.now, &n.spare)
	n.neighbours = n.neighbours[:0]
	for _, peer := range audience[:decoders] {
		n.neighbours = append(n.neighbours, protocol.NodeID(peer))
	}
	return n.neighbours
}

func (n *node) Reach() float64 {
	if n.from < 0 {
		panic("Reach needs a Received event")
	}
	return n.world.epoch.Reach(n.host.id, n.from, n.now)
}

func (n *node) checkItem(item int) {
	if n.Items() == 0 {
		panic("there is no item, since content.items is 0")
	}
	if item < 0 || item >= n.Items() {
		panic(fmt.Sprintf("there is no item %d: items run from 0 to %d", item, n.Items()-1))
	}
}

func (n *node) Item(item int) protocol.Item {
	n.checkItem(item)
	drift := n.Now() - n.now
	info := n.world.config.Catalogue.Describe(n.host.id, item, n.now, n.world.config.clockAhead(n.host.id)+drift)
	if info.Expires > 0 {
		info.Expires += drift // The machine compares it with its own clock.
	}
	return info
}

func (n *node) Hold(item int) {
	n.checkItem(item)
	if !n.host.holds(item) {
		n.host.held.add(item)
		n.host.fold(uint64(item))
		n.note(event.Hold, item)
	}
}

func (n *node) Release(item int) {
	if n.host.held.remove(item) {
		n.host.fold(^uint64(item))
		n.note(event.Release, item)
		if x := n.host.extras; x != nil {
			delete(x.versions, item)
		}
	}
}

func (n *node) Nearest(item, maxHops int) protocol.NodeID {
	n.checkItem(item)
	return n.world.location.Nearest(n.now, n.host.id, item, maxHops, &n.host.locationStream)
}

func (n *node) Send(to protocol.NodeID, message protocol.Message) {
	if to < 0 || int(to) >= len(n.world.hosts) || to == n.ID() {
		panic(fmt.Sprintf("Send to %d, which is not another node", to))
	}
	n.send(to, message)
}

func (n *node) Broadcast(message protocol.Message) {
	if message.Size > radio.LargestFrame {
		panic(fmt.Sprintf("a broadcast is one frame of at most %d bytes, not %d: use Send", radio.LargestFrame, message.Size))
	}
	n.send(protocol.Nobody, message)
}

// largestMessage keeps air times within the range of the clock.
const largestMessage = 1e12

func (n *node) send(to protocol.NodeID, message protocol.Message) {
	if message.Size < 0 || message.Size > largestMessage {
		panic(fmt.Sprintf("a message cannot have %d bytes", message.Size))
	}
	// One allocation serves for both.
	both := &struct {
		packet  radio.Packet
		message protocol.Message
	}{message: message}
	both.packet = radio.Packet{Packet: protocol.Packet{Message: &both.message, From: n.ID(), To: to, Hops: 1}, SentAt: n.now}
	both.packet.Overhearable = n.host.overhears
	if n.guard.Guard != nil {
		receivers := 1
		if to == protocol.Nobody {
			_, receivers = n.world.view.Peek(n.host.id, n.now, &n.spare)
		}
		n.guard.Send(&both.packet, receivers)
	}
	if show := n.world.config.Sending; show != nil {
		show(&both.message)
	}
	n.act(0, action{packet: &both.packet, kind: send})
}

func (n *node) Relay(holdOff time.Duration, enough int) {
	if n.heard == nil {
		panic("Relay needs the Received event of a broadcast")
	}
	n.guard.Call("Relay")
	copies := uint8(min(max(enough, 0), radio.MostCopies))
	n.act(min(max(holdOff, 0), spatial.Forever), action{packet: n.heard, kind: relay, enough: copies})
}

func (n *node) Download(item int) {
	n.checkItem(item)
	if !n.HasCellular() {
		panic("Download needs a cellular link, and cellular.enabled is false: ask HasCellular first")
	}
	n.guard.Call("Download")
	h, kind := n.host, event.Download
	if h.holds(item) {
		kind = event.Refresh
	}
	n.note(kind, item).Bytes = int64(n.world.config.Catalogue.Size(item))
	x := h.ensureExtras()
	x.downloads = append(x.downloads, item)
	if len(x.downloads) == 1 {
		n.startDownload()
	}
}

func (n *node) SetTimer(after time.Duration, timer protocol.Timer) protocol.TimerID {
	h := n.host
	slot := h.takeSlot()
	wait := min(max(after, 1), spatial.Forever)
	if n.world.drifts {
		h.extras.clock.expect(slot, n.Now()+wait)
	}
	sequence := n.arm(n.trueTimeAfter(wait), slot)
	h.timers[slot] = timerSlot{sequence, timer}
	if n.guard.Guard != nil {
		n.guard.SetTimer(h.id, slot, n.now, after, len(h.timers)-h.freeSlots(), n.Items()+len(h.requests))
	}
	return protocol.TimerID(uint64(slot)<<sequenceBits | sequence)
}

func (n *node) CancelTimer(id protocol.TimerID) {
	h, slot := n.host, int(id>>sequenceBits)
	if id != 0 && slot < len(h.timers) && h.timers[slot].sequence == uint64(id)&sequenceMask {
		h.freeTimer(int32(slot))
	}
}

func (n *node) Decide(item int, action, reason string) {
	if n.Items() == 0 {
		item = protocol.NoItem
	}
	n.guard.Call("Decide")
	decision := n.note(event.Decide, item)
	decision.Name, decision.Reason = action, reason
}

func (n *node) Count(name string, amount float64)  { n.measure(event.Count, name, amount) }
func (n *node) Observe(name string, value float64) { n.measure(event.Observe, name, value) }

func (n *node) measure(kind event.Kind, name string, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		panic(fmt.Sprintf("the metric %q was given %v", name, value))
	}
	n.guard.Call("Count or Observe")
	measured := n.note(kind, -1)
	measured.Name, measured.Value = name, value
}
