package scenario

import (
	"github.com/driftsim/driftsim/protocol"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Storage is what each node can keep.
type Storage struct {
	Capacity protocol.Bytes `key:"capacity" zero:"unlimited" range:"1B.." needs:"not-in-every-group" doc:"per node, for items and carried messages"`
	Eviction string         `key:"eviction" zero:"auto" choices:"lru,lfu,fifo,random,sieve,size-rank" needs:"bounded" doc:"what a full node drops first; auto is the protocol's choice: lru for most items, fifo for messages"`
}

// checkEviction refuses, in a run without content, the rules that only a store of items has.
func (d draft) checkEviction() error {
	rule := protocol.Eviction(d.Storage.Eviction)
	if (rule == protocol.SIEVE || rule == protocol.SizeRank) && !d.Protocol.Definition.Ignores(sealed.Key{}, "storage.eviction") {
		return d.errorf("storage.eviction", "%s is a rule for content; for messages choose lru, lfu, fifo or random", rule)
	}
	return nil
}

// StorageOf is one node's storage.
func (s *Scenario) StorageOf(node protocol.NodeID) protocol.Storage {
	capacity := s.Storage.Capacity
	override(&capacity, s.groups[s.GroupOf(int(node))].Capacity)
	return protocol.Storage{Capacity: capacity, Eviction: protocol.Eviction(s.Storage.Eviction)}
}

// BoundedNodes counts the nodes whose storage has a limit, from [storage] or from their group.
func (s *Scenario) BoundedNodes() (count int) {
	first := 0
	for _, g := range s.groups {
		if s.StorageOf(protocol.NodeID(first)).Capacity > 0 {
			count += g.end - first
		}
		first = g.end
	}
	return count
}
