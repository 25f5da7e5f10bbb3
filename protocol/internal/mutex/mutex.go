// Package mutex is Ricart and Agrawala's mutual exclusion (CACM 24(1), 1981), on Lamport's logical clocks.
//
// A node that wants the lock asks all others, and has it when all have granted that. A node keeps a
// request waiting while it has the lock, or while its own request is the earlier one.
package mutex

import (
	"cmp"
	"fmt"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/internal/stream"
)

type config struct {
	Bug int `key:"bug" default:"0" range:"0..4" doc:"plants a bug, for a class to find; 0 is none"`
}

// The values of the key bug.
const (
	grantsOnATie = iota + 1
	defersOnATie
	clockIgnoresMessages
	keepsLockAfterCrash
)

// Protocol is the protocol mutex.
var Protocol = protocol.Define("mutex", "Ricart-Agrawala's mutual exclusion, on Lamport clocks",
	func(c *config) protocol.Machine { return &machine{config: c} }).
	WithDefaults("content.items=0", "network.nodes=5", "channel.model=links", "network.layout=complete", "warmup=0",
		"duration=1m", "clients.workload=mutex", "liveness.within=10s").
	Ignoring("messages", "storage").Serving("mutex")

// stamp is the Lamport time of a request. A grant repeats that of the request which it answers.
type stamp int

// disk is all of a node's state, so it survives a crash.
type disk struct {
	streams stream.Streams[stamp]
	clock   stamp
	// asked is the time of its own request, and 0 if it neither wants nor has the lock.
	asked    stamp
	grants   int
	deferred []request
}

type request struct {
	from protocol.NodeID
	time stamp
}

type machine struct {
	*config
	*disk
	call *protocol.Call
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		if n.Saved() == nil {
			n.Save(&disk{})
		}
		m.disk = n.Saved().(*disk)
	}
	m.streams.Handle(n, e, func(from protocol.NodeID, kind string, time stamp) { m.receive(n, from, kind, time) })
	switch {
	case e.Kind == protocol.Start && m.Bug != keepsLockAfterCrash:
		// The client that wanted the lock has crashed with the node.
		m.release(n)
	case e.Kind == protocol.Called && e.Call.Op == protocol.OpRelease:
		m.release(n)
	case e.Kind == protocol.Called && m.asked == 0:
		m.clock++
		m.call, m.asked, m.grants = e.Call, m.clock, 0
		n.Decide(protocol.NoItem, "ask", fmt.Sprintf("its clock is %d", m.clock))
		m.streams.SendToOthers(n, "request", m.asked)
		m.enterIfGranted(n)
	}
	m.show(n)
}

func (m *machine) receive(n protocol.Node, from protocol.NodeID, kind string, time stamp) {
	if kind == "grant" {
		if time == m.asked {
			m.grants++
			m.enterIfGranted(n)
		}
		return
	}
	if m.Bug != clockIgnoresMessages {
		m.clock = max(m.clock, time)
	}
	// A request that comes after this node's grant carries a later time, so a holder needs no rule of its own.
	if theirs := (request{from, time}); m.asked != 0 && m.precedes(request{n.ID(), m.asked}, theirs) {
		n.Decide(protocol.NoItem, "defer", fmt.Sprintf("its own request at %d goes before that of %s at %d", m.asked, n.Label(from), time))
		m.deferred = append(m.deferred, theirs)
	} else {
		m.streams.Send(n, from, "grant", time)
	}
}

// precedes orders requests by their times, and those of one time by their nodes.
func (m *machine) precedes(a, b request) bool {
	if a.time == b.time && (m.Bug == grantsOnATie || m.Bug == defersOnATie) {
		return m.Bug == defersOnATie
	}
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.from, b.from)) < 0
}

func (m *machine) holds(n protocol.Node) bool { return m.asked != 0 && m.grants == n.Nodes()-1 }

func (m *machine) enterIfGranted(n protocol.Node) {
	if m.holds(n) && m.call != nil {
		n.Reply(m.call, 0)
	}
}

func (m *machine) release(n protocol.Node) {
	for _, waiting := range m.deferred {
		m.streams.Send(n, waiting.from, "grant", waiting.time)
	}
	m.asked, m.deferred = 0, nil
}

func (m *machine) show(n protocol.Node) {
	if !n.Watched() {
		return
	}
	look := protocol.Look{State: "idle", Colour: "#999999", Label: fmt.Sprint("clock ", m.clock)}
	if m.holds(n) {
		look.State, look.Colour = "inside", "#d55e00"
	} else if m.asked != 0 {
		look.State, look.Colour = "waiting", "#0072b2"
		look.Detail = fmt.Sprintf("asked at %d, and has %d of %d grants", m.asked, m.grants, n.Nodes()-1)
	}
	n.Show(look)
	var waiting []protocol.NodeID
	for _, r := range m.deferred {
		waiting = append(waiting, r.from)
	}
	n.ShowEdges("keeps waiting", waiting...)
}
