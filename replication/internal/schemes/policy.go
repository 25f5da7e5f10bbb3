package schemes

import "github.com/driftsim/driftsim/protocol"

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
)

// Event is one input of a Policy. A node that its kind does not name is protocol.Nobody.
type Event struct {
	Kind EventKind
	Item int
	// Requester asked for the item, and Server answered; that may be protocol.Cellular.
	Requester, Server protocol.NodeID
	// Neighbour is the next node toward the requester, or the one that gave the item.
	Neighbour protocol.NodeID
	// Hops is the distance to the requester, or in Obtained to the server.
	Hops int

	version int
}

// atHand tells whether the event brings its item to the node.
func (e *Event) atHand() bool { return e.Kind == Passing || e.Kind == Obtained || e.Kind == Given }

// blankUnnamed keeps the nodes that the kind leaves out from reading as node 0.
func (e *Event) blankUnnamed() {
	carried := e.Kind == Passing || e.Kind == Obtained
	if !carried && e.Kind != Hit && e.Kind != Missed && e.Kind != Routing {
		e.Requester = protocol.Nobody
	}
	if !carried {
		e.Server = protocol.Nobody
	}
	if e.Kind != Routing && e.Kind != Passing && e.Kind != Given {
		e.Neighbour = protocol.Nobody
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
		m.cache = Cache{peer: &m.peer, policy: newPolicy(&config.Own)}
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

// given is the body of a copy that a neighbour sends unasked.
type given struct{ version int }

// Handle implements protocol.Machine.
func (m *policyMachine) Handle(n protocol.Node, e *protocol.Event) {
	m.peer.handle(n, e)
	switch e.Kind {
	case protocol.Start:
		holdOriginals(n)
		n.WatchLocalHits()
		m.cache.tell(n, Event{Kind: Start})
	case protocol.Demand:
		m.cache.tell(n, Event{Kind: Missed, Item: e.Item, Requester: n.ID()})
	case protocol.Received:
		if body, ok := e.Packet.Body.(*given); ok {
			m.cache.tell(n, Event{Kind: Given, Item: e.Packet.Item, Neighbour: e.Packet.From, version: body.version})
		}
	case protocol.TimerFired:
		if e.Timer.Kind == policyTimer {
			m.cache.tell(n, Event{Kind: TimerFired})
		}
	}
}

func (m *policyMachine) obtained(n protocol.Node, item, version int, overCellular bool) {
	// What peers serve is told by hearAnswer, which knows the route.
	if overCellular {
		m.cache.tell(n, Event{Kind: Obtained, Item: item, Requester: n.ID(), Server: protocol.Cellular,
			version: version})
	}
}
