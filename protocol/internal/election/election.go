// Package election elects a leader in each connected part of a network, with a spanning tree to it.
//
// Every node repeats the best claim that it knows, and its parent is the neighbour that it has the
// claim from. A leader keeps its claim fresh by counting rounds. A node whose claim goes stale
// stands for the next term. A node's claim only ever gets better, and is worse than its parent's,
// so parents never form a loop.
package election

import (
	"cmp"
	"fmt"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

type config struct {
	Beacon  time.Duration `key:"beacon" default:"1s" range:"10ms..1h" doc:"time between a leader's rounds"`
	Silence int           `key:"silent_rounds" default:"5" range:"2..1000" doc:"rounds without news of the leader before a node stands"`
}

// Protocol is the protocol election.
var Protocol = protocol.Define("election", "a leader and a spanning tree in each connected part",
	func(c *config) protocol.Machine { return &machine{config: c, parent: protocol.Nobody} }).
	WithDefaults("content.items=0", "network.nodes=30", "mobility.model=static", "warmup=0", "duration=5m").
	Ignoring("messages", "storage").
	WithInvariants(invariants...).WithGoals(oneLeaderInEachPart).WithFindings(whoLeads)

// claim says that a leader is some hops away, as of one of its rounds.
type claim struct {
	term, round, hops int
	leader            protocol.NodeID
}

// compareLeader prefers the later term, and in one term the higher node.
func (c claim) compareLeader(d claim) int {
	return cmp.Or(cmp.Compare(c.term, d.term), cmp.Compare(c.leader, d.leader))
}

func (c claim) beats(d claim) bool {
	return cmp.Or(c.compareLeader(d), cmp.Compare(c.round, d.round), cmp.Compare(d.hops, c.hops)) > 0
}

// The kinds of timer.
const (
	speak = iota
	giveUp
)

type machine struct {
	*config
	claim
	leads  bool
	parent protocol.NodeID
	timers [2]protocol.TimerID
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	before := m.claim
	switch {
	case e.Kind == protocol.Start && n.Saved() == nil:
		m.stand(n, "it knows of no leader")
	case e.Kind == protocol.Start:
		// Its children may still point at it, so it must not fall back to a worse claim.
		m.claim = n.Saved().(claim)
		m.awaitNews(n)
	case e.Kind == protocol.TimerFired && e.Timer.Kind == giveUp:
		m.stand(n, "no news of leader "+n.Label(m.leader))
	case e.Kind == protocol.TimerFired:
		m.speak(n)
	case e.Kind == protocol.Received:
		m.hear(n, e.Packet.From, e.Packet.Body.(claim))
	}
	if m.claim != before {
		n.Save(m.claim)
		n.Expose(state{m.claim, m.parent, m.leads})
	}
	if n.Watched() {
		m.show(n)
	}
}

func (m *machine) stand(n protocol.Node, reason string) {
	m.claim, m.parent, m.leads = claim{term: m.term + 1, leader: n.ID()}, protocol.Nobody, true
	n.Decide(protocol.NoItem, "stand", fmt.Sprintf("%s, so term %d begins", reason, m.term))
	m.set(n, speak, m.jitter(n))
}

func (m *machine) speak(n protocol.Node) {
	// A follower broadcasts when it hears a new round, or else half a period after one was due.
	next := m.Beacon + m.Beacon/2
	if m.leads {
		m.round++
		next = m.Beacon
	}
	n.Broadcast(protocol.Message{Kind: "claim", Size: 32, Body: m.claim})
	m.set(n, speak, next)
}

func (m *machine) hear(n protocol.Node, from protocol.NodeID, offer claim) {
	offer.hops++
	newLeader := offer.compareLeader(m.claim) > 0
	// Chance decides who brings a round first, so a node changes its parent only if that lags or is farther.
	betterParent := from == m.parent || m.parent == protocol.Nobody || offer.hops < m.hops || offer.round > m.round+1
	if !offer.beats(m.claim) || !newLeader && !betterParent {
		return
	}
	if newLeader {
		reason := fmt.Sprintf("%s leads term %d, says %s", n.Label(offer.leader), offer.term, n.Label(from))
		n.Decide(protocol.NoItem, "follow", reason)
	}
	m.claim, m.parent, m.leads = offer, from, false
	m.set(n, speak, m.jitter(n))
	m.awaitNews(n)
}

// awaitNews waits up to a round longer than it must, so that few nodes stand at once.
func (m *machine) awaitNews(n protocol.Node) {
	m.set(n, giveUp, time.Duration((float64(m.Silence)+n.Rand().Float64())*float64(m.Beacon)))
}

// jitter keeps neighbours from speaking at once.
func (m *machine) jitter(n protocol.Node) time.Duration {
	return time.Duration(n.Rand().Int64N(int64(m.Beacon / 10)))
}

func (m *machine) set(n protocol.Node, kind int, after time.Duration) {
	n.CancelTimer(m.timers[kind])
	m.timers[kind] = n.SetTimer(after, protocol.Timer{Kind: kind})
}

func (m *machine) show(n protocol.Node) {
	look, leaders := protocol.Look{State: "follower", Colour: "#0072b2", Label: n.Label(m.leader)}, 0.0
	if m.leads {
		look.State, look.Colour, leaders = "leader", "#d55e00", 1
	} else if m.parent == protocol.Nobody {
		look = protocol.Look{State: "listening", Colour: "#999999"}
	}
	look.Detail = fmt.Sprintf("term %d, leader %s, depth %d", m.term, n.Label(m.leader), m.hops)
	n.Show(look)
	n.ShowEdges("parent", m.parent)
	n.Plot("Leaders", protocol.Sum, leaders)
	n.Plot("Latest term", protocol.Max, float64(m.term))
}
