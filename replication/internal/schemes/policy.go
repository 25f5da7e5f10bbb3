package schemes

import (
	"slices"

	"github.com/driftsim/driftsim/protocol"
)

// Policy is one node's rule for what to keep. Finding and serving content is done for it.
type Policy interface {
	// Handle reacts to one event, by calling the cache.
	Handle(cache *Cache, event Event)
}

// EventKind says what happened. Later releases may add kinds; a policy ignores those it does not know.
type EventKind uint8

// The kinds of event. Package replication documents them.
const (
	Start EventKind = iota + 1
	Hit
	Missed
	Routing
	Passing
	Obtained
	Given
	FetchFailed
	Expired
	TimerFired
	Received
	ItemTimerFired
	Replying
	Overheard
	Changed
)

// Event is one input of a Policy. A node that its kind does not name is protocol.Nobody.
type Event struct {
	Kind EventKind
	Item int
	// Requester asked for the item, and Server answered; that may be protocol.Cellular.
	Requester, Server protocol.NodeID
	// Neighbour is the next node toward the requester, or the one that gave the item.
	Neighbour protocol.NodeID
	// Hops is the distance to the requester. In Obtained it is that to the server, and in Received that
	// to the sender.
	Hops int
	// ToRequester and ToServer are this node's hops to the two ends of a request's way, as far as those
	// are known. In Given, ToServer is the hops that the copy has come.
	ToRequester, ToServer int
	// Version is that of the item that is here. A higher one is newer.
	Version int
	// Attached is what a policy has attached to the request or reply, or nil.
	Attached any
	// Sender has sent Message, which is a control message or a copy.
	Sender  protocol.NodeID
	Message protocol.Message
}

// atHand tells whether the event brings its item to the node.
func (e *Event) atHand() bool {
	return e.Kind == Passing || e.Kind == Obtained || e.Kind == Given || e.Kind == Replying || e.Kind == Overheard
}

// blankUnnamed keeps the nodes that the kind leaves out from reading as node 0.
func (e *Event) blankUnnamed() {
	sent := e.Kind == Given || e.Kind == Received
	reply := e.atHand() && !sent
	if !reply && e.Kind != Hit && e.Kind != Missed && e.Kind != Routing {
		e.Requester = protocol.Nobody
	}
	if !reply {
		e.Server = protocol.Nobody
	}
	if !sent && e.Kind != Routing && (!reply || e.Kind == Obtained) {
		e.Neighbour = protocol.Nobody
	}
	if !sent {
		e.Sender = protocol.Nobody
	}
}

// policyConfig is the keys of a scheme: its policy's own, and those of the search.
type policyConfig[Config any] struct {
	Own Config `inline:"true"`
	Search
}

// Validate runs the policy's own check, if it has one.
func (c *policyConfig[Config]) Validate() error {
	if own, ok := any(&c.Own).(interface{ Validate() error }); ok {
		return own.Validate()
	}
	return nil
}

func (c *policyConfig[Config]) describe(t *Traits) {
	if own, ok := any(&c.Own).(described); ok {
		own.describe(t)
	}
}

// Define makes a protocol of a policy.
func Define[Config any](name, summary string, newPolicy func(config *Config) Policy) protocol.Definition {
	newMachine := func(config *policyConfig[Config]) protocol.Machine {
		m := &policyMachine{}
		m.cache = Cache{cacheLists: &cacheLists{}, peer: &m.peer, policy: newPolicy(&config.Own), obtained: protocol.NoItem}
		m.peer = peer{search: &config.Search, owner: m, isCache: true, cache: &m.cache}
		return m
	}
	return defineScheme(name, summary, newMachine).WithDefaults("protocol.discovery=origin", "content.origins=all")
}

// policyMachine is a peer whose copies a Policy decides on.
type policyMachine struct {
	peer  peer
	cache Cache
}

// Handle implements protocol.Machine.
func (m *policyMachine) Handle(n protocol.Node, e *protocol.Event) {
	m.peer.handle(n, e)
	switch e.Kind {
	case protocol.Start:
		m.peer.start(n)
		n.WatchLocalHits()
		m.cache.tell(n, Event{Kind: Start})
	case protocol.Demand:
		m.cache.tell(n, Event{Kind: Missed, Item: e.Item, Requester: n.ID()})
	case protocol.Overheard:
		m.overhear(n, e.Packet)
	case protocol.TimerFired:
		m.timeOut(n, e.Timer)
	}
}

func (m *policyMachine) timeOut(n protocol.Node, timer protocol.Timer) {
	switch timer.Kind {
	case policyTimer:
		m.cache.tell(n, Event{Kind: TimerFired})
	case itemTimer:
		delete(m.cache.itemTimers, timer.Item)
		m.cache.tell(n, Event{Kind: ItemTimerFired, Item: timer.Item})
	case changeTimer:
		awaitChange(n, timer.Item)
		m.cache.tell(n, Event{Kind: Changed, Item: timer.Item, Version: n.Item(timer.Item).Version})
	}
}

// overhear tells of a reply that a neighbour has sent on, unless this node is on its way.
func (m *policyMachine) overhear(n protocol.Node, packet *protocol.Packet) {
	path, isRouted := packet.Body.(*routed)
	if !isRouted || !isReply(packet.Kind) || slices.Contains(path.route, n.ID()) {
		return
	}
	e := replyEvent(Overheard, packet.Item, path, slices.Index(path.route, packet.From))
	e.Neighbour, e.Hops, e.ToRequester, e.ToServer = packet.From, e.Hops+1, e.ToRequester+1, e.ToServer+1
	m.cache.ask(n, e, path.route, verdict{})
}

func (m *policyMachine) obtained(n protocol.Node, item, version int, overCellular bool) {
	// What peers serve is told by hearAnswer, which knows the route.
	if overCellular {
		m.cache.tell(n, Event{Kind: Obtained, Item: item, Requester: n.ID(), Server: protocol.Cellular,
			Version: version})
	}
}
