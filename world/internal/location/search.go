package location

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
)

// search is the scratch space of a breadth-first search. Between two searches, visited is all 0.
type search struct {
	visited             []uint8 // by node: 1 or 0
	queue, found, spare []int32
	parents             []int32 // by node; made by the first Route
}

// manyNodes is the size of network from which the lists of neighbours outgrow a core's cache.
const manyNodes = 800

// Nearest is the other holder of an item that is fewest hops from a node, with ties drawn from a
// stream. It is Nobody if there is none within maxHops, past which the search never looks.
func (s *Service) Nearest(now time.Duration, from int32, item, maxHops int, ties *random.Stream) protocol.NodeID {
	if s.copies[item] == 0 {
		return protocol.Nobody
	}
	own, view := s.searches.Get().(*search), s.view
	defer s.searches.Put(own)
	visited, queue, size, found := own.visited, own.queue, 1, own.found[:0]
	visited[from], queue[0] = 1, from
	for expanded := 0; maxHops > 0 && len(found) == 0 && expanded < size; maxHops-- {
		level := size
		if len(visited) >= manyNodes {
			view.Prefetch(queue[expanded:level])
		}
		for ; expanded < level; expanded++ {
			audience, decoders := view.Peek(queue[expanded], now, &own.spare)
			for _, node := range audience[:decoders] {
				// Keep the node only if it is new, without a branch that would be mispredicted.
				queue[size] = node
				size += int(visited[node] ^ 1)
				visited[node] = 1
			}
		}
		found = s.appendHolders(found, queue[level:size], item)
	}
	for _, node := range queue[:size] {
		visited[node] = 0
	}
	own.found = found
	if len(found) == 0 {
		return protocol.Nobody
	}
	return protocol.NodeID(found[ties.IntN(len(found))])
}

// Route is a shortest path, from the first hop to its end. It is empty if there is none.
func (s *Service) Route(now time.Duration, from, to int32) []protocol.NodeID {
	own := s.searches.Get().(*search)
	defer s.searches.Put(own)
	if own.parents == nil {
		own.parents = make([]int32, len(own.visited))
	}
	queue := own.queue[:1]
	queue[0] = from
	own.visited[from] = 1
	for expanded := 0; expanded < len(queue) && own.visited[to] == 0; expanded++ {
		audience, decoders := s.view.Peek(queue[expanded], now, &own.spare)
		for _, node := range audience[:decoders] {
			if own.visited[node] == 0 {
				own.visited[node], own.parents[node] = 1, queue[expanded]
				queue = append(queue, node)
			}
		}
	}
	var route []protocol.NodeID
	for node := to; own.visited[to] != 0 && node != from; node = own.parents[node] {
		route = append(route, protocol.NodeID(node))
	}
	for _, node := range queue {
		own.visited[node] = 0
	}
	slices.Reverse(route)
	return route
}
