package consensus

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// This file has the keys, the state and what the live view shows. The rules are in consensus.go.

type config struct {
	Heartbeat time.Duration `key:"heartbeat" default:"250ms" range:"1ms..1h" doc:"time between a leader's messages to each follower"`
	Timeout   time.Duration `key:"election_timeout" default:"1s" range:"2ms..2h" doc:"a node stands after one to two times this without a leader"`
	Proposals time.Duration `key:"proposal_interval" default:"1s" range:"1ms.." doc:"least time between a leader's new commands"`
	Bug       int           `key:"bug" default:"0" range:"0..6" doc:"plants a bug, for a class to find; 0 is none"`
}

// The values of the key bug.
const (
	comparesOnlyLengths = iota + 1
	forgetsItsVote
	readsWithoutTheLog
	appliesRetriesTwice
	timesOutInStep
	neverBacksUp
)

// retryTimer is the kind of the timer for a client's call. That for elections and heartbeats is 0.
const retryTimer = 1

func (c *config) Validate() error {
	if c.Heartbeat >= c.Timeout {
		return errors.New("heartbeat must be shorter than election_timeout, or no leader lasts")
	}
	return nil
}

// Protocol is the protocol consensus. At its default density five nodes all hear each other.
var Protocol = protocol.Define("consensus", "Raft's election and log, among nodes in range of each other",
	func(c *config) protocol.Machine { return &machine{config: c} }).
	WithDefaults("content.items=0", "network.nodes=5", "network.density=1020", "mobility.model=static",
		"warmup=0", "duration=5m").
	Ignoring("messages", "storage").
	WithInvariants(invariants...).WithGoals(progress).WithFindings(whoLeads).Serving("register", "kv")

type role uint8

const (
	follower role = iota
	candidate
	leader
)

type entry struct {
	term    int
	command uint32
	call    *protocol.Call // nil in a command of the leader's own
}

type log []entry

func (l log) lastTerm() int {
	if len(l) == 0 {
		return 0
	}
	return l[len(l)-1].term
}

// describe names a log by what an election compares: 7@3 has 7 entries, the last of term 3.
func describe(length, lastTerm int) string { return fmt.Sprintf("%d@%d", length, lastTerm) }

// disk is what survives a crash.
type disk struct {
	term     int
	votedFor protocol.NodeID
	log      log
}

// message is the body of all four kinds.
type message struct {
	term int
	// length and lastTerm describe a log: the candidate's in request-vote, and the part before the
	// entries in append. In appended, length counts the matching entries or, unless ok, says where to retry.
	length, lastTerm int
	entries          log
	commit           int
	ok               bool
}

// batch is the most entries in one message.
const batch = 16

func (m *machine) send(n protocol.Node, to protocol.NodeID, kind string, out message) {
	out.term = m.term
	n.Send(to, protocol.Message{Kind: kind, Size: protocol.Bytes(40 + 16*len(out.entries)), Body: out})
}

// awaitLeader draws the time to the next election anew, so that split votes do not repeat.
func (m *machine) awaitLeader(n protocol.Node) {
	spread := time.Duration(n.Rand().Int64N(int64(m.Timeout)))
	if m.Bug == timesOutInStep {
		spread = 0
	}
	m.setTimer(n, "election", m.Timeout+spread)
}

func (m *machine) setTimer(n protocol.Node, name string, after time.Duration) {
	if m.timerName != name && m.timerName != "" {
		n.ShowTimer(m.timerName, 0)
	}
	m.timerName = name
	n.ShowTimer(name, after)
	n.CancelTimer(m.timer)
	m.timer = n.SetTimer(after, protocol.Timer{})
}

var looks = [...]protocol.Look{
	follower:  {State: "follower", Colour: "#0072b2"},
	candidate: {State: "candidate", Colour: "#e69f00"},
	leader:    {State: "leader", Colour: "#d55e00"},
}

func (m *machine) show(n protocol.Node) {
	if !n.Watched() {
		return
	}
	look, log := looks[m.role], describe(len(m.log), m.log.lastTerm())
	look.Label = fmt.Sprintf("term %d, log %s", m.term, log)
	look.Detail = fmt.Sprintf("term %d, voted for %s, log %s, %d committed", m.term, n.Label(m.votedFor), log, m.commit)
	n.Show(look)
	n.ShowTable(m.logTable())
	n.ShowEdges("leader", m.leader)
	leaders := 0.0
	if m.role == leader {
		leaders = 1
	}
	n.Plot("Leaders", protocol.Sum, leaders)
	n.Plot("Latest term", protocol.Max, float64(m.term))
	// A node forgets at a crash how much is committed, but the entries stay so.
	n.Plot("Entries committed", protocol.Peak, float64(m.commit))
}

// shownEntries is how much of the end of a log the live view gets.
const shownEntries = 20

var termColours = []string{"#cfe6f5", "#fbe3b0", "#c4eadd", "#f1d3e4", "#ddd3ee", "#f6d2b8"}

func (m *machine) logTable() protocol.Table {
	table := protocol.Table{Title: "Log terms (dashed: uncommitted)", Rows: [][]protocol.Cell{nil}}
	for i := max(0, len(m.log)-shownEntries); i < len(m.log); i++ {
		term := m.log[i].term
		table.Columns = append(table.Columns, strconv.Itoa(i+1))
		table.Rows[0] = append(table.Rows[0], protocol.Cell{
			Text: strconv.Itoa(term), Colour: termColours[term%len(termColours)], Tentative: i >= m.commit,
		})
	}
	return table
}
