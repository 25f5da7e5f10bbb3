package protocol

import (
	"math/rand/v2"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Node is all that a machine can see and do. Sends, broadcasts and what the location service
// knows take effect one stack latency (engine.lookahead) after the call.
type Node interface {
	sealed.Interface
	sealed.Host

	// ID is this node.
	ID() NodeID
	// Nodes is how many nodes the run has, whether they are in the network now or not.
	Nodes() int
	// Label is the name that users know a node by.
	Label(node NodeID) string
	// Position is where this node is now, in metres. On a contact trace it is a place in a drawing.
	Position() (x, y float64)
	// Now is the simulated time since the start of the run, warm-up included. Under faults.drift
	// it is read from this node's own clock, which its timers follow too.
	Now() time.Duration
	// Rand is this node's own stream of random numbers.
	Rand() *rand.Rand
	// Neighbours lists the nodes in radio range now, in ascending order. The slice is the
	// caller's until the next call or the end of the event.
	Neighbours() []NodeID
	// WatchLinks asks for [LinkUp] and [LinkDown] at the instants that Neighbours changes, beginning
	// with a LinkUp for each present neighbour. Call it at [Start].
	WatchLinks()
	// Reach is the distance to the sender of the packet being received, as a share of the radio
	// range. It stands for mean signal strength, and exceeds 1 only with channel.gray_zone.
	// On a contact trace it is always 2/3.
	Reach() float64
	// Battery is the share of this node's battery that is left, and 1 if it has none. The reading
	// is at most a second old.
	Battery() float64

	// Save replaces what the node keeps through a crash or any other absence, as if on its disk.
	Save(state any)
	// Saved is what this node last gave to Save, in this machine or an earlier one. At first it is nil.
	Saved() any

	// Items is the size of the catalogue, which may be empty. Items are counted from 0.
	Items() int
	// Item describes one item as this node sees it now.
	Item(item int) Item
	// Hold says that the node stores a copy: it counts as a replica, the location service knows
	// it, and its own demand for the item is met at once.
	Hold(item int)
	// Release ends [Node.Hold].
	Release(item int)
	// Holds tells whether the node stores a copy.
	Holds(item int) bool
	// Storage is how much this node may keep, and what it should evict first.
	Storage() Storage
	// WatchLocalHits asks for a [LocalHit] event whenever the user wants an item that the node
	// holds. Call it at [Start].
	WatchLocalHits()
	// Origin is the node that has an item's original, or [Nobody]; content.origins decides.
	Origin(item int) NodeID
	// Originals lists the items of which this node is the origin. The protocol must Hold them; they
	// take none of its [Storage].
	Originals() []int
	// Route is a shortest path to another node now, from the next hop to that node. It is empty if
	// there is none. Like the location service it costs no traffic.
	Route(to NodeID) []NodeID
	// Nearest asks the location service for the other holder fewest hops away, ties drawn at
	// random. It is [Nobody] if there is none within maxHops.
	Nearest(item, maxHops int) NodeID

	// Send gives a message to one neighbour. Exactly one [Sent] or [SendFailed] follows.
	Send(to NodeID, message Message)
	// Broadcast gives a message of one frame to whoever hears it, without acknowledgement.
	Broadcast(message Message)
	// Relay repeats the broadcast being received after a hold-off, unless the node has by then
	// overheard as many further copies as enough. If enough is 0, nothing stops it.
	Relay(holdOff time.Duration, enough int)
	// Overhear asks for an [Overheard] event whenever a neighbour that has called it too gets a message
	// through to another node. Nothing is lost on the way to a bystander. Call it at [Start].
	Overhear()
	// HasCellular is false if cellular.enabled is. Download must not be called then.
	HasCellular() bool
	// Download fetches an item over the node's cellular link, after its earlier downloads.
	Download(item int)
	// SetTimer asks for a [TimerFired] event, at least one nanosecond from now.
	SetTimer(after time.Duration, timer Timer) TimerID
	// CancelTimer stops a timer. It does nothing to one that has fired, or to 0.
	CancelTimer(id TimerID)

	// Resolve ends one of this node's requests, naming who served it (a node or [Cellular]) from
	// how many hops away. It feeds the delay, workload and cellular metrics.
	Resolve(request RequestID, server NodeID, hops int)
	// GiveUp ends one of this node's requests with no answer. It counts in outcomes.failed.
	GiveUp(request RequestID)
	// Arrived records that a whole copy of a user's message has reached this node, in its hops-th
	// transfer. Call it after every transfer: it feeds metrics.messages. It tells whether this was
	// the delivery, which is the first copy to reach the addressee.
	Arrived(message *UserMessage, hops int) (delivered bool)
	// Reply answers a call of this node's client; see [Op] for the value. It does nothing if the client no
	// longer awaits that reply, because it has had one or has crashed since.
	Reply(call *Call, value int)
	// Deliver gives this node's client the Value of an [OpBroadcast], whoever called that.
	Deliver(value int)
	// Decide records a decision about an item, or [NoItem]. The action is counted in
	// metrics.decisions, and the live view shows "reason: action".
	Decide(item int, action, reason string)
	// Count adds to a total of the protocol's own in metrics.counters.
	Count(name string, amount float64)
	// Observe adds a value to a distribution of the protocol's own in metrics.samples.
	Observe(name string, value float64)
	// Expose gives the protocol's invariants and goals this node's present state; see [NewInvariant]. They
	// look at it after the event, so nothing that it refers to may be overwritten later.
	Expose(state any)

	// Watched tells whether a live view, an event log or a transcript is following the run. If not,
	// the methods below do nothing, and their arguments need not be worked out. It must decide
	// nothing else.
	Watched() bool
	// Show sets how this node is drawn. Only a change is an event, so it may be called at every step.
	Show(look Look)
	// ShowEdges sets the nodes that this one has an arrow of some name to, such as "parent". With
	// none, or [Nobody], it has no such arrow.
	ShowEdges(name string, to ...NodeID)
	// ShowTable sets the small table that the live view gives for this node, such as its log or its
	// routes. The zero Table removes it.
	ShowTable(table Table)
	// ShowTimer says that a timer of some name is due after a time, which the live view counts down.
	// It replaces the one of that name, and 0 removes it. It sets no timer.
	ShowTimer(name string, after time.Duration)
	// Plot sets this node's present value in a live chart of the protocol's own.
	Plot(chart string, combine Combine, value float64)
}

// Item is one piece of content, as a node sees it at one instant.
type Item struct {
	// Size is what budgets count and the cellular link carries; AirSize is what a copy takes on the air.
	Size, AirSize Bytes
	// Rate is each interested node's requests per second.
	Rate float64
	// Popularity is the share of nodes that are interested, and Interested whether this one is.
	Popularity float64
	Interested bool
	// Rank is this node's place, from 0, in a random order of all nodes in which the interested
	// come first. Nodes with Rank < k are a fair choice of k first holders.
	Rank int
	// Version is the current version by this node's clock, and Expires the instant at which the
	// next, which has a higher number, replaces it. Expires is 0 if the content is valid for ever.
	Version int
	Expires time.Duration
}
