// Package invariants judges a protocol's invariants on the states that its nodes expose.
package invariants

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Checker is the invariants of one run, each with what it remembers.
type Checker struct {
	seed     int64
	movement spatial.Movement // names the nodes
	names    []string
	checks   []func(protocol.NodeID, any) *protocol.Violation
}

// New returns a checker that has seen no state, or nil if there are no invariants.
func New(invariants []protocol.Invariant, seed int64, movement spatial.Movement) *Checker {
	if len(invariants) == 0 {
		return nil
	}
	c := &Checker{seed: seed, movement: movement}
	for _, one := range invariants {
		c.names = append(c.names, one.Name())
		c.checks = append(c.checks, one.Start(sealed.Key{}, movement.Nodes()))
	}
	return c
}

// Check takes a node's new state, which is nil if the node has left. States must come in the total
// order of events. The error is a *dispatch.Violation, or a *dispatch.Panic of an invariant's code.
func (c *Checker) Check(at time.Duration, node int32, state any) (err error) {
	var name string
	defer func() {
		value := recover()
		if abort, ok := value.(dispatch.Abort); ok {
			err = abort.Err
		} else if value != nil {
			err = dispatch.Recovered(c.movement.Label(int(node)), at, fmt.Sprintf("in the invariant %q: %v", name, value))
		}
	}()
	for i, check := range c.checks {
		name = c.names[i]
		if found := check(protocol.NodeID(node), state); found != nil {
			return c.describe(name, found, at, node)
		}
	}
	return nil
}

// describe blames the node that changed, unless the invariant has named some that exist.
func (c *Checker) describe(name string, found *protocol.Violation, at time.Duration, changed int32) *dispatch.Violation {
	violation := dispatch.NewViolation(name, found, at, c.seed, c.movement.Nodes(), c.movement.Label)
	if len(violation.Nodes) == 0 {
		violation.Nodes, violation.Labels = []int32{changed}, []string{c.movement.Label(int(changed))}
	}
	return violation
}
