package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// routed is the body of every message that travels along a query's path, hop by hop.
type routed struct {
	route   []protocol.NodeID // from the node that asked to the holder
	askedAt time.Duration
	counted bool
	version int // of a reply
}

// forward sends a routed message one hop: a fetch towards the holder, anything else towards the requester.
func (p *peer) forward(n protocol.Node, kind string, about *protocol.Message, path *routed) {
	next, size := slices.Index(path.route, n.ID())-1, p.search.ControlSize
	switch kind {
	case kindFetch:
		next += 2
	case kindReply:
		size = n.Item(about.Item).AirSize
		if event.IsPrefetch(about.Request) {
			kind = kindReplica
		}
	}
	message := protocol.Message{Kind: kind, Size: size, Item: about.Item, Request: about.Request, Body: path}
	n.Send(path.route[next], message)
}

func (p *peer) receiveRouted(n protocol.Node, message *protocol.Message, path *routed) {
	switch {
	case path.route[0] == n.ID():
		p.hearAnswer(n, message, path)
	case path.route[len(path.route)-1] == n.ID():
		p.serve(n, message, path)
	case !isReply(message.Kind):
		p.forward(n, message.Kind, message, path)
	case p.pendingFor(message.Request) == nil:
		p.addPending(n, message, path)
		p.forward(n, kindReply, message, path)
		p.tellOfReply(n, Passing, message.Item, path)
	}
}

// tellOfReply shows a policy, if there is one, an item that has come along a route.
func (p *peer) tellOfReply(n protocol.Node, kind EventKind, item int, path *routed) {
	if p.cache == nil {
		return
	}
	last := len(path.route) - 1
	e := Event{Kind: kind, Item: item, Hops: last, version: path.version}
	e.Requester, e.Server = path.route[0], path.route[last]
	if kind == Passing {
		e.Hops = slices.Index(path.route, n.ID())
		e.Neighbour = path.route[e.Hops-1]
	}
	p.cache.tell(n, e)
}
