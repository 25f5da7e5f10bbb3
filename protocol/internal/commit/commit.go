// Package commit is two-phase commit with presumed abort (Mohan, Lindsay and Obermarck, ACM TODS 11(4), 1986).
//
// The first node coordinates. It asks all others to prepare a transaction, and commits if all vote yes in
// time. A participant that has voted yes is in doubt, and may do nothing but ask until it learns the outcome.
// The coordinator logs only commits: whatever it has no record of, and is not deciding, has aborted.
package commit

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

type config struct {
	Interval time.Duration `key:"transaction_interval" default:"500ms" range:"1ms..1h" doc:"time between transactions, and how long the coordinator waits for votes"`
	Refusals float64       `key:"refusals" default:"0.1" range:"0..1" doc:"chance that a participant votes no"`
	Until    time.Duration `key:"until" default:"10s" range:"0.." doc:"nothing new begins after this"`
	Bug      int           `key:"bug" default:"0" range:"0..4" doc:"plants a bug, for a class to find; 0 is none"`
}

// The values of the key bug.
const (
	abortsWhenInDoubt = iota + 1
	forgetsCommits
	neverAsks
	countsRepeatedVotes
)

// Protocol is the protocol two-phase-commit.
var Protocol = protocol.Define("two-phase-commit", "atomic commitment, with the first node as coordinator",
	func(c *config) protocol.Machine { return &machine{config: c} }).
	WithDefaults("content.items=0", "network.nodes=4", "channel.model=links", "network.layout=complete", "warmup=0",
		"duration=30s", "liveness.within=15s").
	Ignoring("messages", "storage").WithInvariants(invariants...).WithGoals(nobodyInDoubt)

const coordinator protocol.NodeID = 0

// status is a node's record of a transaction. The last two are also the kinds of the messages that tell them.
type status string

const (
	prepared  status = "prepared"
	committed status = "commit"
	aborted   status = "abort"
)

// disk is what survives a crash.
type disk struct {
	begun int // the coordinator numbers transactions from 1
	log   map[int]status
}

type machine struct {
	*config
	*disk
	// voting is the transaction that the coordinator is deciding, or 0, and yes has the votes for it.
	voting int
	yes    []protocol.NodeID
	doubts map[int]bool // the prepared transactions of the log
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start:
		m.start(n)
	case e.Kind == protocol.TimerFired && n.ID() == coordinator:
		m.next(n)
	case e.Kind == protocol.TimerFired:
		m.ask(n, e.Timer.Item)
	case e.Kind == protocol.Received && n.ID() == coordinator:
		m.coordinate(n, e.Packet.From, e.Packet.Kind, e.Packet.Body.(int))
	case e.Kind == protocol.Received:
		m.participate(n, e.Packet.Kind, e.Packet.Body.(int))
	}
	m.show(n)
}

func (m *machine) start(n protocol.Node) {
	if n.Saved() == nil {
		n.Save(&disk{log: map[int]status{}})
	}
	m.disk, m.doubts = n.Saved().(*disk), map[int]bool{}
	if n.ID() == coordinator {
		if m.Bug == forgetsCommits {
			clear(m.log)
		}
		n.SetTimer(m.Interval, protocol.Timer{})
	}
	for _, transaction := range slices.Sorted(maps.Keys(m.log)) {
		if m.log[transaction] == prepared {
			m.doubts[transaction] = true
			m.ask(n, transaction)
		}
	}
	n.Expose(state{doubts: len(m.doubts)})
}

// next gives up on the votes that are still due, and begins another transaction.
func (m *machine) next(n protocol.Node) {
	if m.voting != 0 {
		m.decide(n, aborted, "votes are missing")
	}
	if n.Now() > m.Until {
		return
	}
	m.begun++
	m.voting, m.yes = m.begun, nil
	tellOthers(n, "prepare", m.voting)
	m.commitIfAllAgree(n)
	n.SetTimer(m.Interval, protocol.Timer{})
}

func (m *machine) coordinate(n protocol.Node, from protocol.NodeID, kind string, transaction int) {
	switch {
	case kind == "query" && m.log[transaction] == committed:
		tell(n, from, string(committed), transaction)
	case kind == "query" && transaction != m.voting:
		tell(n, from, string(aborted), transaction)
	case transaction != m.voting:
	case kind == "no":
		m.decide(n, aborted, n.Label(from)+" votes no")
	case kind == "yes" && (!slices.Contains(m.yes, from) || m.Bug == countsRepeatedVotes):
		m.yes = append(m.yes, from)
		m.commitIfAllAgree(n)
	}
}

func (m *machine) commitIfAllAgree(n protocol.Node) {
	if len(m.yes) == n.Nodes()-1 {
		m.decide(n, committed, "all vote yes")
	}
}

func (m *machine) decide(n protocol.Node, outcome status, reason string) {
	m.record(n, m.voting, outcome, reason)
	n.Count(string(outcome)+"s", 1)
	tellOthers(n, string(outcome), m.voting)
	m.voting = 0
}

func (m *machine) participate(n protocol.Node, kind string, transaction int) {
	switch own := m.log[transaction]; {
	case kind == "prepare" && own == "" && n.Rand().Float64() < m.Refusals:
		m.record(n, transaction, aborted, "it cannot do its part")
		tell(n, coordinator, "no", transaction)
	case kind == "prepare" && own == "":
		m.record(n, transaction, prepared, "it can do its part")
		tell(n, coordinator, "yes", transaction)
		n.SetTimer(2*m.Interval, protocol.Timer{Item: transaction})
	case kind != "prepare" && (own == "" || own == prepared):
		m.record(n, transaction, status(kind), "the coordinator says so")
	}
}

// ask runs when a participant has been in doubt for some time.
func (m *machine) ask(n protocol.Node, transaction int) {
	switch {
	case !m.doubts[transaction] || m.Bug == neverAsks:
	case m.Bug == abortsWhenInDoubt:
		m.record(n, transaction, aborted, "the coordinator is silent")
	default:
		tell(n, coordinator, "query", transaction)
		n.SetTimer(2*m.Interval, protocol.Timer{Item: transaction})
	}
}

func (m *machine) record(n protocol.Node, transaction int, now status, reason string) {
	if n.ID() != coordinator || now == committed {
		m.log[transaction] = now
	}
	if delete(m.doubts, transaction); now == prepared {
		m.doubts[transaction] = true
	}
	n.Decide(protocol.NoItem, string(now), fmt.Sprintf("in transaction %d %s", transaction, reason))
	n.Expose(state{transaction, now, len(m.doubts)})
}

func tell(n protocol.Node, to protocol.NodeID, kind string, transaction int) {
	n.Send(to, protocol.Message{Kind: kind, Size: 32, Body: transaction})
}

func tellOthers(n protocol.Node, kind string, transaction int) {
	for to := coordinator + 1; int(to) < n.Nodes(); to++ {
		tell(n, to, kind, transaction)
	}
}

func (m *machine) show(n protocol.Node) {
	look := protocol.Look{State: "participant", Colour: "#0072b2"}
	if n.ID() == coordinator {
		look = protocol.Look{State: "coordinator", Colour: "#d55e00"}
	} else if len(m.doubts) > 0 {
		look = protocol.Look{State: "in doubt", Colour: "#e69f00"}
	}
	n.Show(look)
}
