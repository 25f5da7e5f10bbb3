package demand

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Network is the links, the storage and the demand of all nodes at one instant.
type Network struct {
	At        time.Duration
	Catalogue *Catalogue
	Nodes     int
	// Neighbours returns a list that the caller may keep. A Capacity of 0 is unlimited.
	Neighbours func(node int32) []int32
	Capacity   func(node int32) protocol.Bytes
}

// Planner lists the items that each node should store. It must depend on its argument alone.
type Planner func(*Network) [][]int

// Assignee is a node that learns its part of a central plan, at no cost. A run has one Planner.
type Assignee interface{ Assigned(plan Planner) []int }
