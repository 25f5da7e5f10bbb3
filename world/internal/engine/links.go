package engine

import (
	"slices"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// linkWatch is what a node that asked for link events has been told. The index knows when its
// neighbours next change, so one timer serves and nothing is polled.
type linkWatch struct {
	sequence    uint64 // of the timer that counts
	known, next []int32
}

func (n *node) WatchLinks() {
	if x := n.host.ensureExtras(); x.links == nil {
		x.links = &linkWatch{sequence: n.arm(n.now, linkTimer)}
	}
}

// checkLinks tells the machine of the links that have gone, and then of those that have come.
func (n *node) checkLinks(sequence uint64) {
	watch := n.host.extras.links
	if watch == nil || watch.sequence != sequence {
		return
	}
	before := watch.known
	now, until := n.world.epoch.NeighboursUntil(watch.next[:0], n.host.id, n.now)
	watch.known, watch.next = now, before
	watch.sequence = n.arm(until, linkTimer)
	n.tellLinks(protocol.LinkDown, event.LinkDown, before, now)
	n.tellLinks(protocol.LinkUp, event.LinkUp, now, before)
}

func (n *node) tellLinks(kind protocol.EventKind, traced event.Kind, peers, except []int32) {
	for _, peer := range peers {
		if _, found := slices.BinarySearch(except, peer); found {
			continue
		}
		if n.Watched() {
			n.note(traced, -1).Peer = peer
		}
		n.step.Event.Peer = protocol.NodeID(peer)
		n.handle(kind, uint64(peer))
	}
}

// recheckLinks makes a node look at its links now, if it watches them.
func (w *World) recheckLinks(node int32) {
	if x := w.hosts[node].extras; x != nil && x.links != nil {
		x.links.sequence = w.nodeAt(node).arm(w.now, linkTimer)
	}
}

func (w *World) recheckLinksAround(node int32) {
	w.recheckLinks(node)
	for _, peer := range w.Epoch().AppendNeighbours(nil, node, w.now) {
		w.recheckLinks(peer)
	}
}
