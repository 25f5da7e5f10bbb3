package placement

import (
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Item is the demand for one item, and where the protocol keeps it.
type Item struct {
	Interested []bool // per node
	// LoadPerClient is the bytes that a client asks for in a storage time: s·λ·τ. It may be 0.
	LoadPerClient float64
	// Holders is the protocol's placement. It may be empty; uninterested nodes in it are ignored.
	Holders []int32
}

// Snapshot is the network at an instant. An absent node has no neighbours and no interests.
type Snapshot struct {
	At         time.Duration
	Neighbours [][]int32
	Positions  []spatial.Point
	Items      []Item
}

// Params are what every snapshot of a run shares.
type Params struct {
	Seed      int64
	Budget    float64 // bytes per storage time
	Mode      string  // shared, split or per-item
	MaxHops   int
	HopsPerMB float64 // what a megabyte of budget costs, in hops
	Effort    float64 // scales the work; 1 is the default, and so is 0
	// ChargesUnused makes a copy cost only the budget that its node's earlier items left.
	ChargesUnused bool
}

// Outcome is the answer for one item in one snapshot. Costs are in hops, and all are 0 if no
// node is interested.
type Outcome struct {
	Open []int32 // the nodes that should hold the item, ascending
	// Cost is the opening cost of Open plus every client's hops. No placement costs less than Bound.
	Cost, Bound float64
	// ActualCost is the cost of Holders with clients assigned as well as they can be. A client that
	// this leaves out opens a copy, which then serves others too. It is never below Cost.
	ActualCost float64
	// Fallbacks is the number of copies that were opened so, and Held the number of those that were there.
	Fallbacks, Held int
	// Clients is how many interested nodes have no copy in Open.
	Clients int
	// Test compares Holders with Open.
	Test Test
}

// Plan says who holds what, for one interval after another.
type Plan struct {
	Interval time.Duration
	// Holders is by interval and item, each in ascending order.
	Holders [][][]int32
}
