package clients

import (
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

const exclusion = "at most one client has the lock"

// lock is the rules of the workload mutex.
type lock struct {
	answering
	holder protocol.NodeID
	since  time.Duration
}

func (*lock) safety() []string                      { return []string{exclusion} }
func (*lock) finish() (*dispatch.Violation, string) { return nil, "" }

func (l *lock) judge(e *event.Event) *dispatch.Violation {
	switch node := protocol.NodeID(e.Node); {
	case e.Kind == event.Reply && l.holder != protocol.Nobody:
		return l.violated(exclusion, e.At, []protocol.NodeID{l.holder, node}, "both have it, the first since %s", seconds(l.since))
	case e.Kind == event.Reply:
		l.holder, l.since = node, e.At
	case node == l.holder && (e.Kind == event.Call || e.Kind == event.Leave):
		l.holder = protocol.Nobody
	}
	return nil
}
