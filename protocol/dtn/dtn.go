// Package dtn is the carrier that routers for delay-tolerant networks are built on. It stores the
// messages of [messages], carries them, and forwards them to the neighbours that a [Router] chooses.
//
// The carrier keeps to storage.capacity, drops what has expired, never sends a neighbour what it
// holds, and hands a message to its addressee before all else. On the channel "contact" it knows
// its neighbours' buffers for free, as in The ONE. On the others it learns them by messages.
// Buffer and router outlast a crash or an absence, as if on a disk.
package dtn

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Router is one node's forwarding rule. It embeds [Defaults], and has at least its own Offer.
// A router that needs more than these methods is [Hooks].
//
// A method may read the node, and count, observe and draw random numbers with it. It must not send,
// set timers or save, nor keep or change its arguments. [HostOf] shows it the node's buffer.
type Router interface {
	// Offer tells whether to send a message to a neighbour that lacks it and is not its addressee.
	// The highest priority goes first, then the oldest link, then a message drawn at random.
	// It is asked again whenever a transfer could start, so it should change nothing.
	Offer(node protocol.Node, held *Copy, to *Neighbour) (priority float64, ok bool)
	// Accept lets this node refuse a copy that is for someone else.
	Accept(node protocol.Node, offered *Copy) bool
	// Tickets is what a message that is created here starts with.
	Tickets() int
	// Split divides a copy's tickets when it is sent. A sender that keeps none deletes its copy.
	Split(tickets int) (kept, given int)
	// Meet is called once for each link, as soon as the neighbour's summary is known.
	Meet(node protocol.Node, neighbour *Neighbour)
	// Summary is what neighbours are told of this router, and its size on the air. It is asked at the
	// start and after each Meet. Others keep the value, so it must never change afterwards.
	Summary() (summary any, size protocol.Bytes)

	embedsDefaults()
}

// Classifier is a router that treats many copies alike. The carrier then asks its Offer about one copy
// of each class. Asking about every copy before every transfer takes time in the square of the messages.
type Classifier interface {
	// OfferClass gives the same number only to copies for which Offer always gives the same answer.
	// It must depend on nothing but the message and the copy's hops and tickets.
	OfferClass(held *Copy) int
}

// Defaults is all of a [Router] but Offer: it accepts everything, keeps its copies and tells nothing.
type Defaults struct{}

// Accept takes every copy.
func (Defaults) Accept(protocol.Node, *Copy) bool { return true }

// Tickets is 1.
func (Defaults) Tickets() int { return 1 }

// Split gives both sides all the tickets.
func (Defaults) Split(tickets int) (kept, given int) { return tickets, tickets }

// Meet does nothing.
func (Defaults) Meet(protocol.Node, *Neighbour) {}

// Summary is empty.
func (Defaults) Summary() (summary any, size protocol.Bytes) { return nil, 0 }

func (Defaults) embedsDefaults() {} //nolint:unused // it makes routers embed Defaults, so that Router can grow

// Copy is a message at one node.
type Copy struct {
	*protocol.UserMessage
	// Hops counts the transfers that it has gone through.
	Hops int
	// Tickets is the router's own count; see [Router].
	Tickets int
	// State is the router's own too. A copy starts with that of the one that it was made from, so replace
	// the value instead of changing what it points to.
	State any
	// Arrived is when it came to this node, or was created here.
	Arrived time.Duration

	holder protocol.NodeID
	// previous is the copy from which this one was made, and nil at the source.
	previous *Copy
	// stamp orders the copies of a buffer by their arrival or, where eviction goes by use, by their last
	// use. It is 0 while the copy is in no buffer.
	stamp uint64
	uses  int
	// received is set once the transfer that makes the copy has reached its holder, off contact.
	received bool
}

// Visited tells whether the copy came by way of a node, its source included.
func (c *Copy) Visited(node protocol.NodeID) bool {
	for hop := c.previous; hop != nil; hop = hop.previous {
		if hop.holder == node {
			return true
		}
	}
	return false
}

// Sender is the node that the copy came from, and [protocol.Nobody] at its source.
func (c *Copy) Sender() protocol.NodeID {
	if c.previous == nil {
		return protocol.Nobody
	}
	return c.previous.holder
}

// Path lists the nodes that the copy has been at, from its source to its holder.
func (c *Copy) Path() []protocol.NodeID {
	path := make([]protocol.NodeID, 0, c.Hops+1)
	for hop := c; hop != nil; hop = hop.previous {
		path = append(path, hop.holder)
	}
	slices.Reverse(path)
	return path
}

// Neighbour is a node in range.
type Neighbour struct {
	ID protocol.NodeID
	// Summary is the latest that its router has given.
	Summary any
}

// Define declares a protocol whose nodes each run a router on the carrier. Config holds its keys,
// as in [protocol.Define]. Unless a scenario says otherwise there is no content and no warm-up.
func Define[Config any](name, summary string, newRouter func(config *Config) Router) protocol.Definition {
	newMachine := func(config *Config) protocol.Machine {
		router := newRouter(config)
		return &carrier{disk: &disk{router: router, options: optionsOf(router, config)}}
	}
	definition := protocol.Define(name, summary, newMachine)
	return definition.WithDefaults("content.items=0", "warmup=0", "messages.interval=30s")
}
