package snapshot

import "github.com/driftsim/driftsim/protocol"

// state is what the checks see of a node.
type state struct {
	recorded, open int
	// finished is the snapshot that the node has just finished its part of, or 0, and money is that part.
	finished, money int
}

func (m *machine) expose(n protocol.Node, finished *part) {
	s := state{recorded: m.recorded, open: len(m.open)}
	if finished != nil {
		s.finished, s.money = finished.snapshot, finished.balance+finished.inTransit
	}
	n.Expose(s)
}

var conservation = protocol.NewInvariant("a snapshot has all the money", func() protocol.Check[state] {
	type sum struct {
		parts []protocol.NodeID
		money int
	}
	sums := map[int]sum{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		if s.finished == 0 {
			return nil
		}
		all := sum{append(sums[s.finished].parts, changed), sums[s.finished].money + s.money}
		sums[s.finished] = all
		if due := firstBalance * len(states); len(all.parts) == len(states) && all.money != due {
			return protocol.Violated(all.parts, "have %d in snapshot %d, and there is %d", all.money, s.finished, due)
		}
		return nil
	}
})

var completion = protocol.AfterHealing("every snapshot is finished", func(states []*state, _ [][]protocol.NodeID) *protocol.Violation {
	for node, s := range states {
		if s != nil && (s.open > 0 || states[0] != nil && s.recorded < states[0].recorded) {
			return protocol.Violated([]protocol.NodeID{protocol.NodeID(node)}, "still waits for a marker")
		}
	}
	return nil
})
