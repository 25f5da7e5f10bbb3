// Package causal is reliable broadcast in causal order, by vector clocks (Birman, Schiper and Stephenson,
// ACM TOCS 9(3), 1991).
//
// A node passes every new message on to all others, so that it reaches everyone even if its origin stops.
// It holds a message back until it has delivered all that the origin had delivered before sending it.
package causal

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/internal/stream"
)

type config struct {
	Bug int `key:"bug" default:"0" range:"0..3" doc:"plants a bug, for a class to find; 0 is none"`
}

// The values of the key bug.
const (
	checksOnlyTheOrigin = iota + 1
	passesNothingOn
	looksAtHeldMessagesOnce
)

// Protocol is the protocol causal-broadcast.
var Protocol = protocol.Define("causal-broadcast", "reliable broadcast in causal order, by vector clocks",
	func(c *config) protocol.Machine { return &machine{config: c} }).
	WithDefaults("content.items=0", "network.nodes=5", "channel.model=links", "network.layout=complete", "warmup=0",
		"duration=1m", "clients.workload=broadcast", "clients.order=causal", "liveness.within=10s").
	Ignoring("messages", "storage").Serving("broadcast")

type message struct {
	origin protocol.NodeID
	// clock is the origin's vector clock, in which this message is already counted.
	clock []int
	value int
}

// disk is all of a node's state, so it survives a crash.
type disk struct {
	streams stream.Streams[message]
	// clock counts, by origin, the messages that this node has delivered.
	clock []int
	held  []message
}

type machine struct {
	*config
	*disk
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		if n.Saved() == nil {
			// The vector clocks put messages in order, so the links need not.
			n.Save(&disk{streams: stream.Streams[message]{Unordered: true}, clock: make([]int, n.Nodes())})
		}
		m.disk = n.Saved().(*disk)
	}
	m.streams.Handle(n, e, func(from protocol.NodeID, _ string, in message) { m.receive(n, from, in) })
	if e.Kind == protocol.Called {
		// Sender and receivers share a body, so the message needs a clock of its own.
		out := message{n.ID(), slices.Clone(m.clock), e.Call.Value}
		out.clock[n.ID()]++
		m.receive(n, n.ID(), out)
	}
	m.show(n)
}

func (m *machine) receive(n protocol.Node, from protocol.NodeID, in message) {
	isSame := func(other message) bool { return other.value == in.value }
	if in.clock[in.origin] <= m.clock[in.origin] || slices.ContainsFunc(m.held, isSame) {
		return
	}
	for to := range protocol.NodeID(n.Nodes()) {
		if to != n.ID() && to != from && to != in.origin && (from == n.ID() || m.Bug != passesNothingOn) {
			m.streams.Send(n, to, "message", in)
		}
	}
	if !m.isDue(in) {
		n.Decide(protocol.NoItem, "hold", fmt.Sprintf("%d has the clock %v, and its own is %v", in.value, in.clock, m.clock))
		m.held = append(m.held, in)
		return
	}
	m.deliver(n, in)
	for i := slices.IndexFunc(m.held, m.isDue); i >= 0; i = slices.IndexFunc(m.held, m.isDue) {
		m.deliver(n, m.held[i])
		m.held = slices.Delete(m.held, i, i+1)
		if m.Bug == looksAtHeldMessagesOnce {
			break
		}
	}
}

// isDue tells whether a message is its origin's next, and all that came before it has been delivered.
func (m *machine) isDue(in message) bool {
	for node, count := range in.clock {
		if node != int(in.origin) && count > m.clock[node] && m.Bug != checksOnlyTheOrigin {
			return false
		}
	}
	return in.clock[in.origin] == m.clock[in.origin]+1
}

func (m *machine) deliver(n protocol.Node, in message) {
	m.clock[in.origin]++
	n.Deliver(in.value)
}

func (m *machine) show(n protocol.Node) {
	if !n.Watched() {
		return
	}
	look := protocol.Look{State: "up to date", Colour: "#0072b2", Label: fmt.Sprint(m.clock)}
	if len(m.held) > 0 {
		look.State, look.Colour = "holding back", "#e69f00"
	}
	n.Show(look)
	n.Plot("Messages held back", protocol.Sum, float64(len(m.held)))
}
