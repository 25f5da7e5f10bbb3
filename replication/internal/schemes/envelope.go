package schemes

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// This file carries the messages of policies and finders: to one node over a shortest path, or to all
// within some hops. Nothing is acknowledged from end to end.

// envelope is the body of such a message on one hop.
type envelope struct {
	// content is the message as its sender gave it.
	content protocol.Message
	from    protocol.NodeID
	// forFinder tells a finder's message from a policy's.
	forFinder bool
	// bringsCopy is set if the message is a copy of its item, which has that version.
	bringsCopy bool
	version    int

	// A flood has only floodHops. In a routed message, ahead leads from the receiver to the addressee,
	// and hops counts those made, the present one included.
	floodHops     int
	to            protocol.NodeID
	ahead         []protocol.NodeID
	hops, repairs int
}

// Sizes of what control messages list.
const (
	// addressSize is a MAC address.
	addressSize = 6
	// numberSize is an item's number, a rate or a count.
	numberSize = 4
	// longestList is the most items that a built-in scheme names in one broadcast, so that it fits a frame.
	longestList = 256
)

// relayJitter spreads the relays of a flood, which would otherwise collide.
const relayJitter = 5 * time.Millisecond

func listSize(entries, each int) protocol.Bytes { return protocol.Bytes(entries * each) }

// post starts a routed message, and tells whether there is a route.
func (p *peer) post(n protocol.Node, to protocol.NodeID, e envelope) bool {
	e.from, e.to = n.ID(), to
	about := e.content
	if !e.bringsCopy {
		about.Size += p.search.ControlSize
	}
	return p.carry(n, about, e)
}

func (p *peer) carry(n protocol.Node, about protocol.Message, e envelope) bool {
	if len(e.ahead) == 0 {
		e.ahead = n.Route(e.to)
	}
	if len(e.ahead) == 0 {
		return false
	}
	next := e.ahead[0]
	e.ahead, e.hops = e.ahead[1:], e.hops+1
	about.Body = &e
	n.Send(next, about)
	return true
}

// flood broadcasts a message, which every node short of some hops relays once.
func (p *peer) flood(n protocol.Node, hops int, e envelope) {
	e.from, e.floodHops = n.ID(), hops
	about := e.content
	about.Size += min(p.search.ControlSize, max(0, radio.LargestFrame-about.Size))
	about.Body = &e
	n.Broadcast(about)
}

func (p *peer) hearEnvelope(n protocol.Node, packet *protocol.Packet, e *envelope) {
	hops := e.hops
	switch {
	case e.floodHops > 0:
		if hops = packet.Hops; hops < e.floodHops {
			n.Relay(within(n, relayJitter), 0)
		}
	case e.to != n.ID():
		p.carry(n, *packet.Message, *e)
		return
	}
	if e.forFinder {
		p.finder.hear(n, e.from, e.content.Body)
		return
	}
	arrival := Event{Kind: Received, Item: e.content.Item, Sender: e.from, Neighbour: packet.From, Message: e.content}
	if e.bringsCopy {
		arrival.Kind, arrival.Version, arrival.ToServer = Given, e.version, hops
	} else {
		arrival.Hops = hops
	}
	p.cache.tell(n, arrival)
}

// reroute follows a hop that failed.
func (p *peer) reroute(n protocol.Node, about *protocol.Message, e envelope) {
	if e.repairs < mostRepairs {
		e.repairs, e.hops, e.ahead = e.repairs+1, e.hops-1, nil
		p.carry(n, *about, e)
	}
}
