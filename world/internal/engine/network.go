package engine

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// This file is the nodes' network stacks, between the protocols and the channel.

type actionKind uint8

const (
	send actionKind = iota
	relay
	play
	sever   // the world's own, at the instant of a fault
	release // the world's own: a message that was held reaches the node
)

// action is what a node asks of its network stack.
type action struct {
	packet *radio.Packet // to send, or the one heard that is to be relayed
	node   int32
	kind   actionKind
	enough uint8 // of a relay: the further copies that cancel it
}

// delivery is an event on its way from the channel to a node.
type delivery struct {
	cause
	packet *radio.Packet
	node   int32
	kind   protocol.EventKind
}

// cancelled tells whether an action is a relay whose node has overheard enough.
func (r *region) cancelled(a *action) bool {
	if a.enough == 0 {
		return false
	}
	flood := a.packet.Flood
	if !r.world.alone && flood.NeedsLock(r.cut) {
		return flood.CopiesLocked(a.node) > a.enough
	}
	return flood.Copies(a.node) > a.enough
}

// hear counts a sender's copy of a flood at some nodes, and returns those that had none before.
func (r *region) hear(flood *radio.Flood, sender int32, nodes []int32) []int32 {
	switch {
	case r.world.alone:
	case flood.NeedsLock(r.cut):
		return flood.HearLocked(nodes)
	case flood.Confined == r.cut && r.world.timers.Place(sender).Border:
		// Another region gets the packet no sooner than the node phase.
		flood.Confined = 0
	}
	return flood.Hear(nodes)
}

// carryOut gives an action that has landed to the channel.
func (r *region) carryOut(at time.Duration, a *action) {
	p := a.packet
	if a.kind != sever && r.world.faults.LeftAfter(a.node, p.SentAt) {
		r.discard(at, a)
		return
	}
	switch a.kind {
	case sever:
		r.part.Sever(at, a.node)
		return
	case release:
		r.receive(at, a.node, p)
		return
	case play:
		r.part.Play(at, p.Body.(radio.Flow))
		return
	case relay:
		if r.cancelled(a) {
			return
		}
		hop := protocol.Packet{Message: p.Message, From: protocol.NodeID(a.node), To: protocol.Nobody, Hops: p.Hops + 1, Via: &p.Packet}
		p = &radio.Packet{Packet: hop, Depth: p.Depth, Flood: p.Flood, SentAt: at}
	case send:
		if p.To == protocol.Nobody {
			p.Flood = radio.NewFlood(len(r.world.hosts))
			p.Flood.Confined = r.cut
			p.Flood.Hear([]int32{a.node})
		}
	}
	r.counters.Air.Add(p.Kind, 1, int64(p.Size))
	r.watch(at, event.Send, a.node, int32(p.To), p)
	dropped := r.counters.QueueDrops
	r.part.Send(at, radio.Message{From: a.node, To: int32(p.To), Bytes: int64(p.Size), Packet: p})
	if r.counters.QueueDrops > dropped {
		r.world.guard.Overflow(at, p)
	}
}

// nextCause is the place in the total order of the next thing that the running channel event makes.
func (r *region) nextCause(at time.Duration) cause {
	r.made++
	return cause{at, deliveryRank | r.running | r.made}
}

func (r *region) deliver(at time.Duration, node int32, kind protocol.EventKind, p *radio.Packet) {
	list := &r.loop.inbox
	if !r.world.alone && int(r.world.timers.Place(node).Region) != r.id {
		list = &r.outbox
	}
	*list = append(*list, delivery{r.nextCause(at), p, node, kind})
}

// arrive ends a packet's way to one receiver.
func (r *region) arrive(at time.Duration, node int32, p *radio.Packet) {
	if r.world.tampered != nil {
		r.arriveTampered(at, node, p)
		return
	}
	r.receive(at, node, p)
	if faults := &r.world.faults; faults.MayDuplicate() && faults.Duplicates(int32(p.From)) {
		r.duplicate(at, node, p)
	}
}

