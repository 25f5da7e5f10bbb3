package radio

import "github.com/driftsim/driftsim/protocol"

// Oracle is a node that can let its machine read and drive the machines of its neighbours. Such a run
// keeps to one region and one goroutine, so all nodes' events happen one after another.
type Oracle interface {
	// Publish lets other nodes find a value until this node leaves the network. It is false, and the
	// other methods must not be called, unless the channel's model has the trait Oracle.
	Publish(state any) bool
	// Published is a node's value, or nil.
	Published(node protocol.NodeID) any
	// Linked tells whether two nodes are neighbours now, even if neither has been told yet.
	Linked(a, b protocol.NodeID) bool
	// Become makes the calls that follow those of another node. The machine must become its own node
	// again before it returns.
	Become(node protocol.NodeID)
}
