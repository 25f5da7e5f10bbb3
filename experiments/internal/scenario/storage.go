package scenario

import "github.com/driftsim/driftsim/protocol"

// Storage is what each node can keep.
type Storage struct {
	Capacity protocol.Bytes `key:"capacity" zero:"unlimited" range:"1B.." needs:"not-in-every-group" doc:"per node, for items and carried messages"`
	Eviction string         `key:"eviction" zero:"auto" choices:"lru,lfu,fifo,random" needs:"bounded" doc:"what a full node drops first; auto is the protocol's choice: lru for most items, fifo for messages"`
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
