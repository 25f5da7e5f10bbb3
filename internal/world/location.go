package world

import (
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/spatial"
	"github.com/driftsim/driftsim/protocol"
)

// directory is what the location service knows. It learns of a change one lookahead late, and
// windows end at those instants, so it stands still while nodes read it.
type directory struct {
	holders [][]uint64 // by item: a bit per node
	copies  []int
	pending []registration
}

type registration struct {
	at    time.Duration
	item  int
	node  int32
	holds bool
}

func newDirectory(nodes, items int) directory {
	d := directory{holders: make([][]uint64, items), copies: make([]int, items)}
	for item := range d.holders {
		d.holders[item] = make([]uint64, (nodes+63)/64)
	}
	return d
}

// update applies what is due by now, and returns the time of the next change.
func (d *directory) update(now time.Duration) time.Duration {
	for ; len(d.pending) > 0; d.pending = d.pending[1:] {
		r := d.pending[0]
		if r.at > now {
			return r.at
		}
		d.holders[r.item][r.node/64] ^= 1 << (r.node % 64)
		if r.holds {
			d.copies[r.item]++
		} else {
			d.copies[r.item]--
		}
	}
	return spatial.Forever
}

// search is the scratch space of a breadth-first search, which never looks past maxHops.
type search struct {
	visited           []uint64
	queue, neighbours []int32
	found             []int32
}

func (s *search) nearest(d *directory, epoch *spatial.Epoch, now time.Duration, from int32, item, maxHops int, ties *random.Stream) protocol.NodeID {
	if d.copies[item] == 0 {
		return protocol.Nobody
	}
	holders := d.holders[item]
	if s.visited == nil {
		s.visited = make([]uint64, len(holders))
	}
	visited, queue, found := s.visited, append(s.queue[:0], from), s.found[:0]
	visited[from>>6] |= 1 << (from & 63)
	for expanded := 0; maxHops > 0 && len(found) == 0 && expanded < len(queue); maxHops-- {
		level := len(queue)
		for ; expanded < level; expanded++ {
			s.neighbours = epoch.AppendNeighbours(s.neighbours[:0], queue[expanded], now)
			size := len(queue)
			queue = append(queue, s.neighbours...)
			for _, node := range s.neighbours {
				// Keep the node only if it is new, without a branch that would be mispredicted.
				word := visited[node>>6]
				queue[size] = node
				size += int(^word >> (node & 63) & 1)
				visited[node>>6] = word | 1<<(node&63)
			}
			queue = queue[:size]
		}
		for _, node := range queue[level:] {
			if holders[node>>6]>>(node&63)&1 != 0 {
				found = append(found, node)
			}
		}
	}
	for _, node := range queue {
		visited[node>>6] = 0
	}
	s.queue, s.found = queue, found
	if len(found) == 0 {
		return protocol.Nobody
	}
	return protocol.NodeID(found[ties.IntN(len(found))])
}
