package engine

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// This file is what a node may know of storage, of origins and of the way to them.

func (n *node) Origin(item int) protocol.NodeID {
	n.checkItem(item)
	return n.world.config.Catalogue.Origin(item)
}

func (n *node) Originals() []int { return n.world.config.Catalogue.Originals(n.host.id) }

func (n *node) Route(to protocol.NodeID) []protocol.NodeID {
	if to < 0 || int(to) >= len(n.world.hosts) {
		panic(fmt.Sprintf("Route to %d, which is not a node", to))
	}
	return n.world.location.Route(n.now, n.host.id, int32(to))
}

// assignment is the last answer of a demand.Planner, which all nodes of that instant share.
type assignment struct {
	lock  sync.Mutex
	at    time.Duration
	items [][]int // by node
}

// Assigned implements demand.Assignee. The plan depends on the instant alone, so it does not matter
// which node, in which region, asks first.
func (n *node) Assigned(plan demand.Planner) []int {
	w := n.world
	a := &w.assignment
	a.lock.Lock()
	defer a.lock.Unlock()
	if a.items == nil || a.at != n.now {
		a.at = n.now
		a.items = plan(&demand.Network{
			At: n.now, Catalogue: w.config.Catalogue, Nodes: len(w.hosts),
			Capacity: func(node int32) protocol.Bytes { return w.storageOf(node).Capacity },
			Neighbours: func(node int32) []int32 {
				audience, decoders := w.view.Peek(node, n.now, &n.spare)
				return slices.Clone(audience[:decoders])
			},
		})
	}
	return a.items[n.host.id]
}

func (n *node) Storage() protocol.Storage { return n.world.storageOf(n.host.id) }

func (w *World) storageOf(node int32) protocol.Storage {
	if w.config.Storage == nil {
		return protocol.Storage{}
	}
	return w.config.Storage(protocol.NodeID(node))
}

func (n *node) WatchLocalHits() { n.host.watchesHits = true }
