package engine

import (
	"errors"
	"reflect"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/spatial"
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
	w := n.world
	if w.states == nil {
		return
	}
	own := &w.states[n.host.id]
	if w.config.WatchStates && state != nil && !reflect.DeepEqual(*own, state) {
		n.note(event.Exposed, -1)
	}
	*own = state
	n.host.hasExposed = n.host.hasExposed || state != nil
	if w.invariants != nil {
		n.exposed = append(n.exposed, exposure{n.cause(), n.host.id, state})
	}
}

// Exposed has what each node last exposed, or nil for one that is out of the network, and tells whether
// any node has ever exposed anything. The list is nil unless Config.KeepStates is set or there are invariants.
func (w *World) Exposed() (states []any, some bool) {
	for i := 0; i < len(w.states) && !some; i++ {
		some = w.hosts[i].hasExposed
	}
	return w.states, some
}

// judge holds a window against the invariants and the clients' rules. It returns the earliest violation,
// and tells the watcher of it.
func (w *World) judge(records []record) (err error) {
	until := spatial.Forever
	for i := 0; w.config.Clients != nil && err == nil && i < len(records); i++ {
		if violation := w.config.Clients.Judge(&records[i].Event); violation != nil {
			err, until = violation, violation.At
		}
	}
	for _, e := range inOrder(w, func(r *region) *[]exposure { return &r.loop.exposed }) {
		if e.at > until {
			break
		}
		if broken := w.invariants.Check(e.at, e.node, e.state); broken != nil {
			err = broken
			break
		}
	}
	if err != nil {
		w.ShowViolation(err)
	}
	return err
}

// ShowViolation tells the watcher of an error, if that is a violation.
func (w *World) ShowViolation(err error) {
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
