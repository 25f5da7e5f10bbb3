package election

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/driftsim/driftsim/protocol"
)

// state is what the invariants see of a node.
type state struct {
	claim
	parent protocol.NodeID
	leads  bool
}

// One leader in all is no invariant: parts that cannot hear each other must each have their own.
var invariants = []protocol.Invariant{
	protocol.NewInvariant("parents form no loop", noLoop),
	protocol.NewInvariant("a node follows only a leader that stood", leaderStood),
}

// noLoop follows the parents from the node that changed: a new loop must pass through it.
func noLoop() protocol.Check[state] {
	var path []protocol.NodeID
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		path = path[:0]
		for node := changed; node != protocol.Nobody && states[node] != nil; node = states[node].parent {
			path = append(path, node)
			if states[node].parent == changed {
				return protocol.Violated(path, "are each other's ancestors")
			}
		}
		return nil
	}
}

func leaderStood() protocol.Check[state] {
	stood := map[claim]bool{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		candidacy := claim{term: s.term, leader: s.leader}
		if s.leads && s.leader == changed {
			stood[candidacy] = true
		}
		if !stood[candidacy] {
			return protocol.Violated([]protocol.NodeID{changed, s.leader},
				"disagree on whether the second led term %d", s.term)
		}
		return nil
	}
}

// oneLeaderInEachPart holds if every node follows a node that leads, and neighbours follow the same one.
var oneLeaderInEachPart = protocol.AfterHealing("each connected part has one leader",
	func(states []*state, neighbours [][]protocol.NodeID) *protocol.Violation {
		for i, s := range states {
			node := protocol.NodeID(i)
			if s == nil {
				continue
			}
			if first := states[s.leader]; first == nil || !first.leads {
				return protocol.Violated([]protocol.NodeID{node}, "follows a node that does not lead")
			}
			for _, peer := range neighbours[node] {
				if states[peer] != nil && states[peer].leader != s.leader {
					return protocol.Violated([]protocol.NodeID{node, peer}, "are neighbours with different leaders")
				}
			}
		}
		return nil
	})

var whoLeads = protocol.NewFinding("Leader", func(states []*state, label func(protocol.NodeID) string) string {
	const mostNamed = 8
	followers := map[claim]int{}
	for _, s := range states {
		if s != nil && !s.leads {
			followers[claim{term: s.term, leader: s.leader}]++
		}
	}
	var leaders []string
	for _, s := range states {
		if s != nil && s.leads {
			leaders = append(leaders, fmt.Sprintf("node %s, in term %d, followed by %d",
				label(s.leader), s.term, followers[claim{term: s.term, leader: s.leader}]))
		}
	}
	if len(leaders) > mostNamed {
		leaders = append(leaders[:mostNamed], fmt.Sprintf("and %d more", len(leaders)-mostNamed))
	}
	return cmp.Or(strings.Join(leaders, "; "), "none")
})
