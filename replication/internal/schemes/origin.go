package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file is origin discovery: a request goes hop by hop toward its item's origin, and the first
// node that has the item answers.

// request is the body of such a request on one hop.
type request struct {
	// behind is the way back, from the requester to the sender. ahead leads from the receiver to the target.
	behind, ahead []protocol.NodeID
	target        protocol.NodeID
	askedAt       time.Duration
	counted       bool
	// redirected is set once a policy has named a target. A request that comes there in vain goes
	// on to the origin, and is not redirected again.
	redirected bool
	repairs    int
}

// mostRepairs is how many failed hops a request survives, each by a new route.
const mostRepairs = 3

func isReply(kind string) bool { return kind == kindReply || kind == kindReplica }

// sendRequest starts a request, and tells whether there was a way for it to go.
func (p *peer) sendRequest(n protocol.Node, id protocol.RequestID, item int, counted bool) bool {
	about := protocol.Message{Kind: kindRequest, Size: p.search.ControlSize, Item: item, Request: id}
	if event.IsPrefetch(id) {
		about.Kind = kindPrefetch
	}
	r := request{behind: []protocol.NodeID{n.ID()}, target: n.Origin(item), askedAt: n.Now(), counted: counted}
	p.offerRedirect(n, item, &r, protocol.Nobody)
	return p.passOn(n, about, r)
}

func (p *peer) hearRequest(n protocol.Node, packet *protocol.Packet, r request) {
	// A redirect may lead back over earlier nodes. The reply leaves the loop out.
	if i := slices.Index(r.behind, n.ID()); i >= 0 {
		r.behind = r.behind[:i]
	}
	r.behind = append(slices.Clip(r.behind), n.ID())
	if _, held := p.versionOf(n, packet.Item); held && len(r.behind) > 1 {
		p.serve(n, packet.Message, &routed{route: r.behind, askedAt: r.askedAt, counted: r.counted})
		return
	}
	if r.target == n.ID() {
		n.Count("stale_redirects", 1)
		r.target = n.Origin(packet.Item)
	}
	p.offerRedirect(n, packet.Item, &r, packet.From)
	p.passOn(n, *packet.Message, r)
}

// offerRedirect lets a policy name another target, which counts if there is a route to it.
func (p *peer) offerRedirect(n protocol.Node, item int, r *request, from protocol.NodeID) {
	if p.cache == nil || r.redirected {
		return
	}
	target := p.cache.route(n,
		Event{Kind: Routing, Item: item, Requester: r.behind[0], Neighbour: from, Hops: len(r.behind) - 1})
	if target == protocol.Nobody {
		return
	}
	if ahead := n.Route(target); len(ahead) > 0 {
		r.target, r.ahead, r.redirected = target, ahead, true
	}
}

func (p *peer) passOn(n protocol.Node, about protocol.Message, r request) bool {
	if len(r.ahead) == 0 && r.target != protocol.Nobody {
		r.ahead = n.Route(r.target)
	}
	if len(r.ahead) == 0 {
		return false
	}
	next := r.ahead[0]
	r.ahead = r.ahead[1:]
	about.Body = &r
	n.Send(next, about)
	return true
}

func (p *peer) repair(n protocol.Node, about *protocol.Message, r request) {
	if r.repairs < mostRepairs {
		r.repairs++
		r.ahead = nil
		p.passOn(n, *about, r)
	}
}
