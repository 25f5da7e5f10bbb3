// Package event is the trace events of a run: what metrics, the event log and the viewer are told.
package event

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Kind names an event, as the event log spells it.
type Kind string

// The kinds of event.
const (
	Join       Kind = "join"       // Node enters the network
	Leave      Kind = "leave"      // Node leaves it
	Demand     Kind = "demand"     // Node wants Item
	LocalHit   Kind = "local-hit"  // Node wants Item and holds it
	Resolve    Kind = "resolve"    // Peer, or the cellular link, ended Request after Value seconds
	Abandon    Kind = "abandon"    // Node left with Request open
	GiveUp     Kind = "give-up"    // Node ended Request with no answer
	Send       Kind = "send"       // a message named Name reaches the channel, for Peer or for everyone
	Receive    Kind = "receive"    // Node has a message from Peer; of a broadcast, its first copy
	Fail       Kind = "fail"       // a message from Node to Peer was given up
	Collision  Kind = "collision"  // a unicast frame from Node to Peer was lost (dcf only)
	Download   Kind = "download"   // Node asks the cellular link for Item, which it does not hold
	Refresh    Kind = "refresh"    // the same, for an item that it holds
	Downloaded Kind = "downloaded" // Item has arrived over the cellular link
	Hold       Kind = "hold"       // Node becomes a replica of Item
	Release    Kind = "release"    // Node stops being one
	Decide     Kind = "decide"     // Node took the action Name on Item, for Reason
	Count      Kind = "count"      // the protocol added Value to its counter Name
	Observe    Kind = "observe"    // the protocol added Value to its distribution Name

	LinkUp   Kind = "link-up"   // Peer becomes a neighbour of Node, which watches its links
	LinkDown Kind = "link-down" // it stops being one

	Lose      Kind = "lose"      // faults.loss, or a one-way partition, keeps a message of Peer's from Node
	Partition Kind = "partition" // Node moves to the side Value of a partition; all begin on side 0
	OneWay    Kind = "one-way"   // Node's messages are blocked in the direction Name, or no longer if that is empty
	Pause     Kind = "pause"     // Node's machine stops getting events
	Resume    Kind = "resume"    // it gets those that it has missed, and goes on
	Clock     Kind = "clock"     // Node's clock now counts Value seconds in a true second

	// Violation ends a run: Node is one of those that broke the invariant Name at Value seconds, as Reason says.
	Violation Kind = "violation"

	// Request stands for a user's message of Bytes, which was made at Since.
	Create  Kind = "create"  // Node's user has it for Peer
	Deliver Kind = "deliver" // its first copy reaches the addressee Node from the source Peer, in Hops and Value seconds
	Carry   Kind = "carry"   // any other copy reaches a node, with the same fields

	// The client on Node makes and gets these. Name is the operation, and Reason the whole call in words.
	Call   Kind = "call"   // it calls an operation
	Reply  Kind = "reply"  // it gets Value in reply to the call that it made at Since
	Accept Kind = "accept" // Node delivers the broadcast Value to it

	// Exposed says that Node has exposed another state than before. Only a replay for a history asks for it.
	Exposed Kind = "exposed"

	// What a protocol shows of Node holds until it changes, or until Node leaves.
	State    Kind = "state"     // it is in the state Name, with the colour Reason if that is not empty
	Label    Kind = "label"     // it is labelled Name
	Detail   Kind = "detail"    // it is described as Name
	Edge     Kind = "edge"      // it gains an arrow called Name to Peer
	EdgeGone Kind = "edge-gone" // it loses that arrow
	Plot     Kind = "plot"      // it has Value in the chart Name, which combines the nodes as Reason says
)

// Crash and Recovery are the Name of a Leave and of a Join that a fault caused.
const (
	Crash    = "crash"
	Recovery = "recovery"
)

// Outward and Inward are the Name of a OneWay, and Duplicate the Reason of a Receive that faults.duplicate made.
const (
	Outward   = "out"
	Inward    = "in"
	Duplicate = "duplicate"
)

// Stale is the Name of a Resolve or a LocalHit whose version was outdated when the request was made.
const Stale = "stale"

// Kinds lists every kind.
var Kinds = []Kind{
	Join, Leave, Demand, LocalHit, Resolve, Abandon, GiveUp, Send, Receive, Fail, Collision,
	Download, Refresh, Downloaded, Hold, Release, Decide, Count, Observe,
	LinkUp, LinkDown, Lose, Partition, OneWay, Pause, Resume, Clock,
	Violation, Create, Deliver, Carry, State, Label, Detail, Edge, EdgeGone, Plot,
	Call, Reply, Accept,
}

// Event is something that metrics, a log or a viewer may want to know.
type Event struct {
	At   time.Duration
	Kind Kind
	Node int32
	// Peer is -1 where there is none, and -2 for the cellular link. Item is -1 where there is none.
	Peer    int32
	Item    int
	Request protocol.RequestID
	// Since is when Request was made. In the events of a message on one hop, it is when that was sent.
	Since        time.Duration
	Name, Reason string
	Bytes        int64
	Hops         int
	Value        float64
	// Call is set in the events Call and Reply.
	Call  *protocol.Call
	Table *protocol.Table // of the kind Table alone
	// Packet is set in the events of a message on one hop. It is the same in all of them.
	Packet *protocol.Packet
}

// SplitRequest says whose demand a request was, and which of them. The node is -1 for no request.
func SplitRequest(id protocol.RequestID) (node int32, number uint32) {
	return int32(id>>32) - 1, uint32(id) &^ prefetchBit
}
