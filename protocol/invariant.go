package protocol

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Check judges all nodes at once. It is called after every [Node.Expose], in the order of simulated
// time, and returns nil if all is well. states has each node's latest state, or nil while the node
// is out of the network or has exposed none; that of changed is never nil. It must change none of them.
type Check[State any] func(changed NodeID, states []*State) *Violation

// Violation says how an invariant is broken.
type Violation struct {
	// Detail completes a sentence about the nodes, such as "both lead term 3".
	Detail string
	// Nodes are those involved. The events that led up to theirs are reported.
	Nodes []NodeID
}

// Violated returns a violation, with its detail formatted as by fmt.Sprintf.
func Violated(nodes []NodeID, format string, args ...any) *Violation {
	return &Violation{Detail: fmt.Sprintf(format, args...), Nodes: nodes}
}

// Invariant is something that must hold over all nodes at every instant.
type Invariant struct {
	name  string
	start func(nodes int) func(NodeID, any) *Violation
}

// NewInvariant declares an invariant over the values that machines give to [Node.Expose], which
// must be of the type State. newCheck is called once for each run, so a check may remember what it
// has seen, such as who led earlier terms.
func NewInvariant[State any](name string, newCheck func() Check[State]) Invariant {
	return Invariant{name, func(nodes int) func(NodeID, any) *Violation {
		check, states := newCheck(), make([]*State, nodes)
		return func(node NodeID, exposed any) *Violation {
			if states[node] = stateOf[State](exposed); exposed == nil {
				return nil
			}
			return check(node, states)
		}
	}}
}

// Name says what must hold.
func (i Invariant) Name() string { return i.name }

// Start returns the check of one run, which takes a nil state for a node that leaves. Only the
// simulator can call it.
func (i Invariant) Start(_ sealed.Key, nodes int) func(node NodeID, state any) *Violation {
	return i.start(nodes)
}

// WithInvariants returns the protocol with invariants that every run checks. The first violation stops the run.
func (d Definition) WithInvariants(invariants ...Invariant) Definition {
	d.invariants = slices.Concat(d.invariants, invariants)
	return d
}

// Invariants lists those given to [Definition.WithInvariants]. Only the simulator can call it.
func (d Definition) Invariants(sealed.Key) []Invariant { return slices.Clone(d.invariants) }
