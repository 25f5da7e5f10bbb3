package commit

import "github.com/driftsim/driftsim/protocol"

// state is what the checks see of a node: its latest record, and how many transactions it is in doubt about.
type state struct {
	transaction int
	status      status
	doubts      int
}

type nodes = []protocol.NodeID

var invariants = []protocol.Invariant{
	protocol.NewInvariant("no two nodes end a transaction differently", agreement),
	protocol.NewInvariant("a transaction commits only if all have voted yes", validity),
}

func agreement() protocol.Check[state] {
	type decision struct {
		status status
		by     protocol.NodeID
	}
	first := map[int]decision{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		if s.status != committed && s.status != aborted {
			return nil
		}
		earlier, decided := first[s.transaction]
		if !decided {
			first[s.transaction] = decision{s.status, changed}
		} else if earlier.status != s.status {
			return protocol.Violated(nodes{earlier.by, changed}, "have ended transaction %d with %s and with %s",
				s.transaction, earlier.status, s.status)
		}
		return nil
	}
}

func validity() protocol.Check[state] {
	yes := map[int]int{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		if s.status == prepared {
			yes[s.transaction]++
		}
		if votes := yes[s.transaction]; s.status == committed && votes < len(states)-1 {
			return protocol.Violated(nodes{changed}, "commits transaction %d, for which %d of %d participants have voted",
				s.transaction, votes, len(states)-1)
		}
		return nil
	}
}

var nobodyInDoubt = protocol.AfterHealing("no participant stays in doubt", func(states []*state, _ [][]protocol.NodeID) *protocol.Violation {
	for node, s := range states {
		if s != nil && s.doubts > 0 {
			return protocol.Violated(nodes{protocol.NodeID(node)}, "has voted yes, and does not know the outcome")
		}
	}
	return nil
})
