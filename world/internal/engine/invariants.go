package engine

import (
	"errors"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
)

// Invariants see what nodes have exposed, in the total order of events, after each window. So they
// judge every instant, never run beside a node, and find the same violation on any number of cores.

// exposure is a node's state as of one of its events. A node that leaves has none.
type exposure struct {
	cause
	node  int32
	state any
}

func (n *node) Expose(state any) {
	if n.world.invariants != nil {
		n.exposed = append(n.exposed, exposure{n.cause(), n.host.id, state})
	}
}

// checkInvariants judges a window, and tells the watcher of a violation.
func (w *World) checkInvariants() error {
	for _, e := range inOrder(w, func(r *region) *[]exposure { return &r.loop.exposed }) {
		if err := w.invariants.Check(e.at, e.node, e.state); err != nil {
			w.showViolation(err)
			return err
		}
	}
	return nil
}

func (w *World) showViolation(err error) {
	var violation *dispatch.Violation
	if w.config.Watch == nil || !errors.As(err, &violation) {
		return
	}
	for _, node := range violation.Nodes {
		// The watcher has had the rest of the window, and its times must not go back.
		w.config.Watch(event.Event{
			At: w.now, Kind: event.Violation, Node: node, Peer: -1, Item: -1,
			Name: violation.Invariant, Reason: violation.Detail, Value: violation.At.Seconds(),
		})
	}
}
