// Package stream turns links that lose, repeat and reorder into the textbook's perfect FIFO links.
//
// Every message has a number and is sent again until it is acknowledged. A protocol that keeps its Streams
// on disk, with Node.Save, loses none in a crash either.
package stream

import (
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// TimerKind is the kind of the one timer that Streams sets.
const TimerKind = -1

const (
	resendPeriod = 300 * time.Millisecond
	// window is how many messages to one peer are sent again at a time.
	window = 16
	size   = 64
)

// Streams is one node's links to and from all others. The zero value is ready for use.
type Streams[Body any] struct {
	// Unordered hands messages over as they come, each still only once.
	Unordered bool

	peers   map[protocol.NodeID]*peer[Body]
	waiting bool // the timer is set
}

type peer[Body any] struct {
	// unacknowledged has the messages after the first acknowledged ones, in order.
	acknowledged   int
	unacknowledged []message[Body]
	// received counts the messages that have come without a gap, and early has those that came after one.
	received int
	early    map[int]message[Body]
}

type message[Body any] struct {
	kind   string
	body   Body
	sentAt time.Duration
}

// numbered is the Body of a message on a link.
type numbered[Body any] struct {
	number int
	body   Body
}

// ack says how many messages have come without a gap.
type ack int

func (s *Streams[Body]) peer(id protocol.NodeID) *peer[Body] {
	if s.peers == nil {
		s.peers = map[protocol.NodeID]*peer[Body]{}
	}
	if s.peers[id] == nil {
		s.peers[id] = &peer[Body]{early: map[int]message[Body]{}}
	}
	return s.peers[id]
}

// Send delivers a message to another node once, in order, as soon as they are neighbours.
func (s *Streams[Body]) Send(n protocol.Node, to protocol.NodeID, kind string, body Body) {
	p := s.peer(to)
	p.unacknowledged = append(p.unacknowledged, message[Body]{kind: kind, body: body})
	p.transmit(n, to, len(p.unacknowledged)-1)
	s.awaitAcks(n)
}

// SendToOthers is Send to every other node.
func (s *Streams[Body]) SendToOthers(n protocol.Node, kind string, body Body) {
	for to := range protocol.NodeID(n.Nodes()) {
		if to != n.ID() {
			s.Send(n, to, kind, body)
		}
	}
}

func (p *peer[Body]) transmit(n protocol.Node, to protocol.NodeID, i int) {
	m := &p.unacknowledged[i]
	m.sentAt = n.Now()
	n.Send(to, protocol.Message{Kind: m.kind, Size: size, Body: numbered[Body]{p.acknowledged + i + 1, m.body}})
}

func (s *Streams[Body]) awaitAcks(n protocol.Node) {
	if !s.waiting {
		s.waiting = true
		n.SetTimer(resendPeriod, protocol.Timer{Kind: TimerKind})
	}
}

// Handle must be given every event of the machine. It calls receive for each message that is due.
func (s *Streams[Body]) Handle(n protocol.Node, e *protocol.Event, receive func(from protocol.NodeID, kind string, body Body)) {
	switch {
	case e.Kind == protocol.Start, e.Kind == protocol.TimerFired && e.Timer.Kind == TimerKind:
		s.waiting = false
		s.resend(n)
	case e.Kind == protocol.Received:
		from := e.Packet.From
		switch p := s.peer(from); body := e.Packet.Body.(type) {
		case ack:
			if news := int(body) - p.acknowledged; news > 0 {
				p.acknowledged, p.unacknowledged = int(body), p.unacknowledged[news:]
			}
		case numbered[Body]:
			s.take(p, body.number, message[Body]{kind: e.Packet.Kind, body: body.body}, func(m message[Body]) {
				receive(from, m.kind, m.body)
			})
			n.Send(from, protocol.Message{Kind: "ack", Size: size, Body: ack(p.received)})
		}
	}
}

func (s *Streams[Body]) take(p *peer[Body], number int, m message[Body], handOver func(message[Body])) {
	if _, repeated := p.early[number]; repeated || number <= p.received {
		return
	}
	p.early[number] = m
	if s.Unordered {
		handOver(m)
	}
	for next, came := p.early[p.received+1]; came; next, came = p.early[p.received+1] {
		p.received++
		delete(p.early, p.received)
		if !s.Unordered {
			handOver(next)
		}
	}
}

func (s *Streams[Body]) resend(n protocol.Node) {
	neighbours := n.Neighbours()
	for _, to := range slices.Sorted(maps.Keys(s.peers)) {
		p := s.peers[to]
		for i, m := range p.unacknowledged[:min(window, len(p.unacknowledged))] {
			s.awaitAcks(n)
			if n.Now()-m.sentAt >= resendPeriod && slices.Contains(neighbours, to) {
				p.transmit(n, to, i)
			}
		}
	}
}