func (r *region) receive(at time.Duration, node int32, p *radio.Packet) {
	r.deliver(at, node, protocol.Received, p)
	r.watch(at, event.Receive, node, int32(p.From), p)
}

// Heard implements radio.Listener. Copies after a node's first stop here, in its network stack.
func (r *region) Heard(at time.Duration, m radio.Message, receivers []int32) {
	sole := radio.Everyone
	if len(receivers) == 1 {
		sole = receivers[0]
	}
	if r.mayLose() {
		receivers = slices.DeleteFunc(receivers, func(to int32) bool { return r.loses(at, m, to) })
	}
	for _, node := range r.hear(m.Packet.Flood, m.From, receivers) {
		r.arrive(at, node, m.Packet)
	}
	if r.world.config.WatchLive {
		r.watch(at, event.Aired, m.From, sole, m.Packet)
	}
}

// Delivered implements radio.Listener.
func (r *region) Delivered(at time.Duration, m radio.Message) {
	if r.mayLose() && r.loses(at, m, m.To) {
		r.Failed(at, m)
		return
	}
	r.arrive(at, m.To, m.Packet)
	r.deliver(at, m.From, protocol.Sent, m.Packet)
	if m.Packet.Overhearable {
		r.spreadToBystanders(at, m)
	}
}

// Failed implements radio.Listener.
func (r *region) Failed(at time.Duration, m radio.Message) {
	r.watch(at, event.Fail, m.From, m.To, m.Packet)
	if m.To != radio.Everyone {
		r.deliver(at, m.From, protocol.SendFailed, m.Packet)
	}
}

// Collided implements radio.Listener.
func (r *region) Collided(at time.Duration, from, to int32) {
	r.watch(at, event.Collision, from, to, nil)
}

// watch records an event of the channel, if anyone is watching.
func (r *region) watch(at time.Duration, kind event.Kind, node, peer int32, p *radio.Packet) {
	if r.world.config.Watch != nil {
		r.recordEvent(at, kind, node, peer, p)
	}
}

func (r *region) recordEvent(at time.Duration, kind event.Kind, node, peer int32, p *radio.Packet) {
	e := event.Event{At: at, Kind: kind, Node: node, Peer: peer, Item: -1}
	if p != nil {
		e.Item, e.Request = p.Item, p.Request
		e.Name, e.Bytes, e.Hops = p.Kind, int64(p.Size), p.Hops
		e.Since, e.Packet = p.SentAt, &p.Packet
	}
	if _, isMessage := event.MessageNumber(e.Request); isMessage || r.world.config.Catalogue.Items() == 0 {
		e.Item = -1
	}
	r.events = append(r.events, record{r.nextCause(at), e})
}

// tracer is what a region's part of the channel shows its frames to, or nil.
func (r *region) tracer() radio.Tracer {
	if config := r.world.config; config.Watch == nil || !config.WatchMedium {
		return nil
	}
	return r
}

// Transmitted implements radio.Tracer.
func (r *region) Transmitted(at time.Duration, f radio.Frame) {
	r.events = append(r.events, record{r.nextCause(at), event.Event{
		At: at, Kind: event.Transmit, Node: f.From, Peer: f.To, Item: -1,
		Name: f.Kind, Value: f.Length.Seconds(), Since: at + f.Length + f.Reservation,
	}})
}

// BackedOff implements radio.Tracer.
func (r *region) BackedOff(at time.Duration, node int32, slots, window int) {
	r.events = append(r.events, record{r.nextCause(at), event.Event{
		At: at, Kind: event.Backoff, Node: node, Peer: -1, Item: -1, Value: float64(slots), Hops: window,
	}})
}

// Frozen implements radio.Tracer.
func (r *region) Frozen(at time.Duration, node int32, slotsLeft int, until time.Duration) {
	r.events = append(r.events, record{r.nextCause(at), event.Event{
		At: at, Kind: event.Freeze, Node: node, Peer: -1, Item: -1, Value: float64(slotsLeft), Since: until,
	}})
}
