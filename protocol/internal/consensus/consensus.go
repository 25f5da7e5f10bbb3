// Package consensus is Raft's leader election and log replication (Ongaro and Ousterhout, USENIX ATC 2014).
//
// All nodes are members, and messages go one hop, so a leader needs a majority within its range.
// A leader proposes commands of its own, beside those of any clients (store.go).
package consensus

import (
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// machine is one node's state, as in Figure 2 of the paper. Entries are counted, not indexed.
type machine struct {
	*config
	disk
	store
	role        role
	commit      int // entries known to be committed
	leader      protocol.NodeID
	votes       map[protocol.NodeID]bool
	next, match []int         // how many entries a leader supposes, and knows, each node to have
	proposed    time.Duration // when this node, as leader, last added a command
	timer       protocol.TimerID
	exposed     state
	timerName   string
}

func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start:
		m.disk, m.leader = disk{votedFor: protocol.Nobody}, protocol.Nobody
		if saved, found := n.Saved().(disk); found {
			m.disk = saved
		}
		if m.Bug == forgetsItsVote {
			m.votedFor = protocol.Nobody
		}
		m.awaitLeader(n)
	case e.Kind == protocol.Called:
		m.pending = e.Call
		m.submit(n)
	case e.Kind == protocol.TimerFired && e.Timer.Kind == retryTimer:
		m.submit(n)
	case e.Kind == protocol.Received && e.Packet.Kind == "call":
		if m.role == leader {
			m.enter(n, e.Packet.Body.(*protocol.Call))
		}
	case e.Kind == protocol.TimerFired && m.role == leader:
		m.lead(n)
	case e.Kind == protocol.TimerFired:
		m.stand(n)
	case e.Kind == protocol.Received:
		m.receive(n, e.Packet.From, e.Packet.Kind, e.Packet.Body.(message))
	default:
		return
	}
	m.apply(n)
	// Most events are heartbeats, which change nothing.
	if now := (state{m.disk, m.role, m.commit}); e.Kind == protocol.Start || !now.equal(&m.exposed) {
		// Messages leave only when the event ends, so the state is on disk before any of them is sent.
		n.Save(m.disk)
		n.Expose(now)
		m.exposed = now
	}
	m.show(n)
}

func (m *machine) stand(n protocol.Node) {
	m.term++
	m.role, m.votedFor, m.leader, m.votes = candidate, n.ID(), protocol.Nobody, map[protocol.NodeID]bool{}
	n.Decide(protocol.NoItem, "stand", fmt.Sprintf("no leader heard, so term %d begins", m.term))
	m.awaitLeader(n)
	for _, peer := range n.Neighbours() {
		m.send(n, peer, "request-vote", message{length: len(m.log), lastTerm: m.log.lastTerm()})
	}
	m.countVote(n, n.ID())
}

func (m *machine) receive(n protocol.Node, from protocol.NodeID, kind string, in message) {
	if in.term > m.term {
		if m.role == leader {
			m.awaitLeader(n)
		}
		m.term, m.role, m.votedFor, m.leader = in.term, follower, protocol.Nobody, protocol.Nobody
	}
	switch current := in.term == m.term; {
	case kind == "request-vote":
		ownTerm := m.log.lastTerm()
		upToDate := in.lastTerm > ownTerm || (in.lastTerm == ownTerm || m.Bug == comparesOnlyLengths) && in.length >= len(m.log)
		grant := current && upToDate && (m.votedFor == protocol.Nobody || m.votedFor == from)
		if grant {
			m.votedFor = from
			m.awaitLeader(n)
			n.Decide(protocol.NoItem, "vote", fmt.Sprintf("%s asks in term %d with log %s, against its own %s",
				n.Label(from), m.term, describe(in.length, in.lastTerm), describe(len(m.log), ownTerm)))
		}
		m.send(n, from, "vote", message{ok: grant})
	case kind == "vote" && current && in.ok && m.role == candidate:
		m.countVote(n, from)
	case kind == "append" && current:
		m.role, m.leader = follower, from
		m.awaitLeader(n)
		m.send(n, from, "appended", m.accept(in))
	case kind == "append":
		m.send(n, from, "appended", message{})
	case kind == "appended" && current && m.role == leader && (in.ok || m.Bug != neverBacksUp):
		if in.ok {
			m.match[from] = max(m.match[from], in.length)
			m.advanceCommit(n)
		}
		m.next[from] = max(min(in.length, len(m.log)), m.match[from])
		if !in.ok || m.next[from] < len(m.log) {
			m.replicate(n, from)
		}
	}
}

func (m *machine) countVote(n protocol.Node, voter protocol.NodeID) {
	m.votes[voter] = true
	if 2*len(m.votes) > n.Nodes() {
		n.Decide(protocol.NoItem, "lead", fmt.Sprintf("%d of %d votes in term %d", len(m.votes), n.Nodes(), m.term))
		m.role, m.leader, m.proposed = leader, n.ID(), n.Now()-m.Proposals
		m.next, m.match = slices.Repeat([]int{len(m.log)}, n.Nodes()), make([]int, n.Nodes())
		m.lead(n)
	}
}

// lead is a leader's heartbeat, with a new command if one is due.
func (m *machine) lead(n protocol.Node) {
	if n.Now()-m.proposed >= m.Proposals {
		m.proposed = n.Now()
		m.append(n, entry{term: m.term, command: n.Rand().Uint32()})
	}
	for _, peer := range n.Neighbours() {
		m.replicate(n, peer)
	}
	m.setTimer(n, "heartbeat", m.Heartbeat)
}

func (m *machine) append(n protocol.Node, e entry) {
	m.log = append(m.log, e)
	m.match[n.ID()] = len(m.log)
	m.advanceCommit(n)
}

func (m *machine) replicate(n protocol.Node, peer protocol.NodeID) {
	next := m.next[peer]
	entries := m.log[next:min(next+batch, len(m.log))]
	m.send(n, peer, "append",
		message{length: next, lastTerm: m.log[:next].lastTerm(), entries: entries, commit: m.commit})
}

// accept takes a leader's entries if they follow on from this log, and returns the answer.
func (m *machine) accept(in message) message {
	if in.length > len(m.log) || m.log[:in.length].lastTerm() != in.lastTerm {
		return message{length: min(len(m.log), in.length-1)}
	}
	for i, e := range in.entries {
		if at := in.length + i; at == len(m.log) {
			m.log = append(m.log, e)
		} else if m.log[at].term != e.term {
			// Messages share the old entries, so they are copied and not overwritten.
			m.log = append(slices.Clip(m.log[:at]), e)
		}
	}
	length := in.length + len(in.entries)
	m.commit = max(m.commit, min(in.commit, length))
	return message{ok: true, length: length}
}

// advanceCommit commits what a majority has, but only by an entry of the leader's own term.
func (m *machine) advanceCommit(n protocol.Node) {
	length := slices.Sorted(slices.Values(m.match))[(n.Nodes()-1)/2]
	if length > m.commit && m.log[:length].lastTerm() == m.term {
		inherited := slices.IndexFunc(m.log[m.commit:], func(e entry) bool { return e.term == m.term })
		n.Count("commits", float64(length-m.commit-inherited))
		n.Decide(protocol.NoItem, "commit", "a majority has the log "+describe(length, m.term))
		m.commit = length
	}
}
