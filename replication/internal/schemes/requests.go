package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file is routed discovery: a request goes hop by hop toward a target, and the first node that
// has the item answers. The target is the item's origin, unless a finder or a policy names another.

// request is the body of such a request on one hop.
type request struct {
	// behind is the way back, from the requester to the sender. ahead leads from the receiver to the target.
	behind, ahead []protocol.NodeID
	target        protocol.NodeID
	stage         stage
	askedAt       time.Duration
	counted       bool
	// redirected is set once a policy has named a target, which only one may. following is set until the
	// request is there, and no finder is asked meanwhile.
	redirected, following bool
	// originalOnly makes the request pass by all copies.
	originalOnly bool
	// detoured is set once the request has gone to a node for what that knows. The reply then takes a
	// shortest path, and not the way that the request came.
	detoured   bool
	repairs    int
	attachment attachment

	// steps counts the hops of a random walk, and lacking is the last target that did not have the item.
	steps   int
	lacking protocol.NodeID
	// ownHead and place are the requester's cluster head and position.
	ownHead protocol.NodeID
	place   position
}

// stage says what a request's target is.
type stage uint8

const (
	unaimed   stage = iota // the origin, for as long as nobody knows better
	toHolder               // a node that is thought to have a copy
	toOrigin               // the origin, after the search for a copy has failed
	toOwnHead              // the head of the requester's cluster
	toHome                 // the node that lists the clusters that have the item
	toCluster              // the head of one of those
	walking                // a random neighbour
)

// mostRepairs is how many failed hops a routed message survives, each by a new route.
const mostRepairs = 3

func isReply(kind string) bool { return kind == kindReply || kind == kindReplica }

// aimAt makes a node the request's target, if there is a route to it.
func (r *request) aimAt(n protocol.Node, target protocol.NodeID, next stage) bool {
	if target == protocol.Nobody {
		return false
	}
	ahead := n.Route(target)
	if len(ahead) > 0 {
		r.target, r.ahead, r.stage = target, ahead, next
	}
	return len(ahead) > 0
}

// fallBack sends the request on to the origin. If the item has none, it ends here.
func (r *request) fallBack(n protocol.Node, item int) {
	r.target, r.ahead, r.stage = n.Origin(item), nil, toOrigin
}

// sendRequest starts a request, and tells whether there was a way for it to go.
func (p *peer) sendRequest(n protocol.Node, l lookup) bool {
	about := protocol.Message{Kind: kindRequest, Item: l.item, Request: l.request}
	if event.IsPrefetch(l.request) {
		about.Kind = kindPrefetch
	}
	r := request{
		behind: []protocol.NodeID{n.ID()}, target: n.Origin(l.item), askedAt: n.Now(), counted: l.counted,
		originalOnly: l.refreshes || p.private, lacking: protocol.Nobody,
	}
	p.aim(n, l.item, &r, protocol.Nobody)
	return p.passOn(n, about, &r)
}

func (p *peer) hearRequest(n protocol.Node, packet *protocol.Packet, r request) {
	// A redirect may lead back over earlier nodes. The reply leaves the loop out.
	if i := slices.Index(r.behind, n.ID()); i >= 0 {
		r.behind = r.behind[:i]
	}
	r.behind = append(slices.Clip(r.behind), n.ID())
	if len(r.behind) > 1 && p.mayAnswer(n, packet.Item, r.originalOnly) {
		path := &routed{route: r.wayBack(n), askedAt: r.askedAt, counted: r.counted, attachment: r.attachment}
		p.serve(n, packet.Message, path)
		return
	}
	if r.target == n.ID() && r.stage == toHolder {
		n.Count("stale_redirects", 1)
		r.lacking = n.ID()
		r.fallBack(n, packet.Item)
		if r.following {
			r.following, r.stage = false, unaimed
		}
	}
	p.aim(n, packet.Item, &r, packet.From)
	p.passOn(n, *packet.Message, &r)
}

// mayAnswer tells whether the node has what another asks for.
func (p *peer) mayAnswer(n protocol.Node, item int, originalOnly bool) bool {
	return !originalOnly && !p.private && p.copyOf(item) != nil || isOriginal(n, item)
}

// wayBack is the route for the reply, from the requester to this node.
func (r *request) wayBack(n protocol.Node) []protocol.NodeID {
	if !r.detoured {
		return r.behind
	}
	route := n.Route(r.behind[0])
	if len(route) == 0 {
		return r.behind
	}
	slices.Reverse(route)
	return append(route, n.ID())
}

// aim lets the policy, and then the finder, choose where a request goes from this node.
func (p *peer) aim(n protocol.Node, item int, r *request, from protocol.NodeID) {
	if r.following {
		return
	}
	if p.cache != nil && !r.redirected && r.aimAt(n, p.cache.route(n, item, r, from), toHolder) {
		r.redirected, r.following = true, true
		return
	}
	if p.finder != nil && !r.originalOnly {
		p.finder.aim(n, item, r)
	}
}

// passOn sends a request one hop. It becomes the message's body, so the caller must not change it afterwards.
func (p *peer) passOn(n protocol.Node, about protocol.Message, r *request) bool {
	if len(r.ahead) == 0 && r.target != protocol.Nobody {
		r.ahead = n.Route(r.target)
	}
	if len(r.ahead) == 0 {
		return false
	}
	next := r.ahead[0]
	r.ahead = r.ahead[1:]
	about.Size, about.Body = p.search.ControlSize+r.attachment.size, r
	n.Send(next, about)
	return true
}

func (p *peer) repair(n protocol.Node, about *protocol.Message, r request) {
	if r.repairs < mostRepairs {
		r.repairs++
		r.ahead = nil
		p.passOn(n, *about, &r)
	}
}
