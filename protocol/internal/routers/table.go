package routers

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// table has a value for each of some nodes, as of one instant. It never changes, so it can be a summary.
type table struct {
	at     time.Duration
	nodes  []protocol.NodeID // ascending
	values []float64
}

// size counts a node's number and a value for each entry.
func (t *table) size() protocol.Bytes { return 8 * protocol.Bytes(len(t.nodes)) }

// of is 0 for a node that the table lacks.
func (t *table) of(node protocol.NodeID) float64 {
	if i, found := slices.BinarySearch(t.nodes, node); found {
		return t.values[i]
	}
	return 0
}

// meeting returns a node's table after it has met a neighbour. The neighbour gets the value met. Every
// other node of either table, but for the node itself, gets a combination of its two values.
func (t *table) meeting(node protocol.Node, neighbour protocol.NodeID, met float64, other *table,
	combine func(own, theirs float64) float64) *table {
	most := min(len(t.nodes)+len(other.nodes)+1, node.Nodes())
	next := &table{node.Now(), make([]protocol.NodeID, 0, most), make([]float64, 0, most)}
	self, mine, theirs := node.ID(), *t, *other
	for len(mine.nodes)+len(theirs.nodes) > 0 {
		id := min(mine.first(), theirs.first())
		value := combine(mine.take(id), theirs.take(id))
		if id != self && id != neighbour {
			next.nodes, next.values = append(next.nodes, id), append(next.values, value)
		}
	}
	i, _ := slices.BinarySearch(next.nodes, neighbour)
	next.nodes, next.values = slices.Insert(next.nodes, i, neighbour), slices.Insert(next.values, i, met)
	return next
}

// first is the lowest node of a table. With take, it consumes a shallow copy of the table in order.
func (t *table) first() protocol.NodeID {
	if len(t.nodes) == 0 {
		return math.MaxInt32
	}
	return t.nodes[0]
}

func (t *table) take(node protocol.NodeID) (value float64) {
	if t.first() == node {
		value, t.nodes, t.values = t.values[0], t.nodes[1:], t.values[1:]
	}
	return value
}

// aging works out what is left of a table's values. Many offers are asked at one instant, so it remembers
// its latest answer.
type aging struct {
	elapsed time.Duration
	left    float64
}

// factor is what is left now, if a share is left after each unit of time.
func (a *aging) factor(share float64, unit time.Duration, t *table, now time.Duration) float64 {
	if elapsed := now - t.at; elapsed != a.elapsed || elapsed == 0 {
		*a = aging{elapsed, math.Pow(share, float64(elapsed)/float64(unit))}
	}
	return a.left
}
