package consensus

import (
	"slices"

	"github.com/driftsim/driftsim/protocol"
)

// state is what the invariants see of a node.
type state struct {
	disk
	role   role
	commit int
}

func (s *state) equal(other *state) bool {
	return s.term == other.term && s.votedFor == other.votedFor && s.role == other.role && s.commit == other.commit &&
		len(s.log) == len(other.log) && shared(s.log, other.log) == len(s.log)
}

type nodes = []protocol.NodeID

// invariants is the five properties of Figure 3 of the Raft paper. Given log matching, two logs that
// share an entry share all before it, so the last two compare one entry.
var invariants = []protocol.Invariant{
	protocol.NewInvariant("at most one leader per term", electionSafety),
	protocol.NewInvariant("a leader only appends", leaderAppendOnly),
	protocol.NewInvariant("logs that share an entry share all before it", logMatching),
	protocol.NewInvariant("a leader has all that earlier terms committed", leaderCompleteness),
	protocol.NewInvariant("no two nodes commit different entries", stateMachineSafety),
}

func electionSafety() protocol.Check[state] {
	leaders := map[int]protocol.NodeID{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		if s.role != leader {
			return nil
		}
		if other, found := leaders[s.term]; found && other != changed {
			return protocol.Violated(nodes{other, changed}, "have both led term %d", s.term)
		}
		leaders[s.term] = changed
		return nil
	}
}

// shared counts the entries at the start of two logs that are the same.
func shared(a, b log) int {
	length := min(len(a), len(b))
	if length > 0 && &a[0] == &b[0] {
		// Entries are never overwritten in place.
		return length
	}
	for i := range length {
		if a[i] != b[i] {
			return i
		}
	}
	return length
}

func leaderAppendOnly() protocol.Check[state] {
	earlier := map[protocol.NodeID]state{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s, before := states[changed], earlier[changed]
		earlier[changed] = *s
		stillLeads := s.role == leader && before.role == leader && s.term == before.term
		if kept := shared(before.log, s.log); stillLeads && kept < len(before.log) {
			return protocol.Violated(nodes{changed}, "has lost entry %d while leading term %d", kept+1, s.term)
		}
		return nil
	}
}

// logMatching holds by induction if an index and a term always have one command and one term before them.
func logMatching() protocol.Check[state] {
	type place struct{ index, term int }
	type content struct {
		entry      entry
		termBefore int
		holder     protocol.NodeID
	}
	seen, checked := map[place]content{}, map[protocol.NodeID]log{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		own := states[changed].log
		for i := shared(checked[changed], own); i < len(own); i++ {
			at, now := place{i, own[i].term}, content{own[i], own[:i].lastTerm(), changed}
			if first, found := seen[at]; found && (first.entry != now.entry || first.termBefore != now.termBefore) {
				return protocol.Violated(nodes{first.holder, changed}, "have had different logs %s",
					describe(i+1, at.term))
			}
			seen[at] = now
		}
		checked[changed] = own
		return nil
	}
}

// commitment is a log that a node was the first to commit, in some term.
type commitment struct {
	log  log
	term int
	by   protocol.NodeID
}

// isIn tells whether a log begins with the commitment's.
func (c commitment) isIn(l log) bool {
	last := len(c.log) - 1
	return last < 0 || last < len(l) && l[last] == c.log[last]
}

func (s *state) committed() log { return s.log[:min(s.commit, len(s.log))] }

func leaderCompleteness() protocol.Check[state] {
	longest := []commitment{{}} // the longest of each term that committed anything
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s, last := states[changed], len(longest)-1
		if len(s.committed()) > len(longest[last].log) {
			if longest[last].term == s.term {
				longest = longest[:last]
			}
			longest = append(longest, commitment{s.committed(), s.term, changed})
		}
		for _, c := range slices.Backward(longest) {
			if s.role == leader && c.term < s.term && !c.isIn(s.log) {
				return protocol.Violated(nodes{c.by, changed},
					"are at odds: the first committed the log %s, which the second lacks as leader of term %d",
					describe(len(c.log), c.log.lastTerm()), s.term)
			}
			if c.term < s.term {
				break
			}
		}
		return nil
	}
}

func stateMachineSafety() protocol.Check[state] {
	var longest commitment
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		own := commitment{log: states[changed].committed(), by: changed}
		if !own.isIn(longest.log) && !longest.isIn(own.log) {
			return protocol.Violated(nodes{longest.by, changed}, "have committed different entries at index %d",
				shared(own.log, longest.log)+1)
		}
		if len(own.log) > len(longest.log) {
			longest = own
		}
		return nil
	}
}
