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
	// attachment is the request's until the server replies, and from then on the reply's.
	attachment attachment
}

// forward sends a routed message one hop: a fetch towards the holder, anything else towards the requester.
func (p *peer) forward(n protocol.Node, kind string, about *protocol.Message, path *routed) {
	next, size := slices.Index(path.route, n.ID())-1, p.search.ControlSize
	switch kind {
	case kindFetch:
		next += 2
	case kindReply:
		size = n.Item(about.Item).AirSize + path.attachment.size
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
		onward, _ := p.offerReply(n, message.Item, path, path.attachment)
		p.forward(n, kindReply, message, onward)
		p.tellOfReply(n, Passing, message.Item, path)
	}
}

// tellOfReply shows a policy, if there is one, an item that has come along a route.
func (p *peer) tellOfReply(n protocol.Node, kind EventKind, item int, path *routed) {
	if p.cache != nil {
		p.cache.ask(n, replyEvent(kind, item, path, slices.Index(path.route, n.ID())), path.route, verdict{})
	}
}

// offerReply lets a policy change what a reply carries on from this node, or postpone it.
func (p *peer) offerReply(n protocol.Node, item int, path *routed, carried attachment) (onward *routed, postponed bool) {
	v := verdict{attachment: carried}
	if p.cache != nil && p.cache.watches(Replying) {
		v = p.cache.ask(n, replyEvent(Replying, item, path, slices.Index(path.route, n.ID())), path.route, v)
	} else if path.attachment.value == nil && path.attachment.size == 0 {
		return path, false
	}
	changed := *path
	changed.attachment = v.attachment
	return &changed, v.postponed
}

// replyEvent describes a reply as the node at a place on its route sees it.
func replyEvent(kind EventKind, item int, path *routed, place int) Event {
	last := len(path.route) - 1
	e := Event{
		Kind: kind, Item: item, Requester: path.route[0], Server: path.route[last], Hops: last,
		ToRequester: place, ToServer: last - place, Version: path.version, Attached: path.attachment.value,
	}
	if place > 0 {
		e.Hops, e.Neighbour = place, path.route[place-1]
	}
	return e
}
