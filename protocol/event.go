package protocol

import "slices"

// EventKind says what happened. Later releases may add kinds; a machine ignores those it does not know.
type EventKind uint8

// The kinds of event, with the fields of [Event] that each one fills.
const (
	// Start: the run begins, or the node joins the network.
	Start EventKind = iota + 1
	// Demand: the user wants Item, which the node does not hold. End Request with [Node.Resolve].
	Demand
	// TimerFired: Timer is due.
	TimerFired
	// Received: Packet has arrived whole. Of a broadcast and its relays, only the first copy is an event.
	// Under faults.duplicate the event may come twice.
	Received
	// Sent: the neighbour has Packet, which this node gave to [Node.Send].
	Sent
	// SendFailed: the neighbour did not get Packet, and never will.
	SendFailed
	// Downloaded: Item has arrived over the cellular link.
	Downloaded
	// LocalHit: the user wanted Item, which the node holds, and has it. It needs [Node.WatchLocalHits].
	LocalHit
	// LinkUp and LinkDown: Peer has become a neighbour, or is one no more. They need [Node.WatchLinks].
	LinkUp
	LinkDown
	// Created: the user has UserMessage for another node. See [Node.Arrived].
	Created
	// Called: the client on this node makes Call. It needs clients.workload; see [Node.Reply] and [Node.Deliver].
	Called
	// Overheard: Packet has gone from a neighbour to another node. It needs [Node.Overhear].
	Overheard
)

// Event is one input of a [Machine]. Fields that its kind does not fill hold no meaning.
type Event struct {
	Kind    EventKind
	Packet  *Packet
	Item    int
	Request RequestID
	Timer   Timer

	Peer        NodeID
	UserMessage *UserMessage
	Call        *Call
}

// NodeID numbers the nodes from 0.
type NodeID int32

// Nobody stands where there is no node: no replica in reach, or the addressee of a broadcast.
const Nobody NodeID = -1

// Cellular is the server of a request that the cellular link answered.
const Cellular NodeID = -2

// NoItem is the item of a decision that is about none.
const NoItem = -1

// RequestID names one demand of one node. It is never 0.
type RequestID uint64

// Timer is whatever the machine needs to recognise a timer by. The simulator does not read it.
type Timer struct {
	Kind, Item int
	Value      uint64
}

// TimerID cancels a timer. It is never 0.
type TimerID uint64

// Message is what a machine sends.
type Message struct {
	// Kind names the message in event logs and in the live view.
	Kind string
	// Size is what the message takes on the air. Large ones are cut into frames.
	Size Bytes
	// Item, counted from 0, and Request say what the message is about, if anything.
	Item    int
	Request RequestID
	// Body is the protocol's own. Sender and receivers share it, so nobody may change it.
	Body any
}

// Packet is a message on one hop. A machine may keep it, and must not change it.
type Packet struct {
	*Message
	// To is [Nobody] in a broadcast.
	From, To NodeID
	// Hops is 1, plus the number of times the message was relayed.
	Hops int
	// Via is the packet that From heard and relayed; nil on the first hop.
	Via *Packet
}

// Route lists the senders of a relayed broadcast, from its origin to From.
func (p *Packet) Route() []NodeID {
	route := make([]NodeID, 0, p.Hops+1)
	for hop := p; hop != nil; hop = hop.Via {
		route = append(route, hop.From)
	}
	slices.Reverse(route)
	return route
}
