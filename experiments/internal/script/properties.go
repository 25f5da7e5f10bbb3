package script

import (
	"fmt"

	"github.com/driftsim/driftsim/protocol"
)

// property is an invariant, a liveness goal or a finding that the script judges.
type property struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

// violation is how a script says that a property does not hold. For a finding it has the text.
type violation struct {
	Detail string            `json:"detail"`
	Nodes  []protocol.NodeID `json:"nodes"`
}

// withProperties adds the protocol's properties to a definition.
func (p *Protocol) withProperties(d protocol.Definition, s *Session) (protocol.Definition, error) {
	for i, one := range p.Properties {
		reached := func(states []*Body, neighbours [][]protocol.NodeID) *protocol.Violation {
			l := s.beginCheck(i, states).open("neighbours", '[')
			for _, ofNode := range neighbours {
				appendList(l, "", ofNode)
			}
			return s.check(l.close(']'))
		}
		switch one.Kind {
		case "invariant":
			check := func(changed protocol.NodeID, states []*Body) *protocol.Violation {
				return s.check(s.beginCheck(i, states).node("changed", changed))
			}
			d = d.WithInvariants(protocol.NewInvariant(one.Name, func() protocol.Check[Body] { return check }))
		case "at_end":
			d = d.WithGoals(protocol.AtEnd(one.Name, reached))
		case "after_healing":
			d = d.WithGoals(protocol.AfterHealing(one.Name, reached))
		case "finding":
			d = d.WithFindings(protocol.NewFinding(one.Name, func(states []*Body, _ func(protocol.NodeID) string) string {
				if found := s.check(s.beginCheck(i, states)); found != nil {
					return found.Detail
				}
				return ""
			}))
		default:
			return d, fmt.Errorf("the property %q has the kind %q, which is not invariant, at_end, after_healing or finding",
				one.Name, one.Kind)
		}
	}
	return d, nil
}

// beginCheck starts the line that asks for a verdict. It has the states that have changed since the last such line.
func (s *Session) beginCheck(index int, states []*Body) *line {
	s.scratch = s.scratch[:0]
	l := s.scratch.open("", '{').int("check", index)
	if s.judged == nil {
		s.judged = make([]Body, len(states))
		s.config.appendKeys(l)
	}
	l.open("states", '[')
	for node, state := range states {
		var now Body
		if state != nil {
			now = *state
		}
		if now != s.judged[node] {
			s.judged[node] = now
			l.open("", '[').int("", node).raw("", now).close(']')
		}
	}
	return l.close(']')
}

func (s *Session) check(l *line) *protocol.Violation {
	s.exchange(*l.close('}'))
	s.abortIfFailed()
	if found := s.reply.Violation; found != nil {
		return &protocol.Violation{Detail: found.Detail, Nodes: found.Nodes}
	}
	return nil
}
