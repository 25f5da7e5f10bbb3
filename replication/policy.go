package replication

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/schemes"
)

type (
	// Policy is one node's rule for what to keep. It has one method:
	//
	//	Handle(cache *Cache, event Event)
	//
	// Policies of different nodes may run at the same time, so they must share nothing that changes.
	Policy = schemes.Policy

	// Cache is what a [Policy] acts on, during Handle:
	//
	//	Keep(item) bool                store the item that the event brought; evict by storage.eviction
	//	KeepByWorth(item, worth) bool  the same, but evict the copies of least worth, if the item has no less
	//	Drop(item)                     discard a copy
	//	Items() []int                  the node's copies
	//	Fits(item) bool                whether Keep would evict nothing
	//	Version(item) (int, bool)      the version that the node holds
	//	Give(item, neighbour)          send a copy unasked
	//	Push(item, node, body) bool    the same, over any number of hops
	//	Fetch(item) bool               ask for an item that no user has asked for
	//	Redirect(node)                 in Routing: try that node before the origin
	//	Send(node, message) bool       route a control message to any node
	//	Broadcast(hops, message)       flood a control message within some hops
	//	Attach(value, size)            in Routing or Replying: put a value into the request or reply
	//	Path() []protocol.NodeID       the way of the event's request, from the requester
	//	Postpone(), Answer(item)       in Replying at the server: hold the reply back; later, let it go
	//	SetTimer(after)                ask for TimerFired
	//	SetItemTimer(item, after)      ask for ItemTimerFired, in place of the item's earlier timer
	//	CancelItemTimer(item)          stop it
	//	Watch(kinds...)                at Start: ask for Replying, Overheard or Changed
	//	KeepPrivate()                  at Start: copies serve only the node's own user
	//	KeepOutdated()                 at Start: copies do not expire, and may be served stale
	//	KeepRenewed()                  at Start: an expired copy is fetched again, and not dropped
	//	Node() protocol.Node           for looking and measuring; it refuses to store, send or wait
	Cache = schemes.Cache

	// Event is one input of a [Policy]: its Kind, and those of Item, Requester, Server, Neighbour,
	// Hops, Sender and Message that the kind names. A node that it does not name is protocol.Nobody.
	// The events of a request or a reply also have ToRequester and ToServer, the hops both ways, and
	// Attached. Those that bring an item have its Version.
	Event = schemes.Event

	// EventKind says what happened. Later releases may add kinds; a policy ignores those it does not know.
	EventKind = schemes.EventKind
)

// The kinds of event.
const (
	// Start: the node joins the network. Keep may place any item now, at no cost.
	Start = schemes.Start
	// Hit: the node has answered Requester, which may be itself, from what it holds of Item.
	Hit = schemes.Hit
	// Missed: the node's user wants Item, and the search has begun.
	Missed = schemes.Missed
	// Routing: the node is about to send Requester's request on its way to Item. It came
	// from Neighbour over Hops hops, or is the node's own if Neighbour is protocol.Nobody.
	Routing = schemes.Routing
	// Passing: the node forwards Item from Server to Neighbour, for Requester, which is Hops away.
	Passing = schemes.Passing
	// Obtained: Item has come for the user or for Fetch, from Server, which is Hops away.
	Obtained = schemes.Obtained
	// Given: Sender has sent Item unasked, and it came by way of Neighbour. Message.Body is that of Push.
	Given = schemes.Given
	// FetchFailed: the Fetch of Item got no answer.
	FetchFailed = schemes.FetchFailed
	// Expired: the copy of Item has been discarded, because there is a newer version.
	Expired = schemes.Expired
	// TimerFired: a timer of SetTimer is due.
	TimerFired = schemes.TimerFired
	// Received: Message has come from Sender's Send or Broadcast, over Hops hops, the last from Neighbour.
	Received = schemes.Received
	// ItemTimerFired: the timer that SetItemTimer set for Item is due.
	ItemTimerFired = schemes.ItemTimerFired
	// Replying: the node is about to send Item to Neighbour, for Requester. It is Server, and Attached is
	// the request's; or it is a forwarder, and Attached is the reply's. Hit or Passing follows. It needs Watch.
	Replying = schemes.Replying
	// Overheard: Neighbour has sent Item on its way from Server to Requester, and this node is not on that
	// way. The node may Keep it. It needs Watch.
	Overheard = schemes.Overheard
	// Changed: the node's original of Item has a new Version. It needs Watch.
	Changed = schemes.Changed
)

// Define makes a protocol of a policy, with the finding and serving of the built-in schemes.
// newPolicy is called for every node, and Config holds scenario keys, both as in [protocol.Define].
// The protocol also has the keys of [Search]. By default the originals are spread over all nodes,
// and requests are routed to them.
func Define[Config any](name, summary string, newPolicy func(config *Config) Policy) protocol.Definition {
	definition := schemes.Define(name, summary, newPolicy)
	bound, _ := keys.Bind("", definition.NewConfig()) // registering the protocol reports wrong tags
	seen := map[string]bool{}
	for _, key := range bound {
		if seen[key.Name] {
			panic(fmt.Sprintf("the scheme %s has the key %s twice, perhaps once from Search; rename yours", name,
				key.Name))
		}
		seen[key.Name] = true
	}
	return definition
}
