package engine

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file is the ends of a user's requests, and whether an answer is stale: older than the version
// that was current when the request was made.

func (n *node) HasCellular() bool { return n.world.config.CellularRate > 0 }

// endRequest closes an open request, and records an event that the caller completes.
func (n *node) endRequest(call string, kind event.Kind, id protocol.RequestID) *event.Event {
	h := n.host
	i := slices.IndexFunc(h.requests, func(r request) bool { return r.id == id })
	if i < 0 {
		panic(call + " of a request that is not open on this node: each ends exactly once")
	}
	r := h.requests[i]
	h.requests = slices.Delete(h.requests, i, i+1)
	if n.world.config.Catalogue.ClosedLoop {
		n.awaitDemand()
	}
	ended := n.note(kind, r.item)
	ended.Request, ended.Since = id, r.since
	return ended
}

func (n *node) Resolve(id protocol.RequestID, server protocol.NodeID, hops int) {
	n.resolve(id, server, hops)
}

// ResolveVersion implements demand.VersionKeeper.
func (n *node) ResolveVersion(id protocol.RequestID, server protocol.NodeID, hops, version int) {
	ended := n.resolve(id, server, hops)
	if current, _ := n.world.config.Catalogue.Version(ended.Item, ended.Since); version < current {
		ended.Name = event.Stale
	}
}

func (n *node) resolve(id protocol.RequestID, server protocol.NodeID, hops int) *event.Event {
	ended := n.endRequest("Resolve", event.Resolve, id)
	if server != protocol.Cellular && (server < 0 || int(server) >= len(n.world.hosts)) {
		panic(fmt.Sprintf("Resolve names server %d, which is neither a node nor Cellular", server))
	}
	n.host.fold(uint64(id) ^ uint64(server)<<12)
	ended.Peer, ended.Hops, ended.Value = int32(server), hops, (n.now - ended.Since).Seconds()
	return ended
}

func (n *node) GiveUp(id protocol.RequestID) {
	n.endRequest("GiveUp", event.GiveUp, id)
	n.host.fold(^uint64(id))
}

// HoldVersion implements demand.VersionKeeper.
func (n *node) HoldVersion(item, version int) {
	x := n.host.ensureExtras()
	if x.versions == nil {
		x.versions = map[int]int{}
	}
	x.versions[item] = version
}

// noteLocalHit records a request for an item that the node holds.
func (n *node) noteLocalHit(item int) {
	hit := n.note(event.LocalHit, item)
	if x := n.host.extras; x != nil {
		held, known := x.versions[item]
		if current, _ := n.world.config.Catalogue.Version(item, n.now); known && held < current {
			hit.Name = event.Stale
		}
	}
}
