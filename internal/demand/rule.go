package demand

import "github.com/driftsim/driftsim/protocol"

// Load is what a holder has measured when a copy's storage time is over.
type Load struct {
	Item int
	// OfItem and OfAll are what the node has served in the last storage time.
	OfItem, OfAll protocol.Bytes
	// Load and Budget are the bytes that the paper's rule compares, under protocol.budget_mode.
	Load, Budget float64
	// Copies counts the node's copies.
	Copies int
}

// Rule takes the place of the paper's rule on one node. It may read the node and measure with it.
type Rule interface {
	// Start is called when the node joins the network.
	Start(n protocol.Node)
	// Successors is how many neighbours get the copy: 0 drops it, 1 hands it over and 2 replicates it.
	Successors(n protocol.Node, load Load) int
	// Answered is called when a query of the node's user has been answered.
	Answered(n protocol.Node, server protocol.NodeID, hops int)
}
