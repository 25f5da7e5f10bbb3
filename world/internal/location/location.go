// Package location is the location service: it knows who holds what, and the shortest way to
// any node. It causes no traffic.
package location

import (
	"slices"
	"sync"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/spatial"
)

// Service answers from the copies that have been registered, and from the links in a view. Register
// and Update are for the time between windows. During a window, any number of nodes may ask at once.
type Service struct {
	view *spatial.View
	// Exactly one of bits and sorted is set. Both are by item, and hold the nodes that have a copy.
	bits   [][]uint64
	sorted [][]int32 // for a catalogue too large for a bit per node and item
	copies []int     // by item

	pending  []Registration // in order of time
	searches sync.Pool
}

// Registration says that from an instant on a node holds an item, or holds it no longer. Those of
// one node and item must alternate, beginning with Holds.
type Registration struct {
	At    time.Duration
	Item  int
	Node  int32
	Holds bool
}

// New returns a service that knows of no copy.
func New(view *spatial.View, items int) *Service {
	nodes := view.Nodes()
	s := &Service{view: view, copies: make([]int, items)}
	s.searches.New = func() any { return &search{visited: make([]uint8, nodes), queue: make([]int32, nodes+1)} }
	if demand.Sparse(nodes, items) {
		s.sorted = make([][]int32, items)
		return s
	}
	for range items {
		s.bits = append(s.bits, make([]uint64, (nodes+63)/64))
	}
	return s
}

// Register notes a change, which must not come before an earlier one.
func (s *Service) Register(r Registration) { s.pending = append(s.pending, r) }

// Update applies the changes that are due by now, and returns the time of the next.
func (s *Service) Update(now time.Duration) time.Duration {
	for ; len(s.pending) > 0; s.pending = s.pending[1:] {
		if s.pending[0].At > now {
			return s.pending[0].At
		}
		s.apply(s.pending[0])
	}
	return spatial.Forever
}

func (s *Service) apply(r Registration) {
	if r.Holds {
		s.copies[r.Item]++
	} else {
		s.copies[r.Item]--
	}
	if s.sorted == nil {
		s.bits[r.Item][r.Node/64] ^= 1 << (r.Node % 64)
	} else if i, listed := slices.BinarySearch(s.sorted[r.Item], r.Node); listed {
		s.sorted[r.Item] = slices.Delete(s.sorted[r.Item], i, i+1)
	} else {
		s.sorted[r.Item] = slices.Insert(s.sorted[r.Item], i, r.Node)
	}
}

// appendHolders appends those of some nodes that hold an item.
func (s *Service) appendHolders(found, nodes []int32, item int) []int32 {
	if s.sorted != nil {
		for _, node := range nodes {
			if _, listed := slices.BinarySearch(s.sorted[item], node); listed {
				found = append(found, node)
			}
		}
		return found
	}
	holders := s.bits[item]
	for _, node := range nodes {
		if holders[node>>6]>>(node&63)&1 != 0 {
			found = append(found, node)
		}
	}
	return found
}
