package consensus

import (
	"fmt"

	"github.com/driftsim/driftsim/protocol"
)

// latestLeader is the node that leads the latest term that any node leads, or Nobody.
func latestLeader(states []*state) protocol.NodeID {
	found := protocol.Nobody
	for node, s := range states {
		if s != nil && s.role == leader && (found == protocol.Nobody || s.term > states[found].term) {
			found = protocol.NodeID(node)
		}
	}
	return found
}

// progress asks nothing of a network in which no majority is up, or some nodes that are up cannot hear each other.
var progress = protocol.AfterHealing("a majority in touch has a leader, and all of it commits in that term",
	func(states []*state, neighbours [][]protocol.NodeID) *protocol.Violation {
		var up nodes
		for node, s := range states {
			if s != nil {
				up = append(up, protocol.NodeID(node))
			}
		}
		for _, node := range up {
			if len(neighbours[node]) < len(up)-1 {
				return nil
			}
		}
		if 2*len(up) <= len(states) {
			return nil
		}
		first := latestLeader(states)
		if first == protocol.Nobody {
			return protocol.Violated(up, "have no leader")
		}
		for _, node := range up {
			if term := states[first].term; states[node].committed().lastTerm() != term {
				return protocol.Violated(nodes{node}, "has committed nothing of term %d, which has a leader", term)
			}
		}
		return nil
	})

var whoLeads = protocol.NewFinding("Leader", func(states []*state, label func(protocol.NodeID) string) string {
	node := latestLeader(states)
	if node == protocol.Nobody {
		return "none"
	}
	return fmt.Sprintf("node %s, in term %d", label(node), states[node].term)
})
