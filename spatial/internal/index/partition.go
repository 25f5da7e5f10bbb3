package index

import (
	"time"
)

// SetSide puts some nodes on one side of a partition; all begin on side 0. Nodes on different sides
// neither decode nor sense each other. No other goroutine may be reading.
func (v *View) SetSide(nodes []int32, side int32) {
	x := v.epoch.index
	if x.side == nil {
		x.side = make([]int32, v.Nodes())
	}
	// Readers look at the sides only if off is set, which keeps the usual path to one test.
	if x.off == nil {
		x.off = make([]bool, v.Nodes())
	}
	for _, node := range nodes {
		x.side[node] = side
	}
	for i := range v.lists {
		v.lists[i].until = 0
	}
}

// Side is a node's side of a partition.
func (v *View) Side(node int32) int32 {
	if side := v.epoch.index.side; side != nil {
		return side[node]
	}
	return 0
}

// isCutOff tells whether a peer is switched off, or across a partition from a node.
func (x *index) isCutOff(node, peer int32) bool {
	return x.off != nil && (x.off[peer] || x.side != nil && x.side[node] != x.side[peer])
}

// Separated tells whether two nodes can have no link at an instant however near they are: either is
// out of the network, or a partition lies between them.
func (e *Epoch) Separated(a, b int32, t time.Duration) bool {
	return !e.Present(a, t) || !e.Present(b, t) || e.index.isCutOff(a, b)
}
