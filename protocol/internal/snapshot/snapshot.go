// Package snapshot is Chandy and Lamport's global snapshot (ACM TOCS 3(1), 1985), of nodes that pay each other.
//
// A node records its balance when it first hears of a snapshot, and at once sends a marker to all others.
// A payment that it gets from a node before that node's marker was in transit, and belongs to the snapshot too.
package snapshot

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/internal/stream"
)

type config struct {
	Payments  time.Duration `key:"payment_interval" default:"200ms" range:"1ms..1h" doc:"mean time between a node's payments"`
	Snapshots time.Duration `key:"snapshot_interval" default:"1s" range:"1ms..1h" doc:"time between the snapshots that the first node begins"`
	Until     time.Duration `key:"until" default:"10s" range:"0.." doc:"nothing new begins after this"`
	Bug       int           `key:"bug" default:"0" range:"0..2" doc:"plants a bug, for a class to find; 0 is none"`
}

// The values of the key bug.
const (
	ignoresTransit = iota + 1
	trustsTheOrderOfLinks
)

// Protocol is the protocol snapshot.
var Protocol = protocol.Define("snapshot", "Chandy-Lamport's snapshots of nodes that pay each other",
	func(c *config) protocol.Machine { return &machine{config: c} }).
	WithDefaults("content.items=0", "network.nodes=4", "channel.model=links", "network.layout=complete", "warmup=0",
		"duration=30s", "liveness.within=15s").
	Ignoring("messages", "storage").WithInvariants(conservation).WithGoals(completion)

// firstBalance is what every node starts with.
const firstBalance = 100

// The kinds of timer.
const (
	pay = iota
	begin
)

// disk is all of a node's state, so it survives a crash.
type disk struct {
	// The body of a payment is its amount, and that of a marker the number of its snapshot, from 1.
	streams stream.Streams[int]
	balance int
	// recorded is the latest snapshot that the node knows of, and open has those for which markers are due.
	recorded int
	open     []*part
}

// part is one node's share of a snapshot.
type part struct {
	snapshot, balance, inTransit int
	marked                       map[protocol.NodeID]bool
}

type machine struct {
	*config
	*disk
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		if n.Saved() == nil {
			n.Save(&disk{streams: stream.Streams[int]{Unordered: m.Bug == trustsTheOrderOfLinks}, balance: firstBalance})
		}
		m.disk = n.Saved().(*disk)
		m.expose(n, nil)
		m.await(n, pay)
		m.await(n, begin)
	}
	m.streams.Handle(n, e, func(from protocol.NodeID, kind string, body int) {
		if kind == "marker" {
			m.mark(n, from, body)
		} else {
			m.credit(from, body)
		}
	})
	if e.Kind == protocol.TimerFired && e.Timer.Kind != stream.TimerKind {
		if e.Timer.Kind == begin {
			m.mark(n, n.ID(), m.recorded+1)
		} else if m.balance > 0 {
			amount := 1 + n.Rand().IntN(min(m.balance, firstBalance/10))
			m.balance -= amount
			m.streams.Send(n, protocol.NodeID((int(n.ID())+1+n.Rand().IntN(n.Nodes()-1))%n.Nodes()), "payment", amount)
		}
		m.await(n, e.Timer.Kind)
	}
	m.show(n)
}

func (m *machine) await(n protocol.Node, kind int) {
	after, wanted := m.Snapshots, n.ID() == 0
	if kind == pay {
		after, wanted = time.Duration(n.Rand().ExpFloat64()*float64(m.Payments)), n.Nodes() > 1
	}
	if wanted && n.Now()+after <= m.Until {
		n.SetTimer(after, protocol.Timer{Kind: kind})
	}
}

func (m *machine) credit(from protocol.NodeID, amount int) {
	m.balance += amount
	for _, p := range m.open {
		if !p.marked[from] && m.Bug != ignoresTransit {
			p.inTransit += amount
		}
	}
}

// mark takes a marker. The first node begins a snapshot by taking one from itself.
func (m *machine) mark(n protocol.Node, from protocol.NodeID, snapshot int) {
	// Markers come in order on FIFO links, and then this runs at most once.
	for m.recorded < snapshot {
		m.recorded++
		m.open = append(m.open, &part{m.recorded, m.balance, 0, map[protocol.NodeID]bool{n.ID(): true}})
		n.Decide(protocol.NoItem, "record", fmt.Sprintf("its balance in snapshot %d is %d", m.recorded, m.balance))
		m.streams.SendToOthers(n, "marker", m.recorded)
		m.expose(n, nil)
	}
	for i, p := range m.open {
		if p.snapshot != snapshot {
			continue
		}
		if p.marked[from] = true; len(p.marked) == n.Nodes() {
			m.open = append(m.open[:i], m.open[i+1:]...)
			n.Decide(protocol.NoItem, "finish", fmt.Sprintf("snapshot %d has %d here, and %d in transit", snapshot, p.balance, p.inTransit))
			m.expose(n, p)
		}
		return
	}
}

func (m *machine) show(n protocol.Node) {
	if !n.Watched() {
		return
	}
	look := protocol.Look{State: "paying", Colour: "#0072b2", Label: fmt.Sprint(m.balance)}
	if len(m.open) > 0 {
		look.State, look.Colour = "recording", "#e69f00"
	}
	n.Show(look)
	n.Plot("Money at the nodes", protocol.Sum, float64(m.balance))
}
